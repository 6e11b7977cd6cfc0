"""`swaynet plot`"""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swaynet._errors import InputError, quote, suggestion
from swaynet.cli._terminal import SweepFolder, prepare_folder

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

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
    from swaynet.batch._manifest import read_manifest
    from swaynet.plots._style import save

    out = out or folder / "plot.png"
    if out.suffix.lower() not in FORMATS:
        raise InputError(f"--out must end in one of {', '.join(FORMATS)}.")
    manifest = read_manifest(folder)
    varied, has_series = manifest["varied"], "series" in manifest["keep"]
    own_measures = manifest.get("measures", [])
    if x == "tick" or (
        x is None and y is None and has_series and varied in ([], ["interventions"])
    ):
        if y:
            raise InputError("--y is for heat maps. Over time, choose with --measure.")
        figure = _figure_over_time(folder, measure, own_measures)
    else:
        figure = _figure_of_summary(folder, varied, x, y, measure, own_measures)
    prepare_folder(out.parent)
    save(figure, out)
    print(f"Wrote {out}")


def _figure_over_time(
    folder: Path, measures: list[str] | None, own_measures: list[str]
) -> "Figure":
    from swaynet.batch._time_series import USUAL, figure_over_time

    return figure_over_time(folder, measures or _default_measures(own_measures, USUAL))


def _figure_of_summary(
    folder: Path,
    varied: list[str],
    x: str | None,
    y: str | None,
    measures: list[str] | None,
    own_measures: list[str],
) -> "Figure":
    """Curves over one swept parameter, or heat maps over two."""
    from swaynet.batch import summarise
    from swaynet.plots._sweeps import MEASURES, sweep_figure

    summary = summarise(folder)
    if not varied:
        raise InputError(f"{folder} sweeps no parameter, so there is no curve to draw.")
    known = [name for name in summary if f"{name}_low" in summary]
    _check_choice(x, varied)
    _check_choice(y, varied)
    for name in measures or ():
        _check_choice(name, known)
    x, y = _choose_axes(summary, varied, x, y)
    others = [name for name in varied if name not in (x, y)]
    if others and len(summary[others].drop_duplicates()) > MAX_GROUPS:
        raise InputError(
            f"{', '.join(others)} take more than {MAX_GROUPS} values, too many for one picture. "
            "Give --x and --y, or draw `swaynet export`'s summary.csv yourself."
        )
    own_measures = [name for name in own_measures if name in known]
    return sweep_figure(summary, x, y, measures or _default_measures(own_measures, MEASURES))


def _default_measures(own_measures: list[str], usual: Iterable[str]) -> list[str]:
    """A model with measures of its own shows the first two of them, beside the spread."""
    if own_measures:
        return [*own_measures[:2], "spread"]
    return list(usual)


def _check_choice(name: str | None, choices: list[str]) -> None:
    if name is not None and name not in choices:
        raise InputError(
            f"{quote(name)} is not one of {', '.join(choices)}.{suggestion(name, choices)}"
        )


def _choose_axes(
    summary: "pd.DataFrame", varied: list[str], x: str | None, y: str | None
) -> tuple[str, str | None]:
    """Without --x, the first swept number goes across, and a second one makes a heat map."""
    from swaynet.plots._sweeps import is_numeric

    if x is None:
        numeric = [name for name in varied if is_numeric(summary[name]) and name != y]
        x = (numeric or varied)[0]
        if not y and len(numeric) > 1:
            y = numeric[1]
    if x == y:
        raise InputError("--x and --y must be different parameters.")
    return x, y
