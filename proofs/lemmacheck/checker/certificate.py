"""Certificates: JSON data that is read and never executed. docs/certificates.md gives the format."""

from __future__ import annotations

import json
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from . import witness
from .kernel import Context, Rejected, replay
from .logic import as_lemma, negate, setting
from .rational import Arithmetic
from .terms import FALSE, FORMULAS, Term, call, read_table, write_table

FORMAT = 1
VERDICTS = {"proof": "proved", "contradiction": "ill-posed", "witness": "refuted"}


def fingerprint(claim: Term, given: Sequence[Term]) -> str:
    """Ties a certificate to one statement."""
    rows, index = write_table([claim, *given])
    return sha256(json.dumps([rows, [index[t] for t in (claim, *given)]]).encode()).hexdigest()


def check(certificate: Any, *, trust_solver: bool = False) -> tuple[str | None, str]:
    """The verdict that a certificate establishes and the fingerprint of its statement.

    The verdict is None for a witness beyond the checker's arithmetic. Raises ValueError otherwise.
    """
    try:
        if certificate["format"] != FORMAT:
            raise Rejected(f"it has format {certificate['format']!r:.20}; this version reads format {FORMAT}")
        return _check(certificate, trust_solver)
    except (TypeError, LookupError, AttributeError, ArithmeticError, RecursionError) as error:
        raise Rejected(f"it is malformed ({type(error).__name__}: {error!s:.80})") from None


def _check(certificate: dict[str, Any], trust_solver: bool) -> tuple[str | None, str]:
    table, kind = dict(enumerate(read_table(certificate["terms"]))), certificate["kind"]
    verdict, term = VERDICTS[kind], table.__getitem__

    def statement(part: dict[str, Any]) -> tuple[Term, tuple[Term, ...]]:
        claim, *given = formulas = [term(row) for row in (part["claim"], *part["given"])]
        Context.require(all(formula.op in FORMULAS for formula in formulas), "it states no formula")
        return claim, tuple(given)

    claim, given = statement(certificate)
    if kind == "witness":
        symbols = {name: term(row) for name, row in certificate["symbols"].items()}
        functions = {name: (arity, term(row)) for name, (arity, row) in certificate["functions"].items()}
        return verdict if witness.replay(claim, given, symbols, functions) else None, fingerprint(
            claim, given
        )
    arithmetic, lemmas = Arithmetic(), list[Term]()
    for part in (*certificate["lemmas"], certificate):
        main, stated = part is certificate, statement(part)
        goal = FALSE if main and kind == "contradiction" else stated[0]
        context = Context(arithmetic).supposing(call("and", *setting(*stated), negate(goal)))
        path = "step " if main else f"lemma {len(lemmas)}, step "
        replay(context, part["steps"], term, lemmas, path, trust_solver)
        lemmas.append(as_lemma(*stated))
    return verdict, fingerprint(claim, given)
