"""`swaynet demo`"""

from pathlib import Path
from typing import Annotated

import typer

from swaynet.cli._terminal import prepare_folder, watch_run

TOLERANCES = (1.5, 0.7, 0.5)
TICKS = 600_000


def demo(
    out: Annotated[Path, typer.Option(help="Folder for the picture.")] = Path("out"),
) -> None:
    """Run the three regimes at the paper's size and draw them in one picture."""
    from swaynet import OpinionModel
    from swaynet.plots import overview
    from swaynet.plots._style import save

    prepare_folder(out)
    models = []
    for tolerance in TOLERANCES:
        with watch_run(f"Tolerance {tolerance}", TICKS) as progress:
            models.append(OpinionModel(tolerance=tolerance, leap="auto", rng=1))
            models[-1].run(TICKS, progress=progress)
    for model in models:
        print(f"Tolerance {model.tolerance}: {model.regime}")
    save(overview(*models), out / "regimes.png", dpi=100)
    print(f"Wrote {out / 'regimes.png'}")
