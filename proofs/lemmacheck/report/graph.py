"""The graph of a paper's results, laid out in columns: each stands to the right of what it rests on."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from lemmacheck.claims.paper import LemmaRecord, PaperRecord
from lemmacheck.report.content import Link, lemma_link
from lemmacheck.report.standing import Standing, Status

NODE_WIDTH, NODE_HEIGHT = 128, 38
_COLUMN, _ROW = NODE_WIDTH + 40, NODE_HEIGHT + 10
_GRID_COLUMNS = 5


@dataclass(frozen=True)
class Node:
    link: Link
    label: str
    status: Status
    x: int
    y: int


@dataclass(frozen=True)
class Graph:
    nodes: list[Node]
    # From what is used to what uses it, and whether the edge is a contradiction instead.
    edges: list[tuple[Node, Node, bool]]
    width: int
    height: int


def graph(paper: PaperRecord, standings: Mapping[LemmaRecord, Standing]) -> Graph:
    owner = {claim: lemma for lemma in paper.lemmas for claim in lemma.claims}
    sources: dict[LemmaRecord, dict[LemmaRecord, bool]] = {}
    for lemma, standing in standings.items():
        against = [r.claim for r in standing.reasons if r.claim and r.status is Status.CONTRADICTED]
        edges = dict.fromkeys([*standing.lemmas, *(owner[claim] for claim in standing.claims)], False)
        edges |= {owner[claim]: True for claim in against}
        sources[lemma] = {source: contradicts for source, contradicts in edges.items() if source is not lemma}
    nodes = {
        lemma: Node(
            lemma_link(paper, lemma),
            _label(lemma.name),
            standings[lemma].status,
            column * _COLUMN + 2,
            row * _ROW + 2,
        )
        for lemma, (column, row) in _cells(sources).items()
    }
    return Graph(
        list(nodes.values()),
        [(nodes[source], nodes[lemma], kind) for lemma in sources for source, kind in sources[lemma].items()],
        max((node.x for node in nodes.values()), default=0) + NODE_WIDTH + 2,
        max((node.y for node in nodes.values()), default=0) + NODE_HEIGHT + 2,
    )


def _label(name: str) -> str:
    return name if len(name) <= 18 else textwrap.wrap(name, 17)[0] + "…"


def _cells(sources: dict[LemmaRecord, dict[LemmaRecord, bool]]) -> dict[LemmaRecord, tuple[int, int]]:
    """A column and a row for each lemma. Those with no edge fill a grid underneath."""
    used = {source for edges in sources.values() for source in edges}
    waiting = [lemma for lemma in sources if sources[lemma] or lemma in used]
    cells: dict[LemmaRecord, tuple[int, int]] = {}
    columns = 0
    while waiting:
        # In a cycle nothing is ready, and the first in the paper goes ahead.
        ready = [lemma for lemma in waiting if all(source in cells for source in sources[lemma])] or waiting[
            :1
        ]
        wanted = {m: fmean([cells[s][1] for s in sources[m] if s in cells] or [0]) for m in ready}
        row = -1
        for lemma in sorted(ready, key=wanted.__getitem__):
            row = max(row + 1, round(wanted[lemma]) - len(ready) // 2)
            cells[lemma] = columns, row
        waiting, columns = [lemma for lemma in waiting if lemma not in cells], columns + 1
    below = max((row + 1 for _, row in cells.values()), default=0)
    for place, lemma in enumerate([lemma for lemma in sources if lemma not in cells]):
        row, column = divmod(place, _GRID_COLUMNS)
        cells[lemma] = column, below + row
    return cells
