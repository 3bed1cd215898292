"""Follows an orbit until its fate is clear, or its share of steps is spent."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lemmacheck.claims.figures import Behaviour, Point
from lemmacheck.dynamics.simulate import laps
from lemmacheck.dynamics.simulate.chart import ON_AXIS, Chart, changed
from lemmacheck.dynamics.simulate.equilibria import kind_of, root_near, solve_from, tidy
from lemmacheck.dynamics.simulate.orbit import STILL, Orbit, Peak

# Unbounded means this many times the size of the starts.
_ESCAPE = 1e12
_STEPS_BETWEEN_CHECKS = 25
_TOO_CLOSE = "than floating point resolves"


@dataclass(frozen=True)
class Fate:
    """`text` completes "The orbit ...". A behaviour of None is an inconclusive simulation."""

    behaviour: Behaviour | None
    text: str
    # The equilibrium approached, or the largest values on a cycle.
    point: Point = ()
    # The steps of the last lap of a cycle.
    lap: range = range(0)


def show(point: Iterable[float]) -> str:
    return "(" + ", ".join(f"{x + 0.0:.4g}" for x in point) + ")"


def follow(orbit: Orbit, steps: int) -> Fate:
    if not any(orbit.rates):
        return _at_rest(orbit.chart, orbit.points[0])
    for step in range(1, steps + 1):
        peaked = orbit.advance()
        if peaked is None:
            break
        fate = _escape(orbit) or _lost_in_rounding(orbit)
        for i in peaked:
            fate = fate or _cycle(orbit, i, steps // 2)
        if not fate and (step % _STEPS_BETWEEN_CHECKS == 0 or orbit.times[-1] > 100 * orbit.moved_at):
            fate = _sink(orbit) or _standstill(orbit)
        if fate:
            return fate
    else:
        return _unsettled(orbit, "has not settled within the limit on steps")
    if orbit.out_of_time:
        return _sink(orbit) or _unsettled(orbit, "has not settled in the time allowed")
    return _unsettled(orbit, "cannot be continued")


def _unsettled(orbit: Orbit, reason: str) -> Fate:
    chart = orbit.chart
    text = f"{reason}: at t = {orbit.times[-1]:.4g} it is near {show(orbit.points[-1])}"
    for i in chart.logged:
        if orbit.is_tiny(i) and orbit.rates[i] >= 0 and i not in orbit.on_axis:
            text += f", with {chart.names[i]} = {_exponential(orbit.states[-1][i])} and not falling"
    if len(peaks := orbit.peaks[0]) > 1:
        text += f", after maxima of {chart.names[0]} of {show(peak.point[0] for peak in peaks[-3:])[1:-1]}"
    return Fate(None, text)


def _escape(orbit: Orbit) -> Fate | None:
    for name, x, size in zip(orbit.chart.names, orbit.points[-1], orbit.chart.sizes, strict=True):
        if abs(x) > _ESCAPE * size:
            return Fate("unbounded", f"appears unbounded: |{name}| passes {_ESCAPE:.0e} times its start")
    return None


def _lost_in_rounding(orbit: Orbit) -> Fate | None:
    """A circling orbit that sticks to a repelling line, as x = 1 can be, leaves it on a side set by noise."""
    chart, peaks = orbit.chart, max(orbit.peaks, key=len)
    if not peaks or len(orbit.states) < 4:
        return None
    state, earlier, elapsed = orbit.states[-1], orbit.states[-4], orbit.times[-1] - orbit.times[-4]
    for i in chart.indices:
        stuck = abs(state[i] - earlier[i]) < 1e-9 * (1 if i in chart.logged else orbit.sizes[i])
        if stuck and not orbit.is_tiny(i) and chart.jacobian(state, [i]).item() * elapsed > 0.1:
            if times := laps.slowing_laps(orbit, peaks, 3):
                return _heteroclinic(orbit, peaks, times)
            return Fate(None, f"comes closer to {chart.names[i]} = {orbit.points[-1][i]:.4g} {_TOO_CLOSE}")
    return None


def _heteroclinic(orbit: Orbit, peaks: list[Peak], times: list[float]) -> Fate:
    text = f"slows as on a heteroclinic cycle: its last laps take {show(times)[1:-1]}"
    return Fate("heteroclinic cycle", text, lap=range(peaks[-2].step, peaks[-1].step + 1))


def _at_rest(chart: Chart, point: Point) -> Fate:
    point = tidy(chart, point)
    return Fate("equilibrium", f"approaches the equilibrium {show(point)} ({kind_of(chart, point)})", point)


def _sink(orbit: Orbit) -> Fate | None:
    """An equilibrium close by that attracts at an exponential rate."""
    chart = orbit.chart
    dying = [i for i in chart.logged if orbit.is_tiny(i) and orbit.rates[i] < -1e-3 / orbit.times[-1]]
    zero = orbit.on_axis.union(dying)
    free = [i for i in chart.indices if i not in zero]
    # Where two variables vanish, their ratio may yet turn the orbit round.
    if len(dying) > 1 or not free or not (near := root_near(chart, orbit.states[-1], free, 1e-3)):
        return None
    state = solve_from(chart, changed(near, dict.fromkeys(zero, ON_AXIS)), free)
    if state is None or any(abs(state[i] - near[i]) > 1e-3 * (1 + abs(near[i])) for i in free):
        return None
    values, rates = np.linalg.eigvals(chart.jacobian(state, free)), chart.rates(state)
    attracts = values.real.max() < -1e-7 * abs(values).max() and all(rates[i] < 0 for i in dying)
    return _at_rest(chart, chart.point(state)) if attracts else None


def _standstill(orbit: Orbit) -> Fate | None:
    """Rest at a degenerate or singular point: no motion for a hundred times as long as there was some."""
    chart, state, now = orbit.chart, orbit.states[-1], orbit.times[-1]
    if not 0 < 100 * orbit.moved_at < now:
        return None
    halfway = orbit.states[max(bisect_left(orbit.times, now / 2) - 1, 0)]
    tiny = [i for i in chart.logged if orbit.is_tiny(i) and i not in orbit.on_axis]
    dying = [i for i in tiny if orbit.rates[i] < 0 and state[i] < halfway[i] - 1e-2]
    free = [i for i in chart.indices if i not in dying and i not in orbit.on_axis]
    jacobian = chart.jacobian(state, free)
    # A tiny variable that is neither falling nor at a root is on its way back, however slowly.
    for i, row in zip(free, jacobian, strict=True):
        if i in tiny and not abs(orbit.rates[i]) < STILL * abs(row).max():
            return None
    point = chart.point([z if i in free else ON_AXIS for i, z in enumerate(state)])
    repels = free and np.isfinite(jacobian).all() and np.linalg.eigvals(jacobian).real.max() > STILL
    # Rounding can leave an orbit on the stable manifold of a saddle that it should only pass.
    if repels and any(len(peaks) > 1 for peaks in orbit.peaks):
        return Fate(None, f"circles, then comes closer to the saddle {show(point)} {_TOO_CLOSE}")
    return _at_rest(chart, point)


def _cycle(orbit: Orbit, variable: int, steps: int) -> Fate | None:
    peaks = orbit.peaks[variable]
    if len(peaks) < 3:
        return None
    if ends := laps.closed_lap(orbit, peaks):
        return _periodic(orbit, variable, ends, steps)
    if (times := laps.slowing_laps(orbit, peaks, 4)) and laps.is_beyond_doubt(orbit, peaks):
        return _heteroclinic(orbit, peaks, times)
    laps.skip_turns(orbit, variable)
    return None


def _periodic(orbit: Orbit, variable: int, ends: tuple[Peak, Peak], steps: int) -> Fate:
    chart, (first, last) = orbit.chart, ends
    lap = range(first.step - 1, last.step + 1)
    states = [*orbit.states[lap.start : lap.stop], last.state]
    lowest, highest = np.min(states, axis=0), chart.point(np.max(states, axis=0).tolist())
    ranges = ", ".join(
        f"{_exponential(lowest[i]) if i in chart.logged else f'{lowest[i]:.3g}'} ≤ {name} ≤ {highest[i]:.3g}"
        for i, name in enumerate(chart.names)
    )
    measures = f"of period {last.time - first.time:.4g}, with {ranges}"
    if not _neighbour_closes(orbit, variable, ends, steps):
        return Fate("limit cycle", f"approaches a limit cycle {measures}", highest, lap)
    if orbit.leaps:
        return Fate(None, f"spirals too slowly to tell its limit, in turns {measures}")
    return Fate("closed orbits", f"is one of a family of closed orbits, {measures}", highest, lap)


def _exponential(logarithm: float) -> str:
    if logarithm == ON_AXIS:
        return "0"
    return f"{math.exp(logarithm):.3g}" if logarithm > -700 else f"exp({logarithm:.4g})"


def _neighbour_closes(orbit: Orbit, variable: int, ends: tuple[Peak, Peak], steps: int) -> bool:
    """Whether an orbit begun a little inside this one closes too, without joining it."""
    first, last = ends
    middle = np.mean(orbit.points[first.step : last.step], axis=0)
    start = 0.9 * np.array(last.point) + 0.1 * middle
    neighbour = Orbit(orbit.chart, orbit.chart.state(start.tolist()), 5 * (last.time - first.time))
    count = sum(first.step < peak.step for peak in orbit.peaks[variable])
    peaks, scale = neighbour.returns(variable, 2 * count + 1, steps), laps.extent(orbit, first, last)
    if not peaks or any(laps.gap(peak, last, scale) < 100 * laps.CLOSED for peak in peaks):
        return False
    return laps.gap(peaks[-1 - count], peaks[-1], scale) < laps.CLOSED
