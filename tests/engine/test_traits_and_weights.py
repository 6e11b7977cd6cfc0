"""Against brute force, and against closed forms on frozen networks."""

import json

import networkx as nx
import numpy as np
import pytest
import scipy.linalg

from swaynet import Controller, EndogenousAgent, InputError, Move, OpinionModel
from swaynet.parameters.table import COUPLINGS, RULES
from tests.brute_force import BruteForce
from tests.engine.graphs import weighted_graph
from tests.helpers import FIXTURES, snapshot

TRAITS = {
    "tolerance": "choice(0, 0.5, 1, 2)",
    "susceptibility": "choice(0, 0.5, 1, 3)",
    "stubbornness": "choice(0, 0.25, 2)",
    "zealot": {2: True},
}


def society(**more):
    base = {"network": weighted_graph(), "weights": True, "traits": TRAITS, "rate": 0.2, "rng": 3}
    return OpinionModel(**base | {"n_controllers": 1, "controller_degree": 4} | more)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("more", [{}, {"weights": False}, {"traits": None}])
def test_opinion_update(coupling, more):
    model = society(coupling=coupling, noise=0, rewires=4, rule="random", **more)
    first = model.opinions
    for _ in range(15):
        expected = BruteForce(model, first).lookahead().astype(float)
        model.run(1)
        assert [agent.opinion for agent in model.agents] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("rule", RULES)
def test_every_decision_of_a_run(rule, coupling):
    verdicts, first = [], society().opinions

    class Checked:
        def accepts(self, move):
            ends = self.node, move.old_target.node, move.new_target.node
            verdicts.append(BruteForce(self.model, first).accepts(rule, *ends))
            assert super().accepts(move) == verdicts[-1]
            return verdicts[-1]

    settings = {"rule": rule, "controller_rule": rule, "coupling": coupling, "rewires": 10}
    classes = [type("Checked", (Checked, cls), {}) for cls in (EndogenousAgent, Controller)]
    checked = society(agent_class=classes[0], controller_class=classes[1], **settings)
    compiled = society(**settings)
    checked.run(4)
    compiled.run(4)
    assert snapshot(compiled) == snapshot(checked)
    assert set(verdicts) == {"random": {True}, "none": {False}}.get(rule, {True, False})


def test_a_move_that_was_not_proposed_is_weighed_too():
    model = society(coupling="in-degree")
    truth, agent = BruteForce(model), model.agent(0)
    free = next(z for z in model.agents if z is not agent and z not in agent.targets)
    for old in agent.targets:
        after = truth.lookahead(truth.moved(0, old.node, free.node))
        expected = float(truth.mean(after) - truth.mean(truth.lookahead()))
        assert agent.lookahead(Move(old, free)).mean_change == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("leap", [1, "auto"])
def test_traits_at_their_defaults_and_weights_of_1_change_nothing(coupling, leap):
    graph = nx.gnp_random_graph(60, 0.1, 1, directed=True)
    nx.set_edge_attributes(graph, 1, "weight")
    usual = {"network": graph, "coupling": coupling, "tolerance": 0.7, "leap": leap, "rng": 1}
    plain = OpinionModel(**usual)
    varied = OpinionModel(**usual, weights=True, traits={"susceptibility": 1, "zealot": False})
    for model in plain, varied:
        model.run(3000)
    assert snapshot(plain) == snapshot(varied)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_one_trajectory_however_it_is_run(coupling, tmp_path):
    star = nx.compose(
        weighted_graph(300, 0.01), nx.DiGraph((k, 0, {"weight": 9}) for k in range(1, 300))
    )
    parameters = {"network": star, "coupling": coupling, "rate": 1e-4, "leap": "auto"}
    parameters |= {"rewire_rate": 3e-4, "async_updates": 200}
    whole, cut = society(**parameters), society(**parameters, ticks_per_step=37)
    whole.run(5000)
    cut.run(1234)
    cut.save(tmp_path / "model.npz")
    resumed = OpinionModel.load(tmp_path / "model.npz")
    resumed.run(5000 - 1234)
    assert snapshot(whole) == snapshot(resumed)
    assert whole.agent(2).opinion == society(**parameters).agent(2).opinion


