"""Points at which hypotheses hold: most unknowns are drawn, and Newton's method solves for the others."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import Any

import sympy
from mpmath import mp, mpf
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from oracle.values import SIGNS, Evaluation, Undefined, Unknown, fraction, negligible

DIGITS = 30
_NEWTON_STEPS, _REDRAWS = 12, 20
_PLAIN = [Fraction(text) for text in ("1", "1", "2", "1/2", "1/2", "3", "1/3", "2/3", "3/2", "1/4", "0")]
# Equations, and as many unknowns to solve them for.
Block = tuple[tuple[Relational, ...], tuple[sympy.Symbol, ...]]


@cache
def _polynomial(name: str, arity: int) -> sympy.Lambda:
    """Stands for an undefined function. Its coefficients are unknowns like any other."""
    slots, degree = sympy.symbols(f"slot:{arity}", cls=sympy.Dummy), 3 if arity == 1 else 2
    terms = [
        sympy.Symbol(f"{name}{list(powers)}", real=True) * sympy.Mul(*map(pow, slots, powers))
        for powers in product(range(degree + 1), repeat=arity)
        if sum(powers) <= degree
    ]
    return sympy.Lambda(slots, sympy.Add(*terms))


@lru_cache(maxsize=1 << 12)
def functions_of(statement: sympy.Basic) -> dict[Any, sympy.Lambda]:
    return {call.func: _polynomial(call.name, len(call.args)) for call in statement.atoms(AppliedUndef)}


@lru_cache(maxsize=1 << 12)
def unknowns_of(statement: sympy.Basic) -> list[sympy.Symbol]:
    coefficients = (function.free_symbols for function in functions_of(statement).values())
    return sorted(statement.free_symbols.union(*coefficients), key=lambda symbol: symbol.name)


@dataclass(frozen=True)
class Point:
    """Exact values. Those that `blocks` solve for are only where Newton's method starts."""

    values: Mapping[sympy.Symbol, Fraction]
    blocks: tuple[Block, ...] = ()

    def solve(self) -> dict[sympy.Symbol, mpf]:
        """To twice the present precision, so that the error of a root is not taken for a value."""
        with mp.workdps(2 * mp.dps):
            values = _rounded(self.values)
            for block in self.blocks:
                _newton(block, values)
        return values


def _rounded(values: Mapping[sympy.Symbol, Fraction]) -> dict[sympy.Symbol, mpf]:
    return {symbol: fraction(*value.as_integer_ratio(), mp.prec) for symbol, value in values.items()}


def _exact(value: mpf) -> Fraction:
    return int(value.man) * Fraction(2) ** int(value.exp) * (-1 if value < 0 else 1)


