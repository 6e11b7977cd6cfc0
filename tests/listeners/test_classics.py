"""The gallery, against published results, closed forms and plain NumPy."""

import networkx as nx
import numpy as np
import pytest

from examples.classics import (
    adaptive_confidence,
    algorithmic_bias,
    coevolving_voter,
    hegselmann_krause,
    q_voter,
    relative_agreement,
    signed_ties,
    threshold_cascade,
    two_topics,
)
from examples.classics.draw import TICKS
from tests.helpers import ROOT

pytestmark = pytest.mark.same_on_any_mesa


def after(model, ticks):
    model.update(ticks_per_step=ticks)
    model.step()
    return model


def meetings_of(model, ticks):
    """Who meets whom does not depend on what they do."""
    pairs = []
    for agent in model.agents:
        agent.meet = lambda speaker, agent=agent: pairs.append((agent.node, speaker.node))
    model.run(ticks)
    return pairs


@pytest.mark.parametrize("name", TICKS)
def test_the_page_shows_the_code(name):
    code = (ROOT / "examples" / "classics" / f"{name}.py").read_text("utf-8")
    assert code[code.index("class ") :] in (ROOT / "docs" / "classics.md").read_text("utf-8")


def test_hegselmann_krause():
    model = hegselmann_krause.society()
    x = model.opinions
    for _ in range(12):
        hears = np.abs(x - x[:, None]) <= 0.3
        x = hears @ x / hears.sum(axis=1)
    assert after(model, 12).opinions == pytest.approx(x, abs=1e-12)


def test_relative_agreement():
    model = relative_agreement.society(n=40)
    x, u = model.opinions, np.array([agent.traits.uncertainty for agent in model.agents])
    for i, j in meetings_of(relative_agreement.society(n=40), 20):
        overlap = min(x[i] + u[i], x[j] + u[j]) - max(x[i] - u[i], x[j] - u[j])
        share = max(overlap / u[j] - 1, 0) / 2
        x[i], u[i] = x[i] + share * (x[j] - x[i]), u[i] + share * (u[j] - u[i])
    assert after(model, 20).opinions == pytest.approx(x, abs=1e-12)


def test_algorithmic_bias_leaves_more_clusters():
    runs = {b: [algorithmic_bias.society(b, n=60, seed=s) for s in range(8)] for b in (0, 2)}
    before = [model.mean_opinion for model in runs[2]]
    clusters = {b: np.mean([after(m, 100).n_clusters for m in runs[b]]) for b in runs}
    assert clusters[2] > 1.5 * clusters[0]
    assert [model.mean_opinion for model in runs[2]] == pytest.approx(before)


def test_the_q_voters_chance_of_winning_is_that_of_its_chain():
    n, start, runs = 9, 6, 300
    k = np.arange(1, n)
    weights = np.cumprod([1, *(k * (n - k) ** 2 / ((n - k) * k**2))])  # down over up
    exact = weights[:start].sum() / weights.sum()
    ends = [after(q_voter.society(2, n, start, seed), 200).mean_opinion for seed in range(runs)]
    assert ends.count(1) / runs == pytest.approx(exact, abs=3 * (exact * (1 - exact) / runs) ** 0.5)


def test_threshold_cascade():
    model = threshold_cascade.society(n=300)
    ties, joined = nx.to_numpy_array(model.to_networkx()), model.opinions > 0
    for _ in range(6):
        joined |= (ties @ joined > 0) & (ties @ joined >= 0.18 * ties.sum(axis=0))
        assert np.array_equal(after(model, 1).opinions > 0, joined)
    assert 10 < joined.sum() < 300


def test_balanced_signed_ties_end_in_opposite_camps():
    model = signed_ties.society()
    expected = model.camps * np.mean(model.camps * model.opinions)
    assert after(model, 3000).opinions == pytest.approx(expected, abs=1e-6)


def test_two_topics():
    model = two_topics.society(tolerance=0.9, n=40)
    points = np.array([(agent.opinion, agent.traits.topic) for agent in model.agents])
    for i, j in meetings_of(two_topics.society(n=40), 20):
        points[i] += (points[j] - points[i]) / 2 * (np.linalg.norm(points[j] - points[i]) <= 0.9)
    assert after(model, 20).opinions == pytest.approx(points[:, 0], abs=1e-12)


@pytest.mark.xdist_group("coevolving")
@pytest.mark.parametrize(
    ("version", "phi", "low", "high"),
    [
        ("Vazquez", 0.25, 0.9, 1),  # the split comes near 0.38
        ("Vazquez", 0.45, 0.45, 0.62),
        ("Durrett", 0.5, 0.85, 0.91),  # a minority of 0.12
        ("Holme-Newman", 0.3, 0.6, 1),  # the giant community goes near 0.458
        ("Holme-Newman", 0.6, 0, 0.1),
    ],
)
def test_the_coevolving_voters_largest_group(version, phi, low, high):
    shares = []
    for seed in range(4):
        model = coevolving_voter.society(phi, version, seed=seed)
        while model.link_gap > 0:
            after(model, 50)
        shares.append(np.unique(model.opinions, return_counts=True)[1].max() / 1000)
    assert low < np.mean(shares) <= high


def test_rewiring_raises_the_tolerance_that_consensus_needs():
    def largest_group(w):
        runs = (after(adaptive_confidence.society(w, 0.56, 500, seed), 1500) for seed in range(5))
        return np.mean([np.mean(abs(m.opinions - np.median(m.opinions)) < 0.05) for m in runs])

    assert largest_group(0) > 0.9 > largest_group(0.9)
