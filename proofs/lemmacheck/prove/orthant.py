"""Changes variables until the hypotheses say only that each variable is positive.

A bound A v + B > 0 from below is solved as v = (s - B)/A, and one from above as v = -B/(A(1 + s)),
with a new s > 0. Whatever then has coefficients of one sign is decided.
"""

from __future__ import annotations

from typing import NamedTuple

from lemmacheck.algebra.calculus import free_symbols
from lemmacheck.algebra.polynomials import Factored
from lemmacheck.checker.logic import NEG, NIL, POS, TIMES
from lemmacheck.checker.terms import ONE, ZERO, call
from lemmacheck.prove.branch import Branch
from lemmacheck.prove.signs import NONZERO, STRICT, Constraint, is_one_sided
from lemmacheck.prove.steps import Step, gather


class Shift(NamedTuple):
    """A bound `lead * variable + rest` that has the signs `bound.mask`."""

    cost: tuple[int, ...]
    bound: Constraint
    variable: int
    lead: Factored
    rest: Factored
    from_above: bool
    why: Step


def open_constraints(branch: Branch) -> list[Constraint]:
    """Those that say more than the signs of the variables do."""
    signs = branch.signs
    return [
        each
        for each in signs.constraints()
        if not each.poly or (each.size > 1 and signs.by_coefficients(each.poly).mask & ~each.mask)
    ]


def goal_variables(branch: Branch) -> set[int]:
    values = [value for fact, value in branch.stage.absorbed.items() if fact.origin == "goal"]
    return {index for value in values for index in branch.ring.variables(value.ratio)}


def connected(constraints: list[Constraint], variables: set[int]) -> list[Constraint]:
    """The constraints that are linked to the variables, directly or through others."""
    reached = set(variables)
    while more := {v for each in constraints if each.variables & reached for v in each.variables} - reached:
        reached |= more
    return [each for each in constraints if each.variables & reached]


def shifts(branch: Branch) -> list[Shift]:
    """The changes of variable on offer, the most promising first."""
    ring, signs, found = branch.ring, branch.signs, []
    constraints = [each for each in open_constraints(branch) if each.mask != NONZERO]
    goal = goal_variables(branch)
    for bound in connected(constraints, goal) if goal else constraints:
        if not (poly := bound.poly) or not is_one_sided(bound.mask):
            continue
        side = bound.mask & NONZERO
        for index in (index for index, degree in poly.degrees.items() if degree == 1):
            rest, lead = (ring.poly(part).factored for part in poly.coefficients(index))
            own, leading = signs.of_variable(index), signs.of_form(lead)
            if leading.mask not in STRICT or not free_symbols(ring.terms[index]):
                continue
            moving = TIMES[TIMES[own.mask][leading.mask]][side]
            fixed = TIMES[signs.of_form(rest).mask][side]
            above = moving & NONZERO == NEG
            if above and moving & NIL and bound.mask & NIL:
                continue
            # Otherwise the variable's own sign, or that of the rest, becomes a new bound.
            exact = not is_one_sided(moving) or (fixed == POS if above else not fixed & POS)
            spread = sum(index in other.variables for other in constraints)
            cost = not exact, bound.size, spread, above, len(lead.factors), -index
            found.append(Shift(cost, bound, index, lead, rest, above, gather(own.why, leading.why)))
    return sorted(found, key=lambda shift: shift.cost)


def apply(branch: Branch, shift: Shift) -> None:
    variable, lead, rest = branch.ring.terms[shift.variable], shift.lead.term, shift.rest.term
    bound, side = shift.bound.form.term, shift.bound.mask & NONZERO
    own = branch.signs.of_variable(shift.variable).mask
    if not shift.from_above:
        slack, mask = call("mul", ONE, bound * (1 if side == POS else -1)), TIMES[shift.bound.mask][side]
        target = (slack * (1 if side == POS else -1) - rest) / lead
    elif own in STRICT:
        slack, mask = call("mul", ONE, -bound / (lead * variable)), TIMES[shift.bound.mask][side]
        target = -rest / (lead * (slack + 1))
    else:
        slack, mask = call("mul", ONE, -lead * variable / bound), POS | NIL
        target = -rest * slack / (lead * (slack + 1))
    equation = branch.step(("equal", variable - target, ZERO), shift.bound.why, shift.why)
    branch.rewrite(slack, slack, equation)
    held = branch.stage.rewrites[slack][1]
    branch.add(slack, mask, held)
    branch.absorb(branch.facts[-1])
    branch.rewrite(variable, target, held)
