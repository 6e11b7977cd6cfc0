"""The library, against published results, closed forms and plain NumPy."""

import ast
import inspect

import networkx as nx
import numpy as np
import pytest

import swaynet
from swaynet import classics, verify
from swaynet.classics._names import LIBRARY
from tests.classics.published import BanischOlbrich, Galam, Kirman
from tests.helpers import slow_after

pytestmark = [pytest.mark.same_on_any_mesa, pytest.mark.xdist_group("classics")]


def after(model, ticks):
    model.update(ticks_per_step=ticks)
    model.step()
    return model


def runs(cls, count, ticks, **parameters):
    return [after(cls(rng=seed, **parameters), ticks) for seed in range(count)]


def meetings_of(model, ticks):
    """Who meets whom does not depend on what they do."""
    pairs = []
    for agent in model.agents:
        agent.meet = lambda speaker, agent=agent: pairs.append((agent.node, speaker.node))
    model.run(ticks)
    return pairs


@pytest.mark.parametrize("cls", slow_after(3, LIBRARY.values()))
def test_each_uses_public_names_alone_and_is_the_same_in_python(cls):
    nodes = list(ast.walk(ast.parse(inspect.getsource(inspect.getmodule(cls)))))
    ours = [n for n in nodes if isinstance(n, ast.ImportFrom) and "swaynet" in n.module]
    assert {name.name for node in ours for name in node.names} <= set(swaynet.__all__)
    assert not [n.attr for n in nodes if isinstance(n, ast.Attribute) and n.attr[0] == "_"]
    assert all(f"{part}:" in cls.__doc__ for part in ("Notice", "Paper", "Departures"))
    assert verify(cls, n_agents=25, attempts=200, rng=1) == 200


@pytest.mark.filterwarnings("ignore:setup replaces")
@pytest.mark.parametrize("cls", LIBRARY.values())
def test_each_runs_alike_whatever_the_nodes_are_called(cls):
    named = nx.les_miserables_graph()
    ends = [
        after(cls(network=g, rng=1), 5) for g in (named, nx.convert_node_labels_to_integers(named))
    ]
    assert ends[0].spread == ends[1].spread


def test_friedkin_johnsen_ends_at_its_closed_form():
    graph = nx.les_miserables_graph()
    model = classics.FriedkinJohnsen(network=graph, weights=True, openness=0.8, rng=1)
    weights, first = nx.to_numpy_array(graph), model.opinions
    mixing = np.eye(len(graph)) - 0.8 * weights / weights.sum(axis=1, keepdims=True)
    assert after(model, 200).opinions == pytest.approx(np.linalg.solve(mixing, 0.2 * first))


def test_hegselmann_krause():
    model = classics.HegselmannKrause(rng=1)
    x = model.opinions
    for _ in range(12):
        hears = np.abs(x - x[:, None]) <= 0.3
        x = hears @ x / hears.sum(axis=1)
    assert after(model, 12).opinions == pytest.approx(x, abs=1e-12)


@pytest.mark.parametrize(("tolerance", "camps"), [(0.7, 1), (0.42, 2), (0.28, 3)])
def test_deffuants_camps_number_one_over_the_tolerance(tolerance, camps):
    ends = runs(classics.Deffuant, 5, 200, tolerance=tolerance)
    sizes = [np.unique(model.opinions.round(2), return_counts=True)[1] for model in ends]
    assert np.median([np.sum(each > 50) for each in sizes]) == camps


def test_relative_agreement():
    model, twin = (classics.RelativeAgreement(n_agents=40, rng=1) for _ in range(2))
    x, u = model.opinions, model.get_trait("uncertainty")
    for i, j in meetings_of(twin, 20):
        overlap = min(x[i] + u[i], x[j] + u[j]) - max(x[i] - u[i], x[j] - u[j])
        share = max(overlap / u[j] - 1, 0) / 2
        x[i], u[i] = x[i] + share * (x[j] - x[i]), u[i] + share * (u[j] - u[i])
    assert after(model, 20).opinions == pytest.approx(x, abs=1e-12)


