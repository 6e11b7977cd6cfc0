"""Numbers as they stand in cells."""

import math
import numbers
import re

import numpy as np
import pyarrow as pa

NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", ".", "-", "?"])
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
        coded = column.dictionary_encode().combine_chunks()
        values = np.array([*map(number_or_nan, coded.dictionary.to_pylist())])
        return values[coded.indices.to_numpy()]
