"""What swaynet 0.2.0 (3520fcf) added: traits, weights, hubs, meetings and compiled rules."""

import math

import networkx as nx

from swaynet import Controller, EndogenousAgent, Move, compiled
from tests.release import cases_0_1
from tests.release.cases_0_1 import COUPLINGS, OUTSIDERS, RULES, SMALL

PACKAGES = (*cases_0_1.PACKAGES, ".replay")
TRAITS = {
    "tolerance": "uniform(0.3, 1.5)",
    "susceptibility": "uniform(0.2, 1)",
    "stubbornness": "choice(0, 0, 0.5)",
    "zealot": "share(0.1)",
}
BUSY = SMALL | {"rate": 0.05}


def weighted():
    graph = nx.DiGraph((a, (a * step + step) % 60) for a in range(60) for step in (1, 7, 11, 20))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    for a, b, link in graph.edges(data=True):
        link["weight"] = 0.25 + (3 * a + b) % 7
    return {"network": graph, "weights": True, "rate": 0.003, "tolerance": 0.7, "rewires": 3}


def with_hubs():
    """Everyone speaks to three agents, who also hear each other."""
    graph = nx.DiGraph((a, (a + step) % 600) for a in range(600) for step in (1, 17, 101))
    graph.add_edges_from((a, hub) for a in range(600) for hub in (0, 200, 400) if a != hub)
    return {"network": graph, "leap": "auto", "tolerance": 0.9}


class Modest(EndogenousAgent):
    limit = 6

    @compiled
    def accepts(self, move):
        return move.new_target.in_degree < self.limit and super().accepts(move)


class Sociable(EndogenousAgent):
    @compiled
    def rewire(self):
        friends = self.targets
        met = self.random.choice(self.random.choice(friends).targets)
        if met is not self and met not in friends:
            gaps = [abs(friend.opinion - self.opinion) for friend in friends]
            self.apply(Move(friends[gaps.index(max(gaps))], met))
        elif self.rng.random() < 0.5:
            self.opinion *= 0.9
            self.traits.stubbornness = self.random.uniform(0, 1)
        else:
            moves = [self.propose() for _ in range(3)]
            self.apply(moves[self.lookahead(moves).variance_change.argmin()])


class Contrary(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap if abs(gap) <= self.model.tolerance else -math.sqrt(abs(gap)) * gap / 2


class Lobbyist(Controller):
    @compiled
    def accepts(self, move):
        old, new = move
        return abs(new.opinion - self.opinion) > abs(old.opinion - self.opinion)


def _under_each_coupling(title, parameters):
    return {f"{title}, {coupling}": parameters | {"coupling": coupling} for coupling in COUPLINGS}


PAIRWISE = BUSY | {"dynamics": "pairwise"}
VOTERS = BUSY | {"dynamics": "voter", "n_opinions": 5, "jump_rate": 0.002}
CASES = {
    **_under_each_coupling("traits", SMALL | {"traits": TRAITS}),
    **_under_each_coupling("traits, leaping", {"traits": TRAITS, "leap": "auto", "rewires": 5}),
    **_under_each_coupling("weights", weighted()),
    **_under_each_coupling("hubs", with_hubs()),
    **_under_each_coupling("pairwise", PAIRWISE),
    **_under_each_coupling("voters", VOTERS),
    **_under_each_coupling("weighted meetings", weighted() | {"dynamics": "pairwise"}),
    **_under_each_coupling("own pull", SMALL | {"agent_class": Contrary}),
    **{f"pairwise, {rule}": PAIRWISE | {"rule": rule} for rule in RULES},
    **{f"voters, {rule}": VOTERS | {"rule": rule} for rule in RULES},
    "traits, asynchronous": SMALL | {"traits": TRAITS, "async_updates": 9, "leap": 2},
    "traits, weights and controllers": weighted() | OUTSIDERS | {"traits": TRAITS},
    "zealots": SMALL | {"zealot_fraction": 0.2},
    "a rate of rewiring": {"rewire_rate": 3.3e-5, "leap": "auto"},
    "hubs with traits": with_hubs() | {"traits": TRAITS, "rewires": 4},
    "hubs, asynchronous": with_hubs() | {"async_updates": 300},
    "mutual meetings": PAIRWISE | {"mutual": True, "rule": "random", "compromise": 0.3},
    "mutual voters": VOTERS | OUTSIDERS | {"mutual": True, "rewires": 0, "controller_rule": "none"},
    "noisy meetings": PAIRWISE | {"noise": 0.002, "leap": "auto", "jump_rate": 0.001},
    "meetings with traits": PAIRWISE | OUTSIDERS | {"traits": TRAITS},
    "voters with traits": VOTERS | {"traits": TRAITS},
    "voters who agree": BUSY | {"dynamics": "voter", "rate": 0.5},
    "rare meetings": {"dynamics": "voter", "rewires": 20},
    "compiled accepts": SMALL | {"agent_class": Modest},
    "compiled accepts, a few, leaping": {"agent_class": {3: Modest, 8: Modest}, "leap": 20},
    "compiled rewire": SMALL | {"agent_class": Sociable},
    "compiled rewire in meetings": PAIRWISE | {"agent_class": Sociable},
    "compiled controllers": SMALL | OUTSIDERS | {"controller_class": Lobbyist},
    "own pull, leaping": {"agent_class": dict.fromkeys(range(500), Contrary), "leap": "auto"},
    "own pull in meetings": PAIRWISE | {"agent_class": Contrary},
}


def disturbed(opinions):
    return opinions[::-1]


def facts(model, rows):
    links = list(model.to_networkx().edges(data="weight"))
    return [model.opinions.tolist(), links, rows, model.leap_used, model.consensus_tick]
