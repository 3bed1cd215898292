"""A script of format 1 whose certificates use every rule and law. Never edit it, or the report beside it."""

from sympy import Abs, And, Eq, Function, Max, Or, cos, exp, log, pi, sin, sqrt, symbols

from lemmacheck import Paper, define

a, b, k, x, y = symbols("a b k x y", real=True)
f = Function("f", real=True)
q = define("q", (x**k - y**k) / (x - y), of=x)
paper = Paper("stored", title="Stored", authors="None", source="None", given=[a > 0, b > 0])


@paper.lemma("Laws", says="One claim for each law.", cites="none")
def laws(lemma):
    lemma.identity("congruence", f((x + 1) ** 2), f(x**2 + 2 * x + 1), stated=True)
    lemma.claim("cases", Abs(x) + Max(x, y) >= y, given=Or(x > 1, x < -1))
    lemma.claim("disjunction", x**2 > 1, given=Or(x > 1, x < -1))
    lemma.identity("powers", x ** (k + 1), x * x**k)
    lemma.claim("between integers", x**k >= 0, given=And(k > 0, k < 1))
    lemma.identity("logarithms", log(a**k * b**2), k * log(a) + 2 * log(b))
    lemma.identity("nested powers", (a**k) ** x, a ** (k * x))
    lemma.claim("tangent", exp(x) >= 1 + x)
    lemma.claim("means", a + b + 1 / (a * b) >= 3)
    lemma.claim("roots", sqrt(a + b) > sqrt(a))
    lemma.identity("angles", cos(2 * x + pi / 2) ** 2, 4 * sin(x) ** 2 * (1 - sin(x) ** 2))
    lemma.matrix("equation", [x**2 * a], [x * b], given=Eq(a * x, b))
    lemma.unchecked("Nothing.")


@paper.lemma("Steps", given=[x > 0, y > 0, k >= 1], uses="Laws")
def steps(lemma):
    convex = lemma.claim("convex", q.diff(x) >= 0)
    lemma.claim("used", q.diff(x) + a > 0, using=[convex], opaque=[q])
    lemma.claim("by parts", a * (2 * q**2 - x ** (2 * k - 2) + q.diff(x)) + b * q > 0)
    lines = lemma.chain("square", (x + y) ** 2, x**2 + y**2, "<=", (x + y) ** 2)
    lines[1].erratum("A term is lost.", grade="gap", affects="Laws").repair(x**2 + 2 * x * y + y**2)
    lemma.claim("function", f(x) >= f(y)).erratum("Any function.").repair(f(x) >= f(y), given=Eq(x, y))
