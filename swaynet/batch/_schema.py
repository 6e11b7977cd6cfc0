"""The columns of a sweep's table. Only a reporter's type depends on which runs a file holds."""

import numbers
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pyarrow as pa

from swaynet.batch._plan import Plan
from swaynet.batch._rows import Row, as_texts
from swaynet.model.measures import COLUMNS, MINORITY_COLUMNS
from swaynet.parameters.giving_way import NEWER_PARAMETERS
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import PARAMETERS

Types = dict[str, pa.DataType]

_TYPES = {int: pa.int64(), float: pa.float64(), bool: pa.bool_()}
_CURVE, _TEXTS = pa.list_(pa.float64()), pa.list_(pa.string())


def _usual_type(parameter: Parameter) -> pa.DataType:
    return pa.string() if parameter.words else _TYPES.get(parameter.kind, pa.string())


STANDARD = {
    "point": pa.string(),
    "replicate": pa.int64(),
    "seed": pa.int64(),
    **{n: _usual_type(p) for n, p in PARAMETERS.items() if n not in NEWER_PARAMETERS},
    **dict.fromkeys(["tick", "n_links", "n_clusters", "leap_used"], pa.int64()),
    **dict.fromkeys(
        ["spread", "mean_opinion", "stationary_spread", "relaxation_time"], pa.float64()
    ),
    **dict.fromkeys(["acceptance_rate", *MINORITY_COLUMNS], pa.float64()),
    **dict.fromkeys(
        [
            "regime",
            "relaxation_note",
            "intensity_note",
            "reseeded",
            "stop_reason",
            "error",
            "command",
        ],
        pa.string(),
    ),
}
_KEPT = {
    "summary": {},
    "series": {f"series_{name}": _CURVE for name in COLUMNS + MINORITY_COLUMNS},
    "opinions": {"final_opinions": _CURVE, "final_nodes": _TEXTS},
}


def column_types(plan: Plan) -> Types:
    """Of all columns that are known before any run."""
    labels, catalogue = [point.labels for point in plan.points.values()], plan.catalogue
    kept = {name: kind for part in plan.spec.keep for name, kind in _KEPT[part].items()}
    # A newer parameter's name may be a subclass's own keyword, of any type.
    newer = {*NEWER_PARAMETERS - plan.own_names - plan.reporter_names(), *catalogue.own_names}
    types = STANDARD | {n: _usual_type(p) for n, p in catalogue.items() if n in newer} | kept
    return _with_users_columns(types, labels)


def _with_users_columns(types: Types, rows: Sequence[Mapping[str, object]]) -> Types:
    """Add a type for each other column in these rows, to suit its values."""
    for name in dict.fromkeys(name for row in rows for name in row if name not in types):
        types = types | {name: _common({_type_of(row.get(name)) for row in rows})}
    return types


def _type_of(value: object) -> pa.DataType:
    if value is None or isinstance(value, numbers.Real | np.bool_):
        return pa.null() if value is None else pa.float64()
    return {np.ndarray: _CURVE, list: _TEXTS}.get(type(value), pa.string())


def _common(kinds: set[pa.DataType]) -> pa.DataType:
    """Text can hold whatever else does not agree."""
    kinds = kinds - {pa.null()}
    if not kinds:
        return pa.null()
    if len(kinds) == 1:
        return kinds.pop()
    return _TEXTS if kinds == {_CURVE, _TEXTS} else pa.string()


def common_types(schemas: Iterable[pa.Schema]) -> Types:
    """For each column, the type that can hold it in all these files."""
    kinds = defaultdict(set)
    for schema in schemas:
        for field in schema:
            is_list = pa.types.is_list(field.type)
            kinds[field.name].add(pa.list_(field.type.value_type) if is_list else field.type)
    return {name: _common(found) for name, found in kinds.items()}


def with_types(table: pa.Table, types: Types, adds_missing: bool = False) -> pa.Table:
    """The table with its columns converted, and if asked, the missing ones added empty."""
    if adds_missing:
        for name in [name for name in types if name not in table.column_names]:
            table = table.append_column(name, pa.nulls(len(table), types[name]))
    for place, field in enumerate(table.schema):
        if field.type != (kind := types[field.name]):
            table = table.set_column(place, field.name, _column(table[place].to_pylist(), kind))
    return table


def _column(values: list, kind: pa.DataType) -> pa.Array:
    if convert := {pa.string(): _as_text, pa.float64(): float, _TEXTS: as_texts}.get(kind):
        values = [None if value is None else convert(value) for value in values]
    return pa.array(values, kind)


def _as_text(value: object) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return str(value)


def to_table(rows: Sequence[Row], types: Types) -> pa.Table:
    types = _with_users_columns(types, rows)
    return pa.table({n: _column([row.get(n) for row in rows], kind) for n, kind in types.items()})
