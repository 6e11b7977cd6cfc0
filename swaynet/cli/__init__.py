"""The `swaynet` command. Each module parses, calls and prints; heavy imports wait until used."""

import atexit
import gc
import inspect
import io
import sys
import warnings
from typing import Annotated

import typer

import swaynet
from swaynet._errors import InputError
from swaynet._streams import tolerate_dead_streams
from swaynet.cli import (
    _campaign,
    _demo,
    _export,
    _inspect,
    _labs,
    _models,
    _plot,
    _reproduce,
    _run,
    _serve,
    _sweep,
)
from swaynet.cli._help import PlainCommand, PlainGroup, with_examples
from swaynet.cli._terminal import say

__all__ = ["main"]

_app = typer.Typer(
    cls=PlainGroup, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for _command in (
    _run.run,
    _campaign.campaign,
    _models.models,
    _inspect.inspect,
    _serve.serve,
    _sweep.sweep,
    _plot.plot,
    _export.export,
    _reproduce.reproduce,
    _labs.labs,
    _demo.demo,
):
    _app.command(
        cls=_models.TakesModel if _command in (_run.run, _campaign.campaign) else PlainCommand,
        help=with_examples(_command.__name__, inspect.getdoc(_command) or ""),
    )(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"swaynet {swaynet.__version__}")
        raise typer.Exit


@_app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Opinion dynamics on networks whose agents rewire their links to gain influence."""


def _with_switches(words: list[str]) -> list[str]:
    """`--weights` takes a column's name or nothing, which Typer cannot express."""
    following = [*words[1:], "--"]
    pairs = zip(words, following, strict=False)
    return ["--weights=true" if w == "--weights" and then[:2] == "--" else w for w, then in pairs]


def main() -> None:
    """Exits with 2 for bad input, 1 for a failure and 130 after Ctrl-C."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old code page has no δ
            stream.reconfigure(errors="replace")
    stdout = tolerate_dead_streams()
    # The libraries make a million long-lived objects. Searching them for garbage, while
    # they load and again at exit, takes a fifth of a short run.
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    status = _run_command()
    stdout.flush()
    if stdout.failure and not isinstance(stdout.failure, BrokenPipeError):  # as after `| head`
        say(f"Error: standard output: {stdout.failure.strerror}")
    sys.exit(1 if stdout.failure and not status else status)


def _run_command() -> int | str | None:
    """Returns the exit status."""
    try:
        _app(_with_switches(sys.argv[1:]), prog_name="swaynet")
    except SystemExit as ending:
        return ending.code
    except InputError as error:
        say(f"Error: {error}")
        return 2
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        say(f"Error: {place}{error.strerror or error}")
        return 1
    except MemoryError:
        say("Error: there is not enough memory for a network this large.")
        return 1
    return 0
