"""Who is in a society, and who links to whom."""

import functools
import numbers
from collections.abc import Hashable

import networkx as nx
import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.engine.jit.structs import Floats, Indices, Integers
from swaynet.engine.links.outlinks import make_links, out_degrees_of
from swaynet.engine.links.rows import in_order
from swaynet.engine.state import Nodes
from swaynet.io import export
from swaynet.society import levels
from swaynet.society.start import Start
from swaynet.society.traits import TraitTable


class Society:
    """Nodes are numbered with the population first and the controllers after it.

    The engine works on `nodes` and `links` in place.
    """

    def __init__(self, start: Start, dynamics: str = "averaging", n_opinions: int = 0) -> None:
        self.n_levels = n_opinions if dynamics == "voter" else 0
        self.n_agents, self.labels = start.n_agents, start.labels
        self.links = make_links(start.n_agents, start.out_degrees, start.targets, start.weights)
        if start.first_weight is not None:
            self.links.first_weight = start.first_weight
        self.is_undirected = start.is_undirected  # until the user has heard that this will not last
        padded = len(start.labels) + 1
        self.nodes = Nodes(
            opinions=np.append(start.opinions, np.nan),
            goals=np.array(start.goals, np.float64),
            active=np.array(start.active, np.bool_),
            minority=np.array(start.minority, np.bool_),
            labels=self._whole_labels(),
            tolerances=np.zeros(padded),
            has_own_tolerance=np.zeros(padded, np.bool_),
            susceptibilities=np.ones(padded),
            stubbornness=np.zeros(padded),
            anchors=np.array(start.anchors, np.float64),
            zealots=np.zeros(padded, np.bool_),
            own_traits=np.empty(0),
        )
        self.traits = TraitTable(self.nodes, self.labels, dynamics != "averaging")
        self.traits.load(start.traits)

    def _whole_labels(self) -> Integers:
        if isinstance(self.labels, range):
            return np.arange(len(self.labels))
        whole = all(isinstance(x, numbers.Integral) and abs(int(x)) < 2**63 for x in self.labels)
        return np.array(self.labels if whole else [], np.int64)

    @property
    def opinions(self) -> Floats:
        """The population's, and not a copy."""
        return self.nodes.opinions[: self.n_agents]

    @property
    def n_links(self) -> int:
        return self.links.count

    def edges(self) -> tuple[Indices, Indices, Floats]:
        """The links' sources, targets and weights (if any), by source. Not always a copy."""
        links = self.links
        order = in_order(links.outs) if links.is_loose else slice(None)
        weights = links.weights[order] if len(links.weights) else links.weights
        return links.sources[order], links.targets[order], weights

    def allowed(self, opinions: Floats, first: int = 0) -> Floats:
        """Opinions for the nodes from `first` on. It is an error if voters cannot hold them."""
        if not self.n_levels:
            return opinions
        return levels.on_levels(opinions, self.n_levels, self.labels[first : first + len(opinions)])

    def kind(self, index: int) -> str:
        if index >= self.n_agents:
            return "controller"
        return "minority" if self.nodes.minority[index] else "endogenous"

    def in_degree(self, index: int) -> int:
        return self.links.in_degrees.item(index) if index < self.n_agents else 0

    def targets(self, index: int) -> Indices:
        links, rows = self.links, self.links.outs
        if links.is_loose:
            return rows.ends[rows.starts[index] :][: rows.counts[index]]
        return links.targets[links.starts[index] : links.starts[index + 1]]

    def index_of(self, node: Hashable) -> int:
        if node not in self._places:
            raise InputError(f"The network has no node {quote(node)}.")
        return self._places[node]

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self.labels)}

    def minority_mean(self, values: np.ndarray) -> float:
        chosen = values[self.nodes.minority[: self.n_agents]]
        return float(chosen.mean()) if len(chosen) else float("nan")

    # Taking it away

    def node_table(self) -> pd.DataFrame:
        labels = self.labels
        return pd.DataFrame(
            {
                "node": labels if isinstance(labels, range) else pd.Series(labels, dtype=object),
                "opinion": self.nodes.opinions[:-1],
                "kind": [self.kind(index) for index in range(len(labels))],
                **{name: self.traits.column(name) for name in self.traits.used},
            }
        )

    def link_table(self) -> pd.DataFrame:
        return export.edge_table(self.labels, *self.edges())

    def to_networkx(self) -> nx.DiGraph:
        graph, labels = nx.DiGraph(), self.labels
        for index, opinion in enumerate(self.nodes.opinions[:-1].tolist()):
            graph.add_node(labels[index], opinion=opinion, kind=self.kind(index))
        sources, targets, weights = (array.tolist() for array in self.edges())
        pairs = zip(sources, targets, strict=True)
        ends = [(labels[source], labels[target]) for source, target in pairs]
        graph.add_edges_from(ends)
        nx.set_edge_attributes(graph, dict(zip(ends, weights, strict=False)), "weight")
        for name in self.traits.used:
            values = dict(zip(labels, self.traits.column(name).tolist(), strict=True))
            nx.set_node_attributes(graph, values, name)
        return graph

    # Checkpoints

    def save(self) -> Start:
        """The start from which this very society would be built."""
        nodes, out_degrees = self.nodes, out_degrees_of(self.links).astype(np.int64)
        _, targets, weights = self.edges()
        return Start(
            self.n_agents, self.labels, out_degrees, targets,
            opinions=nodes.opinions[:-1], goals=nodes.goals, active=nodes.active,
            minority=nodes.minority, anchors=nodes.anchors, weights=weights,
            traits=self.traits.save(), first_weight=self.links.first_weight,
        )  # fmt: skip

    def restore(self, saved: Start) -> None:
        """Undo whatever has been done since this society was built from `saved`."""
        fresh = Society(saved)
        for own, part in (self.nodes, fresh.nodes), (self.links, fresh.links):
            own.assign(part.values())
        self.traits.own, self.traits.used = fresh.traits.own, fresh.traits.used
