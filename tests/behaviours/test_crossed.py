"""Listeners' features, crossed at random with all the older ones."""

import copy
import random

import networkx as nx
import numpy as np
import pytest

from swaynet import Listener, OpinionModel
from tests.behaviours.crossing import N, both_ways, check_lookahead
from tests.helpers import slow_after, snapshot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def churn(self, speaker):
    """Links come and go, and opinions jump."""
    if speaker.kind != "controller" and self.random.random() < 0.4:
        self.unfollow(speaker)
    other = self.recommend()
    if other is not None and self.random.random() < 0.6:
        self.follow(other, self.weight_from(self.sources[0]) if self.sources else 1.0)
    if self.random.random() < 0.3:
        self.opinion, speaker.opinion = -speaker.opinion, self.opinion


def median_step(self):
    gaps = sorted(self.weight_from(s) * (s.opinion - self.opinion) for s in self.sources)
    return self.opinion + 0.01 * gaps[len(gaps) // 2] * self.random.random() if gaps else 0.5


AVERAGING = both_ways(reconsider=churn, next_opinion=median_step)
MEETING = both_ways(meet=churn)


def settings_for(seed):
    draw = random.Random(seed)
    pick = lambda *choices: draw.choice(choices)  # noqa: E731
    dynamics, mutual_ties = pick("averaging", "averaging", "pairwise", "voter"), pick(False, True)
    settings = {
        "dynamics": dynamics, "mutual_ties": mutual_ties, "rng": seed, "rate": 0.02,
        "coupling": pick("mean-degree", "sum", "in-degree", "in-tolerance"),
        "rule": pick("random", "homophily" if mutual_ties else pick("influence", "optimal")),
        "recommender": pick("random", "similar", "friends", "popular"),
        "unfollow_rate": pick(0.013, 0.1), "unfollow_gap": pick(None, 0.2),
        "n_controllers": pick(0, 2), "controller_degree": 5, "zealot_fraction": pick(0, 0.2),
        "active_fraction": pick(1, 0.7), "ticks_per_step": 7,
        **pick({"rewires": 2}, {"rewire_rate": 0.021}, {"rewires": 0}),
    }  # fmt: skip
    if dynamics != "voter":
        settings["tolerance"] = pick(0.5, 2)
        settings["traits"] = pick(None, "tolerance=uniform(0.2, 1); stubbornness=0.1")
    if dynamics == "averaging":
        settings |= pick({}, {"async_updates": 5}, {"leap": "auto", "rate": 0.001})
    if pick(False, True):
        graph = nx.gnm_random_graph(N, 40, seed=seed, directed=True)
        nx.set_edge_attributes(graph, {e: pick(0.5, 1, 3) for e in graph.edges}, "weight")
        settings |= {"network": graph, "weights": True}
    else:
        settings |= {"n_agents": N, "mean_degree": 3, "minority_degree": 6}
        settings |= pick({}, {"minority_threshold": 0.6})
    return settings, pick((None, None), AVERAGING if dynamics == "averaging" else MEETING)


def check_links(model, first):
    graph, agents = model.to_networkx(), list(model.agents)
    assert graph.number_of_edges() == model.n_links and nx.number_of_selfloops(graph) == 0
    for agent in agents:
        assert sorted(t.node for t in agent.targets) == sorted(graph.successors(agent.node))
        assert sorted(s.node for s in agent.sources) == sorted(graph.predecessors(agent.node))
        assert agent.in_degree == graph.in_degree(agent.node)
        if agent.kind == "controller":
            assert (len(agent.targets), agent.in_degree) == (5, 0)
        if agent.kind == "controller" or agent.traits.zealot:
            assert agent.opinion == first.nodes[agent.node]["opinion"]
    if model.mutual_ties:
        ties = nx.to_numpy_array(graph)[:N, :N]
        assert np.array_equal(ties, ties.T)


@pytest.mark.xdist_group("crossed")
@pytest.mark.parametrize("seed", slow_after(8, range(60)))
def test_a_run_is_sound_and_the_same_however_it_is_cut_saved_or_compiled(seed, tmp_path):
    settings, (in_python, fast) = settings_for(seed)
    whole = OpinionModel(**settings, agent_class=fast)
    first = whole.to_networkx()
    whole.run(120)

    cut = OpinionModel(**settings, agent_class=in_python)
    for ticks in (1, 12, 40, 67):
        cut.run(ticks)
        check_links(cut, first)
        check_lookahead(copy.deepcopy(cut), first)
        cut.save(tmp_path / "cut.npz")
        cut = OpinionModel.load(tmp_path / "cut.npz", agent_class=in_python)
    assert snapshot(cut) == snapshot(whole)
    assert set(first.edges) != set(whole.to_networkx().edges) or not whole.rewires


def debate(self, speaker):
    """Rows change in place and as a whole, and weights and links with them."""
    mine, theirs = self.traits.views, speaker.traits.views
    place = self.random.randrange(len(mine))
    mine[place] = theirs[place]
    speaker.traits.views = theirs[::-1]
    self.traits.count += 1
    self.set_weight(speaker, float(mine[0] - theirs[-1]))
    if self.random.random() < 0.2 and (other := self.recommend()) is not None:
        self.unfollow(speaker)
        self.follow(other, -0.5)


def take_a_turn(self):
    if self.sources:
        debate(self, self.random.choice(self.sources))


def borrow(self):
    row = self.traits.views.copy()
    for source in self.sources:
        if self.weight_from(source) * self.random.random() > 0.4:
            row[0] += source.traits.views[-1] // 2
    return row[::-1]


THINKERS = {
    "averaging": both_ways(next_opinion=borrow),
    "pairwise": both_ways(meet=debate),
    "voter": both_ways(meet=debate),
    "turns": both_ways(act=take_a_turn),
}


def thinking_for(seed):
    draw, rng = random.Random(seed), np.random.default_rng(seed)
    pick = lambda *choices: draw.choice(choices)  # noqa: E731
    dynamics, shape = list(THINKERS)[seed % 4], (16, pick(1, 3))
    views = pick(rng.integers(4, size=shape), rng.normal(size=shape))
    settings = {
        "dynamics": dynamics, "state": pick("views", "views", None), "rng": seed, "n_agents": 16,
        "traits": {"views": views, "count": 0}, "rate": 0.23, "noise": 0, "ticks_per_step": 7,
        "coupling": pick("mean-degree", "sum", "in-degree"), "mutual_ties": pick(False, True),
        "zealot_fraction": pick(0, 0.2), "recommender": pick("random", "friends"),
        "rule": "random", "rewires": pick(0, 2),
        **pick({"network": "lattice"}, {"network": "complete"}, {"mean_degree": 3}),
    }  # fmt: skip
    if dynamics == "averaging":
        settings |= {"state": "views", "async_updates": pick(None, 5)}
    return settings, THINKERS[dynamics], nx.gnm_random_graph(16, 40, seed=seed, directed=True)


@pytest.mark.xdist_group("crossed")
@pytest.mark.parametrize("seed", slow_after(4, range(40)))
def test_so_is_one_with_rows_a_state_turns_and_weights_that_change(seed, tmp_path):
    settings, (in_python, fast), later = thinking_for(seed)
    whole = OpinionModel(**settings, agent_class=fast)
    whole.run(13)
    whole.set_network(later)
    whole.run(27)

    cut = OpinionModel(**settings, agent_class=in_python)
    for ticks in (1, 12, 0, 9, 18):
        cut.run(ticks) if ticks else cut.set_network(later)
        cut.save(tmp_path / "cut.npz")
        cut = copy.deepcopy(OpinionModel.load(tmp_path / "cut.npz", agent_class=in_python))
    graphs = [model.to_networkx() for model in (cut, whole)]
    assert nx.utils.graphs_equal(*graphs) and cut.spread == whole.spread
    first, last = settings["traits"]["views"], whole.get_trait("views")
    assert last.dtype == first.dtype and not np.array_equal(first, last)
    if settings["state"]:
        assert np.array_equal(first[whole.get_trait("zealot")], last[whole.get_trait("zealot")])
    matrix = whole.to_matrix().toarray()
    assert np.array_equal(matrix, nx.to_numpy_array(graphs[1]))
    assert np.array_equal(matrix, matrix.T) or not whole.mutual_ties


@pytest.mark.parametrize(
    ("hook", "dynamics"), [("meet", "voter"), ("next_opinion", "averaging"), ("act", "turns")]
)
def test_a_tick_that_a_hook_has_cut_short_goes_on_where_it_stopped(hook, dynamics, tmp_path):
    def run(failing_call):
        calls = []

        def own(self, *speaker):
            calls.append(self.node)
            answer = getattr(Listener, hook)(self, *speaker)
            if len(calls) == failing_call:
                raise KeyboardInterrupt
            return answer

        cls = type("Own", (Listener,), {hook: own})
        model = OpinionModel(n_agents=20, dynamics=dynamics, rate=0.3, agent_class=cls, rng=1)
        try:
            model.run(5)
        except KeyboardInterrupt:
            model.save(tmp_path / "cut.npz")
            model = OpinionModel.load(tmp_path / "cut.npz", agent_class=cls)
            model.run(5 - model.tick)
        return snapshot(model)

    assert run(failing_call=9) == run(failing_call=None)
