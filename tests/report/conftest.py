"""Audits with verdicts that a test dictates, so that reports are tested without the prover."""

import pytest

from lemmacheck.claims.problem import Outcome, Verdict, Witness
from lemmacheck.claims.results import Audit, Checked, Result


def checked_as(
    claim, verdict, *, counterexample=None, sides=None, proposal=None, provisos=(), admissible=True
):
    verdict = Verdict(verdict)
    evidence = {Verdict.PROVED: "certificate", Verdict.REFUTED: "witness"}.get(verdict)
    result = Result(
        claim=claim.statement,
        verdict=verdict,
        evidence=evidence,
        counterexample=counterexample,
        provisos=provisos,
        reason="" if evidence else "no method applies",
        spot_checks=12,
        admissible=admissible,
        seconds=0.0,
    )
    return Checked(claim, result, Outcome(verdict, evidence, witness=Witness({}, sides=sides)), proposal)


def dictated(paper, verdicts=None):
    """Each claim gets its expected verdict, unless `verdicts` has its name: a verdict, keywords, or None."""
    audit = Audit(paper._record)
    for claim in audit.paper.claims:
        wanted = (verdicts or {}).get(claim.name, {})
        if wanted is not None:
            keywords = (
                {"verdict": wanted} if isinstance(wanted, str) else {"verdict": claim.expected, **wanted}
            )
            audit.checked[claim.id] = checked_as(claim, **keywords)
    return audit


@pytest.fixture(scope="session")
def audit_of():
    return dictated
