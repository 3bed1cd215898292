"""Answers of earlier runs, as JSON files named by the hash of the question.

An entry carries a checksum of its key and content, and is put in place by one rename. Whatever goes wrong
with an entry or with the folder, the question is simply asked again.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import time
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from lemmacheck import __version__
from lemmacheck.report.files import write_atomically

FOLDER = Path(".lemmacheck_cache")
_PACKAGE = Path(__file__).parents[1]
_SOURCES = ("algebra", "checker", "claims", "dynamics", "prove", "refute", "run")
_LIBRARIES = ("sympy", "python-flint", "z3-solver", "mpmath", "hypothesis", "highspy", "scipy")
_KEEP_SECONDS = 7 * 24 * 3600


@cache
def versions() -> dict[str, str]:
    return {"lemmacheck": __version__} | {name: metadata.version(name) for name in _LIBRARIES}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _prover_fingerprint() -> str:
    files = sorted(file for part in _SOURCES for file in (_PACKAGE / part).rglob("*.py"))
    return _digest(json.dumps([versions(), *(file.read_text(encoding="utf-8") for file in files)]))


class Cache:
    """One subfolder of `folder` for each version of the prover. Those unused for a week are removed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.absolute() / f"prover-{_prover_fingerprint()[:16]}"
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._folder.touch()
            write_atomically(folder / ".gitignore", "*\n")
            for other in folder.glob("prover-*"):
                if time.time() - other.stat().st_mtime > _KEEP_SECONDS:
                    shutil.rmtree(other)

    def read(self, question: object) -> Any:
        """The stored answer, or None."""
        file = self._file(question)
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            entry = json.loads(file.read_bytes())
            if entry["checksum"] == _digest(file.name + json.dumps(entry["answer"])):
                return entry["answer"]
        return None

    def write(self, question: object, answer: object) -> None:
        file = self._file(question)
        with suppress(OSError):
            checksum = _digest(file.name + json.dumps(answer))
            write_atomically(file, json.dumps({"checksum": checksum, "answer": answer}))

    def _file(self, question: object) -> Path:
        return self._folder / f"{_digest(_prover_fingerprint() + json.dumps(question))}.json"
