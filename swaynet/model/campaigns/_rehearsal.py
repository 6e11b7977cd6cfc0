"""Runs of a model's copies, in which one controller has other targets.

All start from the model as it is. Copies with one seed share their leaps and their noise.
"""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

import numba

from swaynet._ownership import is_ours
from swaynet._quiet import no_warnings
from swaynet.engine.links import changes, room
from swaynet.model import _mesa, _settings
from swaynet.model._copies import independent_copy
from swaynet.model._parts import parts_of
from swaynet.society.start import stream_for

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Task = TypeVar("Task")
Result = TypeVar("Result")
TargetList = tuple[int, ...]

# Each has seeds of its own, so that no list is judged by the runs that it came from.
PLANNING, CHOOSING, REPORTING = range(3)


class _Stopped(Exception):
    """Ends a thread's run, after another has failed or Ctrl-C was pressed."""


class Rehearsal:
    """Makes and runs the copies. `controller` is a node's index. Others keep their links."""

    def __init__(
        self, model: "OpinionModel", controller: int, ticks: int, on_run: Callable[[], object]
    ) -> None:
        self.controller, self.ticks, self._on_run = controller, ticks, on_run
        self._seed, self._stop = model.seed, threading.Event()
        self._first = first = independent_copy(model)
        parts = parts_of(first)
        self.message = float(parts.society.nodes.opinions[controller])
        parts.society.nodes.active[parts.society.n_agents :] = False
        parts.engine.enlist()
        parts.engine.leaps_for_controllers = False
        _settings.configure(parts.engine, parts.arguments.values)
        with no_warnings():
            first.update(controller_horizon=1, **_running_for(first, ticks))
        first.running = parts.stepper.always_heeds_stops = True
        # The user's code may share what it likes between its models.
        is_plain = is_ours(type(model)) and not parts.roster.has_own_classes
        self._threads = (
            numba.config.NUMBA_NUM_THREADS if is_plain and parts.engine.threads == 1 else 1
        )

    def seeds(self, purpose: int, count: int) -> list[int]:
        """For PLANNING, CHOOSING or REPORTING. They follow from the model's seed."""
        return stream_for(self._seed, 8, purpose).integers(2**48, size=count).tolist()

    def copy(self, seed: int, targets: TargetList, horizon: int | None = None) -> "OpinionModel":
        """With a horizon, the controller moves its links from there."""
        duplicate = independent_copy(self._first)
        parts = parts_of(duplicate)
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
            duplicate.update(controller_horizon=horizon)
        # This takes the first row again, before a reporter could use up a draw.
        parts_of(duplicate)
        duplicate.reset_rng(seed)
        return duplicate

    def run(self, duplicate: "OpinionModel") -> None:
        """To the campaign's end, unless the model's own code turns `running` off before."""
        duplicate.run(self.ticks, progress=self._stop_if_asked)

    def _stop_if_asked(self, _: int) -> None:
        if self._stop.is_set():
            raise _Stopped

    def final_mean(self, seed: int, targets: TargetList, horizon: int | None = None) -> float:
        """X at the end of one run with these targets."""
        self.run(duplicate := self.copy(seed, targets, horizon))
        return duplicate.mean_opinion

    def each(self, work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
        """A run for each task, on all cores. Ctrl-C stops them all."""
        results = []
        work = no_warnings()(work)  # the model itself gives any that its runs would
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                outcomes = pool.map(work, tasks) if self._threads > 1 else map(work, tasks)
                for result in outcomes:
                    results.append(result)
                    self._on_run()
            except BaseException:
                self._stop.set()
                pool.shutdown(cancel_futures=True)
                raise
        return results


def _running_for(model: "OpinionModel", ticks: int) -> dict[str, object]:
    """The fewest changes of parameters with which it runs that long, and no slower than need be."""
    end, changes = model.tick + ticks, dict[str, object](until_stationary=False)
    if model.max_ticks is not None and model.max_ticks < end:
        changes["max_ticks"] = None
    if not _has_users_code(model):
        changes["ticks_per_step"] = end
    return changes


def _has_users_code(model: "OpinionModel") -> bool:
    """Such code may count the steps or read the rows. Ours does not, and nor do the classics."""
    parts = parts_of(model)
    code = parts.arguments.code
    reporters = [*(code.model_reporters or {}).values(), *(code.agent_reporters or {}).values()]
    classes = {type(model), *map(type, parts.roster.made)}
    attributes = [
        value for name, value in vars(model).items() if name not in ("step", "_user_step")
    ]
    attributes += [value for _, own in parts.roster.own_attributes() for value in own.values()]
    return (
        not all(cls.__module__.startswith("swaynet.") for cls in classes)
        or not all(isinstance(reporter, str) for reporter in reporters)
        or any(map(callable, attributes))
        or parts.stepper.collector is not None
        or _mesa.has_events(model)
    )
