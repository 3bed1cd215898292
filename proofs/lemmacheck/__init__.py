"""Proves or refutes the algebra of mathematics papers.

The names in `__all__`, here and in `lemmacheck.dynamics`, are the public interface. All else is private.
"""

from lemmacheck.claims.claim import Claim
from lemmacheck.claims.definitions import define
from lemmacheck.claims.errors import ClaimError
from lemmacheck.claims.paper import Lemma, Paper
from lemmacheck.claims.problem import Verdict
from lemmacheck.claims.results import Result
from lemmacheck.run.library import check

__all__ = ["Claim", "ClaimError", "Lemma", "Paper", "Result", "Verdict", "check", "define"]
