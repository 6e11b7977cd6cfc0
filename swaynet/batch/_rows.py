"""A run's row in a sweep's table: its parameters, its results, and what it was asked to keep."""

import contextlib
import numbers
import sys
from collections.abc import Iterable
from typing import Any

import mesa
import numpy as np
import pandas as pd

from swaynet.batch._plan import Run
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import summarise
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.giving_way import NEWER_COLUMNS, own_keywords
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import ALL_DEFAULTS

Row = dict[str, Any]

RENAMED = "reported_"  # goes before a reporter's name if the table needs that for itself
# These are no columns, but notes for whoever stores the row.
UNKEPT, OPENED, IDLE = "unkept series", "opened files", "idle settings"
_TAKEN = ("error", "command", "case", "runs", "failed", "sigma_x", "reseeded")
_TAKEN_STARTS = ("series_", "final_opinions", "final_nodes", "share_consensus", "share_polarised")


def failed(run: Run, error: str) -> Row:
    """The row of a run that has no results."""
    return _identification(run) | {"error": error}


def finished(run: Run, model: OpinionModel, model_name: str | None, keep: tuple[str, ...]) -> Row:
    """The row of a model that has run. `model_name` is as `--model` takes it."""
    catalogue = parts_of(model).arguments.catalogue
    # Reporters come in below, where one that clashes with a column is renamed.
    summary = (
        summarise(model, with_own=False) if catalogue.reporters_are_measures else model.summary()
    )
    row: Row = (
        model.parameters | parts_of(model).clock.first_values | _identification(run) | summary
    )
    row |= {name: as_text(value) for name, value in row.items() if isinstance(value, tuple)}
    if _has_a_command(type(model), model_name, run.point.labels, catalogue):
        row["command"] = catalogue.command_for(run.point.labels, run.seed, model_name)
    _add_reporters(row, model, run.point.labels, keeps_series="series" in keep)
    if "opinions" in keep:
        row |= _final_opinions(model)
    return row


def _identification(run: Run) -> Row:
    return run.point.labels | {"point": run.point.id, "replicate": run.replicate, "seed": run.seed}


def _has_a_command(cls: type, model_name: str | None, labels: Row, catalogue: Catalogue) -> bool:
    """Whether flags can say all that sets this run apart."""
    if cls is not OpinionModel and (not model_name or own_keywords(cls, OpinionModel)):
        return False
    is_data = any(
        str(labels.get(name)).startswith("<") for name in ("network", "opinions", "traits")
    )
    return not is_data and all(name in catalogue or "." in name for name in labels)


def _add_reporters(row: Row, model: OpinionModel, labels: Row, keeps_series: bool) -> None:
    """Add each model reporter's last value, and if asked for, all its values."""
    own = parts_of(model).history.collector
    reported = {*own.model_vars, *model.datacollector.model_vars}
    # A reporter keeps a name that swaynet has taken since its first release.
    for name in NEWER_COLUMNS & (reported - labels.keys()):
        row.pop(name, None)
    taken, n_rows = {*row, *_TAKEN}, len(own.model_vars["tick"])
    for collector in dict.fromkeys([own, model.datacollector]):
        for name, values in collector.model_vars.items():
            clashes = name in taken or name.startswith(_TAKEN_STARTS)
            is_there = _reads_attribute(collector, name, model) and name in row
            column = RENAMED + name if clashes and not is_there else name
            row.setdefault(column, _cell(values[-1] if values else None))
            if keeps_series:
                _add_series(row, name, column, values, n_rows)


def _reads_attribute(collector: mesa.DataCollector, name: str, model: OpinionModel) -> bool:
    """Whether the reporter is just the model's attribute of the same name."""
    return collector.model_reporters.get(name) == name and hasattr(model, name)


def _add_series(row: Row, name: str, column: str, values: list, n_rows: int) -> None:
    """Add a reporter's values over time, or a note that they cannot be kept."""
    missing = n_rows - len(values)  # a collector that replaced the model's may begin a step later
    if missing in (0, 1) and (curve := _series([None] * missing + values)) is not None:
        row.setdefault(f"series_{name if name in ALL_DEFAULTS else column}", curve)
    else:
        row.setdefault(UNKEPT, []).append(name)


def _final_opinions(model: OpinionModel) -> Row:
    """Or the entries of the state, and the nodes' labels unless they are just 0 to n − 1."""
    society = parts_of(model).society
    traits = society.traits
    final = traits.flat_columns(traits.state) if traits.state else {"opinions": model.opinions}
    columns: Row = {f"final_{name}": values.astype(float) for name, values in final.items()}
    if not isinstance(society.labels, range):
        columns["final_nodes"] = list(map(str, model.nodes))
    return columns


def _series(values: list) -> np.ndarray | list[str | None] | None:
    """Numbers, or text if any value is. None if one is neither."""
    if not all(isinstance(value, numbers.Real | np.bool_ | str | None) for value in values):
        return None
    if not any(isinstance(value, str) for value in values):
        return np.array(values, np.float64)
    return as_texts(values)


def as_texts(values: Iterable[str | float | None]) -> list[str | None]:
    """A series with text in it, whose numbers become text too."""
    return [value if isinstance(value, str | None) else repr(float(value)) for value in values]


def _cell(value: object) -> object:
    """A reporter's last value, whole: a number, a row of numbers, or text."""
    if isinstance(value, numbers.Real | np.bool_ | str | None):
        return value
    if isinstance(value, list | tuple | np.ndarray | pd.Series):
        with contextlib.suppress(ValueError):  # rows of unequal length
            if (array := np.asarray(value)).ndim == 1 and array.dtype.kind in "biuf":
                return array.astype(np.float64)
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        value = value.tolist() if isinstance(value, np.ndarray) else value.to_dict()
    with np.printoptions(threshold=sys.maxsize):
        return str(value)
