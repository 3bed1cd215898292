from collections import Counter

import mutate
import pytest
import sympy
from cases import Case, as_case, audited
from click.testing import CliRunner
from mutants import KINDS, mutants
from oracle.opinion import Opinion

from lemmacheck import Paper, Verdict, define

x, y = sympy.symbols("x y", real=True)


@pytest.fixture
def records():
    paper, square = Paper("toy", given=[x > 0, y > 0]), define("square", (x + y) ** 2)
    paper.lemma("Lemma 1")(lambda lemma: lemma.claim("bound", square > 2 * x * y))
    return paper._record.claims


def test_mutants_are_seeded_distinct_and_of_every_kind(records):
    changed = list(mutants(records, 40, 1))
    assert changed == list(mutants(records, 40, 1)) != list(mutants(records, 40, 2))
    assert (
        len({(case.claim, case.given) for case in [as_case(*records), *dict.fromkeys(c for _, c in changed)]})
        == 41
    )
    assert {kind for kind, _ in changed} == set(KINDS)


def test_mutants_reach_inside_definitions(records):
    assert any(case.claim.lhs == (x + y) ** 3 for _, case in mutants(records, 60, 1))


def test_a_slice_of_the_audits_has_no_wrong_verdict():
    proved = [record for record in audited(["liu_lou"]) if record.expected is Verdict.PROVED]
    trials = mutate.run(mutants(proved, 40, seed=1), seconds=1, jobs=2)
    assert [trial for trial in trials if mutate.is_fault(trial)] == []
    confirmed = Counter(trial.verdict for trial in trials if trial.opinion.finding == "agreed")
    assert confirmed["refuted"] and confirmed["proved"]


def trial(verdict, finding):
    return mutate.Trial("sign", Case("toy/1", x > 0, ()), Verdict(verdict), opinion=Opinion(finding))


def test_whatever_is_in_doubt_counts_as_missed():
    doubtful = [trial("undecided", "agreed"), trial("undecided", "false"), trial("refuted", "untested")]
    *_, lower, known = mutate.summary([trial("refuted", "agreed"), trial("proved", "agreed"), *doubtful])
    assert "1 of 4" in lower and "1 of 2" in known


@pytest.mark.parametrize(("finding", "status"), [("agreed", 0), ("wrong", 1)])
def test_a_wrong_verdict_fails_the_run(finding, status, records, monkeypatch):
    monkeypatch.setattr(mutate, "audited", lambda papers: records)
    monkeypatch.setattr(mutate, "run", lambda *_: [trial("proved", finding)])
    result = CliRunner().invoke(mutate.main)
    assert (result.exit_code, f"Wrong verdicts: {status}" in result.output) == (status, True)
