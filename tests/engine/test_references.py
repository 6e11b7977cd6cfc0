"""Against an independent implementation in C, at N = 1000."""

import numpy as np
import pytest

from swaynet import OpinionModel
from tests.helpers import agrees

pytestmark = [pytest.mark.same_on_any_mesa, pytest.mark.slow]


def voters(coupling, recommender, p, seed):
    return OpinionModel(
        dynamics="voter", network="erdos-renyi", mean_degree=4, mutual_ties=True, rewires=0,
        coupling=coupling, recommender=recommender, rate=1e-3, unfollow_rate=1e-3 * p / (1 - p) / 4,
        ticks_per_step=20_000, rng=seed,
    )  # fmt: skip


def final_minority(model):
    while model.link_gap > 0:
        model.step()
    return (1 - abs(model.mean_opinion)) / 2


VOTERS = [
    ("mean-degree", "random", 0.5, 0.122, 0.002),
    ("mean-degree", "random", 0.7, 0.406, 0.005),
    ("mean-degree", "random", 0.8, 0.472, 0.002),
    ("mean-degree", "similar", 0.3, 0.006, 0.001),
    ("mean-degree", "similar", 0.46, 0.440, 0.008),
    ("in-degree", "similar", 0.25, 0.002, 0.001),
    ("in-degree", "similar", 0.42, 0.430, 0.007),
]


@pytest.mark.parametrize(("coupling", "recommender", "p", "reference", "error"), VOTERS)
def test_the_final_minority_of_voters(coupling, recommender, p, reference, error):
    found = [final_minority(voters(coupling, recommender, p, seed)) for seed in range(12)]
    assert agrees(found, reference, error)


def disagreeing_near_even(seed):
    model, shares = voters("mean-degree", "random", 0.5, seed), []
    model.run(20_000)
    for _ in range(30):
        model.run(2000)
        shares += [model.link_gap / 2] * (abs(model.mean_opinion) < 0.1)
    return shares


def test_the_share_of_ties_that_disagree():
    found = [np.mean(shares) for shares in map(disagreeing_near_even, range(20)) if shares]
    assert agrees(found, 0.241, 0.001)


AVERAGING = [
    ("none", "random", [(0.25, 0.03), (0.084, 0.001), (20.8, 0.3)]),
    ("influence", "random", [(0.891, 0.001), (0.420, 0.002), (29.0, 0.4)]),
    ("influence", "similar", [(0.894, 0.001), (0.297, 0.001), (31.4, 0.3)]),
    ("influence", "friends", [(0.875, 0.002), (0.224, 0.002), (202, 7)]),
    ("influence", "popular", [(0.878, 0.002), (0.314, 0.001), (130, 4)]),
]


def last_quarter(rule, recommender, seed, leap="auto"):
    model = OpinionModel(
        tolerance=0.5, unfollow_rate=1e-4, rule=rule, recommender=recommender, leap=leap,
        ticks_per_step=25_000, rng=seed,
    )  # fmt: skip
    model.run(225_000)
    rows = []
    for _ in range(4):
        audience = np.bincount(model._swaynet.society.edges()[0]).max()
        rows.append((model.spread, model.link_gap, audience))
        model.step()
    return np.mean(rows, axis=0)


@pytest.mark.parametrize(("rule", "recommender", "references"), AVERAGING)
def test_averaging(rule, recommender, references):
    found = np.array([last_quarter(rule, recommender, seed) for seed in range(6)])
    assert all(agrees(values, *each) for values, each in zip(found.T, references, strict=True))
