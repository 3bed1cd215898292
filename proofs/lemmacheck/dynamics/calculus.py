"""Calculus on curves in the plane."""

from __future__ import annotations

import sympy

from lemmacheck.claims.errors import ClaimError
from lemmacheck.claims.statements import as_expression
from lemmacheck.dynamics.arguments import as_symbols


def implicit_derivative(curve: object, y: sympy.Symbol, x: sympy.Symbol, *, order: int = 1) -> sympy.Expr:
    """dy/dx, or a higher derivative, along `curve` = 0, as a function of x and y. `curve` may be an Eq.

    >>> x, y = sympy.symbols("x y")
    >>> implicit_derivative(x**2 + y**2 - 1, y, x)
    -x/y
    """
    as_symbols((y, x), 2, "implicit_derivative")
    if isinstance(order, bool) or not isinstance(order, int) or order < 1:
        raise ClaimError(f"The order of a derivative must be a positive integer, not {order!r}.")
    level = curve.lhs - curve.rhs if isinstance(curve, sympy.Eq) else as_expression(curve, "the curve")
    steepness = level.diff(y)
    if steepness == 0:
        raise ClaimError(f"{level} = 0 does not depend on {y}, so it does not define {y} as a function.")
    derivative = slope = -level.diff(x) / steepness
    for _ in range(order - 1):
        derivative = derivative.diff(x) + derivative.diff(y) * slope
    return derivative


def green_integrand(m: object, n: object, x: sympy.Symbol, y: sympy.Symbol) -> sympy.Expr:
    """n_x - m_y, whose integral over a region is that of m dx + n dy anticlockwise round its boundary."""
    as_symbols((x, y), 2, "green_integrand")
    return as_expression(n, "green_integrand").diff(x) - as_expression(m, "green_integrand").diff(y)
