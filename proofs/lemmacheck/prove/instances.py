"""Chooses instances of the laws about exp and log that bear on a branch.

Each says that two terms have one sign. The exponents tried are those of the powers in the claim,
their differences, and the logarithms of the ratios between the terms of an undecided factor.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from lemmacheck.algebra.polynomials import Factored, Poly
from lemmacheck.checker.laws import LAWS, log
from lemmacheck.checker.logic import ANY, POS
from lemmacheck.checker.terms import Term, subterms
from lemmacheck.prove.branch import Branch, Stuck
from lemmacheck.prove.cases import absorb
from lemmacheck.prove.orthant import goal_variables, open_constraints
from lemmacheck.prove.signs import NONZERO

_MAX_EXPONENTS = 14


class Link(NamedTuple):
    """An instance of a law that gives `a` and `b` one sign."""

    law: str
    terms: tuple[Term, ...]
    a: Term
    b: Term


def _link(law: str, *terms: Term) -> Link:
    not_a, b = LAWS[law](*terms)[1].args[0].args
    return Link(law, terms, not_a.args[0], b.args[0])


def _ratios(branch: Branch, poly: Poly) -> list[Term]:
    """Logarithms of the ratios between terms, in the variables that take part in some power."""
    ring, found = branch.ring, []
    usable = {
        index
        for index in poly.degrees
        if ring.terms[index].op == "exp"
        or (
            ring.index.get(log(ring.terms[index])) in branch.signs.live
            and branch.signs.of_variable(index).mask == POS
        )
    }
    monomials = {tuple(part for part in m if part[0] in usable): c for m, c in poly.monomials.items()}
    for (first, a), (second, b) in combinations(monomials.items(), 2) if len(monomials) <= 5 else ():
        found.append(log(ring.monomial_term(first) / ring.monomial_term(second)))
        if poly.size == 2 and a * b < 0 and usable.issuperset(poly.degrees):
            found.append(log(ring.monomial_term(first, abs(a)) / ring.monomial_term(second, abs(b))))
    return found


def _exponents(branch: Branch) -> list[Factored]:
    ring, stage = branch.ring, branch.stage
    constraints = [each for each in open_constraints(branch) if each.mask != NONZERO]
    present = {index for each in constraints for index in each.variables} | goal_variables(branch)
    generators = [ring.terms[index] for index in sorted(present & branch.signs.live)]
    if not any(term.op in ("exp", "log") for term in generators):
        return []
    written = []
    for term in subterms(fact.term for fact in branch.facts if fact.origin != "stage"):
        if term in stage.read and term in stage.values:
            target = stage.rewrites.get(term, (term,))[0] if term.op == "pow" else term
            written += [target.args[0]] if target.op == "exp" else [term] if term.op == "log" else []
    polys = dict.fromkeys(poly for each in constraints for poly, _ in each.form.factors)
    candidates = [ratio for poly in polys for ratio in _ratios(branch, poly)] + written
    candidates += [
        term if term.op == "log" else term.args[0] for term in generators if term.op in ("exp", "log")
    ]
    logs = [term for term in ring.terms if term.op == "log" and ring.index[term] in branch.signs.live]
    candidates += [a - b for group in (logs, written[:5]) for a, b in combinations(group, 2)]
    found: dict[Factored, None] = {}
    for candidate in dict.fromkeys(candidates):
        with suppress(Stuck):
            form = ring.factor(branch.value(candidate).ratio)
            if form.scale and len(found) < _MAX_EXPONENTS:
                found[Factored(abs(form.scale), form.factors)] = None
    return list(found)


def _logarithmic_parts(branch: Branch, exponent: Factored) -> list[Factored]:
    """The factors of an exponent that are logarithms of something."""
    terms = branch.ring.terms
    return [
        Factored(Fraction(1), ((poly, 1),))
        for poly, times in exponent.factors
        if times == 1
        and all(len(m) == 1 and terms[m[0][0]].op == "log" and m[0][1] == 1 for m in poly.monomials)
    ]


def links(branch: Branch) -> list[Link]:
    found = []
    for exponent in _exponents(branch):
        whole = exponent.term
        found += [_link("exp_monotone", whole), _link("exp_tangent", whole), _link("exp_tangent", -whole)]
        for inner in _logarithmic_parts(branch, exponent):
            others = tuple(factor for factor in exponent.factors if factor != inner.factors[0])
            found.append(_link("exp_monotone", inner.term))
            if others:
                r = Factored(exponent.scale, others).term
                found += [_link("bernoulli", r * i, inner.term * j) for i in (1, -1) for j in (1, -1)]
    return list(dict.fromkeys(found))


def follow(branch: Branch, instances: list[Link]) -> None:
    """Carry signs across the links until no more move."""
    before = -1
    while before != len(branch.facts):
        before = len(branch.facts)
        for link in instances:
            with suppress(Stuck):
                a, b = branch.sign(link.a), branch.sign(link.b, 1)
                for source, other, target in ((b, a, link.a), (a, b, link.b)):
                    if source.mask != ANY and other.mask & ~source.mask:
                        why = branch.step(("law", link.law, *link.terms), source.why)
                        branch.add(target, source.mask, why)
                        branch.absorb(branch.facts[-1])
        absorb(branch)
