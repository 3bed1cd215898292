"""What one formula of the text is: a definition, a rate, a chain of claims, or a condition."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

import sympy

from lemmacheck.manuscript import limits
from lemmacheck.manuscript.arithmetic import is_scalar
from lemmacheck.manuscript.chains import Side, links_of, read_side
from lemmacheck.manuscript.conditions import statements_of
from lemmacheck.manuscript.cues import Cues, cues_of
from lemmacheck.manuscript.errors import Unreadable
from lemmacheck.manuscript.expressions import Parser
from lemmacheck.manuscript.heads import Head, head_of, lose, scope_of_body
from lemmacheck.manuscript.introductions import may_introduce, note_redefinition, record
from lemmacheck.manuscript.layout import IMPLIES, ROW, Formula, words_of
from lemmacheck.manuscript.names import is_marked, names_in, whole_name
from lemmacheck.manuscript.passages import Chain, Link, Passage
from lemmacheck.manuscript.scope import Condition, Kind, Notes, Scope
from lemmacheck.manuscript.shapes import chain_is_condition
from lemmacheck.manuscript.symbols import COMPARISONS, NAMINGS
from lemmacheck.manuscript.tokens import Token

_STANDING_CONDITIONS = 4
_RESTRICTS = re.compile(r"\b(?:if|for|when|whenever|provided|at|on|as|unless)\b")
_NOT_CLAIMED = {r"\in", r"\notin", r"\to", r"\mapsto", r"\subset", r"\subseteq"}


class Interpreter:
    """Takes the formulas in order, and writes what they are into their passages and into the scope."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.in_statement = False
        # For a name that is set equal to a formula after its first use.
        self.late_definitions: dict[sympy.Basic, Condition] = {}

    def interpret(self, formula: Formula, passage: Passage) -> None:
        if passage.mode == "skip":
            self._skip(formula, passage)
        elif len(formula.signs) > limits.MAX_LINKS:
            passage.decline(formula.place, f"the chain is past the limit of {limits.MAX_LINKS} links")
        elif not formula.signs:
            self._expression(formula, passage)
        elif not formula.sides[0]:
            if passage.math.display:
                passage.decline(
                    formula.place, "its left side is in no display just before it", understood=True
                )
            formula.sides, formula.signs, formula.goes_on = formula.sides[1:], formula.signs[1:], True
            self.interpret(formula, passage)
        else:
            if _RESTRICTS.search(words_of(formula.after)) and formula is passage.formulas[-1]:
                passage.doubts.append(f"it is said to hold `{words_of(formula.after)}`")
            self._relations(formula, passage, _cues(formula, passage))

    def _skip(self, formula: Formula, passage: Passage) -> None:
        head = (
            head_of(formula.sides[0]) if formula.signs and formula.signs[0].text in NAMINGS | {"="} else None
        )
        body = formula.sides[1] if head else []
        if head and len(body) > 1 and may_introduce(head, body, passage.cues, passage, self.scope):
            lose(head, self.scope, formula.place)

    def _expression(self, formula: Formula, passage: Passage) -> None:
        # Read even inline, to learn of x(t) and f(x).
        side = read_side(formula.sides[0], formula, self.scope)
        if not passage.math.display or (
            "," in formula.after and whole_name(side.tokens) and formula is not passage.formulas[-1]
        ):
            return
        remark = side.trouble or f"`{formula}` states no relation"
        if formula is not passage.formulas[0]:
            passage.doubts.append(f"`{formula}` stands beside it")
        passage.read_as += [] if side.value is None else [side.value]
        passage.decline(formula.place, remark, understood=not side.trouble)

    def _relations(self, formula: Formula, passage: Passage, cues: Cues) -> None:
        signs = list(formula.signs)
        head = self._introduced_by(formula, passage, cues)
        scope = scope_of_body(head, self.scope) if head else self.scope
        written = formula.sides[1:] if head else formula.sides
        sides = [read_side(written[0], formula, scope)]
        if head:
            self._introduce(head, sides[0], passage, signs.pop(0))
        kept = []
        for sign, tokens in zip(signs, written[1:], strict=True):
            name = head_of(tokens) if sign.text in NAMINGS and passage.mode != "claim" else None
            if (
                name
                and not name.order
                and may_introduce(name, sides[-1].tokens, replace(cues, defining=True), passage, self.scope)
            ):
                self._introduce(name, sides[-1], passage, sign)
            else:
                sides.append(read_side(tokens, formula, scope))
                kept.append(sign)
        aside = _is_aside(formula, passage)
        is_claim = (
            len(kept) + bool(head) + formula.goes_on > 1
            or passage.mode == "claim"
            or self._is_derivative(sides, kept)
        )
        if kept and is_claim and not aside and not any(sign.text in _NOT_CLAIMED for sign in kept):
            self._chain(sides, kept, formula, passage, cues)
        elif kept:
            self._condition(sides, kept, formula, passage, cues)

    def _introduced_by(self, formula: Formula, passage: Passage, cues: Cues) -> Head | None:
        head, sign = head_of(formula.sides[0]), formula.signs[0].text
        if head is None or sign not in ("=", ":=", r"\equiv") or passage.mode == "claim" or formula.goes_on:
            return None
        at = passage.formulas.index(formula)
        listed = at > 0 and not passage.formulas[at - 1].signs and "," in formula.before
        in_argument = any(IMPLIES in other.before for other in passage.formulas)
        # `x = y = 0` gives a value to two names and defines neither.
        second = (
            head_of(formula.sides[1]) if len(formula.signs) > 1 and formula.signs[1].text == "=" else None
        )
        if listed or in_argument or (second and self.scope.kind(second.text) is not Kind.DEFINED):
            return None
        cues = replace(cues, defining=True, special_value=False) if sign == ":=" else cues
        return head if may_introduce(head, formula.sides[1], cues, passage, self.scope) else None

    def _introduce(self, head: Head, body: Side, passage: Passage, sign: Token) -> None:
        trouble = body.trouble
        try:
            record(head, body.value, body.notes, passage, self.scope, sign.place)
        except Unreadable as cause:
            trouble = str(cause)
            lose(head, self.scope, sign.place)
        self.scope.note_numbers(body.notes.numbers, Kind.NUMBER)
        if trouble:
            passage.decline(sign.place, trouble)

    def _is_derivative(self, sides: list[Side], signs: list[Token]) -> bool:
        heads = (head_of(side.tokens) for side in sides)
        defined = any(head and head.order and self.scope.kind(head.text) is Kind.DEFINED for head in heads)
        return defined and [sign.text for sign in signs] in (["="], [r"\equiv"])

    def _chain(
        self, sides: list[Side], signs: list[Token], formula: Formula, passage: Passage, cues: Cues
    ) -> None:
        scope = self.scope
        links = links_of(sides, signs, formula, passage, scope)
        symbols = sorted(set().union(*(link.statement.free_symbols for link in links)), key=str)
        standing = [each for symbol in symbols for each in scope.conditions_on(symbol, _STANDING_CONDITIONS)]
        chain = Chain(links, scope.hypotheses, list(dict.fromkeys(standing)))
        passage.chains.append(chain)
        values = [side.value for side in sides]
        start = head_of(sides[0].tokens)
        derivative = start is not None and start.order > 0 and scope.kind(start.text) is Kind.DEFINED
        operators = [COMPARISONS.get(sign.text, "=") for sign in signs]
        shaped = all(map(is_scalar, values)) and not derivative and chain_is_condition(values, operators)
        # "V satisfies V' = ..." is how authors state a claim.
        said = cues.condition and not (derivative and "satisf" in passage.math.before)
        if (
            links
            and passage.mode != "claim"
            and (shaped or said or (not passage.math.display and "=" not in operators))
        ):
            chain.as_condition = self._note_condition(
                [link.statement for link in links], formula, passage, cues
            )
        for link in links:
            link.doubts += self._doubts(link, formula, cues, sides[0].notes.uses_system)
            # A conserved quantity, V' = 0, is the usual claim of a display.
            link.may_be_condition = not (
                derivative and sides[0].notes.uses_system and passage.math.display
            ) or any(side.is_Symbol for side in link.statement.args)
        if (
            start
            and not start.order
            and cues.defining
            and signs[0].text in NAMINGS | {"="}
            and links
            and passage.mode != "claim"
        ):
            links[0].doubts.append(f"{start.text} may be defined anew: `% lemmacheck: let` it")
            if sides[1].value is not None:
                note_redefinition(start, sides[1].value, scope, formula.place)
        kind = Kind.MENTIONED if chain.as_condition and not passage.math.display else Kind.NUMBER
        scope.note_numbers((name for side in sides for name in side.notes.numbers), kind)

    def _doubts(self, link: Link, formula: Formula, cues: Cues, rates: bool) -> list[str]:
        doubts = []
        if IMPLIES in formula.before or IMPLIES in formula.after:
            doubts.append("it is part of an implication")
        if cues.restricted and not isinstance(link.statement, sympy.Eq):
            doubts.append("the text says it of some values only: `% lemmacheck: assume` which")
        if cues.rescaled and rates:
            doubts.append("the text speaks of a change of scale, which may be one of time")
        if cues.at_equilibrium and not any(isinstance(each, sympy.Eq) for each in self.scope.hypotheses):
            doubts.append("the text says it of an equilibrium: `% lemmacheck: assume` its equations")
        for symbol in sorted(link.statement.free_symbols, key=str):
            late = self.scope.meaning(symbol.name)
            doubts += late.doubts if late and late.value is None else ()
        return doubts

    def _condition(
        self, sides: list[Side], signs: list[Token], formula: Formula, passage: Passage, cues: Cues
    ) -> None:
        """A lone relation, or one beside a formula: reported, and kept in case a claim needs it."""
        scope, notes = self.scope, Notes()
        relations = replace(formula, sides=[list(side.tokens) for side in sides], signs=signs)
        statements: list[sympy.Basic] = []
        try:
            for subject in _subjects(formula, passage):
                statements += statements_of(Parser((), scope, notes), relations, subject)
            trouble = next(iter(notes.ambiguities), "")
        except Unreadable as cause:
            trouble = str(cause)
        aside = _is_aside(formula, passage)
        if statements and not trouble and set(statements) <= set(scope.hypotheses):
            passage.roles |= set() if aside else {"hypothesis"}
            passage.read_as += [] if aside else statements
            return
        if trouble and aside:
            passage.doubts.append(f"the condition `{formula}` was not read")
        elif statements and not trouble:
            self._note_condition(statements, formula, passage, cues)
        scope.note_numbers(notes.numbers, Kind.NUMBER if passage.math.display else Kind.MENTIONED)
        head = head_of(sides[0].tokens)
        if head and signs[0].text in NAMINGS | {"="} and sides[1].value is not None:
            with suppress(Unreadable):
                note_redefinition(head, sides[1].value, scope, formula.place)
        remark = trouble or _advice(
            formula, passage, head if signs[0].text in NAMINGS | {"="} else None, aside
        )
        if aside:
            passage.asides.append((formula.place, passage.with_remedy(remark), tuple(statements)))
        elif passage.math.display or any(sign.text in COMPARISONS or sign.text in NAMINGS for sign in signs):
            passage.read_as += statements
            passage.decline(formula.place, remark, understood=not trouble)

    def _note_condition(
        self, statements: list[sympy.Basic], formula: Formula, passage: Passage, cues: Cues
    ) -> Condition:
        remark = f"`{formula}` (line {formula.place.line}): `% lemmacheck: assume {formula}`"
        condition = Condition(tuple(statements), remark)
        if not passage.math.display or cues.condition or len(passage.formulas) > 1:
            passage.conditions.append(condition)
        first = statements[0]
        symbols = set().union(*(each.free_symbols for each in statements))
        if not isinstance(first, sympy.Eq):
            about = symbols if cues.standing or self.in_statement else set()
        elif first.lhs.is_Symbol and (first.rhs.free_symbols or (cues.defining and not cues.special_value)):
            about = {first.lhs}
            self.late_definitions.setdefault(first.lhs, condition)
        else:
            about = symbols if self.in_statement else {each for each in symbols if is_marked(each.name)}
        for symbol in about:
            self.scope.innermost.conditions.setdefault(symbol, []).append(condition)
        return condition


