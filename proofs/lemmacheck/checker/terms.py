"""Expression trees over the reals, and the table that stores them in JSON.

Numbers:   num (data: Fraction), sym (data: name), pi, add, mul, pow, exp, log, sin, cos, atan, ei,
           ite(condition, then, otherwise), undefined,
           apply (data: name and the order of the derivative in each argument),
           integral(body, low, high) (data: name of the bound symbol),
           root (data: index, then integer coefficients from degree 0 up; real roots count from the left).
Formulas:  lt, le, gt, ge, eq, ne (two sides each), integer, and, or, not.

Building a term never simplifies it, so `x/x` keeps its domain. Equal terms are one object.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

_INTERNED: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


class Term:
    __slots__ = ("__weakref__", "args", "data", "op")
    op: str
    args: tuple[Term, ...]
    data: Any

    def __new__(cls, op: str, args: tuple[Term, ...] = (), data: Any = None) -> Term:
        term = _INTERNED.get((op, args, data))
        if term is None:
            term = _INTERNED[op, args, data] = object.__new__(cls)
            term.op, term.args, term.data = op, args, data
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (self.op, self.args, self.data)

    def __repr__(self) -> str:
        head = self.op if self.data is None else str(self.data)
        return f"{head}({', '.join(map(repr, self.args))})" if self.args else head

    def __add__(self, other: Term | int) -> Term:
        return Term("add", (self, num(other)))

    def __mul__(self, other: Term | int) -> Term:
        return Term("mul", (self, num(other)))

    def __pow__(self, other: Term | Fraction | int) -> Term:
        return Term("pow", (self, num(other)))

    def __neg__(self) -> Term:
        return self * -1

    def __sub__(self, other: Term | int) -> Term:
        return self + -num(other)

    def __truediv__(self, other: Term | int) -> Term:
        return self * num(other) ** -1


@lru_cache(maxsize=1 << 10)
def num(value: Term | Fraction | int) -> Term:
    return value if isinstance(value, Term) else Term("num", (), Fraction(value))


def call(op: str, *args: Term) -> Term:
    return Term(op, args)


ZERO, ONE, PI, TRUE, FALSE = num(0), num(1), call("pi"), call("and"), call("or")


def subterms(roots: Iterable[Term]) -> list[Term]:
    """Every distinct subterm, each after its arguments."""
    seen: dict[Term, None] = {}
    stack: list[tuple[Term | None, Iterator[Term]]] = [(None, iter(roots))]
    while stack:
        for term in stack[-1][1]:
            if term not in seen:
                stack.append((term, iter(term.args)))
                break
        else:
            if (done := stack.pop()[0]) is not None:
                seen[done] = None
    return list(seen)


def write_table(roots: Iterable[Term]) -> tuple[list[list[Any]], dict[Term, int]]:
    """Rows `[op, data, *earlier rows]` for the terms, and the row of each subterm."""
    index = {term: row for row, term in enumerate(subterms(roots))}
    data = {
        t: str(t.data) if t.op == "num" else list(t.data) if type(t.data) is tuple else t.data for t in index
    }
    return [[t.op, data[t], *(index[arg] for arg in t.args)] for t in index], index


_ARITY = {
    **dict.fromkeys(["num", "sym", "pi", "undefined", "root"], 0),
    **dict.fromkeys(["exp", "log", "sin", "cos", "atan", "ei", "integer", "not"], 1),
    **dict.fromkeys(["pow", "lt", "le", "gt", "ge", "eq", "ne"], 2),
    **dict.fromkeys(["ite", "integral"], 3),
    **dict.fromkeys(["add", "mul", "and", "or", "apply"], None),
}
FORMULAS = frozenset(["lt", "le", "gt", "ge", "eq", "ne", "integer", "and", "or", "not"])


def read_table(rows: list[list[Any]]) -> list[Term]:
    """The inverse of `write_table`. Raises ValueError on a row that is not a well-formed term."""
    terms: list[Term] = []
    for op, data, *places in rows:
        if op not in _ARITY or _ARITY[op] not in (None, len(places)):
            raise ValueError(f"term {len(terms)} has an unknown operation or the wrong number of arguments")
        if not all(type(place) is int and 0 <= place < len(terms) for place in places):
            raise ValueError(f"term {len(terms)} refers to a term that does not precede it")
        args = tuple(terms[place] for place in places)
        logical = [op in ("and", "or", "not") or (op == "ite" and i == 0) for i in range(len(args))]
        if logical != [arg.op in FORMULAS for arg in args]:
            raise ValueError(f"term {len(terms)} mixes formulas and numbers")
        if op == "num":
            data = Fraction(*map(int, data.split("/")))
        elif op in ("apply", "root"):
            data = tuple(data)
        elif type(data) is not (str if op in ("sym", "integral") else type(None)):
            raise ValueError(f"term {len(terms)} has the wrong kind of data")
        terms.append(Term(op, args, data))
    return terms
