"""A figure's caption as data, and what a simulation of it showed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy

Behaviour = Literal["equilibrium", "limit cycle", "heteroclinic cycle", "closed orbits", "unbounded"]
Point = tuple[float, ...]
Curve = tuple[Point, ...]


@dataclass(frozen=True)
class Figure:
    """A system with numbers for all its parameters, and the behaviour that the caption reports."""

    name: str
    variables: tuple[sympy.Symbol, ...]
    # Right-hand sides, with names unfolded and the parameters substituted.
    field: tuple[sympy.Expr, ...]
    parameters: tuple[tuple[sympy.Symbol, sympy.Expr], ...]
    starts: tuple[Point, ...]
    until: float
    # What the caption reports; `at` is the equilibrium that it says is approached.
    expect: Behaviour | None = None
    at: Point | None = None
    note: str = ""


@dataclass(frozen=True)
class Observation:
    """A simulation in floating point. It is never evidence for a verdict."""

    summary: str
    # None when the caption reports nothing to compare, or the simulation was inconclusive.
    agrees: bool | None
    # The rest is the portrait, in the first two variables: (x_min, x_max, y_min, y_max) and thinned curves.
    window: tuple[float, float, float, float]
    orbits: tuple[Curve, ...] = ()
    # The pieces of the nullcline of each variable.
    nullclines: tuple[tuple[Curve, ...], ...] = ()
    # Each with its type, such as "saddle" or "stable focus".
    equilibria: tuple[tuple[Point, str], ...] = ()
