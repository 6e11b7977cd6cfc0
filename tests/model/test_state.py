"""Traits with rows, `state`, weights that change and new networks."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from swaynet import InputError, Listener, OpinionModel, compiled, plan_campaign
from tests.behaviours.crossing import both_ways, check_lookahead

RING = nx.cycle_graph(4, nx.DiGraph)
either_way = pytest.mark.parametrize("way", [0, 1], ids=["Python", "compiled"])


class Still(Listener):
    def act(self):
        pass


def thinking(views, cls=Still, **settings):
    defaults = {"n_agents": len(views), "mean_degree": 2, "dynamics": "turns", "rng": 1}
    return OpinionModel(
        agent_class=cls, traits={"views": views}, state="views", **defaults | settings
    )


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize("is_whole", [False, True])
def test_the_measures_are_those_of_their_definitions(width, is_whole):
    rng = np.random.default_rng(1)
    views = rng.integers(-1, 2, (30, width)) * (1 if is_whole else rng.normal(5, 9, (30, width)))
    model = thinking(views if width > 1 else views[:, 0])
    distance = (lambda a, b: np.mean(a != b)) if is_whole else math.dist
    gaps = [distance(views[a], views[b]) for a, b in model.to_networkx().edges]
    assert (model.link_gap, model.mean_opinion) == pytest.approx((np.mean(gaps), views.mean()))
    if is_whole:
        assert model.spread == pytest.approx(
            np.mean([distance(*p) for p in itertools.combinations(views, 2)])
        )
        assert model.n_clusters == len({*map(tuple, views)})
    else:
        assert model.spread == pytest.approx(np.var(views, axis=0).mean() ** 0.5)
    pairs = [abs(np.corrcoef(a, b)[0, 1]) for a, b in itertools.combinations(views.T, 2)]
    assert model.alignment == pytest.approx(np.mean(pairs or np.nan), nan_ok=True)
    assert model.regime is None and "views" in repr(model) and "views" in model._repr_html_()


def test_clusters_of_floats_are_found_at_any_scale():
    corners = np.repeat([[0, 0], [0, 1], [1, 1]], 40, axis=0)
    views = corners + np.random.default_rng(1).normal(0, 0.01, corners.shape)
    assert [thinking(views * scale + 7).n_clusters for scale in (1e-3, 1, 1e6)] == [3, 3, 3]


def test_a_row_writes_through_and_a_copy_does_not():
    model = OpinionModel(network=RING, agent_class=Still, dynamics="turns", state="views")
    with pytest.raises(InputError, match="state is 'views', but there is no such trait"):
        model.step()
    model.set_traits(views=np.zeros((4, 2)), party={0: 1, 1: 1, 2: 0, 3: 2})
    row = model.agent(1).traits.views
    model.set_traits(views=np.ones((4, 2)))
    row[0], model.get_trait("views")[2] = 9, 5
    assert model.get_trait("views").sum() == 16 and model.agent(3).traits.party == 2
    assert model.datacollector.model_vars["mean_opinion"] == [2]
    assert model.to_networkx().nodes[1].items() >= {"views_1": 9, "views_2": 1}.items()


@pytest.mark.parametrize(
    ("traits", "words"),
    [
        ({"x": np.zeros((3, 2))}, "3 values for 4 agents"),
        ({"x": [[1, 2], [3], [4], [5]]}, "differ in length"),
        ({"x": np.zeros((4, 2, 2))}, "a number or a row"),
        ({"x": np.full((4, 2), np.nan)}, "finite"),
        ({"x": np.full(4, np.inf)}, "node 0"),
        ({"tolerance": np.ones((4, 2))}, "takes a number for each"),
        ({"age": 1, "views": 0}, "has a row for each agent"),
    ],
)
def test_bad_traits_change_nothing(traits, words):
    model = thinking(np.ones((4, 2)))
    with pytest.raises(InputError, match=words):
        model.set_traits(**traits)
    assert list(model.to_networkx().nodes[0]) == ["opinion", "kind", "views_1", "views_2"]


@either_way
def test_all_see_the_old_state_and_nothing_is_clipped(way):
    cls = both_ways(next_opinion=lambda self: 3 * self.sources[0].traits.views)[way]
    for views in np.arange(8.0).reshape(4, 2), np.arange(4):
        model = thinking(views, cls, network=RING, dynamics="averaging")
        model.run(5)
        assert np.array_equal(model.get_trait("views"), 3**5 * np.roll(views, 5, axis=0))


@either_way
@pytest.mark.parametrize(
    "answer",
    [
        lambda self: None,
        lambda self: 1,
        lambda self: self.traits.views[:1],
        lambda self: self.traits.views / 2,
        lambda self: [math.nan, 1.0],
    ],
)
def test_an_answer_that_does_not_fit_is_refused(way, answer):
    model = thinking(
        np.ones((4, 2), int), both_ways(next_opinion=answer)[way], dynamics="averaging"
    )
    with pytest.raises(InputError, match="next_opinion must give views a row of whole numbers"):
        model.step()
    assert (model.get_trait("views") == 1).all()


def test_a_tick_of_states_that_was_cut_short_goes_on_from_a_checkpoint(tmp_path):
    class Fickle(Listener):
        def next_opinion(self):
            if self.node == 2 and not failed:
                failed.append(True)
                raise KeyboardInterrupt
            return self.sources[0].traits.views

    failed, model = [], thinking(np.arange(4.0), Fickle, network=RING, dynamics="averaging")
    with pytest.raises(KeyboardInterrupt):
        model.run(1)
    model.save(tmp_path / "cut.npz")
    (model := OpinionModel.load(tmp_path / "cut.npz", agent_class=Fickle)).run(1)
    assert model.get_trait("views").tolist() == [3, 0, 1, 2]


@pytest.mark.parametrize(
    "settings",
    [
        {"noise": 0.1}, {"n_controllers": 1, "controller_degree": 1}, {"rewires": 1},
        {"unfollow_rate": 0.1}, {"recommender": "similar"}, {"opinions": "normal"},
        {"dynamics": "pairwise"}, {"interventions": "5:rewires=3"},
    ],
    ids=str,
)  # fmt: skip
def test_what_acts_on_opinions_alone_is_refused(settings):
    with pytest.raises(InputError, match="opinions"):
        thinking(np.ones(4), **settings)


@either_way
@pytest.mark.parametrize(
    "act",
    [
        lambda self: self.meet(self.sources[0]),
        lambda self: self.recommend("similar"),
        lambda self: self.lookahead(self.propose()),
    ],
)
def test_also_where_a_hook_asks_for_it(way, act):
    with pytest.raises(InputError, match="the opinions go unused"):
        thinking(np.ones(4), both_ways(act=act)[way], network=RING).run(1)
    with pytest.raises(InputError, match=r"opinions|controller"):
        plan_campaign(thinking(np.ones(4)), 10)


# Weights and networks


@pytest.mark.parametrize("dynamics", ["averaging", "pairwise"])
@pytest.mark.parametrize("coupling", ["mean-degree", "in-degree", "in-tolerance"])
def test_the_built_in_update_follows_new_weights_and_links(dynamics, coupling):
    model = OpinionModel(
        n_agents=14, mean_degree=3, n_controllers=2, controller_degree=5, rate=0.02, rewires=2,
        dynamics=dynamics, coupling=coupling, rng=1,
    )  # fmt: skip
    model.set_network(nx.gnm_random_graph(14, 60, seed=1, directed=True))
    first = model.to_networkx()
    assert first.number_of_edges() == 70
    for seed, weight in (2, 0.5), (3, 3):
        model.run(5)
        for agent in model.agents:
            for source in [source for source in agent.sources if source.node < 7]:
                agent.set_weight(source, weight)
        check_lookahead(model, first)
        model.set_network(nx.gnm_random_graph(14, 30, seed=seed, directed=True))
        check_lookahead(model, first)


def test_only_hooks_may_have_weights_below_zero():
    plain = OpinionModel(network=RING)
    with pytest.raises(InputError, match="Only where hooks do the whole update"):
        plain.agent(1).set_weight(plain.agent(0), -1)
    with pytest.raises(InputError, match=r"cannot set a weight from.*not one of its sources"):
        plain.agent(0).set_weight(plain.agent(1), 2)


def test_meetings_go_by_the_size_of_a_weight():
    class Counting(Listener):
        @compiled
        def meet(self, speaker):
            self.traits.views += 1

    model = thinking(np.zeros(4), Counting, network=RING, dynamics="voter", rate=1)
    for node, weight in enumerate([-3, 1, 0, 0]):
        model.agent(node).set_weight(model.agent((node - 1) % 4), weight)
    model.run(1000)
    assert model.get_trait("views") == pytest.approx([3000, 1000, 0, 0], abs=90)


def test_a_network_in_any_form_gives_the_same_links():
    graph = nx.DiGraph([("c", "a", {"weight": -2}), ("a", "b", {"weight": 0.5})])
    matrix = np.array([[0, 0.5, 0, 0], [0, 0, 0, 0], [-2, 0, 0, 0], [0, 0, 0, 7]])
    model = thinking(
        np.ones(4),
        network=nx.DiGraph([(*p, {"weight": 1}) for p in ["ab", "bc", "cd"]]),
        weights=True,
    )
    for form in graph, nx.to_pandas_edgelist(graph), matrix, sparse.csr_array(matrix):
        model.set_network([])
        model.set_network(form)
        assert nx.utils.edges_equal(model.to_networkx().edges(data=True), graph.edges(data=True))
    for form in (
        np.ones((5, 5)),
        sparse.eye_array(3),
        pd.DataFrame({"from": ["a"], "to": ["z"], "weight": [1]}),
    ):
        with pytest.raises(InputError, match=r"shape \(4, 4\)|'z' is not in the network"):
            model.set_network(form)
    assert model.n_links == 2


def test_the_regular_networks():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))
    for name, graph in ("lattice", grid), ("complete", nx.complete_graph(25)):
        model = OpinionModel(network=name, n_agents=25, rewires=0, mutual_ties=True)
        assert set(model.to_networkx().edges) == set(graph.to_directed().edges)


# When to stop


def count_in_a_trait(self, speaker):
    self.traits.age += self.model.tick < 3000


def count_in_an_array(self, speaker):
    self.model.ages[self.node] += self.model.tick < 3000


def keep_moving(self, speaker):
    if self.model.tick < 3000 and (other := self.recommend()) is not None:
        self.unfollow(speaker)
        self.follow(other)


@pytest.mark.parametrize(
    ("meet", "what"),
    [
        (count_in_a_trait, "the trait age"),
        (count_in_an_array, "model.ages"),
        (keep_moving, "the links"),
    ],
)
def test_a_run_is_not_stationary_while_hooks_change_anything(meet, what):
    model = OpinionModel(
        n_agents=20, mean_degree=3, agent_class=both_ways(meet=meet)[1], dynamics="voter", rate=1,
        traits="age=0", opinions=[1] * 20, ticks_per_step=50, rng=1,
    )  # fmt: skip
    model.ages = np.zeros(20)
    assert not model.run_until_stationary(2500) and model.summary()["still_changing"] == what
    assert model.run_until_stationary(20_000) and 6000 <= model.tick < 7000


def test_clipping_most_answers_points_to_state():
    cls = both_ways(next_opinion=lambda self: 2 * self.opinion)[1]
    with pytest.warns(UserWarning, match=r"clipped.*state") as caught:
        OpinionModel(n_agents=20, agent_class=cls, rewires=0, ticks_per_step=1, rng=1).run(20)
    assert len(caught) == 1
