"""What to ask the solver about one case, and in which order: a needless hypothesis can stall it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from lemmacheck.checker.logic import ANY, NIL, has
from lemmacheck.checker.terms import Term
from lemmacheck.prove import analysis, solver
from lemmacheck.prove.branch import Branch, Stuck
from lemmacheck.prove.cases import absorb, attempt
from lemmacheck.prove.equations import equations
from lemmacheck.prove.instances import follow, links
from lemmacheck.prove.orthant import connected, goal_variables, open_constraints
from lemmacheck.prove.signs import NONZERO, Constraint, alone
from lemmacheck.prove.solver import Answer, Assertion
from lemmacheck.prove.steps import Absurd, Step
from lemmacheck.prove.tactics import solve_equations

WORK = 60_000


@dataclass
class Consultant:
    """A tactic. It passes each model on as a hint, and keeps the query behind each of its steps."""

    effort: int
    hint: Callable[[dict[Term, Term]], None]
    queries: dict[Step, str] = field(default_factory=dict)

    @cached_property
    def _context(self) -> object:
        return solver.new_context()

    def algebra(self, branch: Branch) -> bool:
        """Whether the case has a model in which the generators are free."""
        satisfiable = False

        def as_it_stands(child: Branch) -> None:
            nonlocal satisfiable
            satisfiable = self._subsets(child)

        def solved(child: Branch) -> None:
            solve_equations(child)
            as_it_stands(child)

        attempt(branch, as_it_stands)
        if not satisfiable and equations(branch):
            attempt(branch, solved)
        return satisfiable

    def _ask(
        self, branch: Branch, constraints: list[Constraint], extra: list[Assertion], seed: int = 0
    ) -> Answer:
        assertions = [solver.constraint(each.form, each.mask) for each in constraints] + extra
        used = sorted(frozenset().union(*(each.variables for each in assertions)))
        signs = [Constraint(alone(branch.ring.variable(i)), *branch.signs.of_variable(i)) for i in used]
        signs = [each for each in signs if each.mask != ANY]
        assertions = [solver.constraint(each.form, each.mask) for each in signs] + assertions
        answer = solver.ask(self._context, branch, assertions, WORK * self.effort, seed)
        if answer.status == "unsat":
            premises = [has(each.form.term, each.mask) for each in (*signs, *constraints)]
            step = branch.step(("solver", *premises), *(each.why for each in (*signs, *constraints)))
            self.queries[step] = answer.query
            raise Absurd(step)
        return answer

    def _offer(self, branch: Branch, answer: Answer) -> None:
        terms = branch.ring.terms
        self.hint({terms[i]: value for i, value in answer.model.items() if terms[i].op in ("sym", "apply")})

    def _subsets(self, branch: Branch) -> bool:
        everything, goal = open_constraints(branch), goal_variables(branch)
        signed = [each for each in everything if each.mask != NONZERO or each.variables == goal]
        near = [each for each in signed if each.variables <= goal]
        subsets = [[each for each in near if each.mask != NIL], near, connected(signed, goal)]
        tried = [everything]
        for subset in subsets:
            if subset and subset not in tried:
                tried.append(subset)
                self._ask(branch, subset, [])
        for seed in range(1 if self.effort == 1 else 4):
            if (answer := self._ask(branch, everything, [], seed)).status == "sat":
                self._offer(branch, answer)
                return True
            if len(tried) > 1 and seed:
                self._ask(branch, tried[-1], [], seed)
        return False

    def analysis(self, branch: Branch) -> None:
        """Add what is known of the generators, then bounds wherever a model has one of them wrong."""

        def translate(formulas: Iterable[Term]) -> list[Assertion]:
            found = []
            for each in formulas:
                with suppress(Stuck):
                    found.append(solver.formula(branch, each))
            return found

        def generators(assertions: list[Assertion]) -> list[Term]:
            used = {i for each in (*open_constraints(branch), *assertions) for i in each.variables}
            used |= {each.variables.pop() for each in branch.signs.constraints() if each.size == 1}
            terms = [branch.ring.terms[index] for index in sorted(used)]
            return [term for term in terms if term.op != "sym" and term not in branch.stage.roots]

        if not (present := generators([])):
            return
        bits, extra = 12 if self.effort == 1 else 160, list[Assertion]()
        for level in range(3):
            extra = translate(analysis.facts(branch, present, level))
            extra = translate(analysis.facts(branch, generators(extra), level))
            absorb(branch)
            extra += translate(analysis.constants(generators(extra), bits if level else 12))
            answer = self._ask(branch, open_constraints(branch), extra)
            if answer.status == "sat":
                self._offer(branch, answer)
            if level == 0:
                attempt(branch, self._with_links)
                first = answer, list(extra)
            if answer.status != "sat" or all(term.op in ("apply", "integral") for term in present):
                break
        answer, extra = first
        for round_ in range(4 if self.effort == 1 else 30):
            if answer.status != "sat":
                return
            cuts = translate(analysis.cuts(branch, generators(extra), answer.approximate, 12 + round_))
            if not set(cuts) - set(extra):
                return
            extra += cuts
            if (answer := self._ask(branch, open_constraints(branch), extra)).status == "sat":
                self._offer(branch, answer)

    def _with_links(self, branch: Branch) -> None:
        if instances := links(branch):
            follow(branch, instances)
            undecided = []
            for link in instances:
                with suppress(Stuck):
                    if branch.sign(link.a).mask.bit_count() > 1 and link.law != "exp_tangent":
                        undecided.append(solver.formula(branch, analysis.alike(link.a, link.b)))
            self._ask(branch, open_constraints(branch), undecided)
