"""Replays the certificates of a report folder against its results.json."""

from __future__ import annotations

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from .certificate import check

MAX_BYTES = 16 << 20


def _load(path: Path) -> Any:
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        raise ValueError(f"{path.name} is missing, or past the size limit of {MAX_BYTES >> 20} MiB")
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise ValueError(f"{path.name} is not whole, well-formed JSON: {error}") from None


def _recheck(directory: Path, claim: dict[str, Any]) -> str:
    if claim.get("certificate") is None and claim["evidence"] not in ("certificate", "witness"):
        return "with the solver's word alone" if claim["evidence"] else "with nothing to check"
    path = (directory / str(claim.get("certificate"))).resolve()
    if not path.is_relative_to(directory.resolve()):
        raise ValueError("its certificate lies outside the folder")
    verdict, statement = check(_load(path))
    if statement != claim.get("statement_sha256"):
        raise ValueError(f"{path.name} is the certificate of another claim")
    if (verdict or "refuted") != claim["verdict"]:
        raise ValueError(f"{path.name} does not establish the verdict {claim['verdict']}")
    return f"{verdict} and accepted" if verdict else "refuted at a witness beyond the checker's arithmetic"


def main(directory: Path) -> int:
    """0 if every certificate is accepted, 1 if one is not, 2 if there are no results to read."""
    try:
        results = _load(directory / "results.json")
        if results["format"] != 1:
            raise ValueError(f"it has format {results['format']!r:.20}; this version reads format 1")
        claims = [{**claim, "id": claim["id"]} for claim in results["claims"]]
    except (ValueError, TypeError, KeyError) as error:
        print(f"{directory}: cannot read results.json: {error}", file=sys.stderr)
        return 2
    counts = Counter[str]()
    for claim in claims:
        try:
            counts[_recheck(directory, claim)] += 1
        except (ValueError, KeyError) as error:
            counts["REJECTED"] += 1
            print(f"REJECTED {claim['id']}: {error}")
    print(f"{len(claims)} claims:", "; ".join(f"{n} {what}" for what, n in sorted(counts.items())))
    return 1 if counts["REJECTED"] or not claims else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
