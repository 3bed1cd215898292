"""A manuscript's claims, and how each of its formulas was read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import sympy

from lemmacheck.claims.claim import Place
from lemmacheck.claims.paper import PaperRecord
from lemmacheck.claims.results import Reading
from lemmacheck.manuscript.blocks import Blocks
from lemmacheck.manuscript.cues import cues_of
from lemmacheck.manuscript.directives import assume, obey, split_keyword
from lemmacheck.manuscript.errors import ManuscriptError, Unreadable
from lemmacheck.manuscript.evidence import evident_functions
from lemmacheck.manuscript.interpret import interpret
from lemmacheck.manuscript.order import goes_with, in_reading_order, join_displays
from lemmacheck.manuscript.outline import Block, Directive, End, Item, Math, outline_of
from lemmacheck.manuscript.passages import NOT_CHECKED, Passage
from lemmacheck.manuscript.records import Recorder
from lemmacheck.manuscript.scope import Condition, Layer, Scope, Signatures
from lemmacheck.manuscript.screen import screen

Part = Passage | Directive | Block | End


def read_manuscript(path: Path) -> tuple[PaperRecord, list[Reading]]:
    """Raises ManuscriptError for a file or directive that cannot be read; such a formula is only reported."""
    outline = outline_of(path)
    paper = PaperRecord(path.stem, outline.title, outline.authors)
    items = with_passages(outline.items)
    reader = Reader(path, evident_functions(items))
    reader.read(items)
    return paper, reader.finish(Recorder(paper))


def with_passages(items: Sequence[Item]) -> list[Part]:
    """Lay out each formula, and give each display the directive that is meant for it."""
    result: list[Part] = []
    waiting: Directive | None = None
    last: Passage | None = None
    for item in items:
        if isinstance(item, Math):
            same_sentence = last is not None and last.math.sentence == item.sentence
            passage = Passage(
                item, cues_of(item.before, item.after, last.cues if last and same_sentence else None)
            )
            if waiting and item.display:
                passage.mode, waiting = split_keyword(waiting)[0], None
            passage.lay_out()
            if last and same_sentence and item.display and last.math.display and not item.before:
                join_displays(last, passage)
            result.append(last := passage)
        elif isinstance(item, Directive) and not split_keyword(item)[1]:
            _refuse_unused(waiting)
            waiting = item
        else:
            if isinstance(item, End):
                _refuse_unused(waiting)
            result.append(item)
    _refuse_unused(waiting)
    return result


def _refuse_unused(directive: Directive | None) -> None:
    if directive:
        keyword = split_keyword(directive)[0]
        cause = f"`% lemmacheck: {keyword}` is for the next display, but none follows it here."
        raise ManuscriptError.at(directive.place, cause)


class Reader:
    def __init__(self, path: Path, signatures: Signatures) -> None:
        self._scope = Scope([Layer(signatures=signatures)])
        self._blocks = Blocks(self._scope, Place(path, 1))
        self._late_definitions: dict[sympy.Basic, Condition] = {}
        self._read: list[Reading | tuple[Passage, Block]] = []

    def read(self, items: Sequence[Part]) -> None:
        # A formula is held back until the clause that explains its names has been seen.
        held: list[Passage] = []
        for item in items:
            if not (isinstance(item, Passage) and held and goes_with(item, held)):
                self._passages(held)
                held = []
            if isinstance(item, Passage):
                held.append(item)
            elif isinstance(item, Directive):
                self._read += obey(item, self._scope)
            elif isinstance(item, Block):
                self._blocks.begin(item)
            else:
                self._blocks.end()
        self._passages(held)

    def _passages(self, passages: Sequence[Passage]) -> None:
        self._read += [(passage, self._blocks.owner) for passage in passages]
        for formula, passage in in_reading_order(passages):
            passage.in_statement = self._blocks.in_statement
            if passage.mode != "assume":
                interpret(formula, passage, self._scope)
            elif formula is passage.formulas[-1]:
                self._assume(passage)
        for passage in passages:
            if passage.mode == "skip":
                passage.roles.add("skipped")
            elif passage.mode == "assume" and not passage.formulas:
                self._assume(passage)
            elif passage.math.display and not (passage.formulas or passage.remarks):
                passage.decline(passage.math.place, "it holds no formula")

    def _assume(self, passage: Passage) -> None:
        try:
            if passage.remarks:
                raise Unreadable(passage.remarks[0][1])
            passage.read_as += assume(passage.formulas, self._scope)
        except Unreadable as cause:
            raise ManuscriptError.at(passage.math.place, f"Cannot assume this display: {cause}.") from None
        passage.roles.add("hypothesis")

    def finish(self, recorder: Recorder) -> list[Reading]:
        """Only now are the claims chosen, since a condition may come after what it is a condition of."""
        by_sentence: defaultdict[int, list[Condition]] = defaultdict(list)
        for passage, _ in (entry for entry in self._read if isinstance(entry, tuple)):
            self._late_definitions |= passage.late_definitions
            if not passage.math.display or passage.cues.condition:
                by_sentence[passage.math.sentence] += passage.conditions
        readings: list[Reading] = []
        unchecked: list[tuple[Block, Reading]] = []
        for entry in self._read:
            if isinstance(entry, Reading):
                readings.append(entry)
                continue
            passage, block = entry
            sentence = passage.math.sentence
            self._claim(passage, block, by_sentence[sentence] + by_sentence[sentence - 1], recorder)
            own = passage.readings()
            readings += own
            unchecked += [(block, each) for each in own if each.display and each.role == NOT_CHECKED]
        for block, reading in unchecked:
            recorder.unchecked(block, f"The display at {reading.place.file.name}:{reading.place.line}.")
        return readings

    def _claim(self, passage: Passage, block: Block, near: list[Condition], recorder: Recorder) -> None:
        late = self._late_definitions
        for chain in passage.chains:
            conditions = list(passage.conditions)
            if passage.mode != "claim":
                symbols = sorted(
                    {each for link in chain.links for each in link.statement.free_symbols}, key=str
                )
                conditions += [
                    *reversed(near),
                    *chain.standing,
                    *(late[each] for each in symbols if each in late),
                ]
            for link in screen(chain, passage, conditions):
                recorder.claim(block, link, chain.given)
                passage.roles.add("checked")
