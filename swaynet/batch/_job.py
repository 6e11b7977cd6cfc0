"""One run of a sweep, as a worker does it."""

import numbers
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import swaynet
from swaynet._parameters import ALL_DEFAULTS, as_text, command_for
from swaynet.batch._plan import Run, Shared
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of

Row = dict[str, Any]


@dataclass(frozen=True)
class Context:
    """What all runs of a sweep have in common."""

    model_class: type[OpinionModel]
    shared: list[Any]
    keep: tuple[str, ...]
    version: str

    def build(self, run: Run) -> OpinionModel:
        if self.version != swaynet.__version__:
            raise RuntimeError(f"a worker has swaynet {swaynet.__version__}, not {self.version}")
        arguments = {
            name: self.shared[value.place] if isinstance(value, Shared) else value
            for name, value in run.point.arguments.items()
        }
        model = self.model_class(**arguments, rng=run.seed)
        parts_of(model).engine.threads = 1  # the other cores have runs of their own
        return model


# Does the runs, yielding rows as they arrive and at least once a second.
Executor = Callable[[Context, Iterator[Run]], Iterator[list[Row]]]


def execute(context: Context, run: Run) -> Row:
    try:
        model = context.build(run)
        model.run()
        return _results(context, run, model)
    except Exception as error:  # a user's class may raise anything
        return failed(run, f"{type(error).__name__}: {error}")


def failed(run: Run, error: str) -> Row:
    return ALL_DEFAULTS | _identification(run) | {"error": error}


def _identification(run: Run) -> Row:
    return run.point.labels | {"point": run.point.id, "replicate": run.replicate, "seed": run.seed}


def _results(context: Context, run: Run, model: OpinionModel) -> Row:
    columns = model.datacollector.model_vars
    row = model.parameters | _identification(run) | model.summary()
    if row["controller_opinions"] is not None:
        row["controller_opinions"] = as_text(row["controller_opinions"])
    repeatable = (
        context.model_class is OpinionModel and run.point.labels.keys() <= ALL_DEFAULTS.keys()
    )
    if repeatable and not any(str(row[name]).startswith("<") for name in ("network", "opinions")):
        row["command"] = command_for(ALL_DEFAULTS | run.point.labels, run.seed)
    for name, values in columns.items():
        numeric = all(isinstance(value, numbers.Real | np.bool_ | None) for value in values)
        row.setdefault(name, values[-1] if numeric else str(values[-1]))
        if "series" in context.keep and numeric:
            row[f"series_{name}"] = np.array(values, np.float64)
    if "opinions" in context.keep:
        row["final_opinions"] = model.opinions
        if not isinstance(parts_of(model).society.labels, range):
            row["final_nodes"] = list(map(str, model.nodes))
    return row
