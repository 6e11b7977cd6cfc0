"""`swaynet run`"""

import functools
import json
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import swaynet
from swaynet._errors import InputError
from swaynet.cli._flags import CHOSEN, ModelName, given_parameters, with_flags
from swaynet.cli._outputs import Outputs, back_in, working_folder
from swaynet.cli._replay import Replayer
from swaynet.cli._summary import describe
from swaynet.cli._terminal import (
    INTERRUPTED,
    patient_stop,
    prepare_folder,
    say,
    set_file_aside,
    watch_run,
)
from swaynet.parameters.catalogue import OURS, last_tick
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import PARAMETERS, SEED, TICKS

if TYPE_CHECKING:
    from swaynet import OpinionModel

_INTERVAL = Parameter("checkpoint-every", float, 60.0, "", 0)


@with_flags(PARAMETERS)
def run(
    context: typer.Context,
    model_name: ModelName = None,
    ticks: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="Run to this tick; another name for --max-ticks.",
            show_default=f"{TICKS.default}, or the model's own",
        ),
    ] = None,
    seed: Annotated[
        str | None,
        typer.Option("--seed", "--rng", metavar="N", help="Without it, one is drawn and reported."),
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Folder for the data and a picture.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    checkpoint: Annotated[
        Path | None, typer.Option(help="Save the model here now and then, and at the end.")
    ] = None,
    checkpoint_every: Annotated[float, typer.Option(help="Seconds between checkpoints.")] = 60,
    resume: Annotated[Path | None, typer.Option(help="Continue from this checkpoint.")] = None,
    replay: Annotated[
        Path | None, typer.Option(help="Write a page (.html) or a .gif that plays the run.")
    ] = None,
    **flags: Any,
) -> None:
    """Run the model once and print a summary."""
    cls = (context.obj or {}).get(CHOSEN)
    catalogue = catalogue_of(cls) if cls else OURS
    given = given_parameters(flags, catalogue)
    if ticks is not None:
        if "max_ticks" in given:
            raise InputError("--ticks and --max-ticks are two names for one thing: give only one.")
        given["max_ticks"] = TICKS.parse(ticks)
    if not resume:
        catalogue.check_all(given)
    interval = _INTERVAL.check(checkpoint_every)
    chosen_seed = None if seed is None else SEED.parse(seed)
    if checkpoint and checkpoint.is_dir():
        raise InputError(f"--checkpoint needs a file's name, and {checkpoint} is a folder.")
    replayer, start = Replayer(replay), working_folder()
    cls = cls or swaynet.OpinionModel
    model = _resume(cls, resume, given, chosen_seed) if resume else _build(cls, given, chosen_seed)
    with back_in(start):
        if out:
            prepare_folder(out)
        for file in (checkpoint, replay):
            if file:
                prepare_folder(file.parent)
        saver = _Saver(model, checkpoint, interval, is_ours=_is_same(checkpoint, resume))
    write_folder = _folder_writer(model, out)
    outputs = Outputs()
    with patient_stop() as stop:
        with watch_run(f"Seed {model.seed}", last_tick(model.parameters) or 0, stop) as progress:
            stopped_by = _run_to_any_end(
                model, saver.wrap_progress(replayer.wrap_progress(model, progress))
            )
        if checkpoint:
            with outputs.writing(checkpoint):
                saver.save()
        summary = _summary(model, stopped_by, outputs)
        with back_in(start):
            write_folder(summary, outputs)
            if replay:
                with outputs.writing(replay):
                    replayer.save(replay)
    with outputs.writing("the printed summary"):
        print(json.dumps(summary, default=str) if as_json else describe(summary, model))
    _end(stopped_by, has_failures=outputs.report())


def _run_to_any_end(model: "OpinionModel", progress: Callable[[int], None]) -> BaseException | None:
    """Returns whatever cut the run short."""
    try:
        model.run(progress=progress)
    except BaseException as error:  # a user's hook may even call sys.exit
        return error
    return None


