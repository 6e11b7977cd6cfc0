"""`swaynet export`"""

from pathlib import Path
from typing import Annotated

import typer

from swaynet._errors import InputError
from swaynet.cli._outputs import Outputs
from swaynet.cli._terminal import SweepFolder, prepare_folder


def export(
    folder: SweepFolder,
    out: Annotated[Path | None, typer.Option(help="Where to.", show_default="FOLDER")] = None,
    by_case: Annotated[
        bool,
        typer.Option("--by-case", help="Rows for each of the spec's cases, even repeated ones."),
    ] = False,
    parquet: Annotated[
        bool, typer.Option("--parquet", help="Parquet instead, which keeps ids exactly.")
    ] = False,
    baseline: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="Add differences from this value of a swept parameter."
        ),
    ] = None,
) -> None:
    """Write a sweep's runs, summary, and whatever else it kept as CSV files."""
    from swaynet.batch import load_opinions, load_runs, load_series, summarise
    from swaynet.batch._manifest import read_manifest
    from swaynet.io.writing import write_csv, write_parquet

    pairs = [text.partition("=") for text in baseline or ()]
    if not all(equals for _, equals, _ in pairs):
        raise InputError("Write --baseline as in rule=random or interventions=none.")
    chosen = {name.strip().replace("-", "_"): value.strip() for name, _, value in pairs}
    summary = summarise(folder, by_case=by_case, baseline=chosen or None)
    loaders = {
        "runs": lambda folder: load_runs(folder, by_case=by_case),
        "summary": lambda folder: summary,
        "series": load_series,
        "opinions": load_opinions,
    }
    kept, out = read_manifest(folder)["keep"], out or folder
    prepare_folder(out)
    write, outputs = write_parquet if parquet else write_csv, Outputs()
    for name in ("runs", *kept):
        path = out / f"{name}.{'parquet' if parquet else 'csv'}"
        with outputs.writing(path):
            write(loaders[name](folder), path)
            print(f"Wrote {path}")
    if outputs.report():
        raise typer.Exit(1)