def frozen(**more):
    graph = weighted_graph(30, 0.2)
    listens = nx.to_numpy_array(graph).T
    settings = {"network": graph, "weights": True, "tolerance": 2, "rewires": 0, "rng": 1}
    model = OpinionModel(**settings | {"coupling": "in-degree", "noise": 0, "rate": 1} | more)
    return model, listens / listens.sum(axis=1, keepdims=True)


def test_the_friedkin_johnsen_equilibrium():
    openness = np.random.default_rng(0).uniform(0.1, 0.95, 30)
    model, listens = frozen(traits={"susceptibility": openness, "stubbornness": 1 - openness})
    expected = np.linalg.solve(
        np.eye(30) - openness[:, None] * listens, (1 - openness) * model.opinions
    )
    model.run(1000)
    assert model.opinions == pytest.approx(expected, abs=1e-12)


def test_the_harmonic_solution_with_zealots():
    model, listens = frozen(traits={"zealot": np.arange(30) < 4}, rate=0.5)
    fixed = model.opinions[:4]
    expected = np.linalg.solve(np.eye(26) - listens[4:, 4:], listens[4:, :4] @ fixed)
    model.run(5000)
    assert model.opinions == pytest.approx([*fixed, *expected], abs=1e-10)


@pytest.mark.parametrize(("rate", "leap", "quick"), [(0.2, 1, 1), (1e-4, "auto", 300)])
def test_the_stationary_spread_solves_the_lyapunov_equation(rate, leap, quick):
    openness = np.array([quick, *[1] * 29])
    traits = {"susceptibility": openness, "stubbornness": 1}
    model, listens = frozen(
        opinions=np.zeros(30), traits=traits, rate=rate, noise=rate**0.5 / 20, leap=leap,
        ticks_per_step=round(1 / rate),
    )  # fmt: skip
    step = np.eye(30) + rate * (openness[:, None] * (listens - np.eye(30)) - np.eye(30))
    covariance = scipy.linalg.solve_discrete_lyapunov(step, model.noise**2 * np.eye(30))
    samples = np.array([model.step() or model.opinions for _ in range(4000)])
    expected = np.trace(covariance) / 30 - covariance.mean()
    assert samples.var(axis=1).mean() == pytest.approx(expected, rel=0.02)
    assert samples[:, 0].var() == pytest.approx(covariance[0, 0], rel=0.1)
    assert model.leap_used == (1 if leap == 1 else 20)


def test_a_hub_keeps_the_long_leap_and_takes_its_exact_step():
    star = nx.DiGraph((leaf, 0) for leaf in range(1, 500))
    opinions = {0: -0.5} | dict.fromkeys(range(1, 500), 0.5)
    model = OpinionModel(network=star, opinions=opinions, noise=0, rewires=0, leap="auto")
    model.run(50)
    assert model.leap_used == 50
    assert model.agent(0).opinion == pytest.approx(0.5 - np.exp(-50 * 1e-4 * 500), abs=1e-7)


def test_hubs_that_mostly_hear_each_other_still_shorten_the_leap():
    graph = nx.cycle_graph(1000)
    nx.set_edge_attributes(graph, 1, "weight")
    graph.edges[0, 1]["weight"] = 1000
    assert OpinionModel(network=graph, weights=True, leap="auto", rewires=0).leap_used == 5
    with pytest.raises(InputError, match=r"leap=50 is unsafe.*traits and weights.*leap=19 or less"):
        OpinionModel(network=graph, weights=True, leap=50, rewires=0)


def test_a_released_checkpoint_with_a_hub_continues_as_it_would_have(tmp_path):
    model = OpinionModel.load(FIXTURES / "checkpoint-v1-hub.npz")
    model.run(700)
    model.save(tmp_path / "again.npz")
    model = OpinionModel.load(tmp_path / "again.npz")
    model.run(800)
    expected = json.loads((FIXTURES / "checkpoint-v1-hub-continued.json").read_text())
    assert model.opinions.tolist() == expected
