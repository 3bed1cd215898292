"""Quantities of a Hopf point, where the Jacobian A has a simple pair of eigenvalues +-iw.

With B and C the second and third derivatives of the field, A q = iw q, A^T p = -iw p and
<q, q> = <p, q> = 1, the first Lyapunov coefficient in Kuznetsov's normalisation is

    Re <p, C(q, q, q*) - 2 B(q, A^-1 B(q, q*)) + B(q*, (2iw - A)^-1 B(q, q))> / (2w).

Numbers are kept as a + b iw with real a and b, so nothing depends on what SymPy knows to be real.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import sympy

from lemmacheck.claims.errors import ClaimError
from lemmacheck.dynamics.linear import Indices, Square, hurwitz_determinants

# The derivatives of one rate that are not zero, by the sorted indices of the variables.
Derivatives = Mapping[Indices, sympy.Expr]


@dataclass(frozen=True)
class _Complex:
    """real + odd * iw, where w**2 is `square`."""

    real: sympy.Expr
    odd: sympy.Expr
    square: sympy.Expr

    def _new(self, real: sympy.Expr, odd: sympy.Expr) -> _Complex:
        # Products of radicals would otherwise nest without end.
        real, odd = (part.expand() if part.args and part.is_number else part for part in (real, odd))
        return _Complex(real, odd, self.square)

    def __add__(self, other: Any) -> _Complex:
        if isinstance(other, _Complex):
            return self._new(self.real + other.real, self.odd + other.odd)
        return self._new(self.real + other, self.odd)

    def __mul__(self, other: Any) -> _Complex:
        if isinstance(other, _Complex):
            real = self.real * other.real - self.square * self.odd * other.odd
            return self._new(real, self.real * other.odd + self.odd * other.real)
        return self._new(self.real * other, self.odd * other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> _Complex:
        return self * -1

    def __truediv__(self, other: Any) -> _Complex:
        top, bottom = (
            (self * other.conjugate(), other.norm()) if isinstance(other, _Complex) else (self, other)
        )
        if bottom == 0:
            raise ClaimError("This is not a simple Hopf point: an eigenvalue is zero, repeated or resonant.")
        return self._new(top.real / bottom, top.odd / bottom)

    def conjugate(self) -> _Complex:
        return self._new(self.real, -self.odd)

    def norm(self) -> sympy.Expr:
        return (self * self.conjugate()).real


def squared_frequency(coefficients: Sequence[sympy.Expr]) -> sympy.Expr:
    """an D(n-3) / D(n-2) in Hurwitz determinants: the row of Routh's table that holds z**2 + w**2."""
    if len(coefficients) < 3:
        raise ClaimError("A Hopf bifurcation needs at least two variables.")
    *_, above, below, _ = [sympy.S.One, *hurwitz_determinants(coefficients)]
    if below == 0 or (square := coefficients[-1] * above / below).is_nonpositive:
        raise ClaimError("This is not a simple Hopf point: there is no single pair of imaginary eigenvalues.")
    return square


def _eigenvalue(coefficients: Sequence[sympy.Expr]) -> _Complex:
    return _Complex(sympy.S.Zero, sympy.S.One, squared_frequency(coefficients))


def _polynomial(coefficients: Sequence[sympy.Expr], z: _Complex) -> _Complex:
    value = z * 0
    for coefficient in coefficients:
        value = value * z + coefficient
    return value


def _slope(coefficients: Sequence[sympy.Expr], z: _Complex) -> _Complex:
    degree = len(coefficients) - 1
    return _polynomial([(degree - k) * a for k, a in enumerate(coefficients[:-1])], z)


def crossing_speed(coefficients: Sequence[sympy.Expr], changes: Sequence[sympy.Expr]) -> sympy.Expr:
    """The rate of the real part of the root iw, when the coefficients change at the given rates."""
    if len(coefficients) == 3:
        return -changes[1] / 2
    z = _eigenvalue(coefficients)
    return -(_polynomial(changes, z) / _slope(coefficients, z)).real


def _form(rates: Sequence[Derivatives], *vectors: Sequence[_Complex]) -> list[_Complex]:
    """The multilinear form of the derivatives whose order is the number of vectors."""
    result = []
    for derivatives in rates:
        total = vectors[0][0] * 0
        for indices, derivative in derivatives.items():
            if len(indices) == len(vectors):
                for order in sorted(set(permutations(indices))):
                    term = derivative
                    for vector, index in zip(vectors, order, strict=True):
                        term = vector[index] * term
                    total += term
        result.append(total)
    return result


def first_lyapunov(jacobian: Square, rates: Sequence[Derivatives]) -> sympy.Expr:
    coefficients, every = jacobian.characteristic_coefficients(), jacobian.indices
    z = _eigenvalue(coefficients)
    shifted, doubled = (
        Square([[z * (multiple * (i == j)) + -jacobian.rows[i][j] for j in every] for i in every])
        for multiple in (1, 2)
    )
    # Each column of the adjugate of iw - A is a multiple of q. In the plane none is zero. In more
    # dimensions that depends on the parameters, so all are averaged, with weights |column|**4.
    total = weight = sympy.S.Zero
    for column in every if len(every) > 2 else every[1:]:
        q = shifted.adjugate_times([z * 0 + int(i == column) for i in every])
        conjugate = [entry.conjugate() for entry in q]
        mean = jacobian.solve(_form(rates, q, conjugate), "The Jacobian")
        harmonic = doubled.solve(_form(rates, q, q), "2iw - A")
        terms = _form(rates, q, q, conjugate), _form(rates, q, mean), _form(rates, conjugate, harmonic)
        # The adjugate, over the slope of the characteristic polynomial, projects onto q.
        projected = shifted.adjugate_times([a + b * -2 + c for a, b, c in zip(*terms, strict=True)])
        inner = sum((a * b for a, b in zip(conjugate, projected, strict=True)), z * 0)
        total += (inner / _slope(coefficients, z)).real
        weight += sympy.Add(*(entry.norm() for entry in q)) ** 2
    return total / (2 * sympy.sqrt(z.square) * weight)
