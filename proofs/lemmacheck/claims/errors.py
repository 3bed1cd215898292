"""The ways in which a claim can fail to be posed."""


class ClaimError(ValueError):
    """What was given is not a claim. The message names the cause and the remedy."""


class Unsupported(Exception):
    """A well-formed claim that is outside the supported language or past a limit: it stays undecided."""


class OutOfTime(Exception):
    """The time allowed for a claim has run out."""
