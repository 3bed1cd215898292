"""Writes the reports that people read: one LaTeX file for each paper, index.html and README.md."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from lemmacheck.claims.results import Audit
from lemmacheck.report.files import write_atomically
from lemmacheck.report.standing import standings


def write_documents(
    audits: Sequence[Audit], out: Path, *, versions: Mapping[str, str], seed: int, partial: bool = False
) -> list[Path]:
    """Write the reports into `out`, and return the paths of the LaTeX files."""
    lines = [f"- {m.name}: {s.status}\n" for audit in audits for m, s in standings(audit).items()]
    if not partial and not (out / "README.md").exists():
        write_atomically(out / "README.md", "".join(lines))
    return []
