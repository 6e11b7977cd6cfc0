"""The label says what the picture shows."""

from itertools import groupby

import numpy as np
import pytest
from scipy import stats

from swaynet import OpinionModel
from swaynet.server._scenarios import SCENARIOS


def society(n, camps, width=0.07, background=0.0):
    """Without chance: evenly spaced quantiles of each camp, and of a flat background."""
    parts = [np.linspace(-1, 1, round(n * background))]
    for centre, share in camps.items():
        count = round(n * share)
        parts.append(stats.norm.ppf((np.arange(count) + 0.5) / count, centre, width))
    opinions = np.concatenate(parts).clip(-1, 1)
    return OpinionModel(n_agents=len(opinions), mean_degree=0, opinions=opinions, rng=0)


@pytest.mark.parametrize("n", [34, 1000, 100_000])
@pytest.mark.parametrize(
    ("shape", "regime"),
    [
        ({"camps": {-0.8: 0.47, 0: 0.06, 0.8: 0.47}}, "polarised"),
        ({"camps": {-0.9: 0.4, 0.9: 0.45}, "background": 0.15}, "polarised"),
        ({"camps": {-0.4: 0.5, 0.4: 0.5}, "width": 0.01}, "polarised"),
        ({"camps": {-0.85: 0.25, 0.3: 0.75}}, "polarised"),
        ({"camps": {-0.35: 0.5, 0.35: 0.5}, "width": 0.22}, "fragmented"),
        ({"camps": {0: 0.94, 0.95: 0.06}}, "consensus"),
        ({"camps": {0.1: 0.85}, "background": 0.15}, "consensus"),
        ({"camps": {-0.9: 0.2, 0.9: 0.8}}, "winner-takes-most"),
        ({"camps": {0.8: 0.75}, "background": 0.25}, "winner-takes-most"),
        ({"camps": {-0.8: 0.4, 0: 0.4, 0.8: 0.2}}, "fragmented"),
        ({"camps": {-0.8: 0.4, 0: 0.2, 0.8: 0.4}}, "fragmented"),
        ({"camps": {}, "background": 1}, "fragmented"),
    ],
)
def test_one_shape_has_one_name_at_any_size(n, shape, regime):
    assert society(n, **shape).regime == regime


def test_one_outlier_is_no_cluster():
    assert society(34, {0: 33 / 34, 0.9: 1 / 34}).n_clusters == 1


def labels(steps, **parameters):
    model = OpinionModel(**parameters, leap="auto")
    return [model.step() or model.regime for _ in range(steps)]


def test_labels_follow_a_run_without_flicker():
    def course(*arguments, **parameters):
        return [label for label, _ in groupby(labels(*arguments, **parameters))]

    assert labels(62, tolerance=0.5, rng=42)[-1] == "polarised"
    assert course(300, tolerance=0.5, rng=42) == ["fragmented", "polarised"]
    assert course(300, tolerance=0.5, rule="random", rng=42) == ["fragmented", "consensus"]
    assert course(300, tolerance=0.7, rng=42) == ["fragmented", "consensus", "winner-takes-most"]
    assert "winner-takes-most" not in labels(100, **SCENARIOS["minority"].parameters, rng=1)
