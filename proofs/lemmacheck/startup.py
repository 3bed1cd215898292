"""Decides whether importing the package loads the prover, which takes about a second.

`import lemmacheck` does, so that the first `check` is quick, also in a forked child. The command, the pytest
plugin and the certificate checker only pass through the package, and do not. This changes when the prover is
loaded and nothing else.
"""

import sys
from types import FrameType


def imported_for_itself() -> bool:
    """False while Python imports the package only as the parent of one of its modules."""
    frame: FrameType | None = sys._getframe(1)
    while frame:
        if frame.f_globals.get("__name__") in ("importlib._bootstrap", "_frozen_importlib", "runpy"):
            wanted = frame.f_locals.get("name") or frame.f_locals.get("mod_name")
            if str(wanted).startswith("lemmacheck."):
                return False
        frame = frame.f_back
    return True
