"""The one error for bad input, and helpers for wording it."""

import difflib
import reprlib
from collections.abc import Iterable

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 80


class InputError(ValueError):
    """A parameter, file or spec cannot be used. The message says why."""

    __module__ = "swaynet"


def quote(value: object) -> str:
    """A user's value, cut short and with control characters escaped."""
    return _short.repr(value.item() if getattr(value, "shape", None) == () else value)  # type: ignore[attr-defined]


def suggestion(word: object, known: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence naming the known word nearest to a misspelt one, or nothing."""
    nearest = difflib.get_close_matches(str(word).lower()[:100], list(known), n=1, cutoff=cutoff)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""
