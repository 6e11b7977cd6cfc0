"""Silencing one thread, while the others are still heard.

`warnings.catch_warnings` and `contextlib.redirect_stdout` silence the whole process, and two
threads that use them at once can leave it so.
"""

import contextlib
import sys
import threading
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TextIO, cast

_is_quiet = ContextVar("is_quiet", default=False)
_quiet_blocks: list[None] = []  # an entry for each that is under way, in any thread
_filter_lock, _stdout_lock = threading.Lock(), threading.RLock()


class _MatchesWhileQuiet(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _is_quiet.get()


class _AnyWhileQuiet(Warning, metaclass=_MatchesWhileQuiet):
    """As a filter's category, it covers every warning of a quiet thread and none of another."""


_FILTER = ("ignore", None, _AnyWhileQuiet, None, 0)


@contextlib.contextmanager
def no_warnings() -> Iterator[None]:
    """Ignore the warnings that this thread gives meanwhile."""
    with _filter_lock:
        _quiet_blocks.append(None)
        if list(warnings.filters[:1]) != [_FILTER]:
            warnings.simplefilter("ignore", _AnyWhileQuiet)
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)
        with _filter_lock:
            _quiet_blocks.pop()
            if not _quiet_blocks and _FILTER in warnings.filters:
                cast(list, warnings.filters).remove(_FILTER)


class _DeafToThisThread:
    """A stream that drops what its maker's thread writes, and passes on the rest."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._thread = stream, threading.get_ident()

    def write(self, text: str) -> int:
        return len(text) if threading.get_ident() == self._thread else self._stream.write(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


@contextlib.contextmanager
def no_printing() -> Iterator[None]:
    """Drop what this thread prints meanwhile. Keep it short, as such blocks take turns."""
    with _stdout_lock, contextlib.redirect_stdout(cast(TextIO, _DeafToThisThread(sys.stdout))):
        yield
