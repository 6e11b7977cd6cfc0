"""Short runs and the public surface, in a form that any release can record.

    python -m tests.release.cases FILE.json

Run that with a release installed, and add the file to tests/fixtures. Never record over one.
"""

import dataclasses
import hashlib
import importlib
import inspect
import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import typer.main

import swaynet
from swaynet import Controller, EndogenousAgent, Move, OpinionModel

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


def trajectory(parameters):
    """A digest of a run that changes a parameter and its opinions on the way."""
    model = OpinionModel(**parameters, ticks_per_step=300, rng=7)
    model.run(700)
    model.tolerance += 0.1
    model.run(200)
    model.opinions = model.opinions * 0.99
    model.run(600)
    rows = model.datacollector.model_vars
    kept = [rows[name] for name in ("tick", "spread", "mean_opinion", "acceptance_rate")]
    facts = [model.opinions.tolist(), list(model.to_networkx().edges), kept, model.leap_used]
    return hashlib.sha256(json.dumps(facts, default=np.generic.item).encode()).hexdigest()[:16]


def arguments_of(function):
    """Each named argument's position, or None for a keyword, and its default."""
    return {
        name: [
            None if p.kind is p.KEYWORD_ONLY else place,
            repr(p.default) if isinstance(p.default, str | int | float | None) else "",
        ]
        for place, (name, p) in enumerate(inspect.signature(function).parameters.items())
        if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }


def surface(packages=PACKAGES):
    from swaynet.cli import _app
    from swaynet.server import routes

    names, arguments = [], {}
    for package in packages:
        module = importlib.import_module(f"swaynet{package}")
        for name in module.__all__:
            path, value = f"{module.__name__}:{name}", getattr(module, name)
            names.append(path)
            if inspect.isfunction(value):
                arguments[path] = arguments_of(value)
            for member in _own_members(value):
                names.append(f"{path}.{member}")
                if inspect.isroutine(method := getattr(value, member, None)):
                    arguments[f"{path}.{member}"] = arguments_of(method)
    commands = typer.main.get_command(_app).commands
    return {
        "names": sorted(names),
        "arguments": arguments,
        "flags": {
            name: sorted(flag for p in command.params for flag in p.opts + p.secondary_opts)
            for name, command in commands.items()
        },
        "routes": [route.path for route in routes],
        "summary": list(OpinionModel(minority_threshold=0.5, rng=1).summary()),
    }


def _own_members(value):
    ours = [cls for cls in getattr(value, "__mro__", ()) if cls.__module__.startswith("swaynet")]
    members = {name for cls in ours for name in vars(cls) if not name.startswith("_")}
    if dataclasses.is_dataclass(value):
        members |= {field.name for field in dataclasses.fields(value)}
    return members


if __name__ == "__main__":
    record = {
        "swaynet": swaynet.__version__,
        "trajectories": {name: trajectory(case) for name, case in CASES.items()},
        "keywords": arguments_of(OpinionModel),
        **surface(),
    }
    with open(sys.argv[1], "x") as file:
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()]
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
