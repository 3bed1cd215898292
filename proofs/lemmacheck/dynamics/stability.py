"""Conditions on the coefficients 1, a1, ..., an of a characteristic polynomial.

All roots have negative real part exactly when the Hurwitz determinants D1, ..., D(n-1) and an are positive.
With D(n-1) = 0 instead, one pair of roots is imaginary and the others have negative real part.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, get_args

import sympy

from lemmacheck.claims.errors import ClaimError
from lemmacheck.claims.statements import relation
from lemmacheck.dynamics.linear import hurwitz_determinants

Kind = Literal[
    "sink",
    "source",
    "hopf",
    "degenerate",
    "saddle",
    "stable node",
    "unstable node",
    "stable focus",
    "unstable focus",
    "centre",
]


def against_zero(expression: sympy.Expr, operator: str) -> sympy.Basic:
    return relation(expression, operator, sympy.S.Zero)


def routh_hurwitz(coefficients: Sequence[sympy.Expr]) -> list[sympy.Basic]:
    return [against_zero(each, ">") for each in (*hurwitz_determinants(coefficients)[1:], coefficients[-1])]


def type_conditions(kind: Kind, coefficients: Sequence[sympy.Expr]) -> list[sympy.Basic]:
    if kind not in get_args(Kind):
        raise ClaimError(f"{kind!r} is not one of the types {', '.join(map(repr, get_args(Kind)))}.")
    dimension = len(coefficients) - 1
    if kind == "sink":
        return routh_hurwitz(coefficients)
    if kind == "source":
        return routh_hurwitz([(-1) ** k * a for k, a in enumerate(coefficients)])
    if kind == "degenerate":
        return [against_zero((-1) ** dimension * coefficients[-1], "=")]
    if kind == "hopf" and dimension > 1:
        *earlier, crossing, last = routh_hurwitz(coefficients)
        return [*earlier, against_zero(crossing.lhs, "="), last]
    if dimension != 2:
        raise ClaimError(
            f"The type {kind!r} is not available in dimension {dimension}. "
            "Use 'sink', 'source' or 'degenerate', or above dimension 1 'hopf'."
        )
    trace, determinant = -coefficients[1], coefficients[2]
    if kind == "saddle":
        return [against_zero(determinant, "<")]
    if kind == "centre":
        return type_conditions("hopf", coefficients)
    stability, shape = kind.split()
    signs = [against_zero(trace, "<" if stability == "stable" else ">"), against_zero(determinant, ">")]
    return [*signs, against_zero(trace**2 - 4 * determinant, ">=" if shape == "node" else "<")]
