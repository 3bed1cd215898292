"""Simulations of systems whose behaviour is known."""

import math
import re

import pytest
from sympy import Rational, log, sqrt, symbols

from lemmacheck.dynamics import System
from lemmacheck.dynamics.simulate import observe

x, y, z, a, b = symbols("x y z a b", real=True)
HOPF = System({x: a * x - y - x * (x**2 + y**2), y: x + a * y - y * (x**2 + y**2)})
VAN_DER_POL = System({x: y, y: a * (1 - x**2) * y - x})
LORENZ = System({x: 10 * (y - x), y: a * x - y - x * z, z: x * y - 8 * z / 3})
MAY_LEONARD = System(
    {x: x * (1 - x - a * y - b * z), y: y * (1 - y - a * z - b * x), z: z * (1 - z - a * x - b * y)}
)
POWER_LAW = System({x: 0.7 * x ** Rational(3, 2) * (1 - x / 2) - x * y, y: y * (0.1 * x - a)})
RATIO = System({x: x * (1 - x) - a * x * y / (x + y), y: y * (b * x / (x + y) - 1)})
SEIR = System({x: (1 - x) / 50 - a * x * z, y: a * x * z - 0.22 * y, z: 0.2 * y - 0.12 * z})


def seen(system, parameters, *starts, **caption):
    return observe(system.figure("figure", parameters, starts=starts, **caption))


def period(observation):
    return float(re.search(r"period ([^,]+),", observation.summary)[1])


@pytest.mark.parametrize(
    ("system", "parameters", "start", "known"),
    [
        (VAN_DER_POL, {a: 1}, (0.1, 0), 6.6633),
        (VAN_DER_POL, {a: 100}, (2, 0), 162.84),
        (VAN_DER_POL, {a: 0.01}, (0.1, 0), 2 * math.pi),
        (POWER_LAW, {a: 0.05}, (1, 0.1), 268.56),
        (HOPF, {a: 0.001}, (1, 0), 2 * math.pi),
        (HOPF, {a: 1}, (1, 0), 2 * math.pi),
        (LORENZ, {a: 160}, (1, 1, 1), 1.153),
    ],
)
def test_limit_cycles_and_their_periods(system, parameters, start, known):
    observation = seen(system, parameters, start, expect="limit cycle")
    assert observation.agrees
    assert period(observation) == pytest.approx(known, rel=1e-3)


@pytest.mark.parametrize(
    ("system", "parameters", "start", "limit"),
    [
        (HOPF, {a: -0.001}, (1, 0), (0, 0)),
        (LORENZ, {a: 10}, (1, 1, 1), (sqrt(24), sqrt(24), 9)),
        (SEIR, {a: 0.1}, (0.9, 0, 0.1), (1, 0, 0)),
        (SEIR, {a: 0.5}, (0.9, 0, 0.1), (0.264, 0.0669, 0.1115)),
        (RATIO, {a: 2.5, b: 2}, (0.5, 0.5), (0, 0)),
        (RATIO, {a: 1, b: 2}, (0, 1), (0, 0)),
        (System({x: -(x**3)}), {}, -1, 0),
        (System({x: -x * log(x)}), {}, 3, 1),
        # The prey dies out in finite time.
        (System({x: x * (1 - x) - sqrt(x) * y, y: y * (sqrt(x) - 0.3)}), {}, (0.3, 0.6), (0, 0)),
        # The final size of an epidemic solves x - log(x)/2 = 1.01.
        (System({x: -x * y, y: x * y - y / 2}), {}, (1, 0.01), (0.1965, 0)),
        # The prey falls below 1e-40 and lingers there before it recovers.
        (POWER_LAW, {a: 0.3}, (0.1, 30), (2, 0)),
    ],
)
def test_the_equilibrium_approached(system, parameters, start, limit):
    assert seen(system, parameters, start, at=limit).agrees


@pytest.mark.parametrize("death", [0.05, 0.02])
def test_a_cycle_that_grazes_the_axes_is_not_heteroclinic(death):
    observation = seen(POWER_LAW, {a: death}, (1, 0.1), (0.2, 1), expect="heteroclinic cycle")
    assert observation.agrees is False
    assert re.fullmatch(
        r"The orbit from \S+ \S+ approaches a limit cycle [^;]*; similarly .*", observation.summary
    )


