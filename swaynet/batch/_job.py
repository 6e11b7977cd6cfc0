"""One run of a sweep, as a worker does it."""

import contextlib
import copy
import functools
import numbers
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import swaynet
from swaynet.batch._isolation import Isolation
from swaynet.batch._opened_files import noting_files
from swaynet.batch._plan import Run, Shared
from swaynet.io.inputs import Inputs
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


@dataclass(frozen=True)
class Context:
    """What all runs of a sweep have in common."""

    model_class: type[OpinionModel]
    model_name: str | None  # as --model takes it
    shared: list[Any]
    keep: tuple[str, ...]
    version: str

    def build(self, run: Run) -> OpinionModel:
        if self.version != swaynet.__version__:
            raise RuntimeError(f"a worker has swaynet {swaynet.__version__}, not {self.version}")
        self._isolation.reset()
        arguments = {
            name: self._own_copy(value) if isinstance(value, Shared) else value
            for name, value in run.point.arguments.items()
        }
        model = self.model_class(**arguments, rng=run.seed)  # type: ignore[arg-type]
        parts_of(model).engine.threads = 1  # the other cores have runs of their own
        return model

    def _own_copy(self, shared: Shared) -> object:
        value = self.shared[shared.place]
        return value if isinstance(value, Inputs) else copy.deepcopy(value)

    @functools.cached_property
    def has_users_code(self) -> bool:
        is_data = (isinstance(value, Inputs) for value in self.shared)
        return not self.model_class.__module__.startswith("swaynet.") or not all(is_data)

    @functools.cached_property
    def _isolation(self) -> Isolation:
        return Isolation([self.model_class, *self.shared])


Arrivals = Generator[list[Row], None, None]  # as they come, and at least once a second
Executor = Callable[[Context, Iterator[Run]], Arrivals]  # does the runs


def execute(context: Context, run: Run) -> Row:
    try:
        with noting_files(context.has_users_code) as opened:
            model = context.build(run)
            model.run()
            row = _results(context, run, model)
        return row | {OPENED: opened, IDLE: parts_of(model).notes}
    except (Exception, SystemExit) as error:  # a user's class may raise anything
        return failed(run, f"{type(error).__name__}: {error}")


def failed(run: Run, error: str) -> Row:
    return _identification(run) | {"error": error}


def _identification(run: Run) -> Row:
    return run.point.labels | {"point": run.point.id, "replicate": run.replicate, "seed": run.seed}


def _results(context: Context, run: Run, model: OpinionModel) -> Row:
    catalogue = parts_of(model).arguments.catalogue
    summary = summarise(model, with_own=False) if catalogue.is_custom else model.summary()
    row: Row = (
        model.parameters | parts_of(model).clock.first_values | _identification(run) | summary
    )
    row |= {name: as_text(value) for name, value in row.items() if isinstance(value, tuple)}
    if _has_a_command(context, run, row, catalogue):
        row["command"] = catalogue.command_for(run.point.labels, run.seed, context.model_name)
    own = parts_of(model).history.collector
    # A reporter keeps a name that swaynet has taken since its first release.
    for name in NEWER_COLUMNS & {*own.model_vars, *model.datacollector.model_vars} - {
        *run.point.labels
    }:
        row.pop(name, None)
    taken = {*row, *_TAKEN}
    for collector in dict.fromkeys([own, model.datacollector]):
        for name, values in collector.model_vars.items():
            is_attribute = collector.model_reporters.get(name) == name and hasattr(model, name)
            clashes = name in taken or name.startswith(_TAKEN_STARTS)
            column = RENAMED + name if clashes and not (is_attribute and name in row) else name
            row.setdefault(column, _cell(values[-1] if values else None))
            # A collector that replaced the model's own may have begun a step later.
            missing = len(own.model_vars["tick"]) - len(values)
            if "series" not in context.keep:
                continue
            if missing in (0, 1) and (curve := _series([None] * missing + values)) is not None:
                row.setdefault(f"series_{name if name in ALL_DEFAULTS else column}", curve)
            else:
                row.setdefault(UNKEPT, []).append(name)
    if "opinions" in context.keep:
        traits = parts_of(model).society.traits
        final = traits.flat_columns(traits.state) if traits.state else {"opinions": model.opinions}
        row |= {f"final_{name}": values.astype(float) for name, values in final.items()}
        if not isinstance(parts_of(model).society.labels, range):
            row["final_nodes"] = list(map(str, model.nodes))
    return row


def _has_a_command(context: Context, run: Run, row: Row, catalogue: Catalogue) -> bool:
    """Whether flags can say all that sets this run apart."""
    cls, labels = context.model_class, run.point.labels
    if cls is not OpinionModel and not (context.model_name and not own_keywords(cls, OpinionModel)):
        return False
    is_data = any(
        str(labels.get(name)).startswith("<") for name in ("network", "opinions", "traits")
    )
    return not is_data and all(name in catalogue or "." in name for name in labels)


def _series(values: list) -> np.ndarray | list[str | None] | None:
    """Numbers, or text if any value is. None if one is neither."""
    if not all(isinstance(value, numbers.Real | np.bool_ | str | None) for value in values):
        return None
    if not any(isinstance(value, str) for value in values):
        return np.array(values, np.float64)
    return as_texts(values)


def as_texts(values: Iterable[str | float | None]) -> list[str | None]:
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
