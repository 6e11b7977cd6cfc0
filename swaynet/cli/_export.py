"""`swaynet export`"""

from pathlib import Path
from typing import Annotated

import typer

from swaynet.cli._terminal import SweepFolder, prepare_folder


def export(
    folder: SweepFolder,
    out: Annotated[Path | None, typer.Option(help="Where to.", show_default="FOLDER")] = None,
) -> None:
    """Write a sweep's runs, summary, and whatever else it kept as CSV files."""
    from swaynet.batch import load_opinions, load_runs, load_series, summarise
    from swaynet.batch._store import read_manifest
    from swaynet.io.tables import write_csv

    loaders = {
        "runs": load_runs,
        "summary": summarise,
        "series": load_series,
        "opinions": load_opinions,
    }
    kept, out = read_manifest(folder)["keep"], out or folder
    prepare_folder(out)
    for name in ("runs", *kept):
        write_csv(loaders[name](folder), out / f"{name}.csv")
        print(f"Wrote {out / name}.csv")