@pytest.mark.parametrize(("uncertainty", "low", "high"), [(0.4, 0, 0.2), (1.2, 0.45, 0.6)])
def test_the_uncertain_go_to_both_extremes(uncertainty, low, high):
    ends = runs(classics.RelativeAgreement, 5, 100, uncertainty=uncertainty)
    assert low < np.mean([model.extremism for model in ends]) < high


def test_algorithmic_bias_leaves_more_clusters():
    ends = {bias: runs(classics.AlgorithmicBias, 8, 100, bias=bias, n_agents=60) for bias in (0, 2)}
    clusters = {bias: np.mean([model.n_clusters for model in ends[bias]]) for bias in ends}
    assert clusters[2] > 1.5 * clusters[0]
    assert [m.mean_opinion for m in ends[2]] == pytest.approx([m.mean_opinion for m in ends[0]])


def test_two_topics():
    model, twin = (classics.TwoTopics(tolerance=0.9, n_agents=40, rng=1) for _ in range(2))
    points = model.get_trait("views")
    for i, j in meetings_of(twin, 20):
        points[i] += (points[j] - points[i]) / 2 * (np.linalg.norm(points[j] - points[i]) <= 0.9)
    assert after(model, 20).get_trait("views") == pytest.approx(points, abs=1e-12)


@pytest.mark.slow
def test_the_q_voters_chance_of_winning_is_that_of_its_chain():
    n, start, count = 9, 6, 300
    k = np.arange(1, n)
    weights = np.cumprod([1, *(k * (n - k) ** 2 / ((n - k) * k**2))])  # down over up
    exact = weights[:start].sum() / weights.sum()
    ends = runs(classics.QVoter, count, 200, n_agents=n, support=start / n)
    share = np.mean([model.mean_opinion == 1 for model in ends])
    assert share == pytest.approx(exact, abs=3 * (exact * (1 - exact) / count) ** 0.5)


def test_threshold_cascade():
    model = classics.ThresholdCascade(n_agents=300, rng=1)
    ties, joined = nx.to_numpy_array(model.to_networkx()), model.get_trait("joined") > 0
    for _ in range(6):
        joined |= (ties @ joined > 0) & (ties @ joined >= 0.18 * ties.sum(axis=0))
        assert np.array_equal(after(model, 1).get_trait("joined"), joined)
    assert 10 < joined.sum() < 300


@pytest.mark.slow
@pytest.mark.parametrize(("n_options", "regions"), [(5, 1.06), (10, 4.17), (15, 20.1)])
def test_axelrods_regions_are_those_of_an_independent_program(n_options, regions):
    ends = [classics.Axelrod(n_options=n_options, ticks_per_step=200, rng=k) for k in range(100)]
    assert all(model.run_until_stationary() for model in ends)
    found = np.array([model.regions for model in ends])
    assert found.mean() == pytest.approx(regions, abs=3 * max(found.std() / 10, 0.025))
    for model in ends:  # nothing can change any more
        links, culture = model.to_matrix().tocoo(), model.get_trait("culture")
        assert set((culture[links.row] == culture[links.col]).sum(axis=1)) <= {0, 5}


def test_balanced_signed_ties_end_in_opposite_camps_and_others_at_zero():
    model = classics.SignedTies(rng=1)
    expected = np.sign(model.opinions) * np.abs(model.opinions).mean()
    assert after(model, 3000).opinions == pytest.approx(expected, abs=1e-6)
    assert np.abs(after(classics.SignedTies(flipped=0.1, rng=1), 3000).opinions).max() < 1e-6


@pytest.mark.slow
def test_long_ties_polarise_the_caves_only_if_ties_can_turn_hostile():
    def polarisation(**parameters):
        return np.mean([m.polarisation for m in runs(classics.FlacheMacy, 6, 5000, **parameters)])

    assert polarisation(long_ties=0.003) > 1.4 * polarisation(long_ties=0)
    assert polarisation(long_ties=0.003, repulsion=False) < polarisation(
        long_ties=0, repulsion=False
    )


