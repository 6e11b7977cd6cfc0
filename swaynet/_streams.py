"""Standard output and error that may be dead, as after `| head` or on a full disk.

No message is worth a run, so one that cannot be written is dropped.
"""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import TextIO, cast


class Tolerant:
    """Stands in for a stream, and notes a failure to write instead of raising it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def write(self, text: str) -> int:
        with self._noting_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._noting_failure():
            self._stream.flush()

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


def tolerant(stream: TextIO | None) -> TextIO:
    """Python has None for a stream that was closed when it started."""
    return cast(TextIO, Tolerant(stream or open(os.devnull, "w")))


def tolerate_dead_streams() -> Tolerant:
    """For a process of our own, so that the user's `print` is safe too. Returns standard output."""
    sys.stdout, sys.stderr = tolerant(sys.stdout), tolerant(sys.stderr)
    return cast(Tolerant, sys.stdout)
