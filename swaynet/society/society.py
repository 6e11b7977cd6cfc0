"""Who is in a society, and who links to whom."""

import functools
import numbers
from collections.abc import Hashable
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote, suggestion
from swaynet.engine.links.outlinks import make_links, out_degrees_of, starts_of
from swaynet.engine.links.rows import in_order
from swaynet.engine.state import Links, Nodes
from swaynet.io import export
from swaynet.jit.structs import Floats, Indices, Integers
from swaynet.society import levels, mutual
from swaynet.society.start import Start
from swaynet.society.traits import TraitTable

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Society:
    """Nodes are numbered with the population first and the controllers after it.

    The engine works on `nodes` and `links` in place.
    """

    def __init__(
        self,
        start: Start,
        dynamics: str = "averaging",
        n_opinions: int = 0,
        state: str | None = None,
    ) -> None:
        self.n_levels = n_opinions if dynamics == "voter" and not state else 0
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
        self.traits = TraitTable(self.nodes, self.labels, dynamics != "averaging", state)
        self.traits.load(start.traits)

    def _whole_labels(self) -> Integers:
        """The labels as an array for compiled code. It is empty unless all are whole numbers."""
        if isinstance(self.labels, range):
            return np.arange(len(self.labels))
        whole = all(isinstance(x, numbers.Integral) and abs(int(x)) < 2**63 for x in self.labels)
        return np.array(self.labels if whole else [], np.int64)

    @property
    def opinions(self) -> Floats:
        """The population's, and not a copy."""
        return self.nodes.opinions[: self.n_agents]

    @property
    def state(self) -> np.ndarray | None:
        """What the agents think, if that is a trait: always a row each, and not a copy."""
        self.check_has_state()
        name = self.traits.state
        return self.traits.arrays[name].reshape(self.n_agents, -1) if name else None

    def check_has_state(self) -> None:
        """It is an error if `state` names a trait that nobody has set."""
        if self.lacks_state:
            name, advice = self.traits.state, " Give it in traits or set_traits."
            hint = suggestion(name, self.traits.names, cutoff=0.7) or advice
            raise InputError(f"state is {quote(name)}, but there is no such trait.{hint}")

    @property
    def lacks_state(self) -> bool:
        """As it may until the run starts."""
        return bool(self.traits.state) and self.traits.state not in self.traits.arrays

    @property
    def n_links(self) -> int:
        return self.links.count

    def edges(self) -> tuple[Indices, Indices, Floats]:
        """The links' sources, targets and weights (if any), by source. Not always a copy."""
        links = self.links
        order = in_order(links.outs) if links.is_loose else slice(None)
        weights = links.weights[order] if len(links.weights) else links.weights
        return links.sources[order], links.targets[order], weights

    def with_links(self, ends: np.ndarray, weights: Floats, are_mutual: bool) -> Links:
        """These links within the population, which go by source, and the controllers' own."""
        n, (sources, targets) = self.n_agents, ends
        degrees = np.bincount(sources, minlength=len(self.labels))
        if len(self.labels) > n:
            _, theirs, their_weights = (array[self.links.n_own :] for array in self.edges())
            if len(weights) or len(their_weights):
                weights = np.append(_or_ones(weights, targets), _or_ones(their_weights, theirs))
            degrees[n:], targets = out_degrees_of(self.links)[n:], np.append(targets, theirs)
        if are_mutual:
            degrees, targets, weights = mutual.symmetric(n, degrees, targets, weights)
        return make_links(n, degrees, targets, weights)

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
        """The number of the node with this label."""
        if node not in self._places:
            raise InputError(f"The network has no node {quote(node)}.")
        return self._places[node]

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self.labels)}

    def minority_mean(self, values: np.ndarray) -> float:
        """Of values by agent, or NaN without a minority."""
        chosen = values[self.nodes.minority[: self.n_agents]]
        return float(chosen.mean()) if len(chosen) else float("nan")

    # Taking it away

    def node_table(self) -> pd.DataFrame:
        """A row for each node, with its opinion, kind and traits."""
        labels = self.labels
        return pd.DataFrame(
            {
                "node": labels if isinstance(labels, range) else pd.Series(labels, dtype=object),
                **({} if self.traits.state else {"opinion": self.nodes.opinions[:-1]}),
                "kind": [self.kind(index) for index in range(len(labels))],
                **self._trait_columns(),
            }
        )

    def _trait_columns(self) -> dict[str, np.ndarray]:
        columns = map(self.traits.flat_columns, self.traits.used)
        return {title: column for some in columns for title, column in some.items()}

    def link_table(self) -> pd.DataFrame:
        """A row for each link."""
        return export.edge_table(self.labels, *self.edges())

    def to_matrix(self) -> "csr_array":
        from scipy.sparse import csr_array  # which takes a while to import

        n, (_, targets, weights) = self.n_agents, (a[: self.links.n_own] for a in self.edges())
        rows = _or_ones(weights, targets), targets, starts_of(out_degrees_of(self.links)[:n])
        return csr_array(rows, shape=(n, n), copy=True)

    def to_networkx(self) -> nx.DiGraph:
        graph, labels = nx.DiGraph(), self.labels
        for index, opinion in enumerate(self.nodes.opinions[:-1].tolist()):
            graph.add_node(labels[index], opinion=opinion, kind=self.kind(index))
        sources, targets, weights = (array.tolist() for array in self.edges())
        pairs = zip(sources, targets, strict=True)
        ends = [(labels[source], labels[target]) for source, target in pairs]
        graph.add_edges_from(ends)
        nx.set_edge_attributes(graph, dict(zip(ends, weights, strict=False)), "weight")
        for title, column in self._trait_columns().items():
            nx.set_node_attributes(graph, dict(zip(labels, column.tolist(), strict=True)), title)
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
        fresh = Society(saved, state=self.traits.state)
        for own, part in (self.nodes, fresh.nodes), (self.links, fresh.links):
            own.assign(part.values())
        for name in "own", "used", "arrays", "next_state":
            setattr(self.traits, name, getattr(fresh.traits, name))


def _or_ones(weights: np.ndarray, targets: np.ndarray) -> Floats:
    """The links' weights, or a 1 for each if they have none."""
    return weights if len(weights) else np.ones(len(targets))
