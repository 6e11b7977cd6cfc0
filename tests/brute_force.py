"""The model written the slow and obvious way: a dense matrix and exact fractions."""

import functools
from fractions import Fraction

import networkx as nx
import numpy as np


class BruteForce:
    def __init__(self, model, first_opinions=None, first_weight=None):
        graph, agents = model.to_networkx(), list(model.agents)
        self.links = np.vectorize(Fraction)(nx.to_numpy_array(graph).astype(object))
        self.x = np.array([Fraction(x) for _, x in graph.nodes(data="opinion")])
        self.first = self.x if first_opinions is None else [*map(Fraction, first_opinions)]
        self.goals, self.traits = [Fraction(a.goal) for a in agents], [a.traits for a in agents]
        self.tolerances = [Fraction(traits.tolerance) for traits in self.traits]
        self._after, self.first_weight = {}, first_weight
        self.has_levels = model.dynamics == "voter"
        self.n, self.coupling, self.rate = model.n_agents, model.coupling, Fraction(model.rate)

    def lookahead(self, links=None):
        links = self.links if links is None else links
        weight = sum(links[links != 0]) if self.first_weight is None else self.first_weight
        ahead, mean_degree = self.x.copy(), Fraction(weight) / len(self.x)
        for i in (i for i in range(self.n) if not self.traits[i].zealot):
            gaps = [(links[j, i], self.x[j] - self.x[i]) for j in np.flatnonzero(links[:, i])]
            divisor = {
                "mean-degree": mean_degree,
                "sum": 1,
                "in-degree": sum(w for w, _ in gaps),
                "in-tolerance": sum(w for w, gap in gaps if abs(gap) <= self.tolerances[i]),
            }[self.coupling]
            pull = sum(w * self.pull(i, gap) for w, gap in gaps) / divisor if divisor else 0
            step = Fraction(self.traits[i].susceptibility) * Fraction(pull)
            step += Fraction(self.traits[i].stubbornness) * (self.first[i] - self.x[i])
            ahead[i] = min(max(self.x[i] + self.rate * step, Fraction(-1)), Fraction(1))
        return ahead

    def pull(self, i, gap):
        return gap if abs(gap) <= self.tolerances[i] else 0

    def moved(self, a, y, z):
        links = self.links.copy()
        assert links[a, y] > links[a, z] == 0 and a != z < self.n
        links[a, y], links[a, z] = links[a, z], links[a, y]
        return links

    @functools.cached_property
    def before(self):
        return self.lookahead()

    def after(self, *move):
        if move not in self._after:
            self._after[move] = self.lookahead(self.moved(*move))
        return self._after[move]

    def accepts(self, rule, a, y, z):
        before, after = self.before, self.after(a, y, z)
        if rule == "homophily" and self.has_levels:
            return round(abs(self.x[z] - self.x[a]) - abs(self.x[y] - self.x[a]), 6) < 0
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
