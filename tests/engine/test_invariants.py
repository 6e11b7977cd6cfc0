import copy

import networkx as nx
import numpy as np
import pytest

from swaynet import Controller, EndogenousAgent, InputError, OpinionModel
from swaynet.model._parts import parts_of
from swaynet.parameters.table import COUPLINGS, RULES
from tests.helpers import snapshot


def random_parameters(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([1, 2, 3, 9, 40, 170]))
    return {
        "n_agents": n,
        "mean_degree": rng.integers(min(n, rng.choice([5, 42, 200]))),
        "tolerance": rng.choice([0, 0.3, 1, 2]),
        "rate": rng.choice([1e-4, 0.05, 1]),
        "noise": rng.choice([0, 1e-3, 0.5]),
        "rewires": rng.integers(8),
        "rule": rng.choice(RULES),
        "coupling": rng.choice(COUPLINGS),
        "active_fraction": rng.choice([0, 0.5, 1, 1]),
        "minority_threshold": rng.choice([None, 0.6]),
        "minority_degree": rng.choice([0, 35, 1000]),
        "n_controllers": rng.integers(4),
        "controller_degree": rng.integers(n + 1),
        "controller_rule": rng.choice(RULES),
        "async_updates": rng.choice([None, None, n // 2]),
        "leap": [1, "auto"][rng.integers(2)],
        "rng": seed,
    }


@pytest.mark.parametrize("seed", range(60))
def test_invariants(seed):
    model = OpinionModel(**random_parameters(seed))
    start = model.to_networkx()
    model.run(2000)
    end = model.to_networkx()
    assert dict(end.out_degree) == dict(start.out_degree)
    assert end.number_of_edges() == model.n_links  # a repeated link would be merged
    assert nx.number_of_selfloops(end) == 0
    assert np.all(abs(model.opinions) <= 1)
    for agent in model.agents:
        assert agent.in_degree == end.in_degree[agent.node]
        if agent.kind == "controller":
            assert (agent.opinion, agent.in_degree) == (start.nodes[agent.node]["opinion"], 0)
        if not agent.active:
            assert set(end[agent.node]) == set(start[agent.node])


class InPython(EndogenousAgent):
    def rewire(self):
        super().rewire()


class ControllerInPython(Controller):
    def accepts(self, move):
        return super().accepts(move)


@pytest.mark.parametrize("seed", range(30))
def test_one_trajectory_however_it_is_run(seed, tmp_path):
    parameters = random_parameters(seed)
    whole = OpinionModel(**parameters)
    whole.run(210)

    in_steps = OpinionModel(**parameters, ticks_per_step=7, collect_agents=True)
    for _ in range(30):
        in_steps.step()

    in_python = OpinionModel(
        **parameters,
        agent_class=lambda node: InPython if node % 3 else None,
        controller_class=ControllerInPython,
    )
    in_python.run(210)

    saved = OpinionModel(**parameters)
    saved.run(77)
    saved.save(tmp_path / "model.npz")
    resumed = OpinionModel.load(tmp_path / "model.npz")
    resumed.run(133)
    assert snapshot(whole) == snapshot(in_steps) == snapshot(in_python) == snapshot(resumed)


def test_seeds_differ_and_a_drawn_seed_repeats():
    first, second = OpinionModel(n_agents=20), OpinionModel(n_agents=20)
    assert snapshot(first) != snapshot(second)
    assert snapshot(first) == snapshot(OpinionModel(n_agents=20, seed=first.seed))


def test_a_deep_copy_runs_on_its_own():
    model = OpinionModel(n_agents=20, rng=1)
    twin = copy.deepcopy(model)
    twin.run(500)
    assert model.tick == 0
    model.run(500)
    assert snapshot(model) == snapshot(twin)


@pytest.mark.parametrize("coupling", ["mean-degree", "in-tolerance"])
def test_results_do_not_depend_on_threads(coupling):
    results = []
    for threads in (1, 2, 5):
        model = OpinionModel(n_agents=11_000, tolerance=0.6, rewires=900, coupling=coupling, rng=1)
        parts_of(model).engine.threads = threads
        model.run(60)
        results.append(
            (model.opinions.tolist(), parts_of(model).engine.state.links.targets.tolist())
        )
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize(
    "parameters",
    [
        {"n_agents": 1, "mean_degree": 0},
        {"n_agents": 2, "mean_degree": 1},
        {"n_agents": 30, "mean_degree": 0},
        {"n_agents": 30, "mean_degree": 29},
        {"n_agents": 30, "active_fraction": 0},
        {"n_agents": 30, "tolerance": 0},
        {"n_agents": 30, "minority_threshold": -1, "minority_degree": 1000},
        {"n_agents": 30, "rewires": 0, "n_controllers": 1, "controller_degree": 30},
    ],
)
def test_societies_in_which_no_link_can_move(parameters):
    model = OpinionModel(**parameters, rng=1)
    links = set(model.to_networkx().edges)
    model.run(3000)
    assert (model.tick, model.acceptance_rate) == (3000, 0)
    assert set(model.to_networkx().edges) == links


def test_an_unsafe_leap_names_a_safe_one():
    # The hub's stiffness is 0.01 · 99 / 1.98 = 0.5 a tick.
    star = {"network": nx.star_graph(99), "rng": 1}
    with pytest.raises(InputError, match=r"99 in-links.*leap=10 or less"):
        OpinionModel(**star, rate=1e-3, leap=11)
    assert OpinionModel(**star, rate=1e-3, leap=10).leap_used == 10
    assert OpinionModel(**star, rate=1e-3, leap="auto").leap_used == 5
    with pytest.raises(InputError, match=r"noise.*leap=6 or less"):
        OpinionModel(tolerance=0.01, leap=50)


@pytest.mark.parametrize(
    ("parameters", "leap"),
    [
        ({"rewires": 200}, 50),  # 10,000 links
        ({"rewires": 200, "active_fraction": 0.1}, 5),
        ({"n_controllers": 2, "controller_rewires": 100}, 10),  # 1,018 links
        ({"controller_rewires": 100}, 50),
    ],
)
def test_an_automatic_leap_holds_at_most_one_attempt_per_link(parameters, leap):
    assert OpinionModel(**parameters, leap="auto").leap_used == leap


@pytest.mark.parametrize("leap", [20, "auto"])
def test_a_hub_that_grows_during_the_run(leap):
    class Fan(EndogenousAgent):
        def rewire(self):
            idol = self.model.agent(0)
            if self is not idol and idol not in self.targets:
                self.targets = [idol]

    model = OpinionModel(n_agents=400, mean_degree=1, leap=leap, agent_class=Fan, rng=1)
    if leap == "auto":
        model.run(3000)
        assert (
            model.leap_used == 50
            and parts_of(model).engine.next_leap() == 50
            and model.agent(0).in_degree > 390
        )
    else:
        with pytest.raises(InputError, match=r"unsafe from tick \d+ on"):
            model.run(3000)
        assert model.datacollector.model_vars["tick"][-1] == model.tick > 0
