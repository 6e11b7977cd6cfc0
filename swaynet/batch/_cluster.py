"""Runs on Dask. Everything travels through the scheduler, so no file system is shared."""

import contextlib
import functools
import importlib.metadata
import inspect
import queue
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import cloudpickle

from swaynet._errors import InputError, quote
from swaynet.batch._job import Context, Executor, Row, execute, failed
from swaynet.batch._plan import Run

CONNECT_SECONDS = 15
QUEUE = 3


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
    with client:
        yield functools.partial(_run_all, client)


def _run_all(client: Any, context: Context, runs: Iterator[Run]) -> Iterator[list[Row]]:
    # A task and not scattered data, so that the scheduler can remake it when a worker is lost.
    shared = client.submit(cloudpickle.loads, _pickle_with_code(context), pure=False)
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
        if future.client.status != "running":
            raise OSError("The Dask scheduler was lost. Run the sweep again to resume.") from error
        return failed(run, f"{type(error).__name__}: {error}")
    finally:
        future.release()


def _pickle_with_code(context: Context) -> bytes:
    """Include the code of the user's own modules, which workers cannot import."""
    installed = {*importlib.metadata.packages_distributions(), *sys.stdlib_module_names, "swaynet"}
    names = set(_module_names([context.model_class, *context.shared]))
    own = [sys.modules[n] for n in names & set(sys.modules) if n.partition(".")[0] not in installed]
    with contextlib.ExitStack() as undo:
        for module in own:
            cloudpickle.register_pickle_by_value(module)
            undo.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(context)


def _module_names(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, Mapping):
            yield from _module_names(value.values())
        elif inspect.isclass(value):
            yield from (cls.__module__ for cls in value.__mro__)
        elif inspect.isfunction(value):
            yield value.__module__
