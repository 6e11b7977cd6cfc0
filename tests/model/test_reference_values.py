"""Values from an independent C implementation of the model, at the paper's size."""

import numpy as np
import pytest

from swaynet import OpinionModel

pytestmark = [pytest.mark.same_on_any_mesa, pytest.mark.slow]

CONTROLLERS = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2, "rewires": 0}


def finished(ticks, seed, **parameters):
    model = OpinionModel(**parameters, rng=seed)
    model.run(ticks)
    return model


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({"rule": "influence"}, 0.0689),
        ({"rule": "random"}, 0.0746),
        ({"rule": "optimal"}, 0.0664),
        ({"rule": "influence", "rewires": 3}, 0.0623),
        ({"rule": "goal", "rewires": 3}, 0.0680),
        ({"active_fraction": 0.05}, 0.0717),
        (CONTROLLERS, 0.0532),
        (CONTROLLERS | {"controller_rule": "random"}, 0.0784),
    ],
)
def test_consensus_spread_with_leaps(parameters, expected):
    spreads = [
        finished(300_000, seed, leap=50, **parameters).stationary_spread for seed in range(5)
    ]
    assert np.mean(spreads) == pytest.approx(expected, abs=0.0012)


def test_exact_consensus():
    model = finished(200_000, 1)
    assert model.stationary_spread == pytest.approx(0.0689, abs=0.002)
    assert model.relaxation_time == pytest.approx(8000, rel=0.1)
    assert (model.regime, model.n_clusters) == ("consensus", 1)


@pytest.mark.parametrize("leap", [1, "auto"])
def test_polarisation(leap):
    model = finished(400_000, 1, tolerance=0.5, leap=leap)
    assert model.stationary_spread == pytest.approx(0.889, abs=0.015)
    assert (model.regime, model.n_clusters) == ("polarised", 2)


def test_the_stop_rule_waits_for_the_mean_opinion():
    model = OpinionModel(**CONTROLLERS, tolerance=0.8, leap="auto", rng=2)
    assert model.run_until_stationary()
    assert abs(model.mean_opinion) == pytest.approx(0.85, abs=0.05)
    assert (model.regime, model.running) == ("winner-takes-most", False)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [({}, 194_000), ({"n_agents": 250}, 72_000), ({"rewires": 4}, 86_000)],
)
def test_voters_who_seek_influence_agree_in_time(parameters, expected):
    models = [finished(2 * expected, seed, dynamics="voter", **parameters) for seed in range(30)]
    assert np.mean([m.consensus_tick for m in models]) == pytest.approx(expected, rel=0.1)


def test_radicalisation_in_pairwise_meetings():
    models = [finished(600_000, seed, dynamics="pairwise", tolerance=0.5) for seed in range(5)]
    assert np.mean([m.stationary_spread for m in models]) == pytest.approx(0.946, abs=0.015)
    assert np.mean([m.link_gap for m in models]) == pytest.approx(0.775, abs=0.02)


def test_homophily_keeps_voters_apart():
    settings = {"dynamics": "voter", "rule": "homophily", "collect_network": True}
    models = [finished(10**6, seed, **settings, ticks_per_step=10_000) for seed in range(5)]
    gaps = [np.mean(m.datacollector.model_vars["link_gap"][76:]) for m in models]
    assert np.mean(gaps) == pytest.approx(0.517, abs=0.03)
    assert all(model.consensus_tick is None for model in models)
