"""Small, seeded changes to a claim, of the kinds that authors and typesetters make."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import sympy
from cases import Case, as_case, rebuilt
from sympy.core.relational import Relational

from lemmacheck.claims.claim import ClaimRecord

Path = tuple[int, ...]
_OTHER_STRICTNESS = {sympy.Lt: sympy.Le, sympy.Le: sympy.Lt, sympy.Gt: sympy.Ge, sympy.Ge: sympy.Gt}
_FACTORS = [sympy.Rational(text) for text in ("2", "3", "1/2", "1001/1000")]
_SHIFTS = [sympy.Rational(text) for text in ("1", "-1", "1/2")]
# A run gives up on reaching its count after this many draws for each mutant.
_PATIENCE = 20


@lru_cache(maxsize=1 << 11)
def _sites(root: sympy.Basic) -> list[tuple[Path, sympy.Basic]]:
    """Every subtree with its path, but for the variables of a derivative, integral or substitution."""
    found, stack = [], [((), root)]
    while stack:
        path, node = stack.pop()
        found.append((path, node))
        binds = isinstance(node, sympy.Derivative | sympy.Integral | sympy.Subs | sympy.CRootOf)
        stack += [((*path, place), arg) for place, arg in enumerate(node.args[:1] if binds else node.args)]
    return found


def _put(node: sympy.Basic, path: Path, new: sympy.Basic) -> sympy.Basic:
    if not path:
        return new
    args = list(node.args)
    args[path[0]] = _put(args[path[0]], path[1:], new)
    return rebuilt(node, args)


def _without(items: Sequence[sympy.Basic], rng: random.Random) -> tuple[sympy.Basic, ...]:
    place = rng.randrange(len(items))
    return (*items[:place], *items[place + 1 :])


def _times(factor: sympy.Expr, node: sympy.Expr) -> sympy.Expr:
    return factor * node if node.is_Atom else sympy.Mul(factor, node, evaluate=False)


def _is_term(node: sympy.Basic) -> bool:
    return isinstance(node, sympy.Expr) and node != 0


def _other_symbol(node: sympy.Basic, case: Case, rng: random.Random) -> sympy.Basic:
    others = {s for each in (case.claim, *case.given) for _, s in _sites(each) if type(s) is sympy.Symbol}
    return rng.choice(sorted(others - {node}, key=lambda symbol: symbol.name) or [node])


# For each kind: where it applies, and what it puts there.
_EDITS: dict[str, tuple[Callable[[sympy.Basic], bool], Callable[..., sympy.Basic]]] = {
    "sign": (_is_term, lambda node, case, rng: _times(sympy.S.NegativeOne, node)),
    "coefficient": (_is_term, lambda node, case, rng: _times(rng.choice(_FACTORS), node)),
    "exponent": (
        lambda node: node.is_Pow,
        lambda node, case, rng: rebuilt(node, [node.base, node.exp + rng.choice(_SHIFTS)]),
    ),
    "symbol": (lambda node: node.is_Symbol, _other_symbol),
    "dropped term": (
        lambda node: node.is_Add,
        lambda node, case, rng: rebuilt(node, _without(node.args, rng)),
    ),
    "strictness": (
        lambda node: node.func in _OTHER_STRICTNESS,
        lambda node, case, rng: _OTHER_STRICTNESS[node.func](*node.args, evaluate=False),
    ),
}
KINDS = (*_EDITS, "dropped hypothesis")


def _edited(statement: sympy.Basic, kind: str, case: Case, rng: random.Random) -> sympy.Basic:
    applies, edit = _EDITS[kind]
    sites = [site for site in _sites(statement) if applies(site[1])]
    if not sites:
        return statement
    path, node = rng.choice(sites)
    return _put(statement, path, edit(node, case, rng))


def _mutant(case: Case, kind: str, rng: random.Random) -> tuple[sympy.Basic, tuple[sympy.Basic, ...]]:
    """The claim and the hypotheses, which are unchanged if this kind has no place in them."""
    given = list(case.given)
    if kind == "dropped hypothesis":
        return case.claim, _without(given, rng) if given else ()
    is_identity = isinstance(case.claim, Relational) and case.claim.func not in _OTHER_STRICTNESS
    if kind == "strictness" and given and (is_identity or rng.random() < 0.5):
        place = rng.randrange(len(given))
        given[place] = _edited(given[place], kind, case, rng)
        return case.claim, tuple(given)
    return _edited(case.claim, kind, case, rng), case.given


def mutants(records: Sequence[ClaimRecord], count: int, seed: int) -> Iterator[tuple[str, Case]]:
    """Distinct mutants with their kinds, spread evenly over the claims and given in the claims' order."""
    rng, seen = random.Random(seed), set()
    extra = set(rng.sample(range(len(records)), count % len(records)))
    owed = 0
    for place, record in enumerate(records):
        owed += count // len(records) + (place in extra)
        for number in range(_PATIENCE * owed):
            case, kind = as_case(record), rng.choice(KINDS)
            seen.add((case.claim, case.given))
            if (changed := _mutant(case, kind, rng)) not in seen:
                seen.add(changed)
                yield kind, Case(f"{case.id}#{number}", *changed)
                if not (owed := owed - 1):
                    break
