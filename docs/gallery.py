"""Writes classics.md and its pictures from the files in swaynet/classics: python docs/gallery.py"""

import inspect
import io
import re
import textwrap
from pathlib import Path

from PIL import Image

from swaynet import CustomModel
from swaynet.classics._names import LIBRARY
from swaynet.parameters.custom import CustomCatalogue
from swaynet.parameters.parameter import as_text
from swaynet.plots import overview

DOCS = Path(__file__).parent
PAGE = DOCS / "classics.md"


def section(name: str, cls: type[CustomModel]) -> str:
    summary, *paragraphs = (" ".join(p.split()) for p in str(inspect.getdoc(cls)).split("\n\n"))
    notice, *sources = (re.sub(r"^(\w+):", r"**\1:**", paragraph) for paragraph in paragraphs)
    catalogue, path = CustomCatalogue(cls), cls.__module__.replace(".", "/") + ".py"
    own = ", ".join(f"`{each}={as_text(catalogue.chosen[each])}`" for each in catalogue.declared)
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


def draw(name: str, cls: type[CustomModel]) -> None:
    model, picture = cls(rng=1), io.BytesIO()
    model.run()
    overview(model).savefig(picture, dpi=85)
    small = Image.open(picture).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(DOCS / "images" / "classics" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    for entry in LIBRARY.items():
        draw(*entry)
