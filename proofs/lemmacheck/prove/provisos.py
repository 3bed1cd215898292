"""The conditions for a claim to be defined that its hypotheses are not shown to imply."""

from __future__ import annotations

from contextlib import suppress

from lemmacheck.checker.logic import domain, negate, setting
from lemmacheck.checker.terms import TRUE, Term
from lemmacheck.claims.errors import OutOfTime, Unsupported
from lemmacheck.claims.problem import Problem
from lemmacheck.prove.branch import Branch
from lemmacheck.prove.cases import attempt, settle
from lemmacheck.prove.consult import Consultant
from lemmacheck.prove.instances import transcendental
from lemmacheck.prove.orthant import goal_variables
from lemmacheck.prove.search import divide, with_branch
from lemmacheck.prove.steps import EVIDENT, Absurd
from lemmacheck.prove.tactics import WORK, by_coefficients, by_laws, by_powers

# What has been settled, by hypotheses: the claims of one lemma share most of their denominators.
_IMPLIED: dict[tuple[tuple[Term, ...], Term], bool] = {}
_MAX_REMEMBERED = 20_000
# A proviso too many does little harm, so the costly laws are kept for conditions in few variables.
_FEW = 3


def _follows(branch: Branch, condition: Term, consultant: Consultant) -> bool:
    if branch.holds(condition, 2):
        return True

    def close(case: Branch) -> None:
        by_coefficients(case, 1)
        if consultant.algebra(case) and goal_variables(case) & transcendental(case):
            by_powers(case, 1)
            if len(goal_variables(case)) <= _FEW:
                by_laws(case, 1)

    def deny(child: Branch) -> None:
        child.assume(negate(condition), EVIDENT, "goal")
        divide(child, close)

    try:
        attempt(branch, deny, 3 * WORK)
    except Absurd:
        return True
    return False


def provisos(problem: Problem, deadline: float) -> tuple[Term, ...]:
    """Each condition is tested under those before it, which are inside it, so none is listed twice over."""
    conditions = domain(problem.claim)
    if len(_IMPLIED) > _MAX_REMEMBERED:
        _IMPLIED.clear()
    listed: dict[Term, None] = {}
    settled: set[Term] = set()
    consultant = Consultant(1, lambda _: None)

    def work(branch: Branch) -> None:
        known, started = problem.given, False
        for formula in setting(TRUE, known):
            branch.assume(formula, EVIDENT, "given")
        for condition in conditions:
            if (known, condition) not in _IMPLIED:
                if not started:
                    settle(branch)
                    started = True
                _IMPLIED[known, condition] = _follows(branch, condition, consultant)
            settled.add(condition)
            if not _IMPLIED[known, condition]:
                listed[condition], known, started = None, (*known, condition), False
            branch.assume(condition, EVIDENT, "given")

    with suppress(OutOfTime, Unsupported):
        with_branch(deadline, work)
    return tuple(condition for condition in conditions if condition in listed or condition not in settled)
