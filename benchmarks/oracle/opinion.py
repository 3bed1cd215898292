"""Holds a verdict against the values of its claim."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import sympy
from mpmath import mp
from sympy.core.relational import Relational

from oracle import points
from oracle.values import Evaluation, Undefined, Unknown

_POINTS, _TRIES, _EDGE_TRIES = 20, 500, 12
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
State = Literal["true", "false", "outside", "unknown"]


class Opinion(NamedTuple):
    """An undecided claim is "false" if a counterexample was found, and "agreed" if all points passed."""

    finding: Literal["agreed", "wrong", "untested", "false"]
    detail: str = ""


def _assumed(statements: Sequence[sympy.Basic]) -> Iterator[sympy.Basic]:
    for symbol in dict.fromkeys(symbol for each in statements for symbol in points.unknowns_of(each)):
        if sign := next((sign for name, sign in _SIGNS.items() if symbol.assumptions0.get(name)), None):
            yield Relational(symbol, 0, sign, evaluate=False)
        if symbol.is_integer:
            whole = (symbol - 1) / 2 if symbol.is_odd else symbol / 2 if symbol.is_even else symbol
            yield sympy.Eq(sympy.sin(sympy.pi * whole, evaluate=False), 0, evaluate=False)


class _Question:
    def __init__(self, claim: sympy.Basic, given: Sequence[sympy.Basic]) -> None:
        self.claim, self.given = claim, (*_assumed([claim, *given]), *given)
        everything = (claim, *given)
        self.functions = {
            name: body for each in everything for name, body in points.functions_of(each).items()
        }
        # Quadrature to hundreds of digits would take minutes.
        self.precisions = (40, 60) if any(each.has(sympy.Integral) for each in everything) else (120, 500)

    def state(self, place: points.Point | Mapping[Any, sympy.Basic], digits: int) -> State:
        with mp.workdps(digits):
            try:
                evaluation = self._evaluation(place)
                if not all(map(evaluation.grants, self.given)):
                    return "outside"
                return "true" if evaluation.truth(self.claim) else "false"
            except Undefined:
                return "outside"
            except Unknown:
                return "unknown"

    def settled(self, place: points.Point | Mapping[Any, sympy.Basic]) -> State:
        """The state on which two precisions agree, with a third, much higher one to break a tie."""
        low, high = (self.state(place, digits) for digits in self.precisions)
        return high if low == high or high == self.state(place, 3 * self.precisions[1]) else "unknown"

    def _evaluation(self, place: points.Point | Mapping[Any, sympy.Basic]) -> Evaluation:
        if isinstance(place, points.Point):
            return Evaluation(place.solve(), self.functions)
        functions = {key: value for key, value in place.items() if isinstance(value, sympy.Lambda)}
        numbers = {key: Evaluation({}, {}).value(place[key]) for key in place if key not in functions}
        return Evaluation(numbers, functions)

    def sample(self) -> Iterator[points.Point]:
        """Admissible points, then some where the sides of an inequality meet: a strict one fails there."""
        rng, found = random.Random(0), points.admissible(self.given, _POINTS, _TRIES)
        yield from (points.extend(point, self.claim, rng) for point in found)
        relations = [part for part in sympy.preorder_traversal(self.claim) if isinstance(part, Relational)]
        if found and not isinstance(self.claim, sympy.Eq):
            for relation in rng.choices(relations, k=_EDGE_TRIES) if relations else ():
                edge = sympy.Eq(*relation.args, evaluate=False)
                if point := points.attempt((*self.given, edge), rng.choice(found), rng):
                    yield points.extend(point, self.claim, rng)


def _shown(point: points.Point) -> str:
    return ", ".join(f"{symbol} = {float(value):.12g}" for symbol, value in point.values.items())


def _of_counterexample(question: _Question, counterexample: Mapping[Any, sympy.Basic]) -> Opinion:
    match question.settled(counterexample):
        case "false":
            return Opinion("agreed")
        case "true":
            return Opinion("wrong", f"the claim holds at {counterexample}")
        case "outside":
            return Opinion("wrong", f"a hypothesis fails, or the claim is undefined, at {counterexample}")
    return Opinion("untested", f"cannot be evaluated at {counterexample}")


def judge(
    claim: sympy.Basic,
    given: Sequence[sympy.Basic],
    verdict: str,
    counterexample: Mapping[Any, sympy.Basic] | None = None,
) -> Opinion:
    question = _Question(claim, given)
    if verdict == "refuted":
        return _of_counterexample(question, counterexample or {})
    damning = ("true", "false") if verdict == "ill-posed" else ("false",)
    tested = verdict == "ill-posed"
    for point in question.sample():
        state = question.state(point, points.DIGITS)
        if state in damning and (state := question.settled(point)) in damning:
            finding = "false" if verdict == "undecided" else "wrong"
            return Opinion(finding, f"the claim is {state} at {_shown(point)}")
        tested |= state == "true"
    return Opinion("agreed") if tested else Opinion("untested", "no point was found to evaluate it at")
