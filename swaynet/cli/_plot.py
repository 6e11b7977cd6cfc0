"""`swaynet plot`"""

from pathlib import Path
from typing import Annotated

import typer

from swaynet._errors import InputError, quote, suggestion
from swaynet.cli._terminal import SweepFolder, prepare_folder

MAX_GROUPS = 12
FORMATS = (".png", ".pdf", ".svg")


def plot(
    folder: SweepFolder,
    x: Annotated[
        str | None, typer.Option(help="The swept parameter to put across, or tick.")
    ] = None,
    y: Annotated[str | None, typer.Option(help="A second one, for a heat map.")] = None,
    measure: Annotated[
        list[str] | None, typer.Option(help="A column of the summary; may be repeated.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="A .png, .pdf or .svg file.", show_default="FOLDER/plot.png")
    ] = None,
) -> None:
    """Draw a sweep: curves for one swept number, a heat map for two, or its runs over time."""
    from swaynet.batch import summarise
    from swaynet.batch._manifest import read_manifest
    from swaynet.batch._time_series import USUAL, figure_over_time
    from swaynet.plots._style import save
    from swaynet.plots._sweeps import MEASURES, is_numeric, sweep_figure

    out = out or folder / "plot.png"
    if out.suffix.lower() not in FORMATS:
        raise InputError(f"--out must end in one of {', '.join(FORMATS)}.")
    manifest = read_manifest(folder)
    varied, has_series = manifest["varied"], "series" in manifest["keep"]
    own = manifest.get("measures", [])
    if x == "tick" or (x is y is None and has_series and varied in ([], ["interventions"])):
        if y:
            raise InputError("--y is for heat maps. Over time, choose with --measure.")
        figure = figure_over_time(folder, measure or ([*own[:2], "spread"] if own else USUAL))
        prepare_folder(out.parent)
        save(figure, out)
        print(f"Wrote {out}")
        return
    summary = summarise(folder)
    if not varied:
        raise InputError(f"{folder} sweeps no parameter, so there is no curve to draw.")
    known = [name for name in summary if f"{name}_low" in summary]
    for name, choices in [(x, varied), (y, varied), *((name, known) for name in measure or ())]:
        if name is not None and name not in choices:
            raise InputError(
                f"{quote(name)} is not one of {', '.join(choices)}.{suggestion(name, choices)}"
            )
    if x is None:
        numeric = [name for name in varied if is_numeric(summary[name]) and name != y]
        x = (numeric or varied)[0]
        y = y or (numeric[1] if len(numeric) > 1 else None)
    if x == y:
        raise InputError("--x and --y must be different parameters.")
    others = [name for name in varied if name not in (x, y)]
    if others and len(summary[others].drop_duplicates()) > MAX_GROUPS:
        raise InputError(
            f"{', '.join(others)} take more than {MAX_GROUPS} values, too many for one picture. "
            "Give --x and --y, or draw `swaynet export`'s summary.csv yourself."
        )
    prepare_folder(out.parent)
    own = [name for name in own if name in known][:2]
    save(sweep_figure(summary, x, y, measure or ([*own, "spread"] if own else list(MEASURES))), out)
    print(f"Wrote {out}")
