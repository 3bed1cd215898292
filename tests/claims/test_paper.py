import pickle

import pytest
import sympy
from sympy import Eq, symbols

from lemmacheck import ClaimError, Paper, check, define

a, u, x = symbols("a u x", real=True)


def claims(body, **options):
    return Paper("p", given=[a > 0]).lemma("Lemma 1", **options)(body)._record.claims


def test_hypotheses_add_up_from_paper_to_claim():
    (claim,) = claims(lambda lemma: lemma.claim("x' > 0", x > 0, given=x > u), given=[u > a])
    assert (claim.id, claim.given) == ("p/Lemma-1/x-prime-gt-0", (a > 0, u > a, x > u))
    assert claim.place.file.name == "test_paper.py"


def test_a_line_falls_back_only_on_lines_that_were_said_to_equal_its_neighbour():
    first, second, third, fourth = claims(lambda lemma: lemma.chain("c", x, x + 1, x + 2, "<", u, a))
    assert (first.fallbacks, second.fallbacks) == ((), (Eq(x, x + 2, evaluate=False),))
    assert [each.lhs for each in third.fallbacks] == [x, x + 1]
    assert (fourth.statement, fourth.fallbacks) == (Eq(u, a), ())


def test_what_is_expected_follows_errata_gaps_and_repairs():
    def body(lemma):
        lemma.identity("square", (x + 1) ** 2, x**2 + 1).erratum("A term is lost.").repair(x**2 + 2 * x + 1)
        lemma.claim("hard", x > 0).gap("No method.")

    wrong, repair, open_claim = claims(body)
    assert [each.expected for each in (wrong, repair, open_claim)] == ["refuted", "proved", "undecided"]
    assert (repair.repairs, repair.statement.rhs) == (wrong, x**2 + 2 * x + 1)


@pytest.mark.parametrize(
    ("body", "remedy"),
    [
        (lambda lemma: lemma.claim("c", x + 1 == 1 + x), r"Eq\(lhs, rhs\)"),
        (lambda lemma: lemma.claim("c", x + 1), "not a relation"),
        (lambda lemma: lemma.claim("c", "x > 0"), "not a relation"),
        (lambda lemma: lemma.claim(x > 0, "c"), "quotes"),
        (lambda lemma: [lemma.claim("c", x > 0), lemma.claim("c", x > 1)], "another name"),
        (lambda lemma: lemma.chain("c", x, "<"), "end with"),
        (lambda lemma: lemma.matrix("J", [[x, 1]], [x, 1]), "shape"),
        (lambda lemma: lemma.claim("c", x > 0).erratum("n", grade="typo"), "slip"),
        (lambda lemma: lemma.claim("c", x > 0).repair(x**2 >= x), "no erratum"),
        (lambda lemma: lemma.claim("c", x > 0, using=[x > 1]), "using"),
    ],
)
def test_a_mistake_in_a_script_names_its_remedy(body, remedy):
    with pytest.raises(ClaimError, match=remedy):
        claims(body)


def test_a_definition_prints_by_name_and_acts_as_its_body():
    beta = define("beta", a * u**2, of=u)
    assert sympy.latex(beta.diff(u).subs(u, 2)) == r"{\beta}'{\left(2\right)}"
    assert pickle.loads(pickle.dumps(beta(x))) == beta(x)
    assert check(Eq(beta(a).diff(a) + beta.subs(a, 3), 3 * a**2 + 3 * u**2)).verdict == "proved"


def test_two_definitions_may_share_a_name():
    assert check(Eq(define("A", a + 1), define("A", a + 2))).verdict == "refuted"


def test_a_result_is_mathematics_in_a_notebook_and_has_no_truth_value():
    result = check(x**2 > x)
    assert "x^{2} > x" in result._repr_latex_()
    with pytest.raises(TypeError, match="verdict"):
        bool(result)
