"""Leverage and horizons, against the engine's own runs and an independent implementation."""

import copy

import networkx as nx
import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, Listener, Move, OpinionModel, compiled
from swaynet.experiments.findings.foresight import Rival
from swaynet.parameters.table import COUPLINGS
from tests.helpers import ROOT, agrees, snapshot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BLOGS = ROOT.parent / "shared" / "networks" / "polblogs.gml"


def varied_society(**settings):
    """Two groups so far apart that who hears whom cannot change."""
    rng, graph = np.random.default_rng(1), nx.gnm_random_graph(20, 90, seed=1, directed=True)
    nx.set_edge_attributes(graph, {e: rng.uniform(0.2, 2) for e in graph.edges}, "weight")
    return OpinionModel(
        network=graph, weights=True, opinions=rng.uniform(0.6, 0.9, 20) * np.resize([1, 1, -1], 20),
        traits="susceptibility=uniform(0.2, 1); stubbornness=uniform(0, 0.3); zealot=share(0.1)",
        controller_opinions=[0.8], controller_degree=5, tolerance=0.5, noise=0, rewires=0,
        controller_rewires=0, rng=1, **{"rate": 0.01} | settings,
    )  # fmt: skip


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("ticks", [0, 1, 400])
def test_leverage_is_the_finite_difference_of_a_run(coupling, ticks):
    model = varied_society(coupling=coupling)
    model.run(1)  # from here on, a push no longer moves the first opinion

    def total_after(node, push):
        twin = copy.deepcopy(model)
        twin.agent(node).opinion += push * (not twin.agent(node).traits.zealot)
        twin.run(ticks)
        return twin.opinions.sum()

    expected = [(total_after(node, 1e-3) - total_after(node, 0)) / 1e-3 for node in model.nodes]
    assert model.leverage(ticks) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("mutual", [False, True])
def test_under_meetings_it_is_that_of_the_expected_step(mutual):
    model = OpinionModel(
        network=nx.DiGraph([(0, 1)]), dynamics="pairwise", coupling="sum", tolerance=2, rate=0.1,
        mutual=mutual, rewires=0,
    )  # fmt: skip
    assert model.leverage(2) == pytest.approx([1, 1] if mutual else [1.19, 0.81])


def test_a_horizon_weighs_each_targets_change_by_its_leverage():
    model = varied_society(horizon=300, controller_horizon=50)
    for agent in model.agents:
        leverage = model.leverage(49 if agent.kind == "controller" else 299)
        move = agent.propose()
        ahead = agent.lookahead(move)
        change = leverage[move.old_target.node] * ahead.old_target_change
        change += leverage[move.new_target.node] * ahead.new_target_change
        assert ahead.mean_change == pytest.approx(change / 20, rel=1e-3, abs=1e-9)
        assert ahead.accepted == (change * (ahead.own_opinion - ahead.mean_opinion) > 0)


@pytest.mark.parametrize(
    "settings",
    [{}, {"leap": "auto"}, {"leap": 7}, {"dynamics": "pairwise"}, {"unfollow_rate": 1e-3}],
)
def test_a_far_sighted_run_with_interventions_is_the_same_however_it_is_cut(settings, tmp_path):
    def build():
        return OpinionModel(
            n_agents=60, tolerance=0.8, rate=4e-4, horizon=5000, n_controllers=1, rng=1,
            controller_degree=6, controller_horizon=900, **settings,
            interventions={0: {"rewires": 2}, 733: {"rule": "goal"}, 1500: {"horizon": 40}},
        )  # fmt: skip

    whole, cut = build(), build()
    whole.run(2300)
    for ticks in (1, 499, 233, 0, 500, 267, 800):
        cut.run(ticks)
        cut.agent(0).lookahead(a_move(cut.agent(0)))
        cut.save(tmp_path / "cut.npz")
        cut = OpinionModel.load(tmp_path / "cut.npz")
    assert snapshot(cut) == snapshot(whole) and (cut.rule, cut.horizon) == ("goal", 40)


def a_move(agent):
    free = [a for a in agent.model.agents if a not in (agent, *agent.targets)]
    return Move(agent.targets[0], free[0])


class Pulling(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap / 2


class Stepping(Listener):
    def next_opinion(self):
        return 0


@pytest.mark.parametrize(("cls", "name"), [(Pulling, "pull"), (Stepping, "next_opinion")])
def test_an_own_update_refuses_foresight(cls, name):
    model = OpinionModel(n_agents=20, agent_class=cls)
    for slip in (
        lambda: model.leverage(5),
        lambda: model.update(horizon=5),
        lambda: OpinionModel(n_agents=20, agent_class=cls, horizon=5),
        lambda: OpinionModel(n_agents=20, agent_class=cls, interventions={9: {"horizon": 5}}),
    ):
        with pytest.raises(InputError, match=f"cannot go with {cls.__name__}.{name}"):
            slip()


def test_a_horizon_out_of_reach_is_refused_at_once():
    with pytest.raises(InputError, match="passes over the links"):
        OpinionModel(horizon=10**12)


def gain(seed, horizon, **settings):
    def final(**more):
        model = OpinionModel(
            **{"n_controllers": 1, "controller_degree": 100} | settings | more,
            rewires=0, leap="auto", ticks_per_step=100_000, rng=seed,
        )  # fmt: skip
        model.step()
        return model.mean_opinion

    return final(controller_horizon=horizon) - final(controller_rewires=0)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize(
    ("settings", "horizon", "reference", "error"),
    [
        ({"tolerance": 2}, 1, 0.035, 0.001),
        ({"tolerance": 2}, 50_000, 0.065, 0.001),
        ({"tolerance": 0.7}, 1, 0.028, 0.001),
        ({"tolerance": 0.7}, 50_000, 0.038, 0.002),
        ({"tolerance": 2, "n_controllers": 2, "controller_class": Rival}, 50_000, 0.021, 0.001),
    ],
)
def test_reference_values(settings, horizon, reference, error):
    assert agrees([gain(seed, horizon, **settings) for seed in range(10)], reference, error)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
@pytest.mark.skipif(not BLOGS.exists(), reason="the political blogs are not here")
@pytest.mark.parametrize(
    ("horizon", "reference", "error"), [(1, 0.011, 0.002), (50_000, 0.129, 0.005)]
)
def test_reference_values_on_the_political_blogs(horizon, reference, error):
    settings = {"network": BLOGS, "reverse": True, "tolerance": 2, "controller_degree": 20}
    assert agrees([gain(seed, horizon, **settings) for seed in range(6)], reference, error)
