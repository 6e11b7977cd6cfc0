"""What swaynet 0.1.0 (70b21fc) had: the paper's model, and own rules in Python."""

from pathlib import Path

import networkx as nx

from swaynet import Controller, EndogenousAgent, Move

RULES = ("influence", "goal", "optimal", "random", "homophily", "none")
COUPLINGS = ("mean-degree", "sum", "in-degree", "in-tolerance")
PACKAGES = ("", ".model", ".agents", ".batch", ".plots", ".server")
SMALL = {"n_agents": 60, "mean_degree": 5, "rate": 0.003, "tolerance": 0.7, "rewires": 3}
OUTSIDERS = {"n_controllers": 2, "controller_degree": 25}
EDGE_LIST = Path(__file__).parent.parent / "fixtures" / "released-links.csv"


class Modest(EndogenousAgent):
    def accepts(self, move):
        return move.new_target.in_degree < 6 and super().accepts(move)


class Moody(EndogenousAgent):
    def accepts(self, move):
        return self.random.random() < self.rng.random()


class Choosy(EndogenousAgent):
    def rewire(self):
        moves = [self.propose() for _ in range(4)]
        self.apply(moves[self.lookahead(moves).variance_change.argmin()])


class Restless(EndogenousAgent):
    """Writes to the model in mid-tick, and owns names that swaynet might want one day."""

    def __init__(self, *args):
        super().__init__(*args)
        self.traits = self.pull = self.tolerance = 0.9

    def step(self):
        self.opinion *= self.traits
        self.goal = -self.opinion * self.pull
        super().step()


class Idealist(EndogenousAgent):
    rule = "goal"

    def pull(self, gap):
        return -gap


class Courting(Controller):
    def rewire(self):
        idol = self.model.agent(int(self.rng.integers(60)))
        if idol not in self.targets:
            self.apply(Move(self.targets[0], idol))


CASES = {
    **{
        f"{rule}, {coupling}": SMALL | {"rule": rule, "coupling": coupling}
        for rule in RULES
        for coupling in COUPLINGS
    },
    **{
        f"controllers, {rule}": SMALL | OUTSIDERS | {"controller_rule": rule, "rewires": 0}
        for rule in RULES
    },
    **{
        f"noiseless consensus, {rule}": SMALL
        | {"rule": rule, "rate": 0.3, "noise": 0, "tolerance": 2}
        for rule in RULES
    },
    **{
        f"{name} start": SMALL | {"network": name, "opinions": "two-camps"}
        for name in ("erdos-renyi", "scale-free", "small-world", "two-communities")
    },
    **{
        f"Python: {cls.__name__}": SMALL | {"agent_class": cls}
        for cls in (Modest, Moody, Choosy, Restless, Idealist)
    },
    "Python: a few, leaping": {"agent_class": dict.fromkeys(range(99), Modest), "leap": 20},
    "Python: controllers": SMALL | OUTSIDERS | {"controller_class": Courting},
    "the paper": {},
    "the paper's controllers": {"n_agents": 998, "mean_degree": 9, "n_controllers": 2},
    "at the bounds": SMALL | {"rate": 0.9, "noise": 0.5, "tolerance": 2},
    "mixed": SMALL | {"controller_opinions": [0.3, -1, 1], "controller_degree": 40},
    "minority": {"minority_threshold": 0.95, "rewires": 20, "noise": 0},
    "minority of everyone": {"minority_threshold": 0.99, "minority_degree": 1000},
    "few active": SMALL | {"active_fraction": 0.2, "opinions": "normal"},
    "asynchronous": SMALL | {"async_updates": 7},
    "asynchronous leaps": {"async_updates": 100, "leap": 10},
    "leap 7": {"leap": 7, "tolerance": 0.5},
    "leap 50": {"leap": 50, "rewires": 3},
    "leap auto": {"leap": "auto", "tolerance": 0.5},
    "leap auto, intense": {"leap": "auto", "n_controllers": 2, "controller_rewires": 100},
    "several blocks": {"n_agents": 5000, "leap": "auto", "rewires": 5},
    "a graph": {"network": nx.grid_2d_graph(6, 7), "rate": 0.01},
    "a file": {"network": EDGE_LIST, "rate": 0.01, "tolerance": 0.6},
    "a file, reversed": {"network": EDGE_LIST, "rate": 0.01, "reverse": True},
    "a file, undirected": {"network": EDGE_LIST, "undirected": True, "n_controllers": 1}
    | {"controller_degree": 4},
}


def disturbed(opinions):
    return opinions * 0.99


def facts(model, rows):
    return [model.opinions.tolist(), list(model.to_networkx().edges), rows, model.leap_used]
