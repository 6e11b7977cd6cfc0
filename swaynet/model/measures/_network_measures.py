"""What rewiring does to the links. Each link counts once, whatever its weight."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from swaynet.engine import census
from swaynet.model.measures import _state_measures
from swaynet.society.society import Society

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

_OF_LINKS = ("link_gap", "heard_share", "assortativity", "in_degree_gini")
OF_COMPONENTS = ("largest_component", "n_components")
NAMES = (*_OF_LINKS, *OF_COMPONENTS)


def of_links(society: Society) -> dict[str, float]:
    """Over the links within the population. NaN where there are none, or no two opinions differ."""
    if (state := society.state) is None:
        gap, heard_share, correlation = census.along_links(society.nodes, society.links)
    else:
        links, heard_share = society.links, math.nan
        gap, correlation = _state_measures.along_links(
            state, links.sources[: links.count], links.targets[: links.count]
        )
    return {"link_gap": gap, "heard_share": heard_share, "assortativity": correlation}


def gini(society: Society) -> float:
    """Of the in-degrees, or NaN without links."""
    agents = np.bincount(society.links.in_degrees)  # how many have each in-degree
    held = agents * np.arange(len(agents))
    if not held.any():
        return math.nan
    fewer, more = np.cumsum(agents) - agents, society.n_agents - np.cumsum(agents)
    return float(held @ (fewer - more) / (held.sum() * society.n_agents))


def components(society: Society) -> dict[str, float]:
    """The measures of the parts that links join, whichever way they point."""
    from scipy import sparse  # which takes a while to import

    links, n = society.links, society.n_agents
    ends = links.sources[: links.n_own], links.targets[: links.n_own]
    graph = sparse.csr_array((np.ones(links.n_own, np.bool_), ends), shape=(n, n))
    count, labels = sparse.csgraph.connected_components(graph, connection="weak")
    return {"largest_component": int(np.bincount(labels).max()) / n, "n_components": int(count)}


def measure(model: "OpinionModel", name: str) -> float:
    """One of NAMES, without working out more than it needs."""
    society = model._swaynet.society
    if name in OF_COMPONENTS:
        return components(society)[name]
    return gini(society) if name == "in_degree_gini" else of_links(society)[name]


def for_summary(society: Society) -> dict[str, float | None]:
    """All of NAMES, with None for NaN."""
    found = of_links(society) | {"in_degree_gini": gini(society)} | components(society)
    return {name: None if math.isnan(value) else value for name, value in found.items()}


REPORTERS = {name: functools.partial(measure, name=name) for name in NAMES}
