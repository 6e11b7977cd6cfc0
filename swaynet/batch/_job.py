"""One run of a sweep, as a worker does it."""

import copy
import functools
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

import swaynet
from swaynet.batch._isolation import Isolation
from swaynet.batch._opened_files import noting_files
from swaynet.batch._plan import Run
from swaynet.batch._points import Shared
from swaynet.batch._rows import IDLE, OPENED, Row, failed, finished
from swaynet.io.inputs import Inputs
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of


@dataclass(frozen=True)
class SweepContext:
    """What all runs of a sweep have in common."""

    model_class: type[OpinionModel]
    model_name: str | None  # as --model takes it
    shared: list[object]
    keep: tuple[str, ...]
    version: str

    def build(self, run: Run) -> OpinionModel:
        """The run's model at tick 0, untouched by what earlier runs did to the user's data."""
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
        """A copy that the run may change. Networks and opinions are only read."""
        value = self.shared[shared.place]
        return value if isinstance(value, Inputs) else copy.deepcopy(value)

    @functools.cached_property
    def has_users_code(self) -> bool:
        """Whether a run may call anything but swaynet's own code."""
        is_data = (isinstance(value, Inputs) for value in self.shared)
        return not self.model_class.__module__.startswith("swaynet.") or not all(is_data)

    @functools.cached_property
    def _isolation(self) -> Isolation:
        return Isolation([self.model_class, *self.shared])


Arrivals = Generator[list[Row], None, None]  # as they come, and at least once a second
Executor = Callable[[SweepContext, Iterator[Run]], Arrivals]  # does the runs


def execute(context: SweepContext, run: Run) -> Row:
    """Do one run and return its row, which holds the error if it has failed."""
    try:
        with noting_files(context.has_users_code) as opened:
            model = context.build(run)
            model.run()
            row = finished(run, model, context.model_name, context.keep)
        return row | {OPENED: opened, IDLE: parts_of(model).notes}
    except (Exception, SystemExit) as error:  # a user's class may raise anything
        return failed(run, f"{type(error).__name__}: {error}")
