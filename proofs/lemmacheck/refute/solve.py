"""Closed forms for a symbol in an equation. They are proposals: a point is always checked afterwards.

The equation is read as a rational function of one kernel, which is the symbol or a power, exponential,
logarithm or circular function that holds it. Its roots in the kernel are then inverted in turn.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache
from itertools import zip_longest
from typing import TypeAlias
from zlib import crc32

from flint import fmpq

from lemmacheck.algebra.calculus import free_symbols, product, total
from lemmacheck.checker.terms import ONE, PI, ZERO, Term, call, num
from lemmacheck.refute.evaluate import Valuation, constant, visible_sign
from lemmacheck.refute.values import NoValue, symbols_of

Coefficients: TypeAlias = tuple[Term, ...]  # from degree 0 up

_HALF = Fraction(1, 2)
_MAX_DEGREE = 8


class _TooHard(Exception):
    pass


@lru_cache(maxsize=1 << 12)
def difference(relation: Term) -> Term:
    left, right = relation.args
    return left if right is ZERO else left - right


def whole_exponent(term: Term) -> int | None:
    """The exponent, if the term is a power with a constant integer one."""
    exponent = constant(term.args[1]) if term.op == "pow" else None
    return int(exponent.p) if exponent is not None and exponent.q == 1 else None


def is_inert(term: Term, symbol: Term) -> bool:
    """Whether the value is plainly independent of the symbol. `0*x` only records a domain."""
    return symbol not in free_symbols(term) or (term.op == "mul" and ZERO in term.args)


@lru_cache(maxsize=1 << 14)
def kernels(term: Term, symbol: Term) -> tuple[Term, ...]:
    """The subterms that hold the symbol, of which the term is a rational function."""
    if is_inert(term, symbol):
        return ()
    if term.op in ("add", "mul") or whole_exponent(term) is not None:
        return tuple(dict.fromkeys(kernel for arg in term.args for kernel in kernels(arg, symbol)))
    return (term,)


def seems_zero(term: Term) -> bool:
    """Whether the term vanishes at two arbitrary points, and so probably everywhere."""
    for sign in (1, -1):
        probe = {s: fmpq(sign * (crc32(s.data.encode()) % 9973 + 1), 10007) for s in symbols_of(term)}
        try:
            if visible_sign(Valuation(probe).number(term)):
                return False
        except NoValue:
            return sign < 0
    return True


def _times(left: Coefficients, right: Coefficients) -> Coefficients:
    if len(left) + len(right) - 2 > _MAX_DEGREE:
        raise _TooHard
    parts: list[list[Term]] = [[] for _ in range(len(left) + len(right) - 1)]
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            if ZERO not in (a, b):
                parts[i + j].append(product([a, b]))
    return tuple(map(total, parts))


def _numerator(term: Term, symbol: Term, kernel: Term) -> Coefficients:
    @cache
    def quotient(part: Term) -> tuple[Coefficients, Coefficients]:
        if part is kernel:
            return (ZERO, ONE), (ONE,)
        if not kernels(part, symbol):
            return (_without(part, symbol),), (ONE,)
        above, below = quotient(part.args[0])
        if (times := whole_exponent(part)) is not None:
            if abs(times) > _MAX_DEGREE:
                raise _TooHard
            a, b = (above, below) if times > 0 else (below, above)
            above, below = (ONE,), (ONE,)
            for _ in range(abs(times)):
                above, below = _times(above, a), _times(below, b)
            return above, below
        for a, b in map(quotient, part.args[1:]):
            if part.op == "mul":
                above, below = _times(above, a), _times(below, b)
                continue
            if b != below:
                above, a, below = _times(above, b), _times(a, below), _times(below, b)
            above = tuple(map(total, zip_longest(above, a, fillvalue=ZERO)))
        return above, below

    return quotient(term)[0]


def _without(term: Term, symbol: Term) -> Term:
    """A term that has no kernel, freed of the `0*x` through which it still mentions the symbol."""
    if symbol not in free_symbols(term):
        return term
    if is_inert(term, symbol):
        return ZERO
    return Term(term.op, tuple(_without(arg, symbol) for arg in term.args))


def _roots(coefficients: Coefficients) -> list[Term]:
    present = [(degree, c) for degree, c in enumerate(coefficients) if not seems_zero(c)]
    if not present:
        return []
    least, (top, lead) = present[0][0], present[-1]
    step, zero = top - least, [ZERO] if least else []
    if len(present) == 2:
        ratio = -present[0][1] if lead is ONE else -present[0][1] / lead
        return [*([ratio] if step == 1 else _real_radicals(ratio, num(Fraction(1, step)))), *zero]
    if len(present) == 3 and 2 * present[1][0] == least + top:
        c, b = present[0][1], present[1][1]
        radical = (b**2 - lead * c * 4) ** _HALF
        pair = [(radical - b) / (lead * 2), (-radical - b) / (lead * 2)]
        if step > 2:
            pair = [root for power in pair for root in _real_radicals(power, num(Fraction(2, step)))]
        return [*pair, *zero]
    return zero


def _real_radicals(power: Term, exponent: Term) -> list[Term]:
    index = constant(exponent)
    if index is None or index.p not in (1, -1):
        return [power**exponent]
    return [power**exponent, -((power if index.q % 2 == 0 else -power) ** exponent)]


def _preimages(kernel: Term, value: Term, symbol: Term) -> list[Term]:
    """Terms, each simpler than the kernel, whose vanishing may give it the value."""
    inner = kernel.args[0] if kernel.args else kernel
    match kernel.op:
        case "exp":
            return [inner - call("log", value)]
        case "log":
            return [inner - call("exp", value)]
        case "atan":
            return [inner - call("sin", value) / call("cos", value)]
        case "sin" | "cos":
            arcsine = call("atan", value / ((ONE - value**2) ** _HALF + 1)) * 2
            first = arcsine if kernel.op == "sin" else PI / 2 - arcsine
            second = PI - first if kernel.op == "sin" else -first
            return [inner - (angle + PI * turns) for turns in (0, 2, -2, 4) for angle in (first, second)]
        case "ite":
            return [branch - value for branch in kernel.args[1:]]
        case "pow" if symbol not in free_symbols(kernel.args[1]):
            return [inner - root for root in _real_radicals(value, kernel.args[1] ** -1)]
        case "pow" if symbol not in free_symbols(inner):
            return [kernel.args[1] - call("log", value) / call("log", inner)]
    return []


def _logarithm(term: Term) -> Term:
    """The logarithm of a product of powers, as if every factor were positive."""
    if term.op == "mul":
        return total(map(_logarithm, term.args))
    if term.op == "pow":
        return term.args[1] * _logarithm(term.args[0])
    if term.op == "num":
        return call("log", num(abs(term.data)))
    return term.args[0] if term.op == "exp" else call("log", term)


def _solve_mixed(term: Term, symbol: Term) -> list[Term]:
    """With several kernels: a factor may vanish, or two products of powers may balance."""
    if term.op in ("mul", "pow"):
        factors = term.args if term.op == "mul" else term.args[:1]
        return [root for factor in factors for root in solutions(factor, symbol)]
    if term.op == "add" and len(term.args) == 2:
        balance = _logarithm(term.args[0]) - _logarithm(term.args[1])
        if len(kernels(balance, symbol)) == 1:
            return list(solutions(balance, symbol))
    return []


@lru_cache(maxsize=1 << 12)
def solutions(term: Term, symbol: Term) -> tuple[Term, ...]:
    """Terms in the other symbols at which the term may vanish. Some may be undefined, or no roots."""
    found = kernels(term, symbol)
    if len(found) != 1:
        return tuple(_solve_mixed(term, symbol)) if found else ()
    try:
        values = _roots(_numerator(term, symbol, found[0]))
    except _TooHard:
        values = []
    if found[0] is symbol:
        return tuple(values)
    simpler = [part for value in values for part in _preimages(found[0], value, symbol)]
    return tuple(root for part in simpler for root in solutions(part, symbol))[:16]
