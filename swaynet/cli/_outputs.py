"""Writing a command's outputs, so that one which fails costs no other."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from swaynet._errors import InputError
from swaynet.cli._terminal import say


class Outputs:
    """Put each output in a `with outputs.writing(path)`, and at the end call `report`."""

    def __init__(self) -> None:
        self.failures: list[str] = []

    @contextlib.contextmanager
    def writing(self, what: Path | str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # the user's reporters and values may cause any
            self.failures.append(f"{what}: {reason_for(error)}")

    def report(self) -> bool:
        """Say what was not written. Returns whether there was any such."""
        for failure in self.failures:
            say(f"Error: {failure}")
        return bool(self.failures)


def reason_for(error: BaseException) -> str:
    """In one line, for where a traceback would bury the other messages."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    return f"{type(error).__name__}: {error}"


def working_folder() -> Path | None:
    """None if it has been deleted."""
    try:
        return Path.cwd()
    except OSError:
        return None


@contextlib.contextmanager
def back_in(folder: Path | None) -> Iterator[None]:
    """A relative output means the folder where the command began, which a hook may have left."""
    left = working_folder()
    _enter(folder)
    try:
        yield
    finally:
        _enter(left)


def _enter(folder: Path | None) -> None:
    # If it is gone, outputs with absolute paths can still be written.
    if folder:
        with contextlib.suppress(OSError):
            os.chdir(folder)
