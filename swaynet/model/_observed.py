"""The half of the model that is for looking at it: its state, measures and exports."""

import os
from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import pandas as pd

from swaynet._errors import InputError
from swaynet.engine import census
from swaynet.engine.engine import Engine
from swaynet.io import export
from swaynet.io.opinions import entries_of_values, in_node_order
from swaynet.io.tables import write_csv
from swaynet.model import _measures
from swaynet.model._roster import RosterModel

COLUMNS = ("tick", "spread", "mean_opinion", "acceptance_rate", "n_clusters", "leap_used")
MINORITY_COLUMNS = ("minority_mean_opinion", "minority_in_degree")


class ObservedModel(RosterModel):
    _engine: Engine
    _tick: int
    _acceptance_rate: float

    if TYPE_CHECKING:
        # The parameters' attributes, which OpinionModel adds.
        def __getattr__(self, name: str) -> Any: ...

    def _columns(self, *names: str) -> list[list[Any]]:
        return [self.datacollector.model_vars[name] for name in ("tick", *names)]

    # The state now

    @property
    def tick(self) -> int:
        return self._tick

    @property
    def nodes(self) -> list[Hashable]:
        """The population's labels, in the order of `opinions`."""
        return list(self._start.labels[: self.n_agents])

    @property
    def n_links(self) -> int:
        return len(self._engine.state.links.targets)

    @property
    def _population(self) -> np.ndarray:
        return self._engine.state.nodes.opinions[: self._start.n_agents]

    @property
    def opinions(self) -> np.ndarray:
        """A copy of the population's opinions in node order. Assign to replace them all."""
        return self._population.copy()

    @opinions.setter
    def opinions(self, values: Any) -> None:
        checked = in_node_order(entries_of_values(values, self.nodes), self.nodes)
        self._engine.set_opinions(slice(self.n_agents), checked)

    @property
    def mean_opinion(self) -> float:
        """X, over the population."""
        return census.moments(self._population)[0]

    @property
    def spread(self) -> float:
        """r, the standard deviation of the population's opinions."""
        return census.moments(self._population)[1]

    @property
    def n_clusters(self) -> int:
        return len(census.clusters(census.histogram(self._population)))

    @property
    def regime(self) -> str:
        """'consensus', 'polarised', 'winner-takes-most' or 'fragmented'."""
        return _measures.regime(census.clusters(census.histogram(self._population)), self.spread)

    @property
    def acceptance_rate(self) -> float:
        """Moves per attempt in the last step; 0 if there was no attempt."""
        return self._acceptance_rate

    @property
    def leap_used(self) -> int:
        """The longest leap so far, or the coming one before any."""
        return int(self._engine.tally["longest_leap"]) or self._engine.next_leap()

    @property
    def minority_mean_opinion(self) -> float:
        return self._minority_mean(self._population)

    @property
    def minority_in_degree(self) -> float:
        return self._minority_mean(self._engine.state.links.in_degrees)

    def _minority_mean(self, values: np.ndarray) -> float:
        chosen = values[self._start.minority[: self.n_agents]]
        return float(chosen.mean()) if len(chosen) else float("nan")

    # The run so far

    @property
    def stationary_spread(self) -> float:
        """r, averaged over the rows of the last quarter of the run."""
        return _measures.stationary_mean(*self._columns("spread"))

    @property
    def relaxation_time(self) -> float | None:
        """In ticks, or None where it is meaningless; `summary` gives the reason."""
        return _measures.relaxation_time(*self._columns("spread")).time

    def summary(self) -> dict[str, Any]:
        """The run's results as plain values."""
        relaxation = _measures.relaxation_time(*self._columns("spread"))
        names = [*COLUMNS, "stationary_spread", "regime", "stop_reason", "n_agents", "n_links"]
        if self._start.minority.any():
            names += MINORITY_COLUMNS
        return {name: getattr(self, name) for name in names} | {
            "relaxation_time": relaxation.time,
            "relaxation_note": relaxation.reason,
            "seed": self.seed,
        }

    # Taking it away

    def _node_table(self) -> pd.DataFrame:
        labels = self._start.labels
        return pd.DataFrame(
            {
                "node": labels if isinstance(labels, range) else pd.Series(labels, dtype=object),
                "opinion": self._engine.state.nodes.opinions[:-1],
                "kind": [self._start.kind(index) for index in range(len(labels))],
            }
        )

    def _link_table(self) -> pd.DataFrame:
        links = self._engine.state.links
        return export.edge_table(self._start.labels, links.sources, links.targets)

    def to_networkx(self) -> nx.DiGraph:
        """The network now, with each node's `opinion` and `kind`. a→b means a influences b."""
        graph, labels, links = nx.DiGraph(), self._start.labels, self._engine.state.links
        for index, opinion in enumerate(self._engine.state.nodes.opinions[:-1].tolist()):
            graph.add_node(labels[index], opinion=opinion, kind=self._start.kind(index))
        pairs = zip(links.sources.tolist(), links.targets.tolist(), strict=True)
        graph.add_edges_from((labels[source], labels[target]) for source, target in pairs)
        return graph

    def write_network(self, path: str | os.PathLike[str]) -> None:
        """Write the network now: .graphml or .gexf with opinions, or .csv with links alone."""
        path = Path(path)
        if path.suffix.lower() == ".csv":
            write_csv(self._link_table(), path)
        elif path.suffix.lower() in export.GRAPH_WRITERS:
            export.write_graph(self.to_networkx(), path)
        else:
            raise InputError(f"{path} must end in .graphml, .gexf or .csv.")
