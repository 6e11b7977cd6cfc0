from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from swaynet import EndogenousAgent, OpinionModel

P = 1e-4


def noise_of(n, ticks, leap=1, rng=1):
    model = OpinionModel(n_agents=n, opinions=np.zeros(n), rate=0, noise=1e-4, leap=leap, rng=rng)
    history = [model.opinions]
    for _ in range(ticks):
        model.run(leap)
        history.append(model.opinions)
    return np.diff(history, axis=0) / 1e-4 / leap**0.5


@pytest.fixture(scope="module")
def noise():
    return noise_of(4501, 900)


def test_noise_is_normal_out_to_the_tails(noise):
    assert stats.kstest(noise.ravel(), "norm").pvalue > P
    assert stats.normaltest(noise.ravel()).pvalue > P
    for limit in (3, 4, 4.5):
        beyond = int((abs(noise) > limit).sum())
        assert stats.binomtest(beyond, noise.size, 2 * stats.norm.sf(limit)).pvalue > P


@pytest.mark.parametrize("power", [1, 2])
def test_noise_is_independent_at_every_lag_in_agents_and_ticks(noise, power):
    scores = stats.zscore(noise**power, axis=None)
    correlation = np.fft.irfft2(abs(np.fft.rfft2(scores)) ** 2, scores.shape).ravel()[1:]
    assert abs(correlation).max() / noise.size**0.5 < 6.5


def test_a_leap_has_the_noise_of_its_ticks_and_seeds_differ():
    first, second = noise_of(1000, 50, leap=25), noise_of(1000, 50, leap=25, rng=2)
    assert stats.kstest(first.ravel(), "norm").pvalue > P
    assert stats.pearsonr(first.ravel(), second.ravel()).pvalue > P


@pytest.mark.parametrize("degree", [5, 40, 190], ids=["row", "hash", "free list"])
def test_proposals_are_uniform_after_much_rewiring(degree):
    model = OpinionModel(
        n_agents=200, mean_degree=degree, rule="random", rewires=500, rng=1,
        n_controllers=1, controller_degree=degree,
    )  # fmt: skip
    model.run(200)
    for agent in model.agent(7), model.agent(200):
        free = set(list(model.agents)[:200]) - {agent, *agent.targets}
        moves = [agent.propose() for _ in range(5000)]
        for drawn, possible in zip(
            zip(*moves, strict=True), (set(agent.targets), free), strict=True
        ):
            assert set(drawn) == possible
            assert stats.chisquare(list(Counter(drawn).values())).pvalue > P
        halves = [(old.node % 2, new.node % 2) for old, new in moves]
        assert stats.pearsonr(*zip(*halves, strict=True)).pvalue > P


def test_active_agents_are_drawn_uniformly_whatever_their_degree():
    drawn = Counter()

    class Counting(EndogenousAgent):
        def rewire(self):
            drawn[self] += 1

    model = OpinionModel(
        network=nx.star_graph(39), active_fraction=0.5, rewires=50, agent_class=Counting, rng=1
    )
    model.run(100)
    assert set(drawn) == {agent for agent in model.agents if agent.active}
    assert (len(drawn), drawn.total()) == (20, 5000)
    assert stats.chisquare(list(drawn.values())).pvalue > P


def test_asynchronous_ticks_update_that_many_uniformly_chosen_agents():
    model = OpinionModel(n_agents=30, async_updates=7, opinions=np.zeros(30), rng=1)
    changed = []
    for _ in range(600):
        before = model.opinions
        model.run(1)
        changed.append(model.opinions != before)
    assert set(np.sum(changed, axis=1)) == {7}
    assert stats.chisquare(np.sum(changed, axis=0)).pvalue > P