@pytest.mark.parametrize(
    ("tolerance", "dimensions", "variance"), [(0.15, 1, 0.25), (0.65, 1, 0), (0.95, 2, 0)]
)
def test_the_intolerant_polarise_fully_and_the_tolerant_converge(tolerance, dimensions, variance):
    ends = runs(
        classics.AttractionRepulsion, 3, 10_000, tolerance=tolerance, n_dimensions=dimensions
    )
    assert [model.polarisation for model in ends] == pytest.approx([variance] * 3, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("version", "phi", "low", "high"),
    [
        ({}, 0.25, 0.9, 1),  # the split comes near 0.38
        ({}, 0.45, 0.45, 0.62),
        ({"coupling": "mean-degree", "recommender": "random"}, 0.5, 0.85, 0.91),  # 0.12 are left
        ({"moves_any_tie": True, "n_opinions": 100}, 0.3, 0.6, 1),  # the giant goes near 0.458
        ({"moves_any_tie": True, "n_opinions": 100}, 0.6, 0, 0.1),
    ],
)
def test_the_coevolving_voters_largest_group(version, phi, low, high):
    models = [classics.CoevolvingVoter(phi=phi, **version, rng=seed) for seed in range(1, 7)]
    for model in models:
        while model.link_gap > 0:
            after(model, 50)
    assert low < np.mean([model.largest_group for model in models]) <= high


def test_rewiring_raises_the_tolerance_that_consensus_needs():
    def largest_group(leaving):
        ends = runs(classics.AdaptiveConfidence, 5, 1500, leaving=leaving, tolerance=0.56)
        return np.median([model.largest_group for model in ends])

    assert largest_group(0) > 0.9 > largest_group(0.9)


def test_echo_chambers_need_both_influence_and_unfollowing():
    def parts(**parameters):
        return np.mean([m.n_components for m in runs(classics.Sasahara, 5, 300, **parameters)])

    assert parts() > 2 and parts(unfollowing=0) < 1.3 and parts(influence=0) < 1.3


@pytest.mark.slow
@pytest.mark.parametrize(("share", "grows"), [(0.7, False), (1.4, True)])
def test_baumanns_convictions_grow_from_the_mean_field_threshold(share, grows):
    model = classics.Baumann(n_agents=400, homophily=0, opinions="uniform(0.1, 0.1)", rng=1)
    activity = model.get_trait("activity")
    # The largest eigenvalue of the mean network. The paper's (1 + r) m <a> takes all as alike.
    mean_network = 10 / 400 * (activity + 0.5 * activity[:, None])
    model.controversy = share / (3 * np.linalg.eigvals(mean_network).real.max())
    assert (after(model, 800).mean_opinion > 0.1) == grows


@pytest.mark.slow
def test_baumanns_homophily_gives_two_camps_and_none_gives_one():
    for homophily, low, high in (3, 0, 0.2), (0, 0.95, 1):
        model = after(classics.Baumann(n_agents=400, homophily=homophily, rng=1), 800)
        assert low <= abs(np.sign(model.get_trait("conviction")).mean()) <= high


# Three more, which were written from the manual's page


@pytest.mark.slow
def test_kirmans_ants_have_the_distribution_of_their_chain():
    model, k = Kirman(rng=1), np.arange(10)
    model.run(8000)
    up = (10 - k) * (0.05 + 0.95 * k / 9)
    exact = np.cumprod([1, *(up / up[::-1])])
    counts = np.rint(10 * np.array(model.datacollector.model_vars["mean_opinion"])).astype(int)
    seen = np.bincount(counts) / len(counts)
    assert (seen + seen[::-1]) / 2 == pytest.approx(exact / exact.sum(), abs=0.02)


def test_galams_support_follows_his_map():
    model = Galam(rng=1)
    for _ in range(4):
        support = model.mean_opinion
        assert after(model, 1).mean_opinion == pytest.approx(
            4 * support**3 - 3 * support**4, abs=0.02
        )


def test_learning_from_approval_makes_convictions_strong():
    model = after(BanischOlbrich(rng=1), 1000)
    assert np.abs(np.diff(model.get_trait("values"))).mean() > 1.5 and model.assortativity > 0.8
