"""From a figure's caption to the data of its simulation."""

from __future__ import annotations

import math
from typing import get_args

import sympy
from sympy.core.function import AppliedUndef

from lemmacheck.claims.claim import as_text
from lemmacheck.claims.definitions import unfold
from lemmacheck.claims.errors import ClaimError
from lemmacheck.claims.figures import Behaviour, Figure, Point
from lemmacheck.claims.statements import as_expression
from lemmacheck.dynamics.arguments import Values, as_point, as_values, listed
from lemmacheck.dynamics.substitution import substitute

MAX_STARTS = 16


def _number(value: object, parameters: Values, role: str) -> float:
    number = substitute(unfold(as_expression(value, role)), parameters)
    try:
        result = float(number)
    except TypeError:
        result = math.nan
    if not math.isfinite(result):
        raise ClaimError(f"In {role}: {number} is not a real number.")
    return result


def _point(point: object, variables: tuple[sympy.Symbol, ...], parameters: Values, role: str) -> Point:
    values = as_point(point, variables, role)
    if missing := set(variables) - values.keys():
        raise ClaimError(f"In {role}: {point!r} has no value for {listed(missing)}.")
    return tuple(_number(values[variable], parameters, role) for variable in variables)


def make_figure(
    name: str,
    rates: Values,
    parameters: object,
    starts: object,
    until: object,
    expect: Behaviour | None,
    at: object,
    note: str,
) -> Figure:
    role, variables = f"the figure {as_text(name, 'The name of a figure')!r}", tuple(rates)
    # Decimals are read as typed, so that an exponent such as 2*0.5 is an integer.
    values = {
        symbol: sympy.Rational(repr(float(value))) if value.is_Float else value
        for symbol, value in as_values(parameters, f"the parameters of {role}").items()
    }
    if clash := values.keys() & rates.keys():
        raise ClaimError(f"In {role}: {listed(clash)} is a variable; its values belong in `starts`.")
    for symbol, value in values.items():
        _number(value, {}, f"the parameter {symbol} of {role}")
    field = tuple(substitute(unfold(rate), values) for rate in rates.values())
    if missing := (sympy.Tuple(*field).free_symbols - rates.keys()) | sympy.Tuple(*field).atoms(AppliedUndef):
        raise ClaimError(f"In {role}: no value is given for {listed(missing)}.")
    if expect not in (None, *get_args(Behaviour)):
        raise ClaimError(f"expect={expect!r} is not one of {', '.join(map(repr, get_args(Behaviour)))}.")
    if at is not None and expect not in (None, "equilibrium"):
        raise ClaimError(f"In {role}: `at` is the equilibrium approached, so it cannot go with {expect!r}.")
    if not isinstance(starts, list | tuple) or not 0 < len(starts) <= MAX_STARTS:
        raise ClaimError(f"In {role}: `starts` must be a list of 1 to {MAX_STARTS} points, not {starts!r}.")
    span = math.inf if until is None else _number(until, values, f"`until` of {role}")
    if span <= 0:
        raise ClaimError(f"In {role}: `until` must be positive, not {until}.")
    points = tuple(_point(start, variables, values, f"the list of starts of {role}") for start in starts)
    target = None if at is None else _point(at, variables, values, f"`at` of {role}")
    expected = "equilibrium" if target else expect
    return Figure(name, variables, field, tuple(values.items()), points, span, expected, target, str(note))
