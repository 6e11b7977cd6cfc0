"""Runs of a model's copies, in which one controller has other targets.

All start from the model as it is. Copies with one seed share their leaps and their noise.
"""

import copy
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

import numba

from swaynet._ownership import is_ours
from swaynet.agents._classes import is_own
from swaynet.engine.links import changes, room
from swaynet.model import _settings
from swaynet.model._parts import parts_of
from swaynet.society.start import stream_for

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Task = TypeVar("Task")
Result = TypeVar("Result")
Targets = tuple[int, ...]

# Each has seeds of its own, so that no list is judged by the runs that it came from.
PLANNING, CHOOSING, REPORTING = range(3)


class _Stopped(Exception):
    pass


class Rehearsal:
    """`controller` is a node's index. Any other controller keeps its links."""

    def __init__(
        self, model: "OpinionModel", controller: int, ticks: int, on_run: Callable[[], object]
    ) -> None:
        self.controller, self.ticks, self._on_run = controller, ticks, on_run
        self._seed, self._stop = model.seed, threading.Event()
        self._first = first = copy.deepcopy(model)
        parts = parts_of(first)
        self.message = float(parts.society.nodes.opinions[controller])
        parts.society.nodes.active[parts.society.n_agents :] = False
        parts.engine.enlist()
        parts.engine.leaps_for_controllers = False
        _settings.configure(parts.engine, parts.choices.values)
        rows = {} if is_own(type(model), "step") else {"ticks_per_step": parts.clock.tick + ticks}
        with warnings.catch_warnings(action="ignore"):
            first.update(until_stationary=False, max_ticks=None, controller_horizon=1, **rows)
        # The user's code may share what it likes between its models.
        is_plain = is_ours(type(model)) and not parts.roster.has_own_classes
        self._threads = (
            numba.config.NUMBA_NUM_THREADS if is_plain and parts.engine.threads == 1 else 1
        )

    def seeds(self, purpose: int, count: int) -> list[int]:
        return stream_for(self._seed, 8, purpose).integers(2**48, size=count).tolist()

    def copy(self, seed: int, targets: Targets, horizon: int | None = None) -> "OpinionModel":
        """With a horizon, the controller moves its links from there."""
        twin = copy.deepcopy(self._first)
        twin.reset_rng(seed)
        parts = parts_of(twin)
        present = parts.society.targets(self.controller).tolist()
        if not targets:  # D stays as it is, so that the runs differ in nothing else
            room.loosen(parts.engine.state)
            changes.silence(parts.engine.state, self.controller)
        dropped, added = sorted({*present} - {*targets}), sorted({*targets} - {*present})
        for old, new in zip(dropped, added, strict=False):
            parts.engine.move(self.controller, old, new)
        if horizon:
            parts.society.nodes.active[self.controller] = True
            parts.engine.enlist()
            twin.update(controller_horizon=horizon)
        return twin

    def run(self, twin: "OpinionModel", ticks: int) -> None:
        twin.run(ticks, progress=self._stop_if_asked)

    def _stop_if_asked(self, _: int) -> None:
        if self._stop.is_set():
            raise _Stopped

    def final_mean(self, seed: int, targets: Targets, horizon: int | None = None) -> float:
        self.run(twin := self.copy(seed, targets, horizon), self.ticks)
        return twin.mean_opinion

    def each(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
        """A run for each task, on all cores. Ctrl-C stops them all."""
        results = []
        # The model itself has given any warnings.
        with warnings.catch_warnings(action="ignore"), ThreadPoolExecutor(self._threads) as pool:
            try:
                for result in (pool.map if self._threads > 1 else map)(work, tasks):
                    results.append(result)
                    self._on_run()
            except BaseException:
                self._stop.set()
                pool.shutdown(cancel_futures=True)
                raise
        return results
