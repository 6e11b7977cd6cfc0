"""Choosing one of the networks in a file that holds several."""

from collections.abc import Sequence
from typing import TypeVar

from swaynet._errors import InputError, quote

Part = TypeVar("Part")


def choose(parts: Sequence[tuple[str, Part]], wanted: str | None, noun: str) -> Part:
    """By its name in any case, or by its number counted from 1."""
    if not parts:
        raise InputError(f"it holds no {noun}.")
    names = [name.lower() for name, _ in parts]
    if wanted is None and len(parts) == 1:
        return parts[0][1]
    if wanted and names.count(wanted.lower()) == 1:
        return parts[names.index(wanted.lower())][1]
    if wanted and wanted.isdecimal() and 1 <= int(wanted) <= len(parts):
        return parts[int(wanted) - 1][1]
    listed = ", ".join(quote(name or str(k)) for k, (name, _) in enumerate(parts[:12], 1))
    raise InputError(f"it holds these: {listed}. Choose a {noun} with part (--part).")
