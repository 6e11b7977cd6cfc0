"""Runs on Dask. Everything travels through the scheduler, so no file system is shared."""

import contextlib
import functools
import logging
import queue
from asyncio import CancelledError
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import cloudpickle

from swaynet._errors import InputError, quote
from swaynet.batch._job import Context, Executor, Row, execute, failed
from swaynet.batch._plan import Run
from swaynet.batch._shipping import pickle_with_code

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


def _run_all(client: "Client", context: Context, runs: Iterator[Run]) -> Iterator[list[Row]]:
    from distributed.comm import CommClosedError

    try:
        yield from _stream(client, pickle_with_code(context), runs)
    except (Exception, CancelledError) as error:
        if client.status == "running" and not isinstance(error, CommClosedError | OSError):
            raise
        raise OSError(_LOST) from None


def _stream(client: "Client", context: bytes, runs: Iterator[Run]) -> Iterator[list[Row]]:
    # A task and not scattered data, so that the scheduler can remake it when a worker is lost.
    shared = client.submit(cloudpickle.loads, context, pure=False)
    running: dict[Any, Run] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    try:
        while True:
            room = QUEUE * max(sum(client.nthreads().values()), 1) - len(running)
            for run in islice(runs, max(room, 0)):
                future = client.submit(_execute, shared, cloudpickle.dumps(run), pure=False)
                running[future] = run
                future.add_done_callback(finished.put)
            if not running:
                return
            arrived = []
            with contextlib.suppress(queue.Empty):
                arrived.append(finished.get(timeout=1))
                while True:
                    arrived.append(finished.get_nowait())
            yield [_row(future, running.pop(future)) for future in arrived]
    finally:
        for future in running:
            future.release()


def _execute(context: Context, run: bytes) -> Row:
    # The run is pickled so that Dask does not search its values for tasks and keys.
    return execute(context, cloudpickle.loads(run))


def _row(future: Any, run: Run) -> Row:
    try:
        return future.result()
    except Exception as error:
        if future.client.status != "running" or future.cancelled():
            raise OSError(_LOST) from None
        return failed(run, f"{type(error).__name__}: {error}")
    finally:
        future.release()
