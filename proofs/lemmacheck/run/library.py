"""`lemmacheck.check`: one claim, from Python."""

from __future__ import annotations

from lemmacheck.algebra.express import to_result
from lemmacheck.algebra.translate import pose
from lemmacheck.claims.errors import Unsupported
from lemmacheck.claims.problem import Outcome, Verdict
from lemmacheck.claims.results import Result
from lemmacheck.claims.statements import as_hypotheses, as_statement
from lemmacheck.prove.decide import decide


def check(claim: object, given: object = (), *, seconds: float = 10) -> Result:
    """Prove or refute `claim` wherever it is defined and the hypotheses `given` hold."""
    statement, hypotheses = as_statement(claim, "The claim"), as_hypotheses(given)
    try:
        outcome = decide(pose(statement, hypotheses), seconds)
    except Unsupported as cause:
        outcome = Outcome(Verdict.UNDECIDED, reason=str(cause))
    return to_result(statement, hypotheses, outcome)
