"""The columns of a sweep's table. Their types never depend on which runs a file holds."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from swaynet._parameters import PARAMETERS
from swaynet.batch._job import Row
from swaynet.model._history import COLUMNS, MINORITY_COLUMNS

_TYPES = {int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
_CURVE = pa.list_(pa.float64())

STANDARD = {
    "point": pa.string(),
    "replicate": pa.int64(),
    "seed": pa.int64(),
    **{
        n: pa.string() if p.words else _TYPES.get(p.kind, pa.string())
        for n, p in PARAMETERS.items()
    },
    **dict.fromkeys(["tick", "n_links", "n_clusters", "leap_used"], pa.int64()),
    **dict.fromkeys(
        ["spread", "mean_opinion", "stationary_spread", "relaxation_time"], pa.float64()
    ),
    **dict.fromkeys(["acceptance_rate", *MINORITY_COLUMNS], pa.float64()),
    **dict.fromkeys(["regime", "relaxation_note", "stop_reason", "error", "command"], pa.string()),
}
_KEPT = {
    "summary": {},
    "series": {f"series_{name}": _CURVE for name in COLUMNS + MINORITY_COLUMNS},
    "opinions": {"final_opinions": _CURVE, "final_nodes": pa.list_(pa.string())},
}


def column_types(keep: Sequence[str], labels: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    kept = {name: kind for part in keep for name, kind in _KEPT[part].items()}
    return _with_users_columns(STANDARD | kept, labels)


def _with_users_columns(types: dict[str, Any], rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    for name in dict.fromkeys(name for row in rows for name in row if name not in types):
        values = [row[name] for row in rows if row.get(name) is not None]
        if values and isinstance(values[0], np.ndarray):
            types = types | {name: _CURVE}
        else:
            numeric = all(isinstance(value, numbers.Real | np.bool_) for value in values)
            types = types | {name: pa.float64() if numeric else pa.string()}
    return types


def to_table(rows: Sequence[Row], types: dict[str, Any]) -> pa.Table:
    columns = {}
    for name, kind in _with_users_columns(types, rows).items():
        values = [row.get(name) for row in rows]
        if convert := {pa.string(): str, pa.float64(): float}.get(kind):
            values = [None if value is None else convert(value) for value in values]
        columns[name] = pa.array(values, kind)
    return pa.table(columns)
