"""The order in which the methods that give certificates are tried on one case."""

from __future__ import annotations

from functools import partial

from lemmacheck.checker.logic import NIL, POS, has
from lemmacheck.prove import orthant
from lemmacheck.prove.branch import Branch
from lemmacheck.prove.cases import absorb, attempt, settle, split
from lemmacheck.prove.combination import combine
from lemmacheck.prove.equations import equations, reduce_modulo
from lemmacheck.prove.instances import Link, follow, links
from lemmacheck.prove.signs import NONZERO, STRICT

WORK = 4000


def solve_equations(branch: Branch) -> None:
    settle(branch, every_equation=True)
    reduce_modulo(branch)
    absorb(branch)


def _to_orthant(branch: Branch, detours: int, steps: int = 12) -> None:
    """Follow the most promising shifts, straying from them at most `detours` times."""
    offers = orthant.shifts(branch) if steps else []
    for place, shift in enumerate(offers[: 1 + 2 * bool(detours)]):

        def shifted(child: Branch, shift: orthant.Shift = shift, detour: bool = place > 0) -> None:
            orthant.apply(child, shift)
            absorb(child)
            _to_orthant(child, detours - detour, steps - 1)

        attempt(branch, shifted)
    if not offers:
        combine(branch)


def _by_signs(branch: Branch, instances: list[Link], eliminate: bool, depth: int = 2) -> None:
    """Split products on the signs of their factors, then read coefficients and combine."""
    absorb(branch)
    follow(branch, instances)
    if eliminate:
        attempt(branch, lambda child: (solve_equations(child), _by_signs(child, [], False, depth))[1])
        return
    attempt(branch, combine)
    attempt(branch, partial(_to_orthant, detours=0))
    products = [each for each in orthant.open_constraints(branch) if not each.poly and each.mask != NONZERO]
    if depth and products:
        factors = [
            p for each in products for p, _ in each.form.factors if branch.signs.of(p).mask not in STRICT
        ]
        factor = min(factors, key=lambda poly: poly.size)
        zero_first = branch.signs.of(factor).mask & NIL

        def each_case(child: Branch) -> None:
            absorb(child)
            _by_signs(child, instances, bool(equations(child)), depth - (not zero_first))

        split(branch, has(factor.term, NIL if zero_first else POS), each_case)


def certify(branch: Branch, effort: int, *, thorough: bool = True) -> None:
    """A tactic for a case with no disjunction left."""
    work = WORK * effort
    has_equations = bool(equations(branch))
    if has_equations:
        attempt(branch, solve_equations, 50 * work)
    if not thorough:
        return
    for with_laws in (False, True):

        def by_signs(child: Branch, eliminate: bool, with_laws: bool = with_laws) -> None:
            instances = links(child) if with_laws else []
            if instances or not with_laws:
                _by_signs(child, instances, eliminate)

        for eliminate in (True, False) if has_equations else (False,):
            attempt(branch, partial(by_signs, eliminate=eliminate), work * (1 + 2 * with_laws))
    attempt(branch, partial(combine, products=True), work)
    attempt(branch, partial(_to_orthant, detours=1), work)
