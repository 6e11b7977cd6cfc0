"""`swaynet sweep`"""

from datetime import timedelta
from pathlib import Path
from typing import Annotated

import typer

from swaynet._errors import InputError
from swaynet._shell import for_any_shell
from swaynet.cli._terminal import Scheduler, Workers, resumable, say
from swaynet.parameters.parameter import as_text


def sweep(
    spec: Annotated[Path, typer.Argument(help="The experiment, as a TOML file.")],
    out: Annotated[Path | None, typer.Option(help="Folder for the results.")] = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME|FILE.py:CLASS", help="If the spec names no model.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only check the spec, count runs and estimate time.")
    ] = False,
) -> None:
    """Run many models in parallel. Running it again computes only what is missing."""
    from swaynet.batch._plan import Plan
    from swaynet.batch._spec import parse_spec
    from swaynet.batch._store import Store
    from swaynet.batch._sweep import (
        count_workers,
        estimate_seconds,
        mention_repeats,
        open_executor,
        run_plan,
    )

    n_workers = count_workers(workers, scheduler)
    plan = Plan(parse_spec(spec, model))
    mention_repeats(plan, "`swaynet export --by-case`")
    if dry_run:
        store = Store(out or Path(), plan)
        if out:
            store.survey()
        seconds, left = estimate_seconds(store), plan.n_runs - store.n_done
        shared = timedelta(seconds=round(seconds / max(min(n_workers, left), 1)))
        capped = any(point.arguments.get("until_stationary") for point in plan.points.values())
        print(
            f"{plan.n_runs:,} runs: {len(plan.points):,} parameter sets × {plan.spec.replicates:,}"
        )
        duration = f"{'at most' if capped else 'about'} {shared}"
        print(f"{left:,} to compute, in {duration} on {n_workers} cores like this machine's")
        return
    if out is None:
        raise InputError("Give --out, a folder for the results.")
    with resumable(), open_executor(workers, scheduler) as executor:
        store = run_plan(plan, out, executor, "Runs")
    computed = plan.n_runs - store.n_done - store.n_failed
    print(f"{computed:,} runs computed and {store.n_done:,} already there, in {out}")
    if store.n_failed < plan.n_runs:
        print(_describe_result(out))
        folder = for_any_shell(str(out))
        print(f"Draw it with `swaynet plot {folder}`, or get CSVs with `swaynet export {folder}`.")
    if store.n_failed:
        say(f"{store.n_failed:,} runs failed; see the error column. The first: {store.first_error}")
        raise typer.Exit(1)


def _describe_result(folder: Path) -> str:
    """A sentence on where the spread is lowest and where it is highest."""
    from swaynet.batch._tables import read_table, succeeded

    runs = succeeded(read_table(folder, lambda name: False), folder)
    spreads = runs.groupby("point", sort=False)["spread"].mean().dropna()

    def spread_at(point: object) -> str:
        row = runs[runs["point"] == point].iloc[0].dropna()
        setting = ", ".join(
            f"{name} = {as_text(row.get(name, 'none'))[:40]}" for name in runs.attrs["varied"]
        )
        spread = f"{spreads[point]:.3g}"
        return f"{spread} ({setting})" if setting else spread

    if spreads.empty:
        return "These runs have no spread to report."
    if spreads.nunique() < 2:
        return f"The mean final spread is {spreads.mean():.3g}."
    lowest, highest = spread_at(spreads.idxmin()), spread_at(spreads.idxmax())
    return f"The mean final spread goes from {lowest} to {highest}."
