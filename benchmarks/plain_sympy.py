"""A claim put to SymPy's `simplify`, `equals` and `ask`, with all the help that they can take."""

from __future__ import annotations

from contextlib import suppress

import sympy
from cases import Case


def _assumptions(given: list[sympy.Basic]) -> dict[sympy.Symbol, sympy.Symbol]:
    """Symbols that carry the sign which a numerical bound gives them."""
    signed = {}
    for hypothesis in (each.canonical for each in given if each.is_Relational):
        symbol, bound = hypothesis.args
        if symbol.is_Symbol and bound.is_Rational and hypothesis.rel_op[0] in "<>":
            above, strict = hypothesis.rel_op[0] == ">", len(hypothesis.rel_op) == 1 or bound != 0
            if bound >= 0 if above else bound <= 0:
                name = [["nonpositive", "negative"], ["nonnegative", "positive"]][above][strict]
                if strict or symbol not in signed:
                    signed[symbol] = sympy.Symbol(symbol.name, **{**symbol.assumptions0, name: True})
    return signed


def _solution(equation: sympy.Eq) -> dict[sympy.Expr, sympy.Expr]:
    """One unknown in terms of the others, if the equation is linear in one."""
    for side, other in (equation.args, equation.args[::-1]):
        if (side.is_Symbol or isinstance(side, sympy.core.function.AppliedUndef)) and not other.has(side):
            return {side: other}
    gap = sympy.numer(sympy.together(equation.lhs - equation.rhs))
    for symbol in sorted(gap.free_symbols, key=lambda symbol: (gap.count(symbol), symbol.name)):
        slope = gap.diff(symbol)
        if slope != 0 and not slope.has(symbol):
            return {symbol: -gap.subs(symbol, 0) / slope}
    return {}


def _prepare(case: Case) -> tuple[sympy.Basic, list[sympy.Basic]]:
    given = [part for each in case.given for part in sympy.And.make_args(each)]
    signed = _assumptions(given)
    claim, *given = (each.xreplace(signed).doit() for each in (case.claim, *given))
    for place in range(len(given)):
        if isinstance(given[place], sympy.Eq) and (solution := _solution(given[place])):
            # The sign of a symbol that is substituted away must stay, as a hypothesis.
            given += [value > 0 for unknown, value in solution.items() if unknown.is_positive]
            given[place] = sympy.true
            claim, *given = (each.xreplace(solution) for each in (claim, *given))
    return claim, [each for each in given if each is not sympy.true]


def _holds(claim: sympy.Basic, given: list[sympy.Basic]) -> bool | None:
    if isinstance(claim, sympy.And):
        answers = [_holds(part, given) for part in claim.args]
        return False if False in answers else None if None in answers else True
    if isinstance(claim, sympy.Eq):
        gap = sympy.simplify(claim.lhs - claim.rhs)
        equal = gap == 0 or gap.equals(0)
        # `equals` knows nothing of an equation that was not substituted, so its "no" is then no answer.
        if equal or (equal is False and not any(each.has(sympy.Eq) for each in given)):
            return equal
        claim = sympy.Eq(gap, 0)
    elif claim.is_Relational:
        claim = claim.func(sympy.factor(sympy.simplify(claim.lhs - claim.rhs)), 0)
    else:
        claim = sympy.simplify(claim)
    return bool(claim) if claim in (sympy.true, sympy.false) else sympy.ask(claim, sympy.And(*given))


def decide(case: Case, seconds: float) -> str:
    with suppress(Exception):  # SymPy declines with errors of many kinds.
        return {True: "proved", False: "refuted", None: "undecided"}[_holds(*_prepare(case))]
    return "undecided"
