"""What the returns of an orbit to a Poincaré section show.

On a limit cycle, however close it comes to a saddle, both the returns and the times between them
converge. Towards a heteroclinic cycle the returns converge too, but each lap takes longer than the last.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from lemmacheck.dynamics.simulate.chart import Array
from lemmacheck.dynamics.simulate.orbit import STILL, Orbit, Peak

# Returns closer than this fraction of the lap's extent coincide.
CLOSED = 1e-5
_MAX_PEAKS_PER_PERIOD = 8
# A slowing orbit is believed once it comes within e**-700 of an axis.
_DEPTH = -700


def extent(orbit: Orbit, first: Peak, last: Peak) -> Array:
    """The range of each variable over a lap; for one that hardly moves, a share of the others'."""
    ranges: Array = np.ptp(orbit.points[first.step : last.step + 1], axis=0)
    return np.asarray(ranges + 1e-2 * (ranges / orbit.sizes).max() * np.array(orbit.sizes))


def gap(first: Peak, second: Peak, scale: Array) -> float:
    return float((abs(np.subtract(first.point, second.point)) / scale).max())


def _last_gap(orbit: Orbit, peaks: list[Peak]) -> float:
    return gap(peaks[-2], peaks[-1], extent(orbit, peaks[-2], peaks[-1]))


def closed_lap(orbit: Orbit, peaks: list[Peak]) -> tuple[Peak, Peak] | None:
    """The two ends of the last period, if the orbit has twice run through it alike."""
    last = peaks[-1]
    for count in range(1, min(_MAX_PEAKS_PER_PERIOD, (len(peaks) - 1) // 2) + 1):
        earlier, first = peaks[-1 - 2 * count], peaks[-1 - count]
        period = last.time - first.time
        if not abs(first.time - earlier.time - period) < 1e-3 * period:
            continue
        scale = extent(orbit, first, last)
        # A rare species that is invading moves nothing else as yet.
        invaded = any(last.state[i] - first.state[i] > 1e-3 + 1e-5 * abs(last.state[i]) for i in _rare(orbit))
        if gap(first, last, scale) < CLOSED and not invaded:
            # Returns that alternate about their limit close after two periods sooner than after one.
            return next(peak for peak in peaks[-2::-1] if gap(peak, last, scale) < 100 * CLOSED), last
    return None


def _rare(orbit: Orbit) -> list[int]:
    return [i for i in orbit.chart.logged if orbit.points[-1][i] < 1e-2 * orbit.chart.sizes[i]]


def slowing_laps(orbit: Orbit, peaks: list[Peak], count: int) -> list[float] | None:
    """The times of the last laps, if they follow one path and lengthen with no sign of a limit."""
    if len(peaks) <= count:
        return None
    laps = [b.time - a.time for a, b in pairwise(peaks[-1 - count :])]
    gains = [b - a for a, b in pairwise(laps)]
    slowing = gains[0] > 1e-2 * laps[0] and all(b > 0.95 * a for a, b in pairwise(gains))
    return laps if slowing and _last_gap(orbit, peaks) < 1e-3 else None


def is_beyond_doubt(orbit: Orbit, peaks: list[Peak]) -> bool:
    """Whether a slowing orbit is as close to its saddles as its coordinates can tell."""
    if logged := [i for i in orbit.chart.logged if i not in orbit.on_axis]:
        return min(state[i] for state in orbit.states[peaks[-2].step :] for i in logged) < _DEPTH
    return _last_gap(orbit, peaks) < 10 * STILL


def skip_turns(orbit: Orbit, variable: int) -> None:
    """Extrapolate a tight spiral in the plane, where returns are monotone, short of its estimated limit."""
    peaks = orbit.peaks[variable]
    if len(orbit.chart.indices) != 2:
        return
    before, after = np.diff([peak.state for peak in peaks[-3:]], axis=0)
    scale = np.ptp(orbit.states[peaks[-2].step :], axis=0)
    if not (scale.all() and before.any() and after.any()):
        return
    ratio = float(np.sum(after * before / scale**2) / np.sum((before / scale) ** 2))
    turns = float(min(0.8 / max(abs(1 - ratio), 1e-6), orbit.longest_leap / (abs(after) / scale).max()))
    period = peaks[-1].time - peaks[-2].time
    if not 3 < turns < (orbit.until - orbit.times[-1]) / period - 3:
        return
    # The leap must not cross a separatrix or a cycle: beyond it, the spiral has to go on as before.
    trial = Orbit(orbit.chart, (peaks[-1].state + turns * after).tolist(), 3 * period)
    if returns := trial.returns(variable, 2, 5 * (peaks[-1].step - peaks[-2].step)):
        first, second = returns
        same_way = (second.state[variable] - first.state[variable]) * after[variable] > 0
        if same_way and 0.8 < (second.time - first.time) / period < 1.25:
            orbit.leap(trial.states[-1], turns * period + trial.times[-1])
            return
    orbit.longest_leap /= 2
