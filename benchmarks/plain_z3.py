"""A claim put to z3 in one query, with denominators non-zero and roots given by their equations.

What z3 has no theory for becomes a variable of known sign. A proof then stands, but a model is no answer.
"""

from __future__ import annotations

import operator
from functools import reduce
from typing import Any

import sympy
import z3
from cases import Case

_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CONNECTIVES = {
    sympy.And: z3.And,
    sympy.Or: z3.Or,
    sympy.Not: z3.Not,
    sympy.Implies: z3.Implies,
    sympy.Equivalent: lambda first, *others: z3.And(*(first == other for other in others)),
}
_OPERATIONS = {
    sympy.Add: z3.Sum,
    sympy.Mul: z3.Product,
    sympy.Abs: lambda x: z3.If(x >= 0, x, -x),
    sympy.sign: lambda x: z3.If(x > 0, z3.RealVal(1), z3.If(x < 0, z3.RealVal(-1), z3.RealVal(0))),
    sympy.Min: lambda *xs: reduce(lambda a, b: z3.If(a <= b, a, b), xs),
    sympy.Max: lambda *xs: reduce(lambda a, b: z3.If(a >= b, a, b), xs),
}


class _Query:
    """Each method adds to `needs` the conditions for what it translates to be defined."""

    def __init__(self) -> None:
        self.facts: list[Any] = []
        self.exact = True
        self._variables: dict[object, Any] = {}

    def hypothesis(self, statement: sympy.Basic) -> Any:
        if isinstance(statement, sympy.And | sympy.Or):
            return _CONNECTIVES[statement.func](*map(self.hypothesis, statement.args))
        needs: list[Any] = []
        return z3.And(self.formula(statement, needs), *needs)

    def formula(self, statement: sympy.Basic, needs: list[Any]) -> Any:
        if statement.is_Relational:
            return _RELATIONS[statement.rel_op](*(self._term(side, needs) for side in statement.args))
        if statement.func in _CONNECTIVES:
            return _CONNECTIVES[statement.func](*(self.formula(part, needs) for part in statement.args))
        return z3.BoolVal(bool(statement))

    def _variable(self, key: object) -> Any:
        return self._variables.setdefault(key, z3.Real(f"x{len(self._variables)}"))

    def _term(self, node: sympy.Expr, needs: list[Any]) -> Any:
        if node.is_Number and node.is_finite:
            return z3.RealVal(str(sympy.Rational(str(node))))
        if node.func in _OPERATIONS:
            return _OPERATIONS[node.func](*(self._term(arg, needs) for arg in node.args))
        if node.is_Pow and node.exp.is_Rational:
            return self._power(node, needs)
        if isinstance(node, sympy.Piecewise):
            return self._cases(node.args, needs)
        value = self._variable(node)
        self.exact &= bool(node.is_Symbol and not node.is_integer)
        signs = {"positive": value > 0, "negative": value < 0, "nonzero": value != 0}
        signs |= {"nonnegative": value >= 0, "nonpositive": value <= 0}
        self.facts += [fact for name, fact in signs.items() if getattr(node, f"is_{name}")]
        if node.is_Pow:
            self.facts.append(z3.Implies(self._term(node.base, needs) > 0, value > 0))
        elif node.func is sympy.exp:
            self.facts.append(value > 0)
        elif node.func is sympy.log:
            needs.append(self._term(node.args[0], needs) > 0)
        return value

    def _power(self, node: sympy.Pow, needs: list[Any]) -> Any:
        base, times, index = self._term(node.base, needs), int(node.exp.p), int(node.exp.q)
        if index > 1:
            root = self._variable((node.base, index))
            self.facts.append(z3.Implies(base >= 0, z3.And(root >= 0, z3.Product([root] * index) == base)))
            needs.append(base >= 0)
            base = root
        if times <= 0:
            needs.append(base != 0)
        power = z3.Product([base] * abs(times)) if times else z3.RealVal(1)
        return power if times > 0 else 1 / power

    def _cases(self, pieces: tuple[Any, ...], needs: list[Any]) -> Any:
        if not pieces:
            needs.append(z3.BoolVal(False))
            return z3.RealVal(0)
        condition, if_so, if_not = self.formula(pieces[0].cond, needs), [], []
        value = z3.If(condition, self._term(pieces[0].expr, if_so), self._cases(pieces[1:], if_not))
        needs.append(z3.If(condition, z3.And(*if_so), z3.And(*if_not)))
        return value


def _worked(statement: sympy.Basic) -> sympy.Basic:
    """z3 cannot differentiate, so SymPy does that for it."""
    return statement.xreplace(
        {part: part.doit(integrals=False) for part in statement.atoms(sympy.Derivative)}
    )


def decide(case: Case, seconds: float) -> str:
    query, needs, solver = _Query(), [], z3.Solver()
    solver.set(timeout=int(seconds * 1000))
    solver.add(*(query.hypothesis(_worked(each)) for each in case.given))
    solver.add(z3.Not(query.formula(_worked(case.claim), needs)), *needs, *query.facts)
    answer = solver.check()
    return "proved" if answer == z3.unsat else "refuted" if answer == z3.sat and query.exact else "undecided"
