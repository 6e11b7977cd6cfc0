"""Telling whoever waits for the compiler why."""

import contextlib
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from swaynet._streams import tolerant
from swaynet.jit import cache

ONCE = "Compiling the parts of the engine that this run needs. They are kept for later runs."
EVERY_TIME = "Compiling the engine. To do so only once, set NUMBA_CACHE_DIR to a writable folder."
SAME_WAIT = 30  # seconds between two kernels, within which one notice serves both


class Printer:
    """Writes to standard error, which a terminal and a notebook both show."""

    def __init__(self) -> None:
        self._last = -math.inf

    def __call__(self, text: str) -> None:
        # A script or a command says it once. In a notebook, each cell is a wait of its own.
        is_new = time.monotonic() > self._last + SAME_WAIT and "ipykernel" in sys.modules
        if is_new or self._last == -math.inf:
            print(text, file=tolerant(sys.stderr), flush=True)
        self._last = time.monotonic()


_listener: ContextVar[Callable[[str], None]] = ContextVar("listener", default=Printer())  # noqa: B039


def announce() -> None:
    """Say that compiling has begun."""
    _listener.get()(EVERY_TIME if cache.is_temporary() else ONCE)


@contextlib.contextmanager
def sent_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Meanwhile this thread's notices go to the listener, and are not printed."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
