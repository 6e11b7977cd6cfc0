"""What the commands share: progress, messages, Ctrl-C and output folders."""

import contextlib
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from swaynet._errors import InputError
from swaynet._progress import progress_bar
from swaynet._signals import on_stop

INTERRUPTED = 130

SweepFolder = Annotated[Path, typer.Argument(help="A folder that `swaynet sweep` wrote.")]
Workers = Annotated[int | None, typer.Option(help="Local processes.", show_default="one per core")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler instead.")
]


def say(message: str) -> None:
    """Print to standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr)


def prepare_folder(folder: Path) -> None:
    """Make the folder and try writing to it, so as to fail now and not after the run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"Cannot write to the folder {folder}: {error.strerror}.") from None


@contextlib.contextmanager
def resumable() -> Iterator[None]:
    """On Ctrl-C or SIGTERM, exit with a note that the same command resumes."""
    try:
        with on_stop():
            yield
    except KeyboardInterrupt:
        say("Interrupted. Finished runs are kept, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None


@contextlib.contextmanager
def patient_stop() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM only sets the event. A second one does not wait."""
    asked = threading.Event()

    def handle(*_: object) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    with on_stop(handle):
        yield asked


@contextlib.contextmanager
def watch_run(
    title: str, total: int, stop: threading.Event | None = None
) -> Iterator[Callable[[int], None]]:
    """A `progress` function that draws a bar, and ends the run between two ticks on `stop`."""

    def on_tick(tick: int) -> None:
        show(tick)
        if stop and stop.is_set():
            raise KeyboardInterrupt

    with progress_bar(title, total) as show:
        yield on_tick


def first_free(name: Callable[[int], Path]) -> Path:
    """Where to set an earlier result aside."""
    return next(path for path in map(name, count(1)) if not path.exists())


def set_file_aside(path: Path, what: str) -> None:
    """Rename an earlier file at this path, so that it is not overwritten."""
    if path.is_file():
        aside = first_free(lambda n: path.with_stem(f"{path.stem}.previous-{n}"))
        say(f"Moved the earlier {what} to {path.replace(aside)}")
