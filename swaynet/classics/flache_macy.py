"""Polarisation through ties that can turn hostile."""

from itertools import combinations

import networkx as nx
import numpy as np
from scipy.spatial import distance

from swaynet import CustomModel, Listener, compiled, parameter


class CaveDweller(Listener):
    @compiled
    def act(self) -> None:
        if self.random.random() < 0.5:
            self.judge_sources()
        elif self.in_degree:
            mine = self.traits.views
            pull = np.zeros(len(mine))
            for other in self.sources:
                pull += self.weight_from(other) * (other.traits.views - mine)
            mine += pull / (2 * self.in_degree) * (1 - np.abs(mine))

    def judge_sources(self) -> None:
        for other in self.sources:
            gap = np.abs(other.traits.views - self.traits.views).mean()
            self.set_weight(other, 1 - gap if self.model.repulsion else 1 - gap / 2)


class FlacheMacy(CustomModel):
    """I warm to those who are like me and move towards them, and turn away from the rest.

    Notice: a few long ties between the caves drive the society into the corners, in some runs into
    two opposite ones. Without `repulsion`, the same ties bring it together. `polarisation` is the
    variance of all distances: 0 for a consensus, and 1 for two equal, opposite camps.

    Paper: Flache and Macy (2011), Journal of Mathematical Sociology 35, 146.

    Departures: the long ties are there from the start, where they add them to caves that have
    settled. The polarisation of more than 500 agents is that of an even sample.
    """

    agent_class = CaveDweller
    n_agents, mean_degree, dynamics, state = 100, 4, "turns", "views"
    ticks, ticks_per_step = 10_000, 50
    model_reporters = {"polarisation": "polarisation"}

    n_topics = parameter(2, low=1, high=100, meaning="How many topics there are.")
    repulsion = parameter(default=True, meaning="Weights may turn negative.", live=True)
    cave_size = parameter(5, low=1, meaning="Agents in a cave, unless a network is given.")
    long_ties = parameter(0.01, low=0, high=1, meaning="The chance of a tie between caves.")

    def setup(self) -> None:
        self.set_traits(views=self.rng.uniform(-1, 1, (self.n_agents, self.n_topics)))
        if self.network is None:
            self.set_network(self.caves())
        self.agents.do("judge_sources")

    def caves(self) -> nx.Graph:
        """Drawn here, since NetworkX's generators give other graphs from version to version."""
        n, graph = self.n_agents, nx.empty_graph(self.n_agents)
        for start in range(0, n, self.cave_size):
            graph.add_edges_from(combinations(range(start, min(start + self.cave_size, n)), 2))
        cells = self.rng.choice(n * n, self.rng.binomial(n * n, self.long_ties), replace=False)
        graph.add_edges_from((a, b) for a, b in (divmod(c, n) for c in cells.tolist()) if a < b)
        return graph

    @property
    def polarisation(self) -> float:
        views = self.get_trait("views")[:: (self.n_agents - 1) // 500 + 1]
        return float(np.var(distance.pdist(views, "cityblock") / views.shape[1]))
