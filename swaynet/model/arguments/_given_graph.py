"""`model.network` is the graph that the run started from. Changing it is in vain, so we warn."""

import warnings

import networkx as nx

_MARK = "swaynet"


class GivenGraph:
    """Watches the user's graph, from the moment that `model.network` is first read."""

    def __init__(self) -> None:
        self._graph: nx.Graph | None = None
        self._links = 0

    def hand_out(self, network: object) -> None:
        """The user is about to get this network, so note its links."""
        if self._graph is None and isinstance(network, nx.Graph):
            self._graph, self._links = network, _digest(network)

    def warn_if_changed(self) -> None:
        if self._graph is None:
            return
        # NetworkX empties this cache whenever it changes a graph, which spares us most comparisons.
        cache = getattr(self._graph, "__networkx_cache__", {})
        if _MARK in cache:
            return
        cache[_MARK], before, self._links = True, self._links, _digest(self._graph)
        if self._links != before:
            warnings.warn(
                "model.network has changed, but the run read that graph only at its start. Change "
                "links through the agents, and read them with model.to_networkx().",
                stacklevel=1,
            )


def _digest(graph: nx.Graph) -> int:
    """Unlike a hash of text, it is the same after the model is unpickled elsewhere."""
    places = {node: place for place, node in enumerate(graph)}
    return hash((len(places), *((places[a], places[b]) for a, b in graph.edges())))
