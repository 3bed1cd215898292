"""Substitution and differentiation of terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from hashlib import sha256

from lemmacheck.algebra import limits
from lemmacheck.checker.logic import whole
from lemmacheck.checker.terms import ONE, ZERO, Term, call, num, subterms, write_table
from lemmacheck.claims.errors import Unsupported

UNDEFINED = call("undefined")


def symbol(name: str) -> Term:
    return Term("sym", (), name)


def total(terms: Iterable[Term]) -> Term:
    parts = tuple(t for t in terms if t is not ZERO)
    return Term("add", parts) if len(parts) > 1 else parts[0] if parts else ZERO


def product(terms: Iterable[Term]) -> Term:
    parts = tuple(t for t in terms if t is not ONE)
    return Term("mul", parts) if len(parts) > 1 else parts[0] if parts else ONE


@lru_cache(maxsize=1 << 16)
def free_symbols(term: Term) -> frozenset[Term]:
    if term.op == "sym":
        return frozenset([term])
    inner = [free_symbols(arg) for arg in term.args]
    if term.op == "integral":
        inner[0] -= {symbol(term.data)}
    return frozenset().union(*inner)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace free symbols simultaneously, without simplifying."""
    done = dict(values)

    def visit(part: Term) -> Term:
        if part not in done:
            if free_symbols(part).isdisjoint(values):
                done[part] = part
            elif part.op == "integral":
                body, low, high = part.args
                done[part] = integral(body, low, high, symbol(part.data), values)
            else:
                done[part] = Term(part.op, tuple(map(visit, part.args)), part.data)
        return done[part]

    return visit(term)


def integral(body: Term, low: Term, high: Term, bound: Term, values: Mapping[Term, Term]) -> Term:
    """An integral with `values` substituted. Its variable is named by depth, so nothing is captured."""
    inserted = {old: new for old, new in values.items() if old in free_symbols(body) and old is not bound}
    taken = {t.data for t in subterms([body, *inserted.values()]) if t is not bound and t.op == "sym"}
    name = next(name for depth in range(len(taken) + 1) if (name := f"#t{depth}") not in taken)
    body = substitute(body, {**inserted, bound: symbol(name)})
    return Term("integral", (body, substitute(low, values), substitute(high, values)), name)


def differentiate(term: Term, variable: Term) -> Term:
    """The derivative, defined only where `term` is.

    Where the rules of calculus fail, as at a corner, it may exist or not. It is left unknown there:
    a proof must hold for any value, and no counterexample can be evaluated.
    """
    slope, parts = _slope(term, variable), subterms([term])
    if (rough := _roughness(term, variable)) is not ZERO:
        inputs = tuple(sorted(free_symbols(term), key=repr))
        name = sha256(repr([write_table([term])[0], variable.data]).encode()).hexdigest()[:32]
        unknown = Term("apply", inputs, (f"#slope {name}", *[0] * len(inputs)))
        slope = call("ite", call("gt", rough * 2, ONE), unknown, slope)
    if len(subterms([slope])) > limits.MAX_NODES // 5:
        raise Unsupported(f"a derivative is past the size limit of {limits.MAX_NODES // 5} nodes")
    partial = any(t.op in ("log", "ei", "undefined", "integral") or _restricts(t) for t in parts)
    return slope + ZERO * term if partial else slope


def _one_if(condition: Term, then: Term = ONE) -> Term:
    return call("ite", condition, then, ZERO)


@lru_cache(maxsize=1 << 14)
def _roughness(term: Term, variable: Term) -> Term:
    """A count that is positive where cases meet, or where a power's base touches zero without crossing."""
    if variable not in free_symbols(term):
        return ZERO
    parts = [_roughness(arg, variable) for arg in term.args[term.op == "integral" :]]
    if term.op == "ite" and parts[1:] != [ZERO, ZERO]:
        parts[1:] = [call("ite", term.args[0], *parts[1:])]
    elif term.op in ("lt", "le", "gt", "ge", "eq", "ne"):
        parts.append(_one_if(call("eq", *term.args)))
    elif term.op == "pow" and whole(term.args[1]) is None:
        base, exponent = term.args
        if variable in free_symbols(exponent):
            parts.append(_one_if(call("eq", base, ZERO)))
        elif base is not variable:
            parts.append(_one_if(call("eq", base, ZERO), _one_if(call("eq", _slope(base, variable), ZERO))))
    return total(parts)


def _restricts(term: Term) -> bool:
    if term.op != "pow":
        return False
    exponent = term.args[1]
    return not (exponent.op == "num" and exponent.data.denominator == 1 and exponent.data > 0)


@lru_cache(maxsize=1 << 14)
def _slope(term: Term, variable: Term) -> Term:
    if variable not in free_symbols(term):
        return ZERO
    op, args = term.op, term.args
    if op == "sym":
        return ONE
    if op == "ite":
        return call("ite", args[0], _slope(args[1], variable), _slope(args[2], variable))
    if op == "integral":
        return _slope_of_integral(term, variable)
    slopes = [_slope(arg, variable) for arg in args]
    return total(product([_partial(term, i), s]) for i, s in enumerate(slopes) if s is not ZERO)


def _partial(term: Term, place: int) -> Term:
    op, args = term.op, term.args
    inner = args[place]
    match op:
        case "add":
            return ONE
        case "mul":
            return product(args[:place] + args[place + 1 :])
        case "pow" if place == 1:
            return term * call("log", args[0])
        case "pow" if args[1].op == "num":
            lowered = args[1].data - 1
            return product([args[1], ONE if lowered == 0 else inner if lowered == 1 else inner**lowered])
        case "pow":
            linear_at_zero = call("and", call("eq", inner, ZERO), call("eq", args[1], ONE))
            return call("ite", linear_at_zero, ONE, args[1] * inner ** (args[1] - 1))
        case "apply":
            name, *orders = term.data
            orders[place] += 1
            return Term("apply", args, (name, *orders))
    return {
        "exp": term,
        "log": inner**-1,
        "sin": call("cos", inner),
        "cos": -call("sin", inner),
        "atan": (inner**2 + 1) ** -1,
        "ei": call("exp", inner) / inner,
    }[op]


def _slope_of_integral(term: Term, variable: Term) -> Term:
    body, low, high = term.args
    bound = symbol(term.data)
    seams = (part.args[0] for part in subterms([body]) if part.op == "ite")
    if any(free_symbols(seam) & {bound, variable} for seam in seams):
        raise Unsupported("the derivative of an integral whose integrand is defined by cases")
    parts = [
        product([num(sign), substitute(body, {bound: end}), _slope(end, variable)])
        for sign, end in ((1, high), (-1, low))
        if variable in free_symbols(end)
    ]
    if variable in free_symbols(body):
        parts.append(Term("integral", (_slope(body, variable), low, high), term.data))
    return total(parts)
