"""The toolkit against values known from the literature or derived another way."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy
from sympy import Eq, Matrix, Rational, exp, log, simplify, sqrt, symbols

from lemmacheck import ClaimError, check, define
from lemmacheck.claims.definitions import unfold
from lemmacheck.dynamics import System, green_integrand, implicit_derivative

x, y, z, u, v, a, b, k, r, mu = symbols("x y z u v a b k r mu", real=True)
LORENZ = System({x: 10 * (y - x), y: r * x - y - x * z, z: x * y - Rational(8, 3) * z})
WING = (sqrt(8 * (r - 1) / 3), sqrt(8 * (r - 1) / 3), r - 1)
BRUSSELATOR = System({x: a - (b + 1) * x + x**2 * y, y: b * x - x**2 * y})
LOGISTIC = System({x: r * x * (1 - x / k)})


def same(first, second):
    return simplify(unfold(Matrix([first]) - Matrix([second]))).is_zero_matrix


def holds(statement):
    return bool(statement.doit())


def linear(rows):
    variables = symbols(f"x:{len(rows)}")
    return System(dict(zip(variables, Matrix(rows) * Matrix(variables), strict=True)))


def test_linearisation_of_lorenz():
    assert LORENZ.jacobian((0, 0, 0)) == Matrix([[-10, 10, 0], [r, -1, 0], [0, 0, Rational(-8, 3)]])
    assert LORENZ.trace() == LORENZ.divergence() == Rational(-41, 3)
    assert same(LORENZ.determinant(WING), -160 * (r - 1) / 3)
    cubic = mu**3 + 41 * mu**2 / 3 + 8 * (r + 10) * mu / 3 + 160 * (r - 1) / 3
    assert same(LORENZ.characteristic_polynomial(mu, WING), cubic)
    assert sympy.solve(LORENZ.routh_hurwitz(WING)[1].lhs, r) == [Rational(470, 19)]


@pytest.mark.parametrize("dimension", [1, 2, 3, 4, 5])
def test_sinks_and_sources_agree_with_eigenvalues(dimension):
    random, seen = np.random.default_rng(dimension), set()
    for shift in (-8, -4, -2, 0, 2, 4, 8) * 2:
        rows = random.integers(-3, 4, (dimension, dimension)) + shift * np.eye(dimension, dtype=int)
        parts, system = np.linalg.eigvals(rows).real, linear(rows.tolist())
        verdicts = holds(system.is_type("sink")), holds(system.is_type("source"))
        assert verdicts == (parts.max() < -1e-6, parts.min() > 1e-6)
        seen.add(verdicts)
    assert {(True, False), (False, True)} <= seen


PLANAR = {
    "saddle": [[1, 0], [0, -1]],
    "stable node": [[-1, 1], [0, -1]],
    "unstable node": [[1, 0], [0, 2]],
    "stable focus": [[-1, 2], [-2, -1]],
    "unstable focus": [[1, 2], [-2, 1]],
    "centre": [[0, 1], [-1, 0]],
    "degenerate": [[0, 1], [0, -1]],
}


@pytest.mark.parametrize("kind", PLANAR)
def test_each_planar_matrix_has_one_type(kind):
    assert [each for each in PLANAR if holds(linear(PLANAR[kind]).is_type(each))] == [kind]


def test_statements_are_left_for_the_prover_even_when_trivial():
    assert LOGISTIC.is_equilibrium(0).args == (0, 0)
    assert sympy.false not in BRUSSELATOR.subs({a: 1, b: 5}).is_type("sink", (1, 5)).atoms()
    assert len(LORENZ.subs({r: 2}).is_equilibrium((1, 2, 3)).args) == 3


def test_the_prover_finds_the_threshold_of_seir():
    seir = System({x: mu - mu * x - b * x * z, y: b * x * z - (a + mu) * y, z: a * y - (k + mu) * z})
    signs, threshold = [a > 0, b > 0, k > 0, mu > 0], (a + mu) * (k + mu)
    stable = seir.is_type("sink", (1, 0, 0))
    assert str(check(stable, given=[*signs, a * b < threshold]).verdict) == "proved"
    assert str(check(stable, given=[*signs, a * b < 2 * threshold]).verdict) == "refuted"


def test_the_prover_uses_an_implicit_equilibrium():
    claim, given = Eq(BRUSSELATOR.trace((u, v)), b - 1 - a**2), [a > 0, b > 0]
    assert str(check(claim, given=[*given, BRUSSELATOR.is_equilibrium((u, v))]).verdict) == "proved"
    assert str(check(claim, given=given).verdict) == "refuted"


def test_equilibria_and_their_sensitivity():
    assert BRUSSELATOR.equilibria() == [(a, b / a)]
    assert len(LORENZ.equilibria()) == 3
    assert same(BRUSSELATOR.sensitivity(a, (a, b / a)), (1, -b / a**2))


def test_names_and_symbolic_exponents():
    growth = define("g", r * x**k, of=x)
    system = System({x: growth - x * y, y: y * (x - a)})
    assert system.jacobian((a, b))[0, 0] == growth.diff(x).subs(x, a) - b
    assert same(system.divergence(1 / (x * y)), r * (k - 1) * x ** (k - 2) / y)


def test_along_orbits():
    volterra = System({x: x * (a - y), y: y * (x - b)})
    assert same(volterra.lie(x - b * log(x) + y - a * log(y)), 0)
    assert volterra.lie(x * y, at={y: 1}) == x * (a - 1) + x * (x - b)
    assert same(*volterra.same_integral(x, b, potential=log(y)).args)
    assert not same(*volterra.same_integral(x, b, potential=log(x)).args)


def test_curves():
    assert same(implicit_derivative(Eq(x**2 + y**2, 1), y, x, order=2), -(x**2 + y**2) / y**3)
    assert green_integrand(-(y**3), x**3, x, y) == 3 * x**2 + 3 * y**2


def test_changes_of_variables_and_time():
    assert same(LOGISTIC.change_variables({x: k * x}, new=[x]).change_time(1 / r).rates(), [x * (1 - x)])
    assert same(LOGISTIC.change_variables({x: exp(u)}, new=[u]).rates(), [r * (1 - exp(u) / k)])
    spiral = System({x: a * x - y, y: x + a * y})
    polar = spiral.change_variables({x: u * sympy.cos(v), y: u * sympy.sin(v)}, new=(u, v))
    assert same(polar.rates(), (a * u, 1))
    assert spiral.change_variables({x: y, y: x}, new=(x, y)).rates() == (a * x + y, a * y - x)


def test_a_blow_up_has_values_on_its_divisor_once_cancelled():
    chart = System({x: x**2 + x * y, y: y**2}).change_variables({y: u * x}, new=(x, u)).change_time(1 / x)
    with pytest.raises(ClaimError, match="undefined at x = 0"):
        chart.rates({x: 0})
    assert chart.cancel().jacobian((0, 0)) == Matrix([[1, 0], [0, -1]])


def test_gause_form():
    holling = System({x: x * (1 - x) - x * y / (a + x), y: y * (x / (a + x) - b)})
    assert same(holling.gause_form(), (x / (a + x), (1 - x) * (a + x), x / (a + x) - b))


@pytest.mark.parametrize("before", [{}, {z: -z}, {z: -z + u, u: -2 * u - z}])
def test_hopf_normal_form_beside_stable_directions(before):
    radial = mu + a * (x**2 + y**2)
    system = System({**before, x: radial * x - 3 * y, y: radial * y + 3 * x})
    origin, critical = (0,) * len(system.variables), system.subs({mu: 0})
    assert holds(critical.is_type("hopf", origin))
    assert not holds(system.subs({mu: -1}).is_type("hopf", origin))
    assert critical.hopf_frequency(origin) == 3
    assert system.transversality(mu, origin).subs(mu, 0) == 1
    assert same(critical.lyapunov_coefficient(origin), 2 * a / 3)


def test_lyapunov_coefficient_matches_the_planar_formula_of_guckenheimer_and_holmes():
    f, g = a * x**2 + 2 * x * y - y**2 + x * y**2 + 5 * y**3, 3 * x**2 + b * x * y + y**2 - 4 * x**2 * y
    cubic = f.diff(x, 3) + f.diff(x, y, y) + g.diff(x, x, y) + g.diff(y, 3)
    quadratic = f.diff(x, y) * (f.diff(x, 2) + f.diff(y, 2)) - g.diff(x, y) * (g.diff(x, 2) + g.diff(y, 2))
    quadratic += f.diff(y, 2) * g.diff(y, 2) - f.diff(x, 2) * g.diff(x, 2)
    radial = (cubic + quadratic / 2).subs({x: 0, y: 0}) / 16
    assert same(System({x: -2 * y + f, y: 2 * x + g}).lyapunov_coefficient((0, 0)), radial)


def test_lyapunov_coefficient_feels_the_centre_manifold():
    # On the manifold z = x**2 + y**2 + ..., r' = a r**3.
    system = System({x: -y + a * x * z, y: x + a * y * z, z: -z + x**2 + y**2})
    assert same(system.lyapunov_coefficient((0, 0, 0)), 2 * a)


def test_lorenz_bifurcates_subcritically():
    critical = {r: Rational(470, 19)}
    system, point = LORENZ.subs(critical), [each.subs(critical) for each in WING]
    assert system.hopf_frequency(point) ** 2 == Rational(8, 3) * (10 + critical[r])
    assert system.lyapunov_coefficient(point) > 0

    def real_part(value):
        return np.linalg.eigvals(np.array(LORENZ.jacobian(WING).subs(r, value), dtype=float)).real.max()

    slope = (real_part(470 / 19 + 1e-4) - real_part(470 / 19 - 1e-4)) / 2e-4
    assert float(LORENZ.transversality(r, WING).subs(critical)) == pytest.approx(slope, rel=1e-6)


def test_transversality_follows_the_equilibrium():
    # The trace at the equilibrium is b - 1 - a**2, though a is absent from the Jacobian.
    assert same(BRUSSELATOR.transversality(a, (a, b / a)), -a)


def test_a_figure_holds_exact_numbers_and_survives_pickling():
    figure = System({x: define("g", r * x**k) - x}).figure("1", {r: 0.1, k: 0.75}, starts=[1], at=r**4)
    assert figure.field == (x ** Rational(3, 4) / 10 - x,)
    assert (figure.expect, figure.at) == ("equilibrium", (1e-4,))
    assert pickle.loads(pickle.dumps(figure)) == figure


def test_importing_the_toolkit_does_not_import_scipy():
    script = "import sys, lemmacheck.dynamics; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


NUMBERS = {r: 1, k: 2}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: System({}), "at least one equation"),
        (lambda: System([x]), "expected a dict"),
        (lambda: System({"x": x}), "expected a Symbol"),
        (lambda: System({x: "x + 1"}), "expected a SymPy expression"),
        (lambda: System({x: sympy.Symbol("x")}), "both called x"),
        (lambda: LORENZ.trace((0, 0)), "one coordinate for each"),
        (lambda: LORENZ.trace({r: 1}), "r is not among the variables"),
        (lambda: LORENZ.is_type("saddle"), "dimension 3"),
        (lambda: LORENZ.is_type("spiral"), "not one of the types"),
        (lambda: LORENZ.subs({x: 1}), "x is a variable"),
        (lambda: LORENZ.transversality(a), "not a parameter"),
        (lambda: LORENZ.gause_form(), "two variables"),
        (lambda: LORENZ.change_time(0), "cannot be 0"),
        (lambda: LOGISTIC.hopf_frequency(), "at least two variables"),
        (lambda: linear(PLANAR["saddle"]).lyapunov_coefficient(), "not a simple Hopf point"),
        (lambda: BRUSSELATOR.change_variables({x: u}, new=(u, v)), "needs y in terms"),
        (lambda: BRUSSELATOR.change_variables({x: u + v, y: u + v}, new=(u, v)), "singular"),
        (lambda: BRUSSELATOR.change_variables({x: a, y: v}, new=(a, v)), "already a parameter"),
        (lambda: System({x: x - sympy.cos(x)}).equilibria(), "no formula"),
        (lambda: implicit_derivative(x, y, x), "does not depend on y"),
        (lambda: implicit_derivative(x + y, y, x, order=0), "positive integer"),
        (lambda: LOGISTIC.figure("1", {r: 1}, starts=[1]), "no value is given for k"),
        (lambda: LOGISTIC.figure("1", {r: 1, k: a}, starts=[1]), "a is not a real number"),
        (lambda: LOGISTIC.figure("1", {r: 1, k: 0}, starts=[1]), "undefined at k = 0"),
        (lambda: LOGISTIC.figure("1", NUMBERS, starts=[]), "1 to 16 points"),
        (lambda: LOGISTIC.figure("1", NUMBERS, starts=[1], until=-1), "must be positive"),
        (lambda: LOGISTIC.figure("1", NUMBERS, starts=[1], expect="chaos"), "not one of"),
        (lambda: LOGISTIC.figure("1", NUMBERS, starts=[1], expect="unbounded", at=1), "cannot go with"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ClaimError, match=cause):
        call()