def _summary(
    model: "OpinionModel", stopped_by: BaseException | None, outputs: Outputs
) -> dict[str, Any]:
    """A run that has gone wrong may have no measures, but still has its tick and seed."""
    summary: dict[str, Any] = {"tick": model.tick, "seed": model.seed}
    with outputs.writing("the summary"):
        summary = model.summary() | {"leap": model.leap_used}
    if stopped_by:
        is_asked_for = isinstance(stopped_by, KeyboardInterrupt)
        summary["stop_reason"] = "interrupted" if is_asked_for else "error"
    return summary


def _end(stopped_by: BaseException | None, has_failures: bool) -> None:
    """Now that all is written, tell what ended the run, and set the exit status."""
    if isinstance(stopped_by, InputError):
        raise stopped_by
    is_crash = stopped_by and not isinstance(stopped_by, KeyboardInterrupt)
    if is_crash:
        traceback.print_exception(stopped_by)
    if is_crash or has_failures:
        raise typer.Exit(1)
    if stopped_by:
        raise typer.Exit(INTERRUPTED)


def _is_same(one: Path | None, other: Path | None) -> bool:
    """Whether both paths lead to one existing file."""
    return bool(one and other and one.exists() and one.samefile(other))


def _folder_writer(
    model: "OpinionModel", out: Path | None
) -> Callable[[dict[str, Any], Outputs], None]:
    """Call this before the run, since the pictures also show the start."""
    if out is None:
        return lambda summary, outputs: None
    from swaynet.cli._results import Scene, write_results

    return functools.partial(write_results, model, Scene.of(model), out)


def _build(cls: type["OpinionModel"], given: dict[str, Any], seed: int | None) -> "OpinionModel":
    from swaynet.model.arguments import with_run_length

    try:
        return cls(**with_run_length(cls, given), rng=seed)  # type: ignore[arg-type]
    except TypeError as error:
        if "__init__()" not in str(error):
            raise
        raise InputError(f"{error}. Make it a CustomModel, and declare its parameters.") from None


def _resume(
    cls: type["OpinionModel"], path: Path, changes: dict[str, Any], seed: int | None
) -> "OpinionModel":
    model = cls.load(path)
    if seed not in (None, model.seed):
        raise InputError(f"{path} has the seed {model.seed}, which --seed cannot change.")
    if changes:
        model.update(**changes)
    if (end := last_tick(model.parameters)) is None or end < model.tick:
        raise InputError(f"{path} is at tick {model.tick:,}. Give --ticks a later tick to run to.")
    return model


class _Saver:
    """Writes checkpoints. `is_ours` says whether the file at the path, if any, is this run's."""

    def __init__(
        self, model: "OpinionModel", path: Path | None, interval: float, is_ours: bool
    ) -> None:
        self._model, self._path, self._interval, self._is_ours = model, path, interval, is_ours
        self._due, self._warned = time.monotonic() + interval, False
        self._start = working_folder()

    def wrap_progress(self, progress: Callable[[int], None]) -> Callable[[int], None]:
        """A `progress` function that also saves when that is due."""

        def on_tick(tick: int) -> None:
            self._save_if_due()
            progress(tick)

        return on_tick

    def _save_if_due(self) -> None:
        """Only between steps."""
        from swaynet.model._parts import parts_of

        is_collected = len(parts_of(self._model).history.rows["tick"]) > self._model.steps
        if not (self._path and is_collected and time.monotonic() >= self._due):
            return
        attempt = Outputs()
        with attempt.writing(self._path):
            self.save()
        if attempt.failures and not self._warned:
            say(f"Warning: {attempt.failures[0]}. The run goes on, and saving will be tried again.")
        self._due, self._warned = time.monotonic() + self._interval, bool(attempt.failures)

    def save(self) -> None:
        assert self._path
        with back_in(self._start):
            if not self._is_ours:
                set_file_aside(self._path, "checkpoint")
            self._is_ours = True
            self._model.save(self._path)
