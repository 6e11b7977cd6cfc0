"""Writes classics.md and its pictures from the files in swaynet/classics: python docs/gallery.py"""

import inspect
import io
import re
import textwrap
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from swaynet import CustomModel
from swaynet.classics._names import LIBRARY
from swaynet.parameters.custom import CustomCatalogue
from swaynet.plots import network_layout, overview

DOCS = Path(__file__).parent
PAGE = DOCS / "classics.md"


def section(name: str, cls: type[CustomModel]) -> str:
    summary, *paragraphs = (" ".join(p.split()) for p in str(inspect.getdoc(cls)).split("\n\n"))
    notice, *sources = (re.sub(r"^(\w+):", r"**\1:**", paragraph) for paragraph in paragraphs)
    catalogue, path = CustomCatalogue(cls), cls.__module__.replace(".", "/") + ".py"
    own = ", ".join(f"`{each}={catalogue.chosen[each]!r}`" for each in catalogue.declared)
    parts = [
        f"## {name}",
        summary,
        f"![A run of {name} at its defaults](images/classics/{name}.png)",
        notice,
        *sources,
        f"**Class:** `{cls.__name__}`, with {own}.",
        f"<!-- code: {path} -->",
    ]
    return "\n\n".join(
        part if part[0] == "!" else textwrap.fill(part, 100, break_on_hyphens=False)
        for part in parts
    )


def page() -> str:
    """Its introduction is written by hand."""
    introduction = PAGE.read_text("utf-8").partition("\n## ")[0].rstrip()
    return "\n\n".join([introduction, *map(section, LIBRARY, LIBRARY.values())]) + "\n"


def save(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, dpi=85)
    small = Image.open(picture).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)


def finished(name: str, **parameters: object) -> CustomModel:
    model = LIBRARY[name](**parameters, rng=1)
    model.run()
    return model


def strip() -> Figure:
    """A panel from each of six classics, for the README."""
    panels = {
        "Hegselmann–Krause": overview(finished("hegselmann-krause", tolerance=0.2)).axes[0],
        "Axelrod": overview(finished("axelrod", n_options=15)).axes[-1],
        "Echo chambers": network_layout(finished("sasahara")).axes[0],
        "Two topics": overview(finished("two-topics")).axes[0],
        "Cascades": overview(finished("threshold-cascade")).axes[0],
        "Friends and enemies": overview(finished("signed-ties")).axes[0],
    }
    figure = Figure(figsize=(13, 2.3), layout="constrained")
    for cell, (title, panel) in zip(figure.subplots(1, 6), panels.items(), strict=True):
        picture = io.BytesIO()
        panel.figure.draw_without_rendering()
        box = panel.bbox.transformed(panel.figure.dpi_scale_trans.inverted())
        panel.figure.savefig(picture, bbox_inches=box)
        cell.imshow(Image.open(picture), aspect="auto")
        cell.set(title=title, xticks=[], yticks=[])
    return figure


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    for name in LIBRARY:
        save(overview(finished(name)), DOCS / "images" / "classics" / f"{name}.png")
    save(strip(), DOCS / "images" / "library.png")
