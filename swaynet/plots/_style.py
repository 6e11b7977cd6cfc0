"""One look for every figure."""

import functools
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from swaynet.io.atomic import atomic_write

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, YELLOW = PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#E69F00",
)
INK, GREY = "#222222", "#777777"
RULE_COLOURS = {
    "influence": ORANGE,
    "random": BLUE,
    "optimal": GREEN,
    "goal": PINK,
    "homophily": YELLOW,
    "none": GREY,
}
OPINION_COLOURS = "PuOr_r"
DENSITY_COLOURS = "magma_r"

Style = dict[str, Any]  # keywords for Matplotlib


def new_figure(width: float, height: float) -> Figure:
    """A figure that pyplot does not know of, and so needs no display and no closing."""
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: object) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


@functools.cache
def fonts_for(text: str) -> list[str] | None:
    """Installed families that have all its letters between them, or None if there are none."""
    families, missing = ["sans-serif"], _missing_in(font_manager.findfont("DejaVu Sans"), text)
    if not missing:
        return families
    for font in font_manager.fontManager.ttflist:
        is_plain = (font.style, font.weight) == ("normal", 400) and "Last Resort" not in font.name
        if is_plain and (rest := _missing_in(font.fname, missing)) != missing:
            families, missing = [*families, font.name], rest
            if not missing:
                return families
    return None


def _missing_in(path: str, text: str) -> str:
    """The letters of the text that the font at this path lacks."""
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # it has gone since Matplotlib listed it, or is damaged
        return text
    return "".join(letter for letter in text if not font.get_char_index(ord(letter)))


def label(axes: Axes, x: str = "", y: str = "", title: str = "") -> None:
    """Name the axes and the panel, and give it the common look."""
    axes.set_xlabel(x)
    axes.set_ylabel(y)
    axes.set_title(title, loc="left", fontsize=10)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    if x == "tick":
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))


def save(figure: Figure, path: Path, dpi: int = 130) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=path.suffix[1:] or "png", dpi=dpi)
