import networkx as nx
import numpy as np
import pytest

from swaynet import Controller, EndogenousAgent, Move, OpinionModel
from swaynet.parameters.table import COUPLINGS, RULES
from tests.brute_force import BruteForce
from tests.helpers import slow_after, snapshot

pytestmark = pytest.mark.same_on_any_mesa

N = 11
SOCIETIES = {
    "paper-like": {"tolerance": 0.8},
    # Steps so large that the lookahead is clipped.
    "at the bounds": {"rate": 0.9, "tolerance": 2, "noise": 0.8},
    # Equal opinions, gaps of exactly the tolerance, and links that carry no pull.
    "ties": {
        "opinions": [-1, -1, -0.5, -0.5, 0, 0, 0.5, 0.5, 1, 1, 1],
        "tolerance": 0.5,
        "noise": 0,
    },
    "near consensus": {"opinions": 0.3 + 1e-11 * np.random.default_rng(0).random(N), "noise": 0},
}


def society(name, **more):
    base = {"n_agents": N, "mean_degree": 3, "n_controllers": 2, "controller_degree": 4, "rng": 3}
    if name == "near consensus":
        base["n_controllers"] = 0
    return OpinionModel(**base | SOCIETIES[name] | {"ticks_per_step": 1} | more)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("name", SOCIETIES)
def test_opinion_update(name, coupling):
    model = society(name, coupling=coupling, noise=0, rewires=4, rule="random")
    for _ in range(25):
        expected = BruteForce(model).lookahead().astype(float)
        model.step()
        assert [agent.opinion for agent in model.agents] == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", slow_after(1, SOCIETIES))
def test_every_decision_of_a_run(name, rule, coupling):
    verdicts = []

    class Checked:
        def accepts(self, move):
            ends = self.node, move.old_target.node, move.new_target.node
            verdicts.append(BruteForce(self.model).accepts(rule, *ends))
            assert super().accepts(move) == verdicts[-1]
            return verdicts[-1]

    settings = {"rule": rule, "controller_rule": rule, "coupling": coupling, "rewires": 12}
    checked = society(
        name,
        agent_class=type("CheckedAgent", (Checked, EndogenousAgent), {}),
        controller_class=type("CheckedController", (Checked, Controller), {}),
        **settings,
    )
    compiled = society(name, **settings)
    checked.run(4)
    compiled.run(4)
    assert snapshot(compiled) == snapshot(checked)
    assert set(verdicts) == {"random": {True}, "none": {False}}.get(rule, {True, False})


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("rate", [2**-13, 0.75])
def test_all_moves_among_exact_ties_scored_in_one_call(coupling, rate):
    model = society("ties", coupling=coupling, rate=rate)
    truth, agents = BruteForce(model), list(model.agents)
    before = truth.lookahead()
    for agent in agents[::3]:
        free = [z for z in agents[:N] if z is not agent and z not in agent.targets]
        moves = [Move(y, z) for y in agent.targets for z in free]
        ends = [(agent.node, y.node, z.node) for y, z in moves]
        for rule in RULES:
            expected = [truth.accepts(rule, *end) for end in ends]
            assert agent.lookahead(moves, rule).accepted.tolist() == expected
        afters = [truth.after(*end) for end in ends]
        ahead = agent.lookahead(moves)
        for changes, measure in (
            (ahead.mean_change, truth.mean),
            (ahead.variance_change, truth.variance),
        ):
            expected = [float(measure(after) - measure(before)) for after in afters]
            assert changes == pytest.approx(expected, rel=1e-9, abs=1e-19)


@pytest.mark.parametrize(
    ("coupling", "expected"),
    [("mean-degree", 0.06), ("sum", 0.04), ("in-degree", 0.02), ("in-tolerance", 0.04)],
)
def test_one_tick_solved_by_hand(coupling, expected):
    graph = nx.DiGraph([("near", "me"), ("far", "me")])
    opinions = {"me": 0, "near": 0.4, "far": -0.9}
    model = OpinionModel(
        network=graph, opinions=opinions, tolerance=0.5, rate=0.1, noise=0, coupling=coupling
    )
    model.run(1)
    assert model.opinions == pytest.approx([0.4, expected, -0.9])


@pytest.mark.parametrize("leap", [1, 10])
def test_update_across_blocks_and_hubs(leap):
    model = OpinionModel(
        n_agents=4500, network="scale-free", tolerance=0.7, noise=0, rewires=3000, leap=leap, rng=1
    )
    for _ in range(4):
        x, (a, b) = model.opinions, np.array(model.to_networkx().edges).T
        pulls = np.bincount(b, (x[a] - x[b]) * (abs(x[a] - x[b]) <= 0.7), len(x))
        model.run(leap)
        assert model.opinions == pytest.approx(x + leap * 1e-4 * pulls * len(x) / len(a), abs=1e-15)
