"""Pickles, for the pipe between a worker and its parent, that keep expressions as they were written.

SymPy's own pickles evaluate on loading, which turns Eq(x, x) into True and x/x into 1.
"""

from __future__ import annotations

import io
import pickle
from typing import Any

import sympy
from sympy.core.relational import Relational

from lemmacheck.claims.definitions import Named

_EVALUATING = (Relational, sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, sympy.Min, sympy.Max)


def _as_written(kind: type[sympy.Basic], args: tuple[sympy.Basic, ...]) -> sympy.Basic:
    return kind(*args, evaluate=False)


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _EVALUATING) and not isinstance(value, Named):
            return _as_written, (type(value), value.args)
        return NotImplemented


def dumps(value: object) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()
