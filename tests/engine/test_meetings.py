"""The pairwise and voter dynamics."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats

from swaynet import Controller, EndogenousAgent, InputError, OpinionModel, compiled
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.model._parts import parts_of
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.table import COUPLINGS, RULES
from tests.brute_force import BruteForce
from tests.compiler.rules import Choosy, Repelled, in_python
from tests.engine.graphs import weighted_graph
from tests.helpers import slow_after, snapshot

DYNAMICS = {
    "pairwise": {"dynamics": "pairwise", "tolerance": 0.9, "compromise": 0.25},
    "voter": {"dynamics": "voter", "tolerance": 1, "n_opinions": 5},
}
TRAITS = {
    "tolerance": "choice(0.5, 1, 2)",
    "susceptibility": "choice(0.25, 1)",
    "stubbornness": "choice(0, 0.5)",
    "zealot": {2: True},
}
VARIED = {"weights": True, "traits": TRAITS}


def society(dynamics, **more):
    base = {"network": weighted_graph(), "n_controllers": 1, "controller_degree": 4, "rng": 3}
    return OpinionModel(**base | DYNAMICS[dynamics] | {"rate": 2**-5} | more)


@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize("more", [{}, VARIED], ids=["plain", "varied"])
@pytest.mark.parametrize("coupling", slow_after(1, COUPLINGS))
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_the_mean_step_is_the_lookahead(dynamics, coupling, more):
    """Many copies of one society, which meet for a single tick."""
    copies, rate = 12_000, 2**-6 if coupling != "sum" else 2**-9
    one = society(dynamics, coupling=coupling, rate=rate, n_controllers=0, **more)
    first = one.opinions
    one.run(40)
    expected = BruteForce(one, first).lookahead().astype(float) - one.opinions
    graph = nx.to_scipy_sparse_array(one.to_networkx())
    traits = {
        n: np.tile([getattr(a.traits, n) for a in one.agents], copies)
        for n in more.get("traits", ())
    }
    many = OpinionModel(
        network=sparse.kron(sparse.eye(copies), graph, "coo"),
        opinions=np.tile(first, copies), coupling=coupling, rate=rate, rewires=0, rng=1,
        traits=traits, weights=bool(more), **DYNAMICS[dynamics],
    )  # fmt: skip
    many.run(1)  # past tick 0, so that the first opinions stay what they were
    start, steps = np.tile(one.opinions, copies), []
    for _ in range(8):
        parts_of(many).engine.set_opinions(slice(len(start)), start)
        many.run(1)
        steps.append((many.opinions - start).reshape(copies, -1))
    steps = np.concatenate(steps)
    errors = steps.std(axis=0) / len(steps) ** 0.5
    # Two meetings in one tick make a difference of second order in the rate.
    assert np.all(abs(steps.mean(axis=0) - expected) <= 4.5 * errors + 0.03 * abs(expected).max())
    assert abs(expected).max() > 10 * errors.max()


@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize("more", [{}, VARIED], ids=["plain", "varied"])
@pytest.mark.parametrize("coupling", slow_after(1, COUPLINGS))
@pytest.mark.parametrize("dynamics", DYNAMICS)
def test_every_decision_of_a_run(dynamics, coupling, more):
    verdicts, first = [], society(dynamics).opinions

    class Checked:
        def accepts(self, move):
            truth, ends = BruteForce(self.model, first), (self.node, *(end.node for end in move))
            verdicts.append(truth.accepts(self.rule, *ends))
            assert super().accepts(move) == verdicts[-1]
            mean = float(truth.mean(truth.lookahead()))
            assert self.lookahead(move).mean_opinion == pytest.approx(mean, abs=1e-12)
            return verdicts[-1]

    classes = [type("Checked", (Checked, cls), {}) for cls in (EndogenousAgent, Controller)]
    settings = {
        "coupling": coupling,
        "jump_rate": 0.01,
        "rate": 2**-5 / (1 + 7 * (coupling == "sum")),
    }
    checked = society(
        dynamics, agent_class=classes[0], controller_class=classes[1], **settings, **more
    )
    built_in = society(dynamics, **settings, **more)
    for rule in RULES:
        for model in checked, built_in:
            model.update(rule=rule, controller_rule=rule)
            model.run(5)
    assert snapshot(built_in) == snapshot(checked) and set(verdicts) == {True, False}


def random_parameters(seed):
    rng = np.random.default_rng(seed)
    dynamics, mutual = rng.choice(list(DYNAMICS)), rng.random() < 0.2
    rules = ["random", "none"] if mutual else RULES
    return DYNAMICS[dynamics] | (VARIED if rng.random() < 0.5 else {}) | {
        "network": weighted_graph(int(rng.choice([5, 40])), 0.25, seed),
        "rate": rng.choice([1e-3, 0.02, 0.6]), "coupling": rng.choice(COUPLINGS),
        "noise": rng.choice([0, 1e-3]) * (dynamics == "pairwise"), "leap": [1, 3, "auto"][seed % 3],
        "jump_rate": rng.choice([0, 0.003]), "mutual": mutual, "rule": rng.choice(rules),
        "rewire_rate": rng.choice([1e-3, 0.1]), "n_controllers": rng.integers(3),
        "controller_degree": 3, "controller_rule": rng.choice(rules), "rng": seed,
        "minority_threshold": rng.choice([None, 0.6]), "minority_degree": 20,
    }  # fmt: skip


class InPython(EndogenousAgent):
    def rewire(self):
        super().rewire()


@pytest.mark.parametrize("seed", range(40))
def test_one_trajectory_however_it_is_run(seed, tmp_path):
    parameters = random_parameters(seed)
    whole, scripted = (OpinionModel(**parameters, agent_class=cls) for cls in (None, InPython))
    whole.run(600)
    scripted.run(600)
    watched = OpinionModel(**parameters)
    for _ in range(30):
        watched.run(10)
        agent = watched.agent(0)
        free = [
            z
            for z in watched.agents
            if z.kind != "controller" and z.node and z not in agent.targets
        ]
        if agent.targets and free and not watched.mutual:
            agent.lookahead([(agent.targets[0], free[0])])
    watched.save(tmp_path / "model.npz")
    resumed = OpinionModel.load(tmp_path / "model.npz")
    resumed.run(300)
    assert snapshot(whole) == snapshot(scripted) == snapshot(resumed)
    assert whole.consensus_tick == resumed.consensus_tick
    assert dict(whole.to_networkx().in_degree) == {a.node: a.in_degree for a in whole.agents}


def test_own_rules_and_pulls():
    models = [
        society("voter", agent_class=cls, jump_rate=0.01) for cls in (Choosy, in_python(Choosy))
    ]
    for model in models:
        model.run(500)
    assert snapshot(models[0]) == snapshot(models[1])
    pair = OpinionModel(
        network=nx.DiGraph([(0, 1)]), opinions=[-0.9, 0.4], dynamics="pairwise", rate=0.25,
        agent_class=Repelled,
    )  # fmt: skip
    pair.run(1)
    assert pair.opinions == pytest.approx([-0.9, 0.4 + 0.5 * 1.3 / 2])
    with pytest.raises(InputError, match="pull has no meaning for voters"):
        society("voter", agent_class=Repelled)


def test_rows_of_in_links_survive_growing_hubs():
    class Fickle(EndogenousAgent):
        @compiled
        def accepts(self, move):
            return move.new_target.node == self.model.tick // 300 % 40

    model = OpinionModel(
        n_agents=40, mean_degree=2, dynamics="voter", coupling="in-degree", rewires=40,
        agent_class=Fickle, rng=1,
    )  # fmt: skip
    model.run(20_000)
    state = parts_of(model).engine.state
    for agent, (start, count) in enumerate(
        zip(state.links.ins.starts, state.links.in_degrees, strict=True)
    ):
        row = state.links.ins.pool[start : start + count]
        assert sorted(row) == np.flatnonzero(state.links.targets == agent).tolist()


def test_mutual_meetings_conserve_the_mean():
    model = OpinionModel(dynamics="pairwise", mutual=True, rule="random", rate=0.01, rng=1)
    before = model.mean_opinion
    model.run(1000)
    assert model.mean_opinion == pytest.approx(before, abs=1e-14) and model.spread < 0.01
    with pytest.raises(InputError, match="asks for the lookahead, but mutual"):
        model.agent(0).lookahead(model.agent(0).propose())


def test_jumps_have_their_rate_and_are_uniform():
    model = OpinionModel(
        n_agents=40_000, mean_degree=0, dynamics="voter", n_opinions=4, opinions=np.ones(40_000),
        jump_rate=0.01, rng=1,
    )  # fmt: skip
    model.run(50)
    levels, counts = np.unique(model.opinions, return_counts=True)
    jumped = 1 - 0.99**50
    expected = 40_000 * (np.array([0, 0, 0, 1 - jumped]) + jumped / 4)
    assert (
        levels.tolist() == [-1, -1 / 3, 1 / 3, 1]
        and stats.chisquare(counts, expected).pvalue > 1e-3
    )


def test_voters_stop_when_nothing_can_change():
    model = OpinionModel(n_agents=50, dynamics="voter", rate=0.01, ticks_per_step=1, rng=1)
    assert (model.regime, model.consensus_tick, model.tolerance, model.noise) == (
        "polarised",
        None,
        2,
        0,
    )
    assert model.run_until_stationary()
    spreads = model.datacollector.model_vars["spread"]
    assert model.consensus_tick == model.tick == spreads.index(0) and model.regime == "consensus"

    apart = {"network": nx.Graph([(0, 1), (2, 3)]), "opinions": [1, 1, -1, -1], "dynamics": "voter"}
    for rule, ends_at_once in ("none", True), ("homophily", True), ("random", False):
        model = OpinionModel(**apart, rule=rule, until_stationary=True)
        assert model.running != ends_at_once and model.consensus_tick is None


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"dynamics": "voter", "noise": 0.1}, "noise applies to.*use jump_rate"),
        ({"compromise": 0.3}, "compromise applies to pairwise dynamics, not to averaging"),
        ({"dynamics": "pairwise", "compromise": 0}, "compromise must be"),
        ({"dynamics": "pairwise", "n_opinions": 3}, "n_opinions applies to voter"),
        ({"jump_rate": 0.1}, "jump_rate applies"),
        ({"dynamics": "voter", "async_updates": 5}, "async_updates applies"),
        ({"dynamics": "pairwise", "mutual": True}, "rule='influence' uses the lookahead"),
        ({"dynamics": "voter", "opinions": [1] * 19 + [0.5]}, r"node 19 has the opinion 0\.5"),
        (
            {"dynamics": "voter", "n_controllers": 3, "controller_degree": 2},
            "node 21 has the opinion 0",
        ),
        ({"dynamics": "voter", "traits": {"susceptibility": 2}}, "a chance, and so at most 1"),
    ],
)
def test_what_makes_no_sense_is_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        OpinionModel(n_agents=20, **parameters)


def test_a_voter_stays_on_its_levels():
    model = OpinionModel(n_agents=20, dynamics="voter", n_opinions=4)
    model.agent(0).opinion = 0.3333333
    assert model.agent(0).opinion == 1 / 3
    with pytest.raises(InputError, match=r"holds one of -1, -0\.333333"):
        model.opinions = np.zeros(20)


def test_defaults_that_depend_on_the_dynamics_reach_sweeps_and_commands():
    cases = [{"dynamics": "voter"} | more for more in ({}, {"tolerance": 2}, {"tolerance": 1.5})]
    assert Plan(parse_spec({"cases": cases})).n_runs == 2
    assert OURS.command_for(OpinionModel(**cases[2]).parameters, 1) == (
        "swaynet run --dynamics voter --tolerance 1.5 --seed 1"
    )
