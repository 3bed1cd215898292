"""The two ways in which reading fails: for the whole manuscript, or for one formula."""

from __future__ import annotations

from lemmacheck.claims.claim import Place


class ManuscriptError(ValueError):
    """The manuscript cannot be read. The message gives the file, the line and the cause."""

    @staticmethod
    def at(place: Place, cause: str) -> ManuscriptError:
        return ManuscriptError(f"{place.file}:{place.line}: {cause}")


class Unreadable(Exception):
    """One formula is outside the notation that is read. It is reported as not checked."""
