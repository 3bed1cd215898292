import pytest
import sympy

from lemmacheck.algebra.translate import pose, to_term

NAMES = {name: sympy.Symbol(name, real=True) for name in "abcdmpqrstuxyz"}
NAMES |= {name: sympy.Function(name, real=True) for name in "fg"}
NAMES |= {"n": sympy.Symbol("n", integer=True)}


@pytest.fixture
def term():
    return lambda text: to_term(sympy.parse_expr(text, dict(NAMES)))


@pytest.fixture
def problem():
    """The problem written as "hypothesis; hypothesis => claim"."""

    def build(text):
        given, _, claim = text.rpartition("=>")
        parts = [sympy.parse_expr(part, dict(NAMES)) for part in [claim, *given.split(";")] if part.strip()]
        return pose(parts[0], parts[1:])

    return build
