"""`swaynet run`"""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import swaynet
from swaynet._errors import InputError
from swaynet.cli._flags import CHOSEN, ModelName, given_parameters, with_flags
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
    replayer = Replayer(replay)
    cls = cls or swaynet.OpinionModel
    model = _resume(cls, resume, given, chosen_seed) if resume else _build(cls, given, chosen_seed)
    for folder in filter(None, (out, checkpoint and checkpoint.parent, replay and replay.parent)):
        prepare_folder(folder)

    saver = _Saver(model, checkpoint, interval, is_ours=_is_same(checkpoint, resume))
    write = _writer(model, out)
    stopped_by: BaseException | None = None
    with patient_stop() as stop:
        with watch_run(f"Seed {model.seed}", last_tick(model.parameters) or 0, stop) as progress:
            try:
                model.run(progress=saver.beside(replayer.beside(model, progress)))
            except (KeyboardInterrupt, InputError) as error:
                stopped_by = error
        summary = model.summary() | {"leap": model.leap_used}
        if stopped_by:
            summary["stop_reason"] = (
                "error" if isinstance(stopped_by, InputError) else "interrupted"
            )
        # Whichever of these fails, the others still keep the result.
        failures = [saver.save(), write(summary), replayer.save()]
    if isinstance(stopped_by, InputError):
        raise stopped_by
    print(json.dumps(summary) if as_json else describe(summary, model))
    for failure in filter(None, failures):
        say(f"Error: {failure}")
    if any(failures) or stopped_by:
        raise typer.Exit(1 if any(failures) else INTERRUPTED)


def _is_same(one: Path | None, other: Path | None) -> bool:
    return bool(one and other and one.exists() and one.samefile(other))


def _writer(model: "OpinionModel", out: Path | None) -> Callable[[dict[str, Any]], str]:
    """Notes the model as it is now. The function returned says what went wrong, if anything."""
    if out is None:
        return lambda summary: ""
    from swaynet.cli._results import Scene, write_results

    start = Scene.of(model)

    def write(summary: dict[str, Any]) -> str:
        try:
            write_results(model, summary, start, out)
        except OSError as error:
            return f"{error.filename or out}: {error.strerror}"
        say(f"Wrote {out}")
        return ""

    return write


def _build(cls: type["OpinionModel"], given: dict[str, Any], seed: int | None) -> "OpinionModel":
    from swaynet.model._arguments import with_run_length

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
    """`is_ours` says whether the file at the path, if any, is this very run's."""

    def __init__(
        self, model: "OpinionModel", path: Path | None, interval: float, is_ours: bool
    ) -> None:
        self._model, self._path, self._interval, self._is_ours = model, path, interval, is_ours
        self._due, self._warned = time.monotonic() + interval, False

    def beside(self, progress: Callable[[int], None]) -> Callable[[int], None]:
        def on_tick(tick: int) -> None:
            self._save_if_due()
            progress(tick)

        return on_tick

    def _save_if_due(self) -> None:
        """Only between steps."""
        from swaynet.model._parts import parts_of

        is_collected = len(parts_of(self._model).history.rows["tick"]) > self._model.steps
        if self._path and is_collected and time.monotonic() >= self._due:
            if (failure := self.save()) and not self._warned:
                say(f"Warning: {failure}. The run goes on, and saving will be tried again.")
            self._due, self._warned = time.monotonic() + self._interval, bool(failure)

    def save(self) -> str:
        """Returns what went wrong, if anything."""
        if (path := self._path) is None:
            return ""
        try:
            if not self._is_ours:
                set_file_aside(path, "checkpoint")
            self._is_ours = True
            self._model.save(path)
        except OSError as error:
            return f"{path}: {error.strerror}"
        return ""
