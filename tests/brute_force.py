"""The model written the slow and obvious way: a dense matrix and exact fractions."""

from fractions import Fraction

import networkx as nx
import numpy as np


class BruteForce:
    def __init__(self, model):
        graph = model.to_networkx()
        self.links = nx.to_numpy_array(graph, dtype=int).astype(object)
        self.x = np.array([Fraction(x) for _, x in graph.nodes(data="opinion")])
        self.goals = [Fraction(agent.goal) for agent in model.agents]
        self.n, self.coupling = model.n_agents, model.coupling
        self.rate, self.tolerance = Fraction(model.rate), Fraction(model.tolerance)

    def lookahead(self, links=None):
        links = self.links if links is None else links
        ahead = self.x.copy()
        for i in range(self.n):
            gaps = [self.x[j] - self.x[i] for j in np.flatnonzero(links[:, i])]
            heard = [gap for gap in gaps if abs(gap) <= self.tolerance]
            divisor = {
                "mean-degree": Fraction(links.sum(), len(self.x)),
                "sum": 1,
                "in-degree": len(gaps),
                "in-tolerance": len(heard),
            }[self.coupling]
            if divisor:
                moved = self.x[i] + self.rate * sum(self.pull(i, gap) for gap in gaps) / divisor
                ahead[i] = min(max(moved, Fraction(-1)), Fraction(1))
        return ahead

    def pull(self, i, gap):
        return gap if abs(gap) <= self.tolerance else 0

    def moved(self, a, y, z):
        links = self.links.copy()
        assert (links[a, y], links[a, z]) == (1, 0) and a != z < self.n
        links[a, y], links[a, z] = 0, 1
        return links

    def accepts(self, rule, a, y, z):
        before, after = self.lookahead(), self.lookahead(self.moved(a, y, z))
        if rule == "homophily":
            return abs(before[z] - before[a]) < abs(before[y] - before[a])
        if rule in ("random", "none"):
            return rule == "random"
        cost = {
            "influence": lambda x: abs(x[a] - self.mean(x)),
            "goal": lambda x: abs(self.goals[a] - self.mean(x)),
            "optimal": self.variance,
        }[rule]
        # A tie that only the last bit of a stored opinion breaks is still a tie.
        width = np.ptp(self.x)
        last_bit = self.rate * width ** (2 if rule == "optimal" else 1) / self.n / 2**52
        return cost(after) < cost(before) - last_bit

    def mean(self, x):
        return sum(x[: self.n]) / self.n

    def variance(self, x):
        return sum((x[: self.n] - self.mean(x)) ** 2) / self.n
