"""What one would write without swaynet."""

import mesa
import numba
import numpy as np

RATE, NOISE = 1e-4, 1e-3


class NumpyLoop:
    """Opinion updates only: it does no rewiring."""

    def __init__(self, model):
        self.sources, self.targets = np.array(model.to_networkx().edges).T.copy()
        self.x, self.tolerance, self.rng = model.opinions, model.tolerance, np.random.default_rng(0)

    def run(self, ticks):
        x, n = self.x, len(self.x)
        gain = RATE * n / len(self.sources)
        for _ in range(ticks):
            gaps = x[self.sources] - x[self.targets]
            pulls = np.bincount(self.targets, gaps * (np.abs(gaps) <= self.tolerance), n)
            x = np.clip(x + gain * pulls + NOISE * self.rng.standard_normal(n), -1, 1)
            self.spread = x.std()
        self.x = x


class PlainAgent(mesa.Agent):
    def listen(self):
        gaps = (other.opinion - self.opinion for other in self.model.graph.predecessors(self))
        self.pull = sum(gap for gap in gaps if abs(gap) <= self.model.tolerance)

    def advance(self):
        moved = self.opinion + RATE * self.pull / 10 + self.random.gauss(0, NOISE)
        self.opinion = min(max(moved, -1), 1)


class PlainMesa(mesa.Model):
    """One Python object per agent on a NetworkX graph. It does no rewiring either."""

    def __init__(self, model):
        super().__init__(rng=0)
        graph, agents = model.to_networkx(), [PlainAgent(self) for _ in model.opinions]
        for agent, opinion in zip(agents, model.opinions.tolist(), strict=True):
            agent.opinion = opinion
        self.tolerance, self.graph = model.tolerance, type(graph)()
        self.graph.add_edges_from((agents[a], agents[b]) for a, b in graph.edges)

    def step(self):
        self.agents.do("listen")
        self.agents.do("advance")


@numba.njit(cache=True)
def simple_link_pass(sources, targets, x, tolerance, times):
    pulls = np.zeros(len(x))
    for _ in range(times):
        for link in range(len(sources)):
            gap = x[sources[link]] - x[targets[link]]
            pulls[targets[link]] += gap * (abs(gap) <= tolerance)
    return pulls
