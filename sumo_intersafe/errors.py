"""The exceptions that users are meant to see."""

import difflib
from collections.abc import Iterable


class IntersafeError(ValueError):
    """Input or a situation that cannot be handled. The message names the file and the cause."""


class AuditError(IntersafeError):
    """The audit found that a step's certificate does not hold."""


class FolderInUse(IntersafeError):
    """Another run is writing to the folder."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a sentence that points from a wrong name to the likely right one."""
    names = sorted(known)
    if close := difflib.get_close_matches(word, names, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Known: {', '.join(names[:12])}{', ...' if len(names) > 12 else ''}."
