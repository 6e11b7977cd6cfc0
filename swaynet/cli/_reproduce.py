"""`swaynet reproduce`"""

import time
from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from swaynet.cli._terminal import Scheduler, Workers, prepare_folder, resumable
from swaynet.parameters.parameter import Parameter

NAMES = (
    "endogenous-outcomes",
    "endogenous-tolerance",
    "intensity",
    "fixed-goals",
    "participation",
    "minorities",
    "exogenous-outcomes",
    "exogenous-tolerance",
    "controller-distance",
    "robustness",
    "beyond",
)
FINDINGS = ("theory", "discrete", "time-scales", "listeners", "foresight")


def reproduce(
    out: Annotated[Path, typer.Option(help="Folder for the figures, data and report.")],
    experiments: Annotated[
        list[str] | None,
        typer.Argument(
            help=f"The paper's are {', '.join(NAMES)}. Ours are {', '.join(FINDINGS)}.",
            show_default="the paper's",
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Fewer runs and coarser grids.")] = False,
    exact: Annotated[bool, typer.Option("--exact", help="No leaping; much slower.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run the paper's experiments, draw its figures and judge its claims. It resumes."""
    choice = Parameter("An experiment", str, "", "", words=NAMES + FINDINGS)
    names = list(dict.fromkeys(map(choice.check, experiments or NAMES)))
    began = time.monotonic()

    from swaynet.batch._sweep import open_executor
    from swaynet.experiments import report
    from swaynet.experiments.study import Study

    with resumable(), open_executor(workers, scheduler) as executor:
        prepare_folder(out)
        counts = report.reproduce(Study(out, executor, "quick" if quick else "full", exact), names)
    print("Claims: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    print(f"Wrote {out / 'report.html'} in {timedelta(seconds=round(time.monotonic() - began))}")
