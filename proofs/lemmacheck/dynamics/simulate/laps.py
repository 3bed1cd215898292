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
    return ranges + 1e-2 * (ranges / orbit.sizes).max() * np.array(orbit.sizes)


def gap(first: Peak, second: Peak, scale: Array) -> float:
    return float((abs(np.subtract(first.point, second.point)) / scale).max())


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
    return laps if slowing and gap(*peaks[-2:], extent(orbit, *peaks[-2:])) < 1e-3 else None


def is_beyond_doubt(orbit: Orbit, peaks: list[Peak]) -> bool:
    """Whether a slowing orbit is as close to its saddles as its coordinates can tell."""
    if logged := [i for i in orbit.chart.logged if i not in orbit.on_axis]:
        return min(state[i] for state in orbit.states[peaks[-2].step :] for i in logged) < _DEPTH
    return gap(peaks[-2], peaks[-1], extent(orbit, peaks[-2], peaks[-1])) < 10 * STILL


def skip_turns(orbit: Orbit, peaks: list[Peak]) -> None:
    """Extrapolate a tight spiral in the plane, where returns are monotone, short of its estimated limit."""
    if len(orbit.chart.indices) != 2 or len(peaks) < 3:
        return
    before, after = np.diff([peak.state for peak in peaks[-3:]], axis=0)
    scale = np.ptp(orbit.states[peaks[-2].step :], axis=0)
    if not (scale.all() and before.any() and after.any()):
        return
    ratio = float(np.sum(after * before / scale**2) / np.sum((before / scale) ** 2))
    turns = min(0.8 / max(abs(1 - ratio), 1e-6), 0.15 / (abs(after) / scale).max())
    duration = turns * (peaks[-1].time - peaks[-2].time)
    if turns > 3 and orbit.times[-1] + duration < orbit.until:
        orbit.leap((peaks[-1].state + turns * after).tolist(), duration)
