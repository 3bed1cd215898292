"""One orbit, integrated step by step, with the maxima of its variables."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy.integrate import LSODA
from scipy.optimize import brentq

from lemmacheck.claims.figures import Point
from lemmacheck.dynamics.simulate.chart import ON_AXIS, Array, Chart, State, changed

_TOLERANCE = 1e-9
# Motion below this fraction of a variable's size may be noise.
STILL = 1e-6
FOREVER = 1e300


@dataclass(frozen=True)
class Peak:
    """A maximum of one variable: a return to a Poincaré section."""

    step: int
    time: float
    state: State
    point: Point


class Orbit:
    def __init__(self, chart: Chart, start: State, until: float) -> None:
        self.chart, self.until = chart, min(until, FOREVER)
        self.times, self.states, self.points = [0.0], [list(start)], [chart.point(start)]
        # The largest size of each variable so far.
        self.sizes = [max(abs(x), size * STILL) for x, size in zip(self.points[0], chart.sizes, strict=True)]
        # When the orbit last moved visibly, and the steps at which it leapt over several turns.
        self.moved_at = 0.0
        self.leaps: list[int] = []
        # As a fraction of the extent of a turn.
        self.longest_leap = 0.15
        self.on_axis = {i for i in chart.logged if start[i] <= ON_AXIS}
        self._anchor = self.points[0]
        self._begin()

    def _begin(self) -> None:
        """Start the integrator and the search for peaks from the last state."""
        self.peaks: list[list[Peak]] = [[] for _ in self.chart.indices]
        self._troughs = list(self.points[-1])
        self.rates = self._rates(self.states[-1])
        self._restart_clock()

    def _restart_clock(self) -> None:
        chart, self._epoch = self.chart, self.times[-1]
        absolute = [_TOLERANCE * (1 if i in chart.logged else 1e-3 * chart.sizes[i]) for i in chart.indices]
        span = self.until - self._epoch
        self._solver = LSODA(self._velocity, 0.0, self.states[-1], span, rtol=_TOLERANCE, atol=absolute)

    def _rates(self, state: State) -> list[float]:
        rates = self.chart.rates(state)
        return changed(rates, dict.fromkeys(self.on_axis, 0.0)) if self.on_axis else rates

    def _velocity(self, _: float, state: Array) -> list[float]:
        return self._rates(state.tolist())

    @property
    def out_of_time(self) -> bool:
        return math.isclose(self.times[-1], self.until)

    def advance(self) -> list[int] | None:
        """Take a step. Returns the variables that peaked in it, or None if no step can be taken."""
        solver = self._solver
        if solver.status != "running" or solver.step() is not None:
            return None
        state, before = solver.y.tolist(), self.rates
        if self._overshoots(state):
            self._restart_clock()
            return []
        self.rates = self._rates(state)
        if not math.isfinite(sum(state) + sum(self.rates)):
            return None
        point, peaked = self.chart.point(state), []
        self.times.append(self._epoch + solver.t)
        self.states.append(state)
        self.points.append(point)
        for i, x in enumerate(point):
            size = self.sizes[i] = max(self.sizes[i], abs(x))
            if abs(x - self._anchor[i]) > STILL * size:
                self._anchor, self.moved_at = point, self.times[-1]
            if x < self._troughs[i]:
                self._troughs[i] = x
            if before[i] > 0 >= self.rates[i] and self._record_peak(i):
                peaked.append(i)
        # After a long, slow passage the clock has too few digits left for a fast one.
        if solver.status == "running" and solver.step_size < 1e-7 * solver.t:
            self._land_on_axes()
            self._restart_clock()
        return peaked

    def returns(self, variable: int, count: int, steps: int) -> list[Peak] | None:
        """Advance until the variable has peaked this often; None if it does not within the steps."""
        for _ in range(steps):
            if len(self.peaks[variable]) >= count:
                return self.peaks[variable]
            if self.advance() is None:
                break
        return None

    def _overshoots(self, state: State) -> bool:
        """A tiny variable grows along a straight line, on which steps lengthen until one jumps its end."""
        last = self.states[-1]
        return any(state[i] > max(last[i] + 5, math.log(self.sizes[i]) - 20) for i in self.chart.logged)

    def _record_peak(self, i: int) -> bool:
        solver, top = self._solver, max(self.points[-1][i], self.points[-2][i])
        if top - self._troughs[i] < 10 * STILL * self.sizes[i]:
            return False
        between = solver.dense_output()

        def rate(time: float) -> float:
            return self._rates(between(time).tolist())[i]

        time = solver.t_old
        if rate(time) > 0 >= rate(solver.t):
            time = brentq(rate, time, solver.t, xtol=1e-9 * solver.step_size, disp=False)
        state = between(time).tolist()
        self.peaks[i].append(Peak(len(self.points) - 1, self._epoch + time, state, self.chart.point(state)))
        self._troughs[i] = top
        return True

    def _land_on_axes(self) -> None:
        """Under a fractional power, as in x' = -sqrt(x), a variable reaches 0 in finite time."""
        state = self.states[-1]
        for i in self.chart.logged:
            deeper = self._rates(changed(state, {i: state[i] - 200}))[i]
            if self.is_tiny(i) and deeper < 1e6 * self.rates[i] < -1e12 / self.times[-1]:
                self.on_axis.add(i)
                state[i] = ON_AXIS

    def is_tiny(self, i: int) -> bool:
        return abs(self.points[-1][i]) < STILL * self.sizes[i]

    def leap(self, state: State, duration: float) -> None:
        """Go on from a state that the orbit will reach after this much time."""
        self.leaps.append(len(self.points))
        self.times.append(self.times[-1] + duration)
        self.states.append(list(state))
        self.points.append(self.chart.point(state))
        self._begin()
