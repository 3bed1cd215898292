"""Simulates a caption, compares the orbits' fates with it, and assembles the portrait."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from decimal import Decimal
from itertools import product

import numpy as np

from lemmacheck.claims.figures import Curve, Figure, Observation, Point
from lemmacheck.dynamics.simulate import portrait
from lemmacheck.dynamics.simulate.chart import Chart
from lemmacheck.dynamics.simulate.equilibria import find_equilibria, kind_of, same_point
from lemmacheck.dynamics.simulate.fates import Fate, follow, show
from lemmacheck.dynamics.simulate.orbit import FOREVER, Orbit

_STEPS_PER_ORBIT, _STEPS_PER_FIGURE = 15_000, 90_000
_POINTS_PER_FIGURE, _POINTS_PER_CYCLE = 480, 80
# A line of equilibria would otherwise fill the portrait.
_MAX_EQUILIBRIA = 12
# An unsettled orbit that goes this many times as far as the starts is drawn only near them.
_FAR = 1e4

_Run = tuple[Orbit, Fate]


def observe(figure: Figure) -> Observation:
    """Deterministic, and bounded by a number of steps rather than by the clock."""
    chart = Chart(figure)
    steps = min(_STEPS_PER_ORBIT, _STEPS_PER_FIGURE // len(figure.starts))
    # A failure of the integrator is reported as an inconclusive fate.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        orbits = [Orbit(chart, chart.state(start), figure.until) for start in figure.starts]
        runs = [(orbit, follow(orbit, steps)) for orbit in orbits]
        groups = _grouped(chart, runs)
        window, equilibria = _scene(chart, runs)
        return Observation(
            _summary(figure, groups),
            _agreement(figure, chart, [fate for _, fate in runs]),
            window,
            _curves(runs, groups, window),
            portrait.nullclines(chart, window) if len(chart.indices) == 2 else (),
            tuple((_marked(p), kind_of(chart, p)) for p in equilibria),
        )


def _marked(point: Point) -> Point:
    return tuple(float(f"{x:.5g}") for x in portrait.in_plane([point])[0])


def _alike(chart: Chart, first: Fate, second: Fate) -> bool:
    if first.behaviour != second.behaviour:
        return False
    if first.behaviour == "equilibrium":
        return same_point(first.point, second.point, chart.sizes)
    if first.behaviour == "limit cycle":
        return bool(np.allclose(first.point, second.point, rtol=1e-2, atol=1e-3 * np.array(chart.sizes)))
    return True


def _grouped(chart: Chart, runs: Sequence[_Run]) -> list[list[_Run]]:
    groups: list[list[_Run]] = []
    for run in runs:
        if group := next((group for group in groups if _alike(chart, group[0][1], run[1])), None):
            group.append(run)
        else:
            groups.append([run])
    return groups


def _summary(figure: Figure, groups: Sequence[Sequence[_Run]]) -> str:
    sentences = []
    for (orbit, fate), *others in groups:
        sentence = f"The orbit from {show(orbit.points[0])} {fate.text}"
        if others:
            sentence += f"; similarly from {', '.join(show(other.points[0]) for other, _ in others)}"
        sentences.append(sentence + ".")
    decided = sum(group[0][1].behaviour is not None for group in groups)
    opening = "The fate depends on the start. " if decided > 1 else "" if decided else "Inconclusive. "
    caption = f" The caption has {show(figure.at)}." if figure.at and decided else ""
    return opening + " ".join(sentences) + caption


def _is_printed_as(value: float, printed: float, size: float) -> bool:
    """A caption may round or truncate, to two decimals or more, but not by over a tenth of the value."""
    last_digit = 10.0 ** min(int(Decimal(repr(printed)).as_tuple().exponent), -2)
    allowed = max(min(last_digit, abs(printed) / 10), 1e-3 * abs(printed), 1e-5 * size)
    return abs(value - printed) <= allowed


def _agreement(figure: Figure, chart: Chart, fates: Sequence[Fate]) -> bool | None:
    decided = [fate for fate in fates if fate.behaviour]
    if figure.expect is None:
        return None
    for fate in decided:
        if fate.behaviour != figure.expect:
            return False
        if figure.at and not all(map(_is_printed_as, fate.point, figure.at, chart.sizes)):
            return False
    return True if len(decided) == len(fates) else None


def _scene(chart: Chart, runs: Sequence[_Run]) -> tuple[portrait.Window, list[Point]]:
    """A window on the orbits, short of their flights to infinity, and on the equilibria near them."""
    starts = [orbit.points[0] for orbit, _ in runs]
    seen = list(starts)
    for orbit, fate in runs:
        points = np.array(orbit.points)
        runs_away = max(orbit.sizes) > _FAR * max(chart.sizes) or orbit.times[-1] > FOREVER / 2
        if runs_away and fate.behaviour in (None, "unbounded"):
            points = points[np.logical_and.accumulate((abs(points) <= 4 * max(chart.sizes)).all(axis=1))]
        seen += [tuple(points.min(axis=0).tolist()), tuple(points.max(axis=0).tolist())]
    low, high = np.min(seen, axis=0), np.max(seen, axis=0)
    shares = [(0.05, 0.3, 0.6, 1.0) if i < 2 else (0.5,) for i in chart.indices]
    seeds = [tuple((low + (high - low) * share).tolist()) for share in product(*shares)]
    reached = [fate.point for _, fate in runs if fate.behaviour == "equilibrium"]
    equilibria = find_equilibria(chart, seeds, reached)
    reach = 2 * (high - low) + np.where([i in chart.logged for i in chart.indices], high, 0)
    near = [point for point in equilibria if (low - reach <= point).all() and (point <= high + reach).all()]
    near = near if len(near) <= _MAX_EQUILIBRIA else sorted(set(reached))
    return portrait.frame(chart, seen + near), near


def _curves(
    runs: Sequence[_Run], groups: Sequence[Sequence[_Run]], window: portrait.Window
) -> tuple[Curve, ...]:
    """The beginning of each orbit, then each cycle that is approached."""
    curves = []
    for orbit, _ in runs:
        points = portrait.in_plane(orbit.points[: min(orbit.leaps, default=len(orbit.points))])
        visible = portrait.until_it_leaves(points, window)
        curves.append(portrait.beginning(visible, window, _POINTS_PER_FIGURE // len(runs)))
    for (orbit, fate), *_ in groups:
        if fate.behaviour in ("limit cycle", "heteroclinic cycle"):
            lap = portrait.in_plane(orbit.points[fate.lap.start : fate.lap.stop])
            curves.append(portrait.thin(lap, window, _POINTS_PER_CYCLE)[0])
    return tuple(curves)
