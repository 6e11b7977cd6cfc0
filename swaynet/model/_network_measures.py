"""What rewiring does to the links. Each link counts once, whatever its weight."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from swaynet.engine import census
from swaynet.society.society import Society

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

NAMES = ("link_gap", "heard_share", "assortativity", "in_degree_gini")


def of_links(society: Society) -> dict[str, float]:
    """Over the links within the population. NaN where there are none, or no two opinions differ."""
    found = census.along_links(society.nodes, society.links, society.n_agents)
    return dict(zip(NAMES, found, strict=False))


def gini(society: Society) -> float:
    agents = np.bincount(society.links.in_degrees)  # how many have each in-degree
    held = agents * np.arange(len(agents))
    if not held.any():
        return math.nan
    fewer, more = np.cumsum(agents) - agents, society.n_agents - np.cumsum(agents)
    return float(held @ (fewer - more) / (held.sum() * society.n_agents))


def measure(model: "OpinionModel", name: str) -> float:
    society = model._swaynet.society
    return gini(society) if name == "in_degree_gini" else of_links(society)[name]


def for_summary(society: Society) -> dict[str, float | None]:
    found = of_links(society) | {"in_degree_gini": gini(society)}
    return {name: None if math.isnan(value) else value for name, value in found.items()}


REPORTERS = {name: functools.partial(measure, name=name) for name in NAMES}
