"""What a cell holds: a number, a missing answer, a time, or a column's name."""

import math
import numbers
import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", ".", "-", "?"])
_MAY_BE_NUMBER = r"(?i)^\s*([-+−.,\de]+|true|false)\s*$"
_TRUTHS = {"true": 1.0, "false": 0.0}


def number(value: object) -> float | None:
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        return (
            float(text.replace(",", ".")) if NUMBER.fullmatch(text) else _TRUTHS.get(text.lower())
        )
    return float(value) if isinstance(value, numbers.Real | np.bool_) else None


def number_or_nan(value: object) -> float:
    found = number(value)
    return math.nan if found is None else found


def is_missing(value: object) -> bool:
    return str(value).strip().lower() in MISSING


def numbers_of(column: pa.ChunkedArray) -> np.ndarray:
    """NaN where a cell holds no number."""
    try:
        return column.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        coded = column.combine_chunks().dictionary_encode()
        # Most texts plainly hold no number, and need not be looked at one by one.
        may_be = pc.match_substring_regex(coded.dictionary, _MAY_BE_NUMBER).to_numpy(False)  # noqa: FBT003
        values = np.full(len(may_be), np.nan)
        values[may_be] = [*map(number_or_nan, coded.dictionary.filter(may_be).to_pylist())]
        return values[coded.indices.to_numpy()]


def plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def is_time(value: object) -> bool:
    return bool(
        re.match(r"\d{4}[-/.]\d\d?[-/.]\d\d?(\s|T|$)|\d\d?[-/.]\d\d?[-/.]\d{4}(\s|$)", str(value))
    )
