"""The search for a proof: suppose the claim false, divide into cases, and close each one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lemmacheck.algebra.polynomials import OutOfGenerators, Ring
from lemmacheck.checker.logic import as_lemma, negate, setting
from lemmacheck.checker.terms import Term, subterms
from lemmacheck.claims.errors import Unsupported
from lemmacheck.claims.problem import Problem
from lemmacheck.prove import generators, tactics
from lemmacheck.prove.branch import Branch
from lemmacheck.prove.cases import Tactic, attempt, by_cases, settle, split
from lemmacheck.prove.consult import Consultant
from lemmacheck.prove.instances import transcendental
from lemmacheck.prove.steps import EVIDENT, Absurd, Budget, Proof, needed_by, terms_of, trim

MAX_GENERATORS = 400


def divide(branch: Branch, close: Tactic) -> None:
    """Apply a tactic to every case."""
    again = partial(divide, close=close)
    settle(branch)
    wanted = [f for f in branch.stage.wanted if f not in branch.formulas and negate(f) not in branch.formulas]
    if branch.disjunctions:
        by_cases(
            branch, min(branch.disjunctions, key=lambda d: (d.origin != "goal", len(d.formula.args))), again
        )
    elif wanted:
        split(branch, wanted[0], again)
    else:
        close(branch)


def with_branch(deadline: float, work: Callable[[Branch], None]) -> tuple[Branch, Absurd | None]:
    """Run `work` on an empty branch, with as many generators as it turns out to need."""
    capacity = 24
    while capacity <= MAX_GENERATORS:
        branch = Branch(Ring(capacity), Budget(deadline), generators.read)
        try:
            work(branch)
        except OutOfGenerators:
            capacity *= 2
        except Absurd as absurd:
            return branch, absurd
        else:
            return branch, None
    raise Unsupported(f"the claim is past the limit of {MAX_GENERATORS} symbols and generators")


def find_proof(
    problem: Problem,
    goal: Term,
    deadline: float,
    *,
    effort: int = 1,
    consultant: Consultant | None = None,
    lemmas: Sequence[Proof] = (),
    opaque: Sequence[Term] = (),
) -> Proof | None:
    """A proof of `goal` wherever the problem's hypotheses hold and its claim is defined."""

    def close(branch: Branch) -> None:
        tactics.by_equations(branch)
        if consultant is None:
            return
        tactics.by_coefficients(branch, effort)
        aside = branch.fork()
        try:
            satisfiable = consultant.algebra(aside)
        except Absurd:
            # z3 has a proof; one that can be certified is still worth a try.
            tactics.by_combinations(branch, 1)
            branch.signs.steps += aside.signs.steps
            raise
        if not satisfiable:
            tactics.by_combinations(branch, effort)
        if transcendental(branch):
            tactics.by_powers(branch, effort)
            tactics.by_laws(branch, effort)
        attempt(branch, consultant.analysis)

    def work(branch: Branch) -> None:
        for term in opaque:
            branch.definitions[term] = term, EVIDENT
            branch.rewrite(term, term, EVIDENT)
        branch.assume(negate(goal), EVIDENT, "goal")
        for formula in setting(problem.claim, problem.given):
            branch.assume(formula, EVIDENT, "given")
        for place, lemma in enumerate(lemmas):
            formula = as_lemma(lemma.problem.claim, lemma.problem.given)
            branch.assume(formula, branch.step(("use", place)), "given")
        divide(branch, close)

    branch, absurd = with_branch(deadline, work)
    if absurd is None:
        return None
    needed = needed_by(absurd.why)
    steps = trim(branch.signs.steps, needed)
    queries = [query for step, query in consultant.queries.items() if step in needed] if consultant else []
    queries += [query for rule, *place in steps if rule == "use" for query in lemmas[place[0]].queries]
    present = set(subterms([problem.claim, *problem.given, *terms_of(steps)]))
    used = tuple(term for term in branch.ring.terms if term in present)
    return Proof(problem, steps, used, tuple(lemmas), tuple(queries))
