"""What a picture shows of each agent, and on which scale: its opinion, or its `state`."""

import colorsys
import math
from typing import NamedTuple

from matplotlib.colors import ListedColormap, to_hex

from swaynet.jit.structs import Floats
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import bounds_of, has_categories, shown_entries
from swaynet.plots._style import OPINION_COLOURS, PALETTE, Style

_GOLDEN = (5**0.5 - 1) / 2  # a turn that keeps neighbouring hues far apart
KIND_COLOURS = [
    *PALETTE,
    *(
        to_hex(colorsys.hls_to_rgb(k * _GOLDEN % 1, 0.4 + 0.17 * (k % 3), 0.6))
        for k in range(256 - len(PALETTE))
    ),
]


class AxisScale(NamedTuple):
    """The name, range and colours of what is shown of each agent."""

    name: str = "opinion"
    low: float = -1.0
    high: float = 1.0
    has_categories: bool = False
    width: int = 0  # of the state's rows, or 0 without one
    side: int = 0  # of the grid, if the network began as a lattice

    @classmethod
    def of(cls, model: OpinionModel) -> "AxisScale":
        parts = parts_of(model)
        network, state = parts.arguments.values["network"], parts.society.state
        is_lattice = isinstance(network, str) and network == "lattice"
        side = math.isqrt(parts.society.n_agents) if is_lattice else 0
        if state is None:
            return cls(side=side)
        low, high = bounds_of(state, parts.history.first_bounds)
        if -3 * low > high > -low / 3:  # so that the colours turn at 0
            low, high = min(low, -high), max(high, -low)
        name, are_categories = parts.society.traits.state, has_categories(state)
        return cls(str(name), low, high, are_categories, state.shape[1], side)

    def title(self, entry: int = 1) -> str:
        """A row of floats is shown by one of its entries."""
        return f"{self.name} {entry}" if self.width > 1 and not self.has_categories else self.name

    def colours(self, shown: Floats) -> Floats:
        """What `style` takes."""
        return shown % len(KIND_COLOURS) if self.has_categories else shown

    @property
    def style(self) -> Style:
        if self.has_categories:
            return {"cmap": ListedColormap(KIND_COLOURS), "vmin": -0.5, "vmax": 255.5}
        return {"cmap": OPINION_COLOURS, "vmin": self.low, "vmax": self.high}


def shown_of(model: OpinionModel) -> Floats:
    """A number for each node: its opinion, or what stands for its state."""
    society = parts_of(model).society
    state = society.state
    return society.nodes.opinions[:-1].copy() if state is None else shown_entries(state)
