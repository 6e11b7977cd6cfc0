"""What a cell holds: a number, a missing answer, a time, or a column's name."""

import math
import numbers
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", ".", "-", "?"])
_IS_RELATION = re.compile(r"(wave|relation(ship)?|rel|layer)(type|id|name|no)?|(tie|edge|link)type")
MAY_BE_RELATION = ("type", "kind", "network", "period", "interaction")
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


def plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def is_time(value: object) -> bool:
    return bool(
        re.match(r"\d{4}[-/.]\d\d?[-/.]\d\d?(\s|T|$)|\d\d?[-/.]\d\d?[-/.]\d{4}(\s|$)", str(value))
    )


def may_name_relations(names: Iterable[str]) -> list[str]:
    """The columns that may say which relation a link belongs to, the likeliest first."""
    found = [
        name
        for name in names
        if _IS_RELATION.fullmatch(plain(name)) or plain(name) in MAY_BE_RELATION
    ]
    return sorted(found, key=lambda name: plain(name) in MAY_BE_RELATION)
