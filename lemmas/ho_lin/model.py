"""Ratio-dependent predator-prey systems, with g, p and h left undefined.

A hypothesis that holds "for all x and y" is given at each point where a claim needs it.
"""

from sympy import Eq, Function, symbols

from lemmacheck import Paper, define
from lemmacheck.dynamics import System, substitute

x, y, u, xs, ys, us = symbols("x y u x^* y^* u^*", real=True)
K, L, s, beta, r, m, a = symbols("K L s beta r m a", real=True)
# The paper gives p and h one argument or two, by the model.
g, p, h = Function("g"), Function("p"), Function("h")

paper = Paper(
    "ho_lin",
    title="Global stability for a class of predator-prey systems with ratio-dependence",
    authors="Chao-Pao Ho and Kuen-Shyang Lin",
    source="Tunghai Science 3 (July 2001), 113-133. Formulas model-transcribed from extracted text.",
)

model_2_1 = System({x: x * g(x) - y * p(x / y), y: y * h(x / y)})
model_2_2 = System({x: x * g(x) - y * p(x, y), y: y * s * (1 - beta * y / x)})
model_3_1 = System({x: x * g(x) - y * p(x, y), y: y * h(x, y)})
quadrant = [x > 0, y > 0]
E_star = (xs, ys)

dg = g(x).diff(x)
p_x, p_y, h_x, h_y = p(x, y).diff(x), p(x, y).diff(y), h(x, y).diff(x), h(x, y).diff(y)
dp, dh = p(u).diff(u), h(u).diff(u)
F = define("F", x * dg + y / x * p(x, y) - y * p_x + y * h_y, of=(x, y))


def star(expression):
    """The value at E*."""
    return substitute(expression, {x: xs, y: ys, u: us})


def ratio(expression):
    """The value at u = x/y."""
    return substitute(expression, {u: x / y})


positive_rest_point = [xs > 0, xs < K, ys > 0]

A1 = B1 = H1 = [K > 0, g(0) > 0, Eq(g(K), 0), dg < 0]
A2 = [Eq(p(0), 0), ratio(dp) > 0]
A3 = [ratio(dh) > 0]
A4 = [y * p(x / y) - x * ratio(dp) > 0]
A5 = [*positive_rest_point, Eq(xs * g(xs), ys * p(xs / ys)), Eq(h(xs / ys), 0)]

B2 = H2 = [p_x > 0, p_y <= 0]
B3 = H4 = [p(x, y) + y * p_y > 0]
B4 = [*positive_rest_point, Eq(g(xs) / p(xs, ys), ys / xs), Eq(ys / xs, 1 / beta)]
leslie = [s > 0, beta > 0]

H3 = [h_x > 0, h_y <= 0]
H5 = [*positive_rest_point, Eq(g(xs) / p(xs, ys), ys / xs), Eq(h(xs, ys), 0)]
