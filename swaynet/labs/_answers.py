"""Taking in a student's answer, whatever shape it has."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from swaynet._errors import quote
from swaynet.jit.structs import Floats


class NotYet(Exception):
    """An answer is wrong. The message says what was given, and has a hint."""


def expect(is_right: object, got: object, hint: str) -> None:
    """Raise `NotYet` unless `is_right`."""
    if not is_right:
        raise NotYet(f"Not yet. I got {_shown(got)}. Hint: {hint}")


def _shown(got: object) -> str:
    """An answer, short enough for a message."""
    if isinstance(got, Mapping):
        return "{" + ", ".join(f"{key}: {_shown(got[key])}" for key in list(got)[:9]) + "}"
    if isinstance(got, np.ndarray):
        entries = [_shown(entry) for entry in got[:8]]
        if len(got) > 8:
            entries.append("…")
        return "[" + ", ".join(entries) + "]"
    if isinstance(got, numbers.Real):
        return f"{got:.4g}"
    return got if isinstance(got, str) else quote(got)


def by_key(answer: object, keys: Sequence[Hashable]) -> dict[Hashable, object]:
    """The answer as a dictionary with just these keys. 0.1 + 0.2 counts as the key 0.3."""
    given = dict(answer.items()) if isinstance(answer, Mapping | pd.Series) else {}
    found = {round(k, 6) if isinstance(k, float) else k: value for k, value in given.items()}
    expect({*keys} <= found.keys(), answer, f"I need a dictionary with the keys {list(keys)}.")
    return {key: found[key] for key in keys}


def numbers_by_key(answer: object, keys: Sequence[Hashable]) -> dict[Hashable, float]:
    found = by_key(answer, keys)
    are_numbers = all(isinstance(x, numbers.Real) and x == x for x in found.values())
    expect(are_numbers, found, "each key needs one number. Did every run get to its end?")
    return {key: float(value) for key, value in found.items()}  # type: ignore[arg-type]


def row_of(answer: object, at_least: int) -> Floats:
    """The answer as an array of numbers."""
    values = list(answer) if isinstance(answer, Iterable) else []
    are_numbers = all(isinstance(value, numbers.Real | np.bool_) for value in values)
    expect(are_numbers and len(values) >= at_least, answer, f"I need {at_least} numbers or more.")
    return np.array(values, float)


def subclass_of(answer: object, base: type) -> type:
    is_class = isinstance(answer, type) and issubclass(answer, base)
    expect(is_class, answer, f"pass the class itself, which must inherit from {base.__name__}.")
    return answer  # type: ignore[return-value]
