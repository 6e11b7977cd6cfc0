"""A progress bar on standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from rich import progress
from rich.console import Console

from swaynet._streams import tolerant


@contextlib.contextmanager
def progress_bar(
    title: str, total: int, done: int = 0, show: bool = True
) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the amount done."""
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.completed:,}/{task.total:,}"),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
    )
    with progress.Progress(
        *columns,
        console=Console(file=tolerant(sys.stderr)),
        disable=not show,
        refresh_per_second=4,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(title, total=total, completed=done)
        yield lambda completed: bar.update(task, completed=completed)
        if show:
            bar.refresh()  # in a notebook, Rich does not draw the end by itself