def _newton(block: Block, values: dict[sympy.Symbol, mpf]) -> None:
    equations, pivots = block

    def gaps(changes: Mapping[sympy.Symbol, mpf]) -> list[mpf]:
        point = {**values, **changes}
        return [Evaluation(point, functions_of(each)).gap(each) for each in equations]

    def slopes(pivot: sympy.Symbol, residual: list[mpf]) -> list[mpf]:
        nudge = mp.ldexp(values[pivot] or 1, -mp.prec // 3)
        moved = gaps({pivot: values[pivot] + nudge})
        return [(after - before) / nudge for before, after in zip(residual, moved, strict=True)]

    for _ in range(_NEWTON_STEPS):
        if not any(residual := gaps({})):
            return
        columns = [slopes(pivot, residual) for pivot in pivots]
        try:
            steps = (
                mp.lu_solve(mp.matrix(columns).T, residual) if pivots[1:] else [residual[0] / columns[0][0]]
            )
        except (ZeroDivisionError, TypeError):  # mpmath raises either for a singular matrix
            break
        if all(negligible(step, values[pivot]) for pivot, step in zip(pivots, steps, strict=True)):
            return
        for pivot, step in zip(pivots, steps, strict=True):
            moved = values[pivot] - step
            if abs(moved) > 1e15:
                raise Unknown("Newton's method diverges")
            values[pivot] = moved if abs(moved) > 1e-15 else mp.zero
    raise Unknown("Newton's method does not converge")


def _one_case(statement: sympy.Basic, rng: random.Random) -> Iterator[sympy.Basic]:
    """Conditions that imply the statement. A weak inequality is sometimes put on its boundary."""
    if isinstance(statement, sympy.And | sympy.Or):
        for part in statement.args if isinstance(statement, sympy.And) else [rng.choice(statement.args)]:
            yield from _one_case(part, rng)
    elif isinstance(statement, sympy.Le | sympy.Ge) and rng.random() < 0.2:
        yield sympy.Eq(*statement.args, evaluate=False)
    else:
        yield statement


def _draw(symbol: sympy.Symbol, conditions: Sequence[sympy.Basic], rng: random.Random) -> Fraction:
    """Within the numerical bounds that the conditions put on the symbol itself."""
    lows, highs = [], []
    for condition in conditions:
        if isinstance(condition, Relational) and condition.lhs == symbol and condition.rhs.is_Rational:
            bound = Fraction(int(condition.rhs.p), int(condition.rhs.q))
            lows += [bound] * (-1 not in SIGNS[condition.rel_op])
            highs += [bound] * (1 not in SIGNS[condition.rel_op])
    decades = rng.choice([0.5, 1, 1, 3])
    size = Fraction(f"{10 ** rng.uniform(-decades, decades):.3g}")
    size = rng.choice(_PLAIN) if rng.random() < 0.3 else size
    if lows and highs:
        value = max(lows) + (min(highs) - max(lows)) * size / (1 + size)
    else:
        value = max(lows) + size if lows else min(highs) - size if highs else size * rng.choice([-1, 1, 1])
    return Fraction(round(value)) if symbol.is_integer else value


@lru_cache(maxsize=1 << 12)
def _ease(equation: Relational, symbol: sympy.Symbol) -> float:
    """How likely Newton's method is to find `symbol`: best if it is a side, worst if it is in a power."""
    if symbol in equation.args:
        return 100
    powers = [power for power in equation.atoms(sympy.Pow) if power.has(symbol)]
    return 0.02 if any(power.exp.has(symbol) for power in powers) else 1 / (1 + 2 * len(powers))


def _plan(equations: list[Relational], rng: random.Random) -> tuple[Block, ...]:
    """An equation with an unknown of its own can be solved last; those that remain are solved together."""

    def choose(pairs: list[tuple[Relational, sympy.Symbol]]) -> tuple[Relational, sympy.Symbol]:
        return rng.choices(pairs, [_ease(*pair) for pair in pairs])[0]

    pairs = [(each, s) for each in equations for s in unknowns_of(each) if not s.is_integer]
    blocks: list[Block] = []
    while own := [pair for pair in pairs if sum(symbol == pair[1] for _, symbol in pairs) == 1]:
        equation, pivot = choose(own)
        blocks.insert(0, ((equation,), (pivot,)))
        pairs = [pair for pair in pairs if pair[0] != equation]
    coupled: dict[Relational, sympy.Symbol] = {}
    while pairs:
        equation, pivot = choose(pairs)
        coupled[equation] = pivot
        pairs = [pair for pair in pairs if pair[0] != equation and pair[1] != pivot]
    return ((tuple(coupled), tuple(coupled.values())), *blocks) if coupled else tuple(blocks)


def _failing(conditions: Sequence[sympy.Basic], values: Mapping[sympy.Symbol, mpf]) -> sympy.Basic | None:
    functions = {name: body for each in conditions for name, body in functions_of(each).items()}
    evaluation = Evaluation(values, functions)
    return next((each for each in conditions if not evaluation.grants(each)), None)


def attempt(given: Sequence[sympy.Basic], near: Point | None, rng: random.Random) -> Point | None:
    """One try at an admissible point, afresh or by drawing a few values of `near` again."""
    conditions = list(dict.fromkeys(part for each in given for part in _one_case(each, rng)))
    symbols = dict.fromkeys(symbol for each in given for symbol in unknowns_of(each))
    kept = {symbol: value for symbol, value in near.values.items() if rng.random() < 0.6} if near else {}
    values = {
        symbol: kept[symbol] if symbol in kept else _draw(symbol, conditions, rng) for symbol in symbols
    }
    if len(values) > 1 and rng.random() < 0.3:
        # Sides often touch without crossing where two unknowns are equal: no place for Newton's method.
        first, second = rng.sample(list(values), 2)
        values[first] = values[second]
    equations = [each for each in conditions if isinstance(each, sympy.Eq)]
    # An equation that follows from the others makes the system singular. One left out is still checked.
    spare = rng.choice([0, 0, 1, 2]) if len(equations) > 3 else 0
    blocks = _plan(rng.sample(equations, len(equations) - spare), rng)
    pivots = {pivot for _, block_pivots in blocks for pivot in block_pivots}
    # What does not wait for a solution is cheap to mend first.
    inequalities = [each for each in conditions if unknowns_of(each) and pivots.isdisjoint(unknowns_of(each))]
    with mp.workdps(DIGITS), suppress(Undefined, Unknown):
        for _ in range(_REDRAWS):
            if (failing := _failing(inequalities, _rounded(values))) is None:
                break
            symbol = rng.choice(unknowns_of(failing))
            values[symbol] = _draw(symbol, conditions, rng)
        else:
            return None
        solved = Point(values, blocks).solve()
        if _failing(given, solved) is None:
            return Point(values | {pivot: _exact(solved[pivot]) for pivot in pivots}, blocks)
    return None


@lru_cache(maxsize=1 << 8)
def admissible(given: tuple[sympy.Basic, ...], wanted: int, tries: int) -> list[Point]:
    """Up to `wanted` points, and fewer where they are hard to find."""
    rng, found = random.Random(0), list[Point]()
    for number in range(tries):
        near = rng.choice(found) if found and rng.random() < 0.6 else None
        if point := attempt(given, near, rng):
            found.append(point)
        if found and len(found) >= wanted - (number - len(found)) // 3:
            break
    return found


def extend(point: Point, claim: sympy.Basic, rng: random.Random) -> Point:
    """Give values to the unknowns of the claim that no hypothesis speaks of."""
    missing = {symbol: _draw(symbol, (), rng) for symbol in unknowns_of(claim) if symbol not in point.values}
    return Point({**point.values, **missing}, point.blocks)
