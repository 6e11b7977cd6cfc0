"""Running a plan into a folder."""

import contextlib
import logging
import os
import tempfile
import time
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from typing import Any

import loky
import pandas as pd

import swaynet
from swaynet._errors import InputError
from swaynet._progress import progress_bar
from swaynet._signals import on_stop
from swaynet.batch._cluster import cluster_executor
from swaynet.batch._job import Executor, SweepContext
from swaynet.batch._local import local_executor
from swaynet.batch._plan import Plan, Run
from swaynet.batch._spec import SpecLike, parse_spec
from swaynet.batch._store import Store
from swaynet.batch._tables import load_runs
from swaynet.model import OpinionModel
from swaynet.parameters.catalogue import last_tick
from swaynet.parameters.parameter import Parameter

WORKERS = Parameter("workers", int, None, "", 1, 1024)
PILOTS = 8
PILOT_SECONDS = 0.2

log = logging.getLogger("swaynet")


def sweep(
    spec: SpecLike,
    out: str | os.PathLike[str] | None = None,
    *,
    model_class: type[OpinionModel] = OpinionModel,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool | str = True,
    by_case: bool = False,
) -> pd.DataFrame:
    """Run an experiment and return a row per run. docs/sweeps.md describes the spec.

    `spec` is a TOML file's path or a dictionary. Results stream to the folder `out`, and a
    second call computes only what is missing there. `scheduler` is a Dask client or a
    scheduler's address; without it, `workers` local processes run (one per core by default).
    `progress` may be the title of the bar. A run that fails has its `error` column set.
    `by_case` is as in `load_runs`.
    """
    plan = Plan(parse_spec(spec, model_class))
    if not by_case:
        mention_repeats(plan, "by_case=True")
    with tempfile.TemporaryDirectory() if out is None else contextlib.nullcontext(out) as folder:
        with open_executor(workers, scheduler) as executor:
            store = run_plan(plan, Path(folder), executor, _title_of_bar(progress))
        if store.n_failed:
            log.warning("%d runs failed. The first error: %s", store.n_failed, store.first_error)
        return load_runs(folder, by_case=by_case)


def _title_of_bar(progress: bool | str) -> str | None:
    if isinstance(progress, str):
        return progress
    return "Runs" if progress else None


def mention_repeats(plan: Plan, option: str) -> None:
    """Warn of parameter sets that repeat, and name the option that gives rows for all."""
    if repeats := len(plan.order) - len(plan.points):
        log.warning(
            "%d of the spec's %d parameter sets repeat an earlier one, and are run only once. "
            "%s gives rows for every one, in the spec's order.", repeats, len(plan.order), option,
        )  # fmt: skip


def count_workers(workers: int | None, scheduler: Any = None) -> int:
    """As many as asked for, or else one for each core."""
    if workers is not None and scheduler is not None:
        raise InputError("Give workers or scheduler, not both: a cluster has its own workers.")
    return WORKERS.check(workers) or loky.cpu_count()


def open_executor(workers: int | None, scheduler: Any) -> AbstractContextManager[Executor]:
    """Local processes, or a Dask cluster if there is a scheduler."""
    n_workers = count_workers(workers, scheduler)
    if callable(scheduler):  # one that is open already, so that several sweeps share its workers
        return contextlib.nullcontext(scheduler)
    return local_executor(n_workers) if scheduler is None else cluster_executor(scheduler)


def run_plan(plan: Plan, folder: Path, executor: Executor, title: str | None) -> Store:
    """Do the runs that the folder lacks. Without a title there is no progress bar."""
    store = Store(folder, plan)
    if opaque := plan.fingerprint.opaque:
        log.warning("Your code holds a %s, so this sweep cannot be resumed.", opaque[0])
    with on_stop(), store.writing():
        done = store.n_done
        with (
            progress_bar(title or "", plan.n_runs, done, show=bool(title)) as show,
            contextlib.closing(executor(_context(plan), store.pending())) as arrivals,
        ):
            for rows in arrivals:
                store.add(rows)
                done += len(rows)
                show(done)
    return store


def _context(plan: Plan) -> SweepContext:
    return SweepContext(
        plan.model_class, plan.model_name, plan.shared, plan.spec.keep, swaynet.__version__
    )


def estimate_seconds(store: Store) -> float:
    """Processor time for the pending runs, from the start of a few. It counts caps in full."""
    plan, left = store.plan, store.plan.n_runs - store.n_done
    sampled = min(left, len(plan.points))
    # An odd stride does not fall in step with the common grid sizes.
    pilots = list(islice(store.pending(), 0, sampled, sampled // PILOTS | 1))
    context = _context(plan)
    if not pilots:
        return 0.0
    context.build(pilots[0]).run(1)  # loads the compiled code
    return left * sum(_time_run(context, run) for run in pilots) / len(pilots)


def _time_run(context: SweepContext, run: Run) -> float:
    """The seconds that a whole run would take, to judge by its start."""
    began = time.perf_counter()
    model = context.build(run)
    built, cap = time.perf_counter(), last_tick(model.parameters) or 0
    while model.tick < cap and time.perf_counter() - built < PILOT_SECONDS:
        model.run(min(max(model.tick, model.leap_used), cap - model.tick))
    return built - began + (time.perf_counter() - built) * cap / max(model.tick, 1)
