"""Runs on Dask. Everything travels through the scheduler, so no file system is shared."""

import contextlib
import functools
import logging
import queue
import threading
from asyncio import CancelledError
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import cloudpickle

from swaynet._errors import InputError, quote
from swaynet._pickling import loads_apart
from swaynet.batch._job import Arrivals, Executor, SweepContext, execute
from swaynet.batch._plan import Run
from swaynet.batch._rows import Row, failed
from swaynet.batch._shipping import pickle_with_code
from swaynet.batch._stalls import Stalled, StallWatch

if TYPE_CHECKING:
    from distributed import Client

CONNECT_SECONDS = 15
QUEUE = 3
_NOISY = ("distributed", "distributed.client", "tornado.application")
_LOST = "The Dask scheduler was lost. Finished runs are kept: run the sweep again to resume."


@contextlib.contextmanager
def cluster_executor(scheduler: Any) -> Iterator[Executor]:
    """Takes an address, or the caller's own client, which stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask: install swaynet's `cluster` extra."
        ) from None
    if isinstance(scheduler, Client):
        yield functools.partial(_run_all, scheduler)
        return
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {quote(scheduler)}: {error}") from None
    # Losing the scheduler would fill the screen with Dask's own tracebacks.
    levels = {log: log.level for log in map(logging.getLogger, _NOISY)}
    for log in levels:
        log.setLevel(logging.CRITICAL)
    try:
        yield functools.partial(_run_all, client)
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=CONNECT_SECONDS)
        for log, level in levels.items():
            log.setLevel(level)


def _run_all(client: "Client", context: SweepContext, runs: Iterator[Run]) -> Arrivals:
    """`_stream`, with one plain error for all the ways of losing the scheduler."""
    from distributed.comm import CommClosedError

    try:
        yield from _stream(client, pickle_with_code(context), runs)
    except Stalled:
        raise
    except (Exception, CancelledError) as error:
        if client.status == "running" and not isinstance(error, CommClosedError | OSError):
            raise
        raise OSError(_LOST) from None


def _stream(client: "Client", context: bytes, runs: Iterator[Run]) -> Arrivals:
    """Keep a few runs queued for each of the cluster's threads, and yield their rows."""
    # A task and not scattered data, so that the scheduler can remake it when a worker is lost.
    shared = client.submit(ContextsByThread, context, pure=False)
    running: dict[Any, Run] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    watch = StallWatch(client)

    def submit(run: Run) -> None:
        future = client.submit(_execute, shared, cloudpickle.dumps(run), pure=False)
        running[future] = run
        future.add_done_callback(finished.put)

    try:
        while True:
            room = QUEUE * max(sum(client.nthreads().values()), 1) - len(running)
            for run in islice(runs, max(room, 0)):
                submit(run)
            if not running:
                return
            arrived = [future for future in _arrivals(finished) if future in running]
            stranded = watch.stranded_tasks(has_news=bool(arrived))
            for future in [future for future in running if future.key in stranded]:
                submit(running.pop(future))  # the scheduler gives it to a worker that is running
                future.release()
            yield [_row(future, running.pop(future)) for future in arrived]
    finally:
        for future in running:
            future.release()


def _arrivals(finished: queue.SimpleQueue[Any]) -> list[Any]:
    """All that are there, after waiting up to a second for the first."""
    arrived = []
    with contextlib.suppress(queue.Empty):
        arrived.append(finished.get(timeout=1))
        while True:
            arrived.append(finished.get_nowait())
    return arrived


class ContextsByThread:
    """A worker's threads run side by side, so each needs its own copy of the user's code."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._contexts: dict[int, SweepContext] = {}

    def own(self) -> SweepContext:
        """The calling thread's context."""
        thread = threading.get_ident()
        if thread not in self._contexts:
            self._contexts[thread] = loads_apart(self._pickled)
        return self._contexts[thread]

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return ContextsByThread, (self._pickled,)


def _execute(contexts: ContextsByThread, run: bytes) -> Row:
    # The run is pickled so that Dask does not search its values for tasks and keys.
    return execute(contexts.own(), cloudpickle.loads(run))


def _row(future: Any, run: Run) -> Row:
    """A finished task's row, or a failed one if the task itself has raised."""
    try:
        return future.result()
    except Exception as error:
        # Unless the task itself has failed, it was the fetching of its result that did.
        if future.client.status != "running" or future.status != "error":
            raise OSError(_LOST) from None
        return failed(run, f"{type(error).__name__}: {error}")
    finally:
        future.release()
