"""`swaynet run`"""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from swaynet._errors import InputError
from swaynet.cli._flags import given_parameters, with_flags
from swaynet.cli._replay import Replayer
from swaynet.cli._terminal import (
    INTERRUPTED,
    patient_stop,
    prepare_folder,
    say,
    set_file_aside,
    watch_run,
)
from swaynet.parameters.catalogue import OURS, last_tick
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import PARAMETERS, SEED, TICKS

if TYPE_CHECKING:
    from swaynet import OpinionModel

_INTERVAL = Parameter("checkpoint-every", float, 60.0, "", 0)


@with_flags(PARAMETERS)
def run(
    ticks: Annotated[
        str | None,
        typer.Option(
            metavar="N",
            help="Run to this tick; another name for --max-ticks.",
            show_default=str(TICKS.default),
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
    given = given_parameters(flags)
    if ticks is not None:
        if "max_ticks" in given:
            raise InputError("--ticks and --max-ticks are two names for one thing: give only one.")
        given["max_ticks"] = TICKS.parse(ticks)
    OURS.check_all(given)
    interval = _INTERVAL.check(checkpoint_every)
    chosen_seed = None if seed is None else SEED.parse(seed)
    if checkpoint and checkpoint.is_dir():
        raise InputError(f"--checkpoint needs a file's name, and {checkpoint} is a folder.")
    replayer = Replayer(replay)
    model = _resume(resume, given, chosen_seed) if resume else _build(given, chosen_seed)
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
    print(json.dumps(summary) if as_json else _describe(summary, model))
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


def _build(given: dict[str, Any], seed: int | None) -> "OpinionModel":
    from swaynet import OpinionModel

    return OpinionModel(**OURS.with_run_length(given), rng=seed)  # type: ignore[arg-type]


def _resume(path: Path, changes: dict[str, Any], seed: int | None) -> "OpinionModel":
    from swaynet import OpinionModel

    model = OpinionModel.load(path)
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


def _links(summary: dict[str, Any]) -> str:
    forms = {
        "link_gap": "gap {:.3f}",
        "heard_share": "{:.0%} heard",
        "assortativity": "assortativity {:+.2f}",
        "in_degree_gini": "in-degree Gini {:.2f}",
    }
    known = [form.format(summary[n]) for n, form in forms.items() if summary[n] is not None]
    if known and summary["n_components"] > 1:
        known.append("{n_components:,} parts, {largest_component:.0%} in one".format(**summary))
    return ", ".join(known) or "none"


def _describe(summary: dict[str, Any], model: "OpinionModel") -> str:
    from swaynet.model._wording import state_in_words

    endings = {
        "stationary": " (stationary)",
        "cap": " (reached the cap before settling)" if model.until_stationary else "",
        "interrupted": " (interrupted)",
    }
    relaxation = summary["relaxation_time"]
    lines = {
        "Network": f"{summary['n_agents']:,} agents, {summary['n_links']:,} links",
        "Ticks": f"{summary['tick']:,}{endings.get(summary['stop_reason'], '')}",
        "Regime": state_in_words(model),
        "Clusters": summary["n_clusters"],
        "Spread r": f"{summary['spread']:.4f} (last quarter {summary['stationary_spread']:.4f})",
        "Mean opinion X": f"{summary['mean_opinion']:+.4f}",
        "Relaxation time": f"{relaxation:,.0f} ticks"
        if relaxation
        else f"none: {summary['relaxation_note']}",
        "Links": _links(summary),
        "Rewiring": f"{summary['attempts_per_link']:,.3g} attempts per link. "
        + (summary["intensity_note"] or ""),
        "Leap": "1 (exact)" if summary["leap"] == 1 else summary["leap"],
        "Seed": summary["seed"],
    }
    if "consensus_tick" in summary:
        agreed = summary["consensus_tick"]
        lines["Consensus"] = "not reached" if agreed is None else f"at tick {agreed:,}"
    return "\n".join(f"{name:<17}{value}".rstrip() for name, value in lines.items())
