"""Facts about the generators that only the solver is told; the checker does not know them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import factorial
from typing import Any

from flint import arb, ctx

from lemmacheck.algebra.calculus import free_symbols, total
from lemmacheck.algebra.polynomials import Ratio, to_fmpq
from lemmacheck.checker.laws import exp
from lemmacheck.checker.terms import ONE, PI, ZERO, Term, call, num
from lemmacheck.prove.branch import Branch, Stuck


def _le(a: Term | Fraction | int, b: Term | Fraction | int) -> Term:
    return call("le", num(a), num(b))


def _lt(a: Term | Fraction | int, b: Term | Fraction | int) -> Term:
    return call("lt", num(a), num(b))


def _implies(*formulas: Term) -> Term:
    """The last formula, if all the others hold."""
    return call("or", *(call("not", each) for each in formulas[:-1]), formulas[-1])


def alike(a: Term, b: Term) -> Term:
    """a and b have one sign."""
    return call("or", *(call("and", call(op, a, ZERO), call(op, b, ZERO)) for op in ("lt", "eq", "gt")))


def _series(x: Term, degrees: range, alternating: bool) -> Term:
    signs = [(-1) ** place if alternating else 1 for place in range(len(degrees))]
    return total(
        (x**n if n else ONE) * num(Fraction(s, factorial(n))) for n, s in zip(degrees, signs, strict=True)
    )


def _of_exp(x: Term, value: Term, level: int) -> Iterator[Term]:
    """Taylor polynomials and Pade approximants, each with the sign of its error."""
    yield alike(value - 1, x)
    yield alike(value - 1 - x, x**2)
    yield alike(ONE - value * (ONE - x), x**2)
    if level:
        yield alike(x + 2 - value * (-x + 2), x)
        yield alike(value - _series(x, range(3), False), x)
        yield alike(ONE - value * _series(-x, range(3), False), -x)
    if level > 1:
        yield alike(value - _series(x, range(4), False), x**2)
        yield alike(value * (x**2 - x * 6 + 12) - (x**2 + x * 6 + 12), x)


def _of_angle(x: Term, level: int) -> Iterator[Term]:
    sin, cos = call("sin", x), call("cos", x)
    yield alike(x - sin, x)
    yield alike(cos - 1 + x**2 / 2, x**2)
    yield _implies(_le(-PI, x), _le(x, PI), alike(sin, x * (PI**2 - x**2)))
    yield _implies(
        _le(-PI * 3 / 2, x), _le(x, PI * 3 / 2), alike(cos, (PI**2 - x**2 * 4) * (PI**2 * 9 - x**2 * 4))
    )
    yield _implies(_le(-PI, x), _le(x, PI), alike(sin - x * cos, x))
    if level:
        yield alike(sin - _series(x, range(1, 4, 2), True), x)
        yield alike(_series(x, range(0, 5, 2), True) - cos, x**2)
        # Jordan's inequality, for the angle and for its half.
        yield alike(sin * PI - x * 2, x * (PI**2 - x**2 * 4))
        yield alike((ONE - cos) * PI**2 - x**2 * 2, x**2 * (PI**2 - x**2))
        yield _implies(_le(PI, x), _le(x, PI * 2), alike(sin, (x - PI) * (x - PI * 2)))
    if level > 1:
        yield alike(_series(x, range(1, 6, 2), True) - sin, x)


def _of_atan(x: Term, value: Term, level: int) -> Iterator[Term]:
    yield call("and", _lt(-PI, value * 2), _lt(value * 2, PI), alike(value, x), alike(x - value, x))
    yield call("and", alike(value * 4 - PI, x - 1), alike(value * 4 + PI, x + 1))
    if level:
        yield call("and", alike(value * (x**2 + 1) - x, x), alike(value * 3 - x * 3 + x**3, x))


def _of_pair(first: Term, second: Term) -> Iterator[Term]:
    same = [call("eq", a, b) for a, b in zip(first.args, second.args, strict=True)]
    yield _implies(*same, call("eq", first, second))
    (x, *_), (y, *_) = first.args or (ZERO,), second.args or (ZERO,)
    if first.op in ("exp", "atan"):
        yield alike(first - second, x - y)
    if first.op == "log":
        yield _implies(_lt(0, x), _lt(0, y), alike(first - second, x - y))
    if first.op == "ei":
        yield _implies(_lt(0, x * y), alike(first - second, (x - y) * x))
    if first.op == "atan":
        yield alike(first + second, x + y)
        yield _implies(_lt(0, x), alike((first + second) * 2 - PI, x * y - 1))
        yield _implies(_lt(x, 0), alike((first + second) * 2 + PI, ONE - x * y))
    if first.op in ("sin", "cos", "atan"):
        yield _le((first - second) ** 2, (x - y) ** 2)
    if first.op == "sin":
        yield _implies(*(_le(side * 2, PI) for side in (x, -x, y, -y)), alike(first - second, x - y))
    if first.op == "cos":
        yield _implies(*(_le(side, PI) for side in (x, -x, y, -y)), alike(first - second, y**2 - x**2))
    if first.op == "sin":
        # The sine of the difference, which orders tangents.
        sine = first * call("cos", y) - call("cos", x) * second
        yield _implies(_lt(x - y, PI), _lt(y - x, PI), alike(sine, x - y))


def facts(branch: Branch, generators: list[Term], level: int) -> Iterator[Term]:
    """What holds of the generators everywhere. A higher level adds sharper bounds."""
    for term in generators:
        if term.op == "exp":
            yield from _of_exp(term.args[0], term, level)
        elif term.op == "log":
            yield from (_implies(_lt(0, term.args[0]), fact) for fact in _of_exp(term, term.args[0], level))
        elif term.op in ("sin", "cos"):
            yield from _of_angle(term.args[0], level)
            if (angle := term.args[0]).op == "atan":
                yield call(
                    "and",
                    _lt(0, call("cos", angle)),
                    call("eq", call("sin", angle), call("cos", angle) * angle.args[0]),
                )
        elif term.op == "atan":
            yield from _of_atan(term.args[0], term, level)
        elif term.op == "ei":
            x = term.args[0]
            yield _implies(
                _lt(x, 0), call("and", _lt(term, 0), _lt(exp(x), term * (x - 1)), _lt(term * x, exp(x)))
            )
        elif term.op == "integral":
            yield _implies(call("eq", *term.args[1:]), call("eq", term, ZERO))
    for first, second in combinations(generators, 2):
        if (
            first.args
            and (first.op, first.data) == (second.op, second.data)
            and first.op not in ("ite", "integral")
        ):
            yield from _of_pair(first, second)


def _enclose(ball: Any, bits: int) -> tuple[Fraction, Fraction] | None:
    """Short rational bounds, strictly outside the ball."""
    if not ball.is_finite() or (ball.is_exact() and ball.is_zero()):
        return None
    mantissa, exponent = map(int, ball.abs_upper().man_exp())
    if abs(scale := mantissa.bit_length() + exponent - bits) > 2000:
        return None
    unit = Fraction(2) ** scale
    low, high = (ball / arb(2) ** scale).lower().floor(), (ball / arb(2) ** scale).upper().ceil()
    low, high = low.unique_fmpz(), high.unique_fmpz()
    return None if low is None or high is None else ((int(low) - 1) * unit, (int(high) + 1) * unit)


def _ball(term: Term) -> Any:
    """An enclosure of a closed term, which is nan if the term is undefined or of another kind."""
    args = [_ball(arg) for arg in term.args] if term.op != "integral" else []
    match term.op:
        case "num":
            return arb(to_fmpq(term.data))
        case "pi":
            return arb.pi()
        case "add":
            return sum(args, arb(0))
        case "mul":
            result = arb(1)
            for arg in args:
                result *= arg
            return result
        case "pow":
            return args[0] ** args[1]
        case "exp" | "log" | "sin" | "cos" | "atan" | "ei":
            return getattr(args[0], term.op)()
    return arb.nan()


def enclosure(term: Term, bits: int) -> tuple[Fraction, Fraction] | None:
    with ctx.workprec(2 * bits + 64):
        return _enclose(_ball(term), bits)


def constants(generators: list[Term], bits: int) -> Iterator[Term]:
    for term in generators:
        if not free_symbols(term) and (bounds := enclosure(term, bits)):
            yield call("and", _lt(bounds[0], term), _lt(term, bounds[1]))


def _at(branch: Branch, ratio: Ratio, point: Mapping[int, Fraction]) -> Fraction | None:
    values = [to_fmpq(point.get(index, Fraction(1))) for index in range(len(branch.ring.gens))]
    top, bottom = ratio.num(*values), ratio.den(*values)
    return Fraction(str(top / bottom)) if bottom else None


def cuts(branch: Branch, generators: list[Term], point: Mapping[int, Fraction], bits: int) -> Iterator[Term]:
    """Bounds near a model of the solver, for each generator that the model has wrong."""
    for term in generators:
        if term.op not in ("exp", "log", "sin", "cos", "atan", "ei") or not free_symbols(term):
            continue
        x, claimed = term.args[0], point.get(branch.ring.index[term])
        with suppress(Stuck):
            if claimed is None or (place := _at(branch, branch.value(x).ratio, point)) is None:
                continue
            near = place.limit_denominator(1 << bits // 2) or place
            bounds = enclosure(call(term.op, num(near)), bits)
            if bounds is None or bounds[0] < claimed < bounds[1]:
                continue
            (low, high), offset = map(num, bounds), x - num(near)
            if term.op == "exp":
                yield _implies(_le(-1, offset), _le(low * (offset + 1), term))
                yield _le(term * (ONE - offset), high)
            elif term.op == "log":
                yield _implies(_lt(0, x), _le(term, high + offset / num(near)))
                yield _implies(_lt(0, x), _le(low * x + offset, term * x))
            elif term.op == "ei":
                rising = call("and", _lt(0, x * num(near)), _le(0, offset * num(near)))
                falling = call("and", _lt(0, x * num(near)), _le(offset * num(near), 0))
                yield call("and", _implies(rising, _le(low, term)), _implies(falling, _le(term, high)))
            else:
                yield from _taylor_cut(term, near, low, high, bits)


def _taylor_cut(term: Term, near: Fraction, low: Term, high: Term, bits: int) -> Iterator[Term]:
    """sin, cos and atan have second derivatives of size at most 1."""
    at, offset = num(near), term.args[0] - num(near)
    slope = {"sin": call("cos", at), "cos": -call("sin", at), "atan": (at**2 + 1) ** -1}[term.op]
    least, most = map(num, enclosure(slope, bits) or (Fraction(-1), Fraction(1)))
    for side, below, above in ((_le(0, offset), least, most), (_le(offset, 0), most, least)):
        lower, upper = low + below * offset - offset**2 / 2, high + above * offset + offset**2 / 2
        yield _implies(side, call("and", _le(lower, term), _le(term, upper)))
    if term.op == "atan":
        yield call("and", _implies(_le(0, offset), _le(low, term)), _implies(_le(offset, 0), _le(term, high)))
