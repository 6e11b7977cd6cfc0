"""What a listener can say, in Python and compiled."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from swaynet import EndogenousAgent, InputError, Listener, OpinionModel, compiled, verify
from swaynet.agents import _listening
from swaynet.replay import record
from tests.helpers import FIXTURES, snapshot, swaynet

SMALL = {"n_agents": 40, "mean_degree": 4, "rng": 1}
# 0 hears 1 and 2, who hear 3 and 4, and 1 alone hears 3.
TREE = nx.DiGraph([(1, 0), (2, 0), (3, 1), (4, 1), (4, 2), (0, 2), (5, 4)])
OPINIONS = {0: 0, 1: 0.9, 2: 0, 3: 0.1, 4: 0.9, 5: -0.2}


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ("random", {3: 1 / 3, 4: 1 / 3, 5: 1 / 3}),
        ("similar", {3: 1 / 2, 5: 1 / 2}),
        ("friends", {3: 1 / 4, 4: 1 / 2, None: 1 / 4}),
        ("popular", {3: 1 / 7, 4: 2 / 7, 5: 1 / 7, None: 3 / 7}),
    ],
)
def test_recommenders_draw_as_described_and_never_a_controller(how, expected):
    model = OpinionModel(
        network=nx.relabel_nodes(TREE, str), opinions={str(k): x for k, x in OPINIONS.items()},
        tolerance=0.3, n_controllers=1, controller_degree=6, controller_position=0, rng=1,
    )  # fmt: skip
    offers = (model.agent("0").recommend(how) for _ in range(3000))
    counts = Counter(offer and int(offer.node) for offer in offers)
    assert counts.keys() == expected.keys()
    shares = np.array(list(expected.values()))
    assert stats.chisquare([counts[node] for node in expected], 3000 * shares).pvalue > 1e-3


def slip(self, speaker):
    boss = self.model.agents[-1]
    if self.model.slip == 0:
        self.follow(self)
    elif self.model.slip == 1:
        self.follow(speaker)
    elif self.model.slip == 2:
        self.unfollow(self)
    elif self.model.slip == 3:
        self.unfollow(boss)
    elif self.model.slip == 4:
        boss.follow(self)
    elif self.model.slip == 5:
        self.weight_from(self)
    else:
        self.follow(self.recommend(), 2)


class Slipping(Listener):
    reconsider = slip


class SlippingQuickly(Listener):
    @compiled
    def reconsider(self, speaker):
        slip(self, speaker)


@pytest.mark.xdist_group("slips")
@pytest.mark.parametrize(
    ("number", "reason"),
    list(
        enumerate(
            ["is itself", "sources already", "not one of its", "only a controller",
             "only a controller", "no weight from", "has no weights"]
        )
    ),
)  # fmt: skip
def test_an_illegal_word_is_the_same_error_both_ways(number, reason):
    messages = set()
    for cls in Slipping, SlippingQuickly:
        model = OpinionModel(
            **SMALL, unfollow_rate=1, n_controllers=1, controller_degree=40, agent_class=cls
        )
        model.slip = number
        with pytest.raises(InputError, match=reason) as caught:
            model.run(1)
        messages.add(str(caught.value).replace("Quickly", ""))
        assert model.n_links == 200
    assert len(messages) == 1


class Greedy(Listener):
    @compiled
    def rewire(self):
        while (other := self.recommend()) is not None:
            other.follow(self) if self not in other.sources else self.follow(other)


def test_a_rule_that_adds_links_without_end_meets_the_limit(monkeypatch):
    monkeypatch.setattr(_listening, "MAX_GROWN_LINKS", 1000)
    model = OpinionModel(**SMALL, agent_class=Greedy)
    with pytest.raises(InputError, match="past 1,000 links"):
        model.run(100)
    assert model.n_links == model.to_networkx().number_of_edges() == 1000


@pytest.mark.parametrize("dynamics", ["averaging", "pairwise", "voter"])
def test_the_inherited_hooks_are_the_built_in_run(dynamics):
    name = "next_opinion" if dynamics == "averaging" else "meet"
    hooks = {
        hook: lambda self, *speaker, hook=hook: getattr(Listener, hook)(self, *speaker)
        for hook in (name, "reconsider")
    }
    runs = []
    for cls in None, type("Own", (Listener,), hooks):
        model = OpinionModel(
            **SMALL, dynamics=dynamics, rate=0.02, tolerance=2, unfollow_rate=0.01,
            unfollow_gap=0.3, zealot_fraction=0.1, agent_class=cls,
        )  # fmt: skip
        model.run(200)
        runs.append(snapshot(model))
    assert runs[0] == runs[1]


def test_a_part_of_the_built_in_listener_can_be_replaced():
    class Patient(Listener):
        unfollow_gap = 2

    class Loyal(Listener):
        def recommend(self):
            return None

    for cls, stays in (Patient, True), (Loyal, True), (Listener, False):
        model = OpinionModel(**SMALL, tolerance=0.1, rewires=0, unfollow_rate=0.1, agent_class=cls)
        before = set(model.to_networkx().edges)
        model.run(10)
        assert (set(model.to_networkx().edges) == before) == stays


def test_verify_compares_hooks():
    class Copying(Listener):
        @compiled
        def meet(self, speaker):
            super().meet(self.random.choice(self.sources))

    assert verify(Copying, **SMALL, dynamics="voter", rate=0.1, attempts=50) == 50


@pytest.mark.parametrize("mark", [compiled, lambda method: method])
def test_next_opinion_only_reads_and_must_give_a_number(mark):
    class Meddling(Listener):
        @mark
        def next_opinion(self):
            self.opinion = 0.0

    class Silent(Listener):
        @mark
        def next_opinion(self):
            pass

    for cls, reason in (Meddling, "may only read"), (Silent, "must give a finite number"):
        with pytest.raises(InputError, match=reason):
            OpinionModel(**SMALL, agent_class=cls).run(1)


class Stepping(Listener):
    def next_opinion(self):
        return self.opinion / 2


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"mutual_ties": True}, "rule='influence' uses the lookahead"),
        ({"agent_class": Stepping, "leap": 10}, "leap=10 cannot be honoured"),
        ({"agent_class": Stepping, "dynamics": "voter"}, "needs dynamics='averaging'"),
        ({"agent_class": type("M", (Listener,), {"meet": slip})}, "'pairwise' or 'voter'"),
    ],
)
def test_what_makes_no_sense_is_refused(settings, reason):
    with pytest.raises(InputError, match=reason):
        OpinionModel(**SMALL, **settings)


def test_an_own_step_never_leaps():
    model = OpinionModel(**SMALL, agent_class=Stepping, leap="auto", noise=0)
    first = model.opinions
    model.run(3)
    assert model.leap_used == 1 and np.array_equal(model.opinions, first / 8)


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"network": nx.karate_club_graph()}, "use mutual_ties"),
        ({"recommender": "similar"}, "recommender has no effect"),
        ({"agent_class": Slipping}, "reconsider is not called"),
        ({"agent_class": type("M", (EndogenousAgent,), {"meet": slip})}, "only a Listener"),
        ({"coupling": "in-tolerance", "unfollow_rate": 0.1}, "nobody will leave"),
    ],
)
def test_what_would_do_nothing_is_said_once(settings, note):
    with pytest.warns(UserWarning, match=note) as caught:
        model = OpinionModel(**settings, rng=1)
        model.update(rewires=2)
    assert len(caught) == 1


def test_a_released_subclass_keeps_its_own_names():
    class Old(EndogenousAgent):
        def __init__(self, model, index):
            super().__init__(model, index)
            self.sources, self.follow = ["radio"], False

    agent = OpinionModel(**SMALL, agent_class=Old).agent(0)
    assert (agent.sources, agent.follow) == (["radio"], False)


@pytest.mark.parametrize(
    "network", [None, "erdos-renyi", "scale-free", "small-world", "two-communities"]
)
@pytest.mark.parametrize("degree", [3, 49])
def test_a_generated_network_with_mutual_ties_keeps_its_mean_degree(network, degree):
    model = OpinionModel(
        n_agents=50, mean_degree=degree, network=network, mutual_ties=True, rewires=0
    )
    assert model.n_links == 50 * degree and nx.reciprocity(model.to_networkx()) == 1


def test_what_counts_per_link_follows_the_present_links():
    model = OpinionModel(**SMALL, rewire_rate=0.1, unfollow_rate=0.2, unfollow_gap=2)
    for agent in model.agents:
        agent.follow(agent.recommend())
    model.run(10)
    state = model._swaynet.engine.state
    assert (model.n_links, state.population.made, state.listeners.made) == (200, 200, 400)


def test_components():
    graph = nx.DiGraph([(0, 1), (2, 1), (3, 4)])
    graph.add_node(5)
    model = OpinionModel(network=graph, n_controllers=1, controller_degree=6, collect_network=True)
    assert (model.largest_component, model.n_components) == (0.5, 3)
    assert model.datacollector.model_vars["n_components"] == [model.summary()["n_components"]]


def test_a_checkpoint_from_before_the_components_gains_their_columns():
    model = OpinionModel.load(FIXTURES / "checkpoint-v2-network.npz")
    model.step()
    assert model.datacollector.model_vars["n_components"] == [None, None, 1]


def test_the_command_and_a_replay_show_the_same_run(tmp_path):
    model = OpinionModel(
        **SMALL, mutual_ties=True, rule="random", unfollow_rate=0.01, tolerance=0.3
    )
    record(model, ticks=500).save(tmp_path / "replay.html")
    flags = "--n-agents 40 --mean-degree 4 --seed 1 --mutual-ties --rule random --tolerance 0.3"
    done = swaynet(
        "run", *flags.split(), "--unfollow-rate", 0.01, "--ticks", 500, "--out", tmp_path / "out"
    )
    assert f"gap {model.link_gap:.3f}" in done.stdout, done.stderr
