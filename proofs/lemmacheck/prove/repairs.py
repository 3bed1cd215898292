"""Proposals for a refuted identity."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from lemmacheck.claims.results import Proposal


def propose(
    derived: sympy.Expr, printed: sympy.Expr, given: Sequence[sympy.Basic], seconds: float
) -> Proposal:
    """How the sides differ, and a small edit of the printed side that has been proved, if one is found."""
    return Proposal(derived - printed)