@pytest.mark.parametrize(
    ("system", "parameters", "start"),
    [
        (MAY_LEONARD, {a: 0.8, b: 1.3}, (0.6, 0.3, 0.1)),
        (MAY_LEONARD, {a: 0.9, b: 3}, (0.6, 0.3, 0.1)),
        (System({x: y, y: x - x**3 - y * (y**2 / 2 - x**2 / 2 + x**4 / 4)}), {}, (1.1, 0)),
    ],
)
def test_orbits_that_slow_down_for_ever(system, parameters, start):
    assert seen(system, parameters, start, expect="heteroclinic cycle").agrees


def test_no_orbit_is_carried_across_an_invariant_line():
    replicator = System({x: x * (1 - x) * (0.9 - 2 * y + x / 5), y: y * (1 - y) * (2 * x - 1)})
    observation = seen(replicator, {}, (0.3, 0.3), expect="heteroclinic cycle")
    assert observation.agrees
    assert max(point[0] for orbit in observation.orbits for point in orbit) <= 1


def test_a_centre_is_not_a_limit_cycle():
    observation = seen(System({x: x * (1 - y), y: y * (x - 1)}), {}, (1.01, 1), expect="closed orbits")
    assert observation.agrees
    assert period(observation) == pytest.approx(2 * math.pi, rel=1e-3)


def test_different_fates_are_told_apart():
    observation = seen(VAN_DER_POL, {a: -0.5}, (1, 0), (3, 3), expect="equilibrium")
    assert observation.agrees is False
    assert re.match(r"The fate depends on the start.*stable focus.*unbounded", observation.summary)
    assert observation.window[1] < 20


@pytest.mark.parametrize(
    ("system", "parameters", "start", "until", "reason"),
    [
        (LORENZ, {a: 28}, (1, 1, 1), None, "limit on steps"),
        (VAN_DER_POL, {a: 1}, (0.1, 0), 5, "time allowed"),
        (HOPF, {a: 0}, (1, 0), None, "too slowly"),
        (System({x: -1, y: sqrt(x)}), {}, (1, 1), None, "cannot be continued"),
        (System({x: -1, y: sqrt(x)}), {}, (-1, 1), None, "cannot be continued"),
        (System({x: 1 / y, y: 1}), {}, (1, 0), None, "cannot be continued"),
        # Lingering at the origin is not converging to it.
        (POWER_LAW, {a: 0.05}, (0.1, 200), None, "not falling"),
    ],
)
def test_inconclusive_runs_say_why(system, parameters, start, until, reason):
    observation = seen(system, parameters, start, until=until, expect="equilibrium")
    assert observation.agrees is None
    assert re.match(f"Inconclusive.*{reason}", observation.summary)


@pytest.mark.parametrize(("printed", "agrees"), [(0.67, True), (0.66, True), (0.69, False), (0, False)])
def test_a_caption_may_round(printed, agrees):
    assert seen(System({x: x * (2 - 3 * x)}), {}, 1, at=printed).agrees is agrees


def test_portrait():
    observation = seen(RATIO, {a: 1, b: 2}, (0.9, 0.1), (0.1, 0.8))
    assert observation.agrees is None
    assert observation == seen(RATIO, {a: 1, b: 2}, (0.9, 0.1), (0.1, 0.8))
    assert dict(observation.equilibria) == {
        (0, 0): "singular point",
        (0.5, 0.5): "stable focus",
        (1, 0): "saddle",
    }
    assert [orbit[0] for orbit in observation.orbits] == [(0.9, 0.1), (0.1, 0.8)]
    assert all(orbit[-1] == pytest.approx((0.5, 0.5), abs=2e-3) for orbit in observation.orbits)
    (prey,), (predator,) = observation.nullclines
    assert all(v == pytest.approx(1 - u, abs=0.01) for u, v in prey)
    assert all(v == pytest.approx(u, abs=0.01) for u, v in predator)


def test_a_pole_is_not_a_nullcline():
    observation = seen(
        System({x: 1 - x, y: (x - 2) / (y - x / 2 + 0.9) ** 3 * (y - 9)}), {}, (3, 1), until=0.01
    )
    assert all(abs(u - 2) < 0.01 for piece in observation.nullclines[1] for u, _ in piece)
