"""A vector field as a numerical function, in coordinates that stay accurate near invariant axes.

A variable whose axis x = 0 is invariant, and which starts nowhere below it, is replaced by log x.
A *state* is in these coordinates, and a *point* in the paper's own.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from lemmacheck.claims.errors import ClaimError
from lemmacheck.claims.figures import Figure, Point
from lemmacheck.dynamics.substitution import substitute

State = Sequence[float]
Array = NDArray[np.float64]

# The logarithm that stands for a point on the axis itself.
ON_AXIS = -1e12
# A trial step of the integrator can overshoot wildly; it must get finite rates back to reject it.
_MAX_LOG, _MAX_RATE = 100.0, 1e100


def _is_invariant(variable: sympy.Symbol, rate: sympy.Expr) -> bool:
    try:
        return bool(substitute(rate, {variable: 0}) == 0)
    except ClaimError:
        # As x log x, which is 0 in the limit.
        return variable in sympy.Mul.make_args(sympy.factor_terms(rate))


def _bounded_exp(exponent: Any) -> Any:
    return mpmath.exp(max(-1e300, min(1e300, exponent)))


class Chart:
    def __init__(self, figure: Figure) -> None:
        self.names = tuple(map(str, figure.variables))
        self.indices = range(len(self.names))
        self.logged = tuple(
            i
            for i, (variable, rate) in enumerate(zip(figure.variables, figure.field, strict=True))
            if min(start[i] for start in figure.starts) >= 0 and _is_invariant(variable, rate)
        )
        largest = [max(abs(start[i]) for start in figure.starts) for i in self.indices]
        self.sizes = tuple(size or max(largest) or 1.0 for size in largest)
        self._symbols = [sympy.Symbol(f"z{i}", real=True) for i in self.indices]
        images = [sympy.exp(z) if i in self.logged else z for i, z in enumerate(self._symbols)]
        self._field = []
        for i, rate in enumerate(figure.field):
            terms = sympy.Add.make_args(substitute(rate, dict(zip(figure.variables, images, strict=True))))
            self._field.append(sympy.Add(*(t / images[i] if i in self.logged else t for t in terms)))
        self._fast = self._compile("math")

    def _compile(self, *modules: object) -> Callable[..., list[Any]]:
        try:
            compiled: Callable[..., list[Any]] = sympy.lambdify(self._symbols, self._field, list(modules))
        except NotImplementedError:
            return lambda *_: [math.nan for _ in self.indices]
        return compiled

    @cached_property
    def _wide(self) -> Callable[..., list[Any]]:
        """The field in numbers whose exponents neither overflow nor underflow."""
        return self._compile({"exp": _bounded_exp}, "mpmath")

    def rates(self, state: State) -> list[float]:
        """The velocity of a state; NaN where the field is undefined."""
        try:
            rates = self._fast(*state)
            if -_MAX_RATE < sum(rates) < _MAX_RATE:
                return rates
        except (ArithmeticError, NameError, TypeError, ValueError):
            pass
        capped = [mpmath.mpf(min(z, _MAX_LOG) if i in self.logged else z) for i, z in enumerate(state)]
        try:
            return [max(min(float(rate), _MAX_RATE), -_MAX_RATE) for rate in self._wide(*capped)]
        except (ArithmeticError, NameError, TypeError, ValueError):
            return [math.nan for _ in self.indices]

    def jacobian(self, state: State, among: Sequence[int]) -> Array:
        """By central differences, in some of the coordinates."""
        columns = []
        for j in among:
            step = 1e-6 * (1 if j in self.logged else abs(state[j]) + 1e-2 * self.sizes[j])
            ahead, behind = (self.rates(changed(state, {j: state[j] + h})) for h in (step, -step))
            columns.append([(ahead[i] - behind[i]) / (2 * step) for i in among])
        return np.array(columns).reshape(len(among), len(among)).T

    def state(self, point: Sequence[float]) -> list[float]:
        return [(math.log(x) if x > 0 else ON_AXIS) if i in self.logged else x for i, x in enumerate(point)]

    def point(self, state: State) -> Point:
        return tuple([math.exp(min(z, _MAX_LOG)) if i in self.logged else z for i, z in enumerate(state)])


def changed(state: State, values: dict[int, float]) -> list[float]:
    return [values.get(i, z) for i, z in enumerate(state)]
