"""What the commands share: progress, messages, Ctrl-C and output folders."""

import contextlib
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from swaynet._errors import InputError
from swaynet._progress import progress_bar

INTERRUPTED = 130

SweepFolder = Annotated[Path, typer.Argument(help="A folder that `swaynet sweep` wrote.")]
Workers = Annotated[int | None, typer.Option(help="Local processes.", show_default="one per core")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]


def say(message: str) -> None:
    print(message, file=sys.stderr)


def prepare_folder(folder: Path) -> None:
    """Fail now, not after the run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"Cannot write to the folder {folder}: {error.strerror}.") from None


@contextlib.contextmanager
def resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        say("Interrupted. Finished runs are kept, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None


@contextlib.contextmanager
def watch_run(title: str, total: int) -> Iterator[Callable[[int], None]]:
    """A `progress` function that draws a bar, and delays Ctrl-C until between two ticks."""
    pressed = threading.Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def on_tick(tick: int) -> None:
        show(tick)
        if pressed.is_set():
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with progress_bar(title, total) as show:
            yield on_tick
    finally:
        signal.signal(signal.SIGINT, previous)
