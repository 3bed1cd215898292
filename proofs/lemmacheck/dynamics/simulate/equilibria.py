"""Equilibria found numerically, inside the domain and on its invariant faces, and their types."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
from scipy.optimize import root

from lemmacheck.claims.figures import Point
from lemmacheck.dynamics.simulate.chart import ON_AXIS, Chart, State, changed

SINGULAR = "singular point"
# Faces on which more variables vanish than this are searched only where an orbit leads.
_MAX_VANISHING = 2


def root_near(chart: Chart, state: State, free: Sequence[int], within: float) -> list[float] | None:
    """The rest state that one step of Newton's method gives, if the relative step is this short."""
    rates, jacobian = chart.rates(state), chart.jacobian(state, free)
    try:
        steps = dict(zip(free, np.linalg.solve(jacobian, [rates[i] for i in free]).tolist(), strict=True))
    except np.linalg.LinAlgError:
        return None
    units = {i: 1 if i in chart.logged else abs(state[i]) + chart.sizes[i] for i in free}
    if not all(abs(step) < within * units[i] for i, step in steps.items()):
        return None
    return changed(state, {i: state[i] - step for i, step in steps.items()})


def solve_from(chart: Chart, seed: State, free: Sequence[int]) -> list[float] | None:
    def with_free(values: Iterable[float]) -> list[float]:
        return changed(seed, dict(zip(free, map(float, values), strict=True)))

    def residual(values: Iterable[float]) -> list[float]:
        rates = chart.rates(with_free(values))
        return [rates[i] for i in free]

    # The solver's first step is in proportion to its start, which therefore must not be near 0.
    shift = np.array([10.0 if i in chart.logged else 0.0 for i in free])
    found = root(lambda v: residual(v - shift), shift + [seed[i] for i in free], options={"maxfev": 60})
    return root_near(chart, with_free(found.x - shift), free, 1e-6)


def kind_of(chart: Chart, point: Point) -> str:
    """The type of the linearisation. Across an invariant face, an eigenvalue is a rate per head."""
    state = chart.state(point)
    zero = [i for i in chart.logged if point[i] == 0]
    inside = chart.jacobian(state, [i for i in chart.indices if i not in zero])
    # Each vanishing variable in turn is made the largest: a smooth field does not notice.
    across = np.array([[chart.rates(changed(state, {j: -300.0}))[i] for i in zero] for j in zero] or [[]])
    smooth = np.isfinite(inside).all() and np.allclose(across, across[0]) and (abs(across) < 1e12).all()
    if not smooth:
        return SINGULAR
    values = np.array([*np.linalg.eigvals(inside), *across[0]], dtype=complex)
    tolerance = 1e-7 * np.abs(values).max() + 1e-11
    spirals = (abs(values.imag) > 1e3 * tolerance).any()
    if (np.abs(values) <= tolerance).any():
        return "degenerate"
    if (abs(values.real) <= tolerance).any():
        return "centre" if len(values) == 2 else "degenerate"
    if values.real.min() < 0 < values.real.max():
        return "saddle"
    return ("stable " if values.real.max() < 0 else "unstable ") + ("focus" if spirals else "node")


def same_point(first: Point, second: Point, sizes: Sequence[float]) -> bool:
    return all(
        abs(a - b) <= 1e-4 * abs(a) + 1e-5 * size for a, b, size in zip(first, second, sizes, strict=True)
    )


def tidy(chart: Chart, point: Point) -> Point:
    """Without the rounding error of a coordinate that is 0."""
    return tuple(
        0.0 if i not in chart.logged and abs(x) < 1e-6 * chart.sizes[i] else x for i, x in enumerate(point)
    )


def _rests_at_corner(chart: Chart) -> bool:
    """Whether the field tends to 0 at the origin, where it need not be defined."""
    return all(abs(rate) < 1e80 for rate in chart.rates([-200.0 for _ in chart.indices]))


def find_equilibria(chart: Chart, seeds: Sequence[Point], known: Iterable[Point]) -> list[Point]:
    """The known equilibria, and those that Newton's method reaches from the seeds on each face."""
    found = list(known)
    if len(chart.logged) == len(chart.indices) and _rests_at_corner(chart):
        found.append(tuple(0.0 for _ in chart.indices))
    for count in range(min(_MAX_VANISHING, len(chart.indices) - 1) + 1):
        for zero in combinations(chart.logged, count):
            free = [i for i in chart.indices if i not in zero]
            on_face = {tuple(changed(chart.state(seed), dict.fromkeys(zero, ON_AXIS))) for seed in seeds}
            states = (solve_from(chart, seed, free) for seed in sorted(on_face))
            found += [tidy(chart, chart.point(state)) for state in states if state]
    distinct: list[Point] = []
    for point in found:
        if not any(same_point(point, other, chart.sizes) for other in distinct):
            distinct.append(point)
    return sorted(distinct)
