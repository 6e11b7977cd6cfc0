import numpy as np
import pytest

from swaynet import OpinionModel
from swaynet.model import relaxation_time
from swaynet.model._parts import parts_of
from swaynet.model.measures._film import MAX_FRAMES
from swaynet.model.measures._time_series import has_settled

TICKS = np.arange(0, 200_001, 500)


@pytest.mark.parametrize("end", [0.1, 0.9])
def test_relaxation_time_of_an_exponential(end):
    curve = end + (0.6 - end) * np.exp(-TICKS / 8000)
    assert relaxation_time(TICKS, curve).time == pytest.approx(8000, rel=1e-3)


def test_meaningless_relaxation_times_are_missing_with_the_reason():
    bump = np.exp(-(((TICKS - 50_000) / 20_000) ** 2))
    assert relaxation_time(TICKS, 0.5 + 0.3 * bump) == (None, "r ends close to where it began")
    assert relaxation_time(TICKS, 0.4 + 0.2 * np.exp(-TICKS / 8000) + 0.3 * bump) == (
        None,
        "r is far from monotonic",
    )


def test_a_shallow_overshoot_that_cancels_the_sum_is_missing():
    dip = 0.15 * np.exp(-(((TICKS - 60_000) / 25_000) ** 2))
    curve = 0.3 + 0.3 * (np.exp(-TICKS / 8000) - dip)
    assert relaxation_time(TICKS, curve) == (None, "r is far from monotonic")


def test_settling_needs_both_curves_flat():
    flat, drifting = np.zeros(len(TICKS)), TICKS / 1e6
    assert has_settled(TICKS, flat, flat, 0)
    assert not has_settled(TICKS, flat, drifting, 0)
    assert not has_settled(TICKS, drifting, flat, 0)


@pytest.mark.parametrize(
    ("camps", "clusters", "regime"),
    [
        ({0.1: 1000}, 1, "consensus"),
        ({0.1: 990, 0.9: 10}, 1, "consensus"),
        ({-0.9: 450, 0.9: 550}, 2, "polarised"),
        ({-1: 100, 1: 900}, 2, "winner-takes-most"),
        ({-0.87: 1000}, 1, "winner-takes-most"),
        ({-0.8: 300, 0: 400, 0.8: 300}, 3, "fragmented"),
        (dict.fromkeys(np.linspace(-1, 1, 100), 10), 1, "fragmented"),
    ],
)
def test_clusters_and_regimes(camps, clusters, regime):
    centres = np.repeat(list(camps), list(camps.values()))
    opinions = np.random.default_rng(0).normal(centres, 0.07).clip(-1, 1)
    model = OpinionModel(opinions=opinions, n_controllers=3, rng=1)
    assert (model.n_clusters, model.regime) == (clusters, regime)
    assert (model.mean_opinion, model.spread) == pytest.approx((opinions.mean(), opinions.std()))


def test_a_flat_society_with_a_dip_is_not_yet_polarised():
    half = np.linspace(0.06, 1, 500)
    model = OpinionModel(opinions=[*-half, *half], rng=1)
    assert (model.n_clusters, model.regime) == (2, "fragmented")


def test_the_cap_is_told_apart_from_settling():
    model = OpinionModel(tolerance=0.5, leap="auto", until_stationary=True, max_ticks=20_500, rng=1)
    model.run_model()
    assert (model.tick, model.stop_reason, model.running) == (20_500, "cap", False)


def test_the_density_film_is_bounded_and_spans_the_run():
    model = OpinionModel(n_agents=20, ticks_per_step=1, rng=1)
    model.run(3001)
    ticks = parts_of(model).history.film.ticks
    assert MAX_FRAMES / 2 <= len(ticks) <= MAX_FRAMES
    assert (ticks[0], ticks[-1]) == (0, 3001) and np.diff(ticks).max() <= 20
