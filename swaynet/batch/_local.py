"""Runs on this machine's cores."""

import contextlib
import functools
import os
import pickle
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

import cloudpickle
import loky
import psutil

from swaynet._streams import tolerate_dead_streams
from swaynet.batch._job import Arrivals, Executor, SweepContext, execute
from swaynet.batch._plan import Run
from swaynet.batch._rows import Row, failed
from swaynet.batch._shipping import pickle_with_code
from swaynet.jit import cache, notice
from swaynet.model.arguments import IdleSetting

# One run in progress and one waiting, so that a worker never idles.
QUEUE = 2
TRIES = 3
# Each worker has one core, so its libraries should not start a thread for every core.
_THREAD_LIMITS = (
    "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS",
)  # fmt: skip

_pickled_context = b""


def _start_worker(parent: int) -> None:
    """Runs once in each new process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
    tolerate_dead_streams()
    warnings.simplefilter("ignore", IdleSetting)  # the parent gives each once
    threading.Thread(target=_follow, args=[parent], daemon=True).start()


def _one_thread_each() -> dict[str, str]:
    """Unless the user has set a limit. Most libraries fall back on OpenMP's."""
    usual = os.environ.get("OMP_NUM_THREADS", "1")
    return {name: os.environ.get(name, usual) for name in _THREAD_LIMITS}


def _follow(parent: int) -> None:
    """End this worker if its parent is killed."""
    # Windows never gives an orphan a new parent, so ask after the parent itself.
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


_unpickle = functools.lru_cache(maxsize=1)(cloudpickle.loads)


def _execute(run: Run, new_context: bytes) -> Row | None:
    """None asks for the context again. Loky replaces a process that has grown, and tells nobody."""
    global _pickled_context
    _pickled_context = new_context or _pickled_context
    if not _pickled_context:
        return None
    try:
        context = _unpickle(_pickled_context)
    except Exception as error:  # a user's module may fail to import
        return failed(run, f"{type(error).__name__}: {error}")
    with notice.sent_to(lambda text: None):  # the parent says it once, where a notebook shows it
        return execute(context, run)


class _Worker:
    """A pool of one process, so that a death costs one run and points to it."""

    def __init__(self) -> None:
        self.context = self._context_sent = b""
        self._pool: Any = None
        self._deaths = 0
        self.queue: deque[tuple[Run, Future[Row | None]]] = deque()

    def submit(self, run: Run) -> None:
        """Queue a run, with the context if the process does not have it yet."""
        # Loky rather than multiprocessing: it needs no __main__ guard and works in notebooks.
        self._pool = self._pool or loky.ProcessPoolExecutor(
            1, initializer=_start_worker, initargs=(os.getpid(),), env=_one_thread_each()
        )
        news = b"" if self.context is self._context_sent else self.context
        self._context_sent = self.context
        try:
            future = self._pool.submit(_execute, run, news)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        self.queue.append((run, future))

    def collect(self) -> Iterator[Row]:
        """The rows that are ready. If the process has died, its runs go to a new one."""
        while self.queue and self.queue[0][1].done():
            if self.queue[0][1].exception() is None:
                self._deaths = 0
                run, future = self.queue.popleft()
                if row := future.result():
                    yield row
                else:
                    self._context_sent = b""
                    self.submit(run)
                continue
            runs = [run for run, _ in self.queue]
            self.stop()
            self._deaths = (self._deaths + 1) % TRIES
            if self._deaths == 0:
                yield failed(runs.pop(0), f"its worker process died {TRIES} times")
            for run in runs:
                self.submit(run)

    def stop(self) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)
        self._pool, self._context_sent, self.queue = None, b"", deque()


@contextlib.contextmanager
def local_executor(n_workers: int) -> Iterator[Executor]:
    """An executor whose processes start when first needed, and end with the block."""
    workers = [_Worker() for _ in range(n_workers)]
    try:
        yield functools.partial(_run_all, workers)
    finally:
        for worker in workers:
            worker.stop()


def _run_all(workers: list[_Worker], context: SweepContext, runs: Iterator[Run]) -> Arrivals:
    try:
        pickled = pickle_with_code(context)
    except (TypeError, pickle.PicklingError):
        # Such as for an open file, which a worker can open itself.
        pickled = cloudpickle.dumps(context)
    compiled_at = cache.last_compiled()
    for worker in workers:
        worker.context = pickled
    try:
        while current := _keep_busy(workers, runs):
            wait(current, timeout=1, return_when=FIRST_COMPLETED)
            before, compiled_at = compiled_at, cache.last_compiled()
            if compiled_at != before:
                notice.announce()
            yield [row for worker in workers for row in worker.collect()]
    finally:
        for worker in workers:
            if worker.queue:  # or the next sweep on these workers would get this one's rows
                worker.stop()


def _keep_busy(workers: list[_Worker], runs: Iterator[Run]) -> list[Future[Row | None]]:
    """Fill their queues. Returns the run that each is at."""
    for depth in range(QUEUE):
        for worker in workers:
            if len(worker.queue) <= depth and (run := next(runs, None)):
                worker.submit(run)
    return [worker.queue[0][1] for worker in workers if worker.queue]
