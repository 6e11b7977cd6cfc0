"""Reading `controller_targets`: for each controller, the nodes that it links to at the start.

The parameter's checked value is JSON text.
"""

import json
import numbers
from collections.abc import Iterable, Mapping, Set

from swaynet._errors import InputError, quote

Label = str | int
Lists = list[list[Label] | None]  # None for a controller that starts at random


def lists_of(given: object) -> Lists:
    """A list of labels for each controller, from lists or text, or an InputError.

    Text is JSON, or names with commas between them and semicolons between controllers.
    """
    if isinstance(given, str):
        given = _from_text(given)
    if not _is_list(given):
        raise InputError(
            f"controller_targets must hold a list of nodes for each controller, not {quote(given)}."
        )
    entries = list(given)  # type: ignore[call-overload]
    if not all(entry is None or _is_list(entry) for entry in entries):
        entries = [entries]  # those of the only controller
    lists = [None if entry is None else list(map(_label, entry)) for entry in entries]
    for labels in filter(None, lists):
        if len(set(labels)) < len(labels):
            twice = next(label for label in labels if labels.count(label) > 1)
            raise InputError(f"controller_targets gives one controller {quote(twice)} twice.")
    return lists


def _from_text(text: str) -> object:
    """The lists that the text spells out, not yet checked."""
    if not text.lstrip().startswith("["):
        return [
            [name.strip() for name in part.split(",")] if part.strip() else None
            for part in text.split(";")
        ]
    try:
        return json.loads(text)
    except ValueError:
        raise InputError(f"controller_targets is not valid JSON: {quote(text)}.") from None


def _is_list(value: object) -> bool:
    """Whether it holds items in an order. Text, mappings and sets do not count."""
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping | Set)


def _label(node: object) -> Label:
    """A node's label in a type that JSON can hold."""
    return int(node) if isinstance(node, numbers.Integral) else str(node)


def in_words(given: object) -> str | None:
    """The lists as JSON, or None if there are none."""
    return json.dumps(lists, ensure_ascii=False) if (lists := lists_of(given)) else None
