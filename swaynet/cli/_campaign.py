"""`swaynet campaign`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from swaynet._errors import InputError
from swaynet._progress import progress_bar
from swaynet.cli._flags import given_parameters, with_flags
from swaynet.cli._terminal import prepare_folder, set_file_aside
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import MAX_AGENTS, MAX_TICKS, PARAMETERS, SEED

if TYPE_CHECKING:
    import pandas as pd

    from swaynet.model import Campaign, OpinionModel

# The command sets these itself, or has no use for them.
_TAKEN = (
    "controller_degree", "controller_rule", "max_ticks", "until_stationary", "collect_agents",
    "collect_network",
)  # fmt: skip
SHOWN_TARGETS = 20


@with_flags([name for name in PARAMETERS if name not in _TAKEN])
def campaign(
    out: Annotated[Path, typer.Option(help="Folder for the targets, the table and a figure.")],
    budget: Annotated[str, typer.Option(metavar="N", help="How many agents to target.")] = "10",
    ticks: Annotated[str, typer.Option(metavar="N", help="When the result counts.")] = "100000",
    runs: Annotated[str, typer.Option(metavar="N", help="Test runs for each strategy.")] = "20",
    seed: Annotated[
        str | None,
        typer.Option("--seed", "--rng", metavar="N", help="Without it, one is drawn and reported."),
    ] = None,
    **flags: object,
) -> None:
    """Plan whom a controller should target, and test the plan against simpler choices.

    Here --leap defaults to auto, and the far-sighted --controller-horizon to half the run.
    """
    given = given_parameters(flags)
    length = Parameter("ticks", int, 0, "", 1, MAX_TICKS).parse(ticks)
    n_runs = Parameter("runs", int, 0, "", 2, 10_000).parse(runs)
    horizon = cast(int, given.pop("controller_horizon", max(length // 2, 1)))
    model = _build(
        given, Parameter("budget", int, 0, "", 1, MAX_AGENTS).parse(budget), length, seed
    )
    prepare_folder(out)

    from swaynet.experiments.campaign import STRATEGIES, figure_of, try_out
    from swaynet.io.writing import write_csv
    from swaynet.model import plan_campaign
    from swaynet.plots._style import save

    with progress_bar("Planning", 100) as show:
        plan = plan_campaign(model, length, progress=lambda share: show(round(100 * share)))
    for name in "targets.csv", "strategies.csv", "campaign.png":
        set_file_aside(out / name, "result")
    write_csv(targets := _targets(model, plan), out / "targets.csv")
    print(_describe_plan(model, plan, targets), flush=True)
    with progress_bar("Testing", n_runs * len(STRATEGIES)) as show:
        trial = try_out(model, plan, n_runs, horizon, show)
    write_csv(table := trial.table(), out / "strategies.csv")
    save(figure_of(model, plan, trial), out / "campaign.png")
    print(_describe_trial(table, n_runs), trial.verdict(), sep="\n\n")
    print(f"This holds for the model, and is no forecast of real people. Wrote {out}")


def _build(given: dict[str, object], budget: int, ticks: int, seed: str | None) -> "OpinionModel":
    values = OURS.check_all(given)
    usual = {"leap": "auto", "ticks_per_step": max(ticks // 100, 1)}
    fixed = {"n_controllers": values["n_controllers"] or 1, "controller_degree": budget}

    from swaynet import OpinionModel

    try:
        settings = usual | given | fixed | {"max_ticks": ticks}
        return OpinionModel(**settings, rng=seed and SEED.parse(seed))  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(str(error).replace("controller_degree", "budget")) from None


def _targets(model: "OpinionModel", plan: "Campaign") -> "pd.DataFrame":
    import pandas as pd

    from swaynet.model._parts import parts_of

    society = parts_of(model).society
    places = [society.index_of(node) for node in plan.targets]
    return pd.DataFrame(
        {
            "node": pd.Series(plan.targets, dtype=object),
            "adds": plan.gains,
            "opinion": society.opinions[places],
            "out_degree": [len(society.targets(place)) for place in places],
            "in_degree": [
                society.in_degree(place) - (place in society.targets(model.n_agents))
                for place in places
            ],
        }
    )


def _describe_plan(model: "OpinionModel", plan: "Campaign", targets: "pd.DataFrame") -> str:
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
    lines.append(
        f"\nWithout noise or rewiring, X would end at {plan.mean_opinion:+.4f} instead of "
        f"{plan.without_campaign:+.4f}. The seed is {model.seed}.\n"
    )
    return "\n".join(lines)


def _describe_trial(table: "pd.DataFrame", n_runs: int) -> str:
    def cell(row: "pd.Series", name: str) -> str:
        return f"{row[name]:+.4f} ± {row[f'{name}_high'] - row[name]:.4f}"

    lines = [
        f"{f'In {n_runs} paired runs':<26}{'final X':>18}{'gain':>19}{'the plan leads by':>19}"
    ]
    for place, row in table.iterrows():
        lead = cell(row, "plans_lead") if place else ""
        line = (
            f"{row['strategy']:<26}{cell(row, 'mean_opinion'):>18}{cell(row, 'gain'):>19}{lead:>19}"
        )
        lines.append(line.rstrip())
    return "\n".join(lines)
