import pytest
import sympy
from sympy import Eq, Integral, Lambda, Ne, Piecewise, exp, log, sqrt, symbols

from lemmacheck import ClaimError, define
from lemmacheck.claims.definitions import unfold
from lemmacheck.dynamics import substitute

x, y, t, k = symbols("x y t k", real=True)
p = sympy.Function("p")


@pytest.mark.parametrize(
    "singular",
    [x / y, 1 / (1 + 1 / x), x * log(y), x * y / (x + y), x / sqrt(y), x * define("h", 1 + 1 / x, of=x)],
)
def test_a_singularity_is_reported(singular):
    with pytest.raises(ClaimError, match="undefined at"):
        substitute(singular, {x: 0, y: 0})


def test_the_derivative_of_a_power_keeps_its_value_at_zero():
    assert substitute((x**k).diff(x), {x: 0}).subs(k, 1) == 1
    assert substitute((x**k).diff(x), {x: 0}).subs(k, 2) == 0


def test_statements_stay_unevaluated():
    assert substitute(Eq(x, y), {x: y}).args == (y, y)
    assert substitute(x < y, {x: 2, y: 1}).args == (2, 1)


def test_only_the_case_that_applies_is_evaluated():
    assert substitute(Piecewise(((x**k - 1) / (x - 1), Ne(x, 1)), (k, True)), {x: 1}) == k


@pytest.mark.parametrize("point", [(0, 0), (y, x), (t, t), (x, x * y), (y, y), (x + y, 2), (t, k)])
@pytest.mark.parametrize("by", [(x,), (y,), (x, y), (x, x, y), (x, y, y)])
@pytest.mark.parametrize("arguments", [(x, y), (x * y, y + 1)])
def test_an_undefined_function_is_differentiated_first(point, by, arguments):
    example, values = Lambda((x, y), (x + 2 * y + 1) ** 4 + x * y**2), dict(zip((x, y), point, strict=True))
    found = unfold(substitute(p(*arguments).diff(*by), values)).replace(p, example).doit()
    assert (found - example(*arguments).diff(*by).xreplace(values)).expand() == 0


def test_mixed_derivatives_stay_distinct_where_coordinates_coincide():
    at_origin = [substitute(p(x, y).diff(*by), {x: 0, y: 0}) for by in [(x,), (y,), (x, x, y), (x, y, y)]]
    assert len(set(at_origin)) == 4


def test_a_variable_of_integration_captures_nothing():
    assert substitute(Integral(k * exp(t), (t, 0, x)), {k: t, x: 1, t: 5}).doit() == t * exp(1) - t
