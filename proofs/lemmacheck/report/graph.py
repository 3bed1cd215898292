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
        direct = [*standing.lemmas, *(owner[claim] for claim in standing.claims)]
        # An edge that a longer path implies would only add clutter.
        implied = {
            deep
            for used in standing.lemmas
            for deep in standings[used].beneath
            if used not in standings[deep].beneath
        }
        edges = {source: False for source in direct if source not in implied}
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
    column_of = _columns(sources)
    cells: dict[LemmaRecord, tuple[int, int]] = {}
    for column in sorted(set(column_of.values())):
        members = [lemma for lemma in column_of if column_of[lemma] == column]
        # Beside what it rests on; one that rests on nothing goes last.
        wanted = {
            m: fmean([cells[s][1] for s in sources[m] if s in cells] or [len(sources)]) for m in members
        }
        for row, lemma in enumerate(sorted(members, key=wanted.__getitem__)):
            cells[lemma] = column, row
    below = max((row + 1 for _, row in cells.values()), default=0)
    for place, lemma in enumerate([lemma for lemma in sources if lemma not in cells]):
        row, column = divmod(place, _GRID_COLUMNS)
        cells[lemma] = column, below + row
    return cells


def _columns(sources: dict[LemmaRecord, dict[LemmaRecord, bool]]) -> dict[LemmaRecord, int]:
    users = {lemma: [user for user in sources if lemma in sources[user]] for lemma in sources}
    waiting = [lemma for lemma in sources if sources[lemma] or users[lemma]]
    columns: dict[LemmaRecord, int] = {}
    while waiting:
        # In a cycle nothing is ready, and the first in the paper goes ahead.
        ready = [m for m in waiting if all(source in columns for source in sources[m])] or waiting[:1]
        columns |= dict.fromkeys(ready, max(columns.values(), default=-1) + 1)
        waiting = [lemma for lemma in waiting if lemma not in columns]
    # Moving each up to its first user shortens the edges.
    for lemma in reversed(columns):
        columns[lemma] = max(columns[lemma], min((columns[user] - 1 for user in users[lemma]), default=0))
    return columns
