"""File names made from users' ids, and writes that never leave half a file."""

from __future__ import annotations

import re
import secrets
from hashlib import sha256
from pathlib import Path

_PLAIN = re.compile(r"[a-z0-9][a-z0-9_-]{0,79}")
# Our own files, and the names that Windows keeps for devices.
_RESERVED = re.compile(r"index|readme|results|junit|certificates|con|prn|aux|nul|com\d|lpt\d")


def safe_name(id: str) -> str:
    """A short file name without a suffix, distinct for distinct ids even where case is ignored.

    >>> safe_name("liu_lou"), safe_name("../Liu Lou")[:8]
    ('liu_lou', 'liu-lou-')
    """
    # A double hyphen marks a digest, so no plain id can pass for another id's name.
    if _PLAIN.fullmatch(id) and not _RESERVED.fullmatch(id) and "--" not in id:
        return id
    readable = re.sub(r"[^a-z0-9_]+", "-", id.lower())[:60].strip("-") or "id"
    return f"{readable}--{sha256(id.encode(errors='surrogatepass')).hexdigest()[:16]}"


def write_atomically(path: Path, text: str | bytes) -> None:
    """Replace the file in one step. One that already holds this text keeps its time of change."""
    data = text.encode(errors="backslashreplace") if isinstance(text, str) else text
    if path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