def _cues(formula: Formula, passage: Passage) -> Cues:
    """Words within a display count as the words round it do."""
    cues = (
        cues_of(words_of(formula.before), words_of(formula.after), None)
        if words_of(formula.before)
        else passage.cues
    )
    special = _RESTRICTS.search(words_of(formula.after)) or _is_aside(formula, passage)
    return replace(cues, special_value=True) if special else cues


def _is_aside(formula: Formula, passage: Passage) -> bool:
    """Whether it is a side condition: after "for" or "if", or a bound on a name after another formula."""
    if formula is passage.formulas[0] or not any(
        other.signs for other in passage.formulas if other is not formula
    ):
        return False
    if _RESTRICTS.search(words_of(formula.before)) and ROW not in formula.before:
        return True
    heads = [head_of(side) for side in formula.sides if names_in(side)]
    bound = all(sign.text not in NAMINGS | {"="} for sign in formula.signs)
    first_with_signs = next(other for other in passage.formulas if other.signs)
    return bound and formula is not first_with_signs and all(head and not head.order for head in heads)


def _subjects(formula: Formula, passage: Passage) -> list[list[Token]]:
    """For `a, b > 0`, the names a and, as an empty list, the formula's own first side."""
    subjects: list[list[Token]] = [[]]
    for other in reversed(passage.formulas[: passage.formulas.index(formula)]):
        if other.signs or "," not in other.after:
            break
        subjects.insert(0, other.sides[0])
    return subjects


def _advice(formula: Formula, passage: Passage, head: Head | None, aside: bool) -> str:
    text = str(formula) if len(str(formula)) < 60 else ""
    if aside or not passage.math.display:
        directive = f"`% lemmacheck: assume {text or '...'}` makes it a hypothesis"
        return f"{f'`{text}`' if text else 'this'} may be a condition: {directive}"
    remark = f"a lone relation may be a condition or a claim: {passage.advice('claim', 'assume', 'skip')}"
    return remark + (", or `let` if it is a definition" if head else "")
