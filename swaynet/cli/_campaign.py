"""`swaynet campaign`"""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import swaynet
from swaynet._errors import InputError
from swaynet._progress import progress_bar
from swaynet._signals import on_stop
from swaynet.cli._flags import CHOSEN, ModelName, given_parameters, with_flags
from swaynet.cli._outputs import Outputs
from swaynet.cli._terminal import INTERRUPTED, patient_stop, prepare_folder, say, set_file_aside
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import MAX_AGENTS, MAX_TICKS, PARAMETERS, SEED
from swaynet.parameters.targets import lists_of

if TYPE_CHECKING:
    import pandas as pd

    from swaynet.model import OpinionModel, Recommendation

# The command sets these itself, or has no use for them.
TAKEN = (
    "controller_degree", "controller_rule", "max_ticks", "until_stationary", "collect_agents",
    "collect_network", "state",
)  # fmt: skip
BUDGET, SHOWN_TARGETS = 10, 20


@with_flags([name for name in PARAMETERS if name not in TAKEN])
def campaign(
    context: typer.Context,
    out: Annotated[Path, typer.Option(help="Folder for the targets, the table and a figure.")],
    budget: Annotated[
        str | None, typer.Option(metavar="N", help="How many agents to target.", show_default="10")
    ] = None,
    ticks: Annotated[str, typer.Option(metavar="N", help="When the result counts.")] = "100000",
    runs: Annotated[
        str, typer.Option(metavar="N", help="Runs to choose by, and as many to test.")
    ] = "20",
    seed: Annotated[
        str | None,
        typer.Option("--seed", "--rng", metavar="N", help="Without it, one is drawn and reported."),
    ] = None,
    model_name: ModelName = None,
    **flags: object,
) -> None:
    """Find whom a controller should target, by letting plans and simple choices compete.

    Here --leap defaults to auto, and the far-sighted --controller-horizon to half the run.
    """
    cls = (context.obj or {}).get(CHOSEN) or swaynet.OpinionModel
    given = given_parameters(flags, catalogue_of(cls))
    length = Parameter("ticks", int, 0, "", 1, MAX_TICKS).parse(ticks)
    n_runs = Parameter("runs", int, 0, "", 2, 10_000).parse(runs)
    horizon = given.pop("controller_horizon", None)
    model = _build(cls, given, budget, length, seed)
    prepare_folder(out)

    from swaynet.io.writing import write_csv
    from swaynet.plots._campaign import campaign_figure
    from swaynet.plots._style import save

    try:
        with on_stop(), progress_bar(f"Seed {model.seed}", 100) as show:
            found = swaynet.recommend_campaign(
                model, length, runs=n_runs, horizon=horizon, progress=lambda p: show(round(100 * p))
            )
    except KeyboardInterrupt:
        say("Interrupted. Nothing was written.")
        raise typer.Exit(INTERRUPTED) from None
    tables = {
        "targets": found.about_targets,
        "strategies": found.strategies,
        "candidates": found.candidates,
    }
    outputs = Outputs()
    with patient_stop():
        for name, table in tables.items():
            with outputs.writing(path := out / f"{name}.csv"):
                set_file_aside(path, "result")
                write_csv(table, path)
        with outputs.writing(path := out / "campaign.png"):
            set_file_aside(path, "result")
            save(campaign_figure(model, found), path)
    print(_describe_targets(found.about_targets), _describe_trial(found, n_runs), sep="\n\n")
    print("", textwrap.fill(found.verdict, 100, break_on_hyphens=False), sep="\n")
    print("This holds for the model, and is no forecast of real people.")
    if outputs.report():
        raise typer.Exit(1)
    print(f"Wrote {out}")


def _build(
    cls: type["OpinionModel"],
    given: dict[str, object],
    budget: str | None,
    ticks: int,
    seed: str | None,
) -> "OpinionModel":
    """The model, with a controller that has as many links as the budget."""
    values = catalogue_of(cls).check_all(given)
    lists = lists_of(values["controller_targets"] or [])
    if budget is not None:
        count = Parameter("budget", int, 0, "", 1, MAX_AGENTS).parse(budget)
    elif lists and lists[0]:
        count = len(lists[0])
    else:
        count = BUDGET
    fixed = {"n_controllers": values["n_controllers"] or 1, "controller_degree": count}
    try:
        settings = {"leap": "auto"} | given | fixed | {"max_ticks": ticks}
        return cls(**settings, rng=seed and SEED.parse(seed))  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(str(error).replace("controller_degree", "budget")) from None


def _describe_targets(targets: "pd.DataFrame") -> str:
    shown = targets.head(SHOWN_TARGETS)
    names = ["".join(filter(str.isprintable, str(node)))[:40] for node in shown["node"]]
    width = max(map(len, ["Target", *names]))
    lines = [f"{'Target':<{width}}  {'adds':>9}  {'opinion':>7}  {'listeners':>9}  {'sources':>7}"]
    lines += [
        f"{name:<{width}}  {row.adds:>9.5f}  {row.opinion:>+7.2f}  "
        f"{row.out_degree:>9,}  {row.in_degree:>7,}"
        for name, row in zip(names, shown.itertuples(), strict=True)
    ]
    if more := len(targets) - len(shown):
        lines.append(f"and {more:,} more, in targets.csv")
    return "\n".join(lines)


def _describe_trial(found: "Recommendation", n_runs: int) -> str:
    """The table of how each strategy did in the test runs."""
    digits = 5 if abs(found.gain) < 0.005 else 4

    def cell(row: "pd.Series", name: str) -> str:
        return f"{row[name]:+.{digits}f} ± {row[f'{name}_high'] - row[name]:.{digits}f}".rjust(21)

    lines = [
        f"{f'In {n_runs} paired runs':<26}{'final X':>21}{'gain':>21}{'the plan leads by':>21}"
    ]
    for place, row in found.strategies.iterrows():
        lead = cell(row, "plans_lead") if place else ""
        lines.append(f"{row['strategy']:<26}{cell(row, 'mean_opinion')}{cell(row, 'gain')}{lead}")
    return "\n".join(lines)
