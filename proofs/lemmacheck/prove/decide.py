"""The verdict on one problem."""

from lemmacheck.claims.problem import Outcome, Problem, Verdict


def decide(problem: Problem, seconds: float) -> Outcome:
    """Decide in this process. The time limit is cooperative: a hard one needs a worker."""
    return Outcome(Verdict.UNDECIDED, reason="no method applies")
