"""Changes at set ticks, and sweeps that compare them."""

import json

import pandas as pd
import pytest
from scipy import stats

from swaynet import InputError, OpinionModel
from swaynet.batch import figure_over_time, load_runs, summarise, sweep
from tests.helpers import snapshot, swaynet

SMALL = {"n_agents": 50, "tolerance": 0.5, "rewire_rate": 1e-3}
CHANGES = {333: {"rule": "random"}, 1000: {"tolerance": 0.9, "noise": 0}}
SPEC = """
replicates = 5
ticks = 2000
paired = {}
[parameters]
n_agents = 50
rewire_rate = 1e-3
[grid]
interventions = [{{}}, {{ 1000 = {{ noise = 0.01 }} }}]
tolerance = [0.5, 1]
"""


def test_interventions_are_updates_at_those_ticks():
    planned, by_hand = (
        OpinionModel(**SMALL, interventions=CHANGES, rng=1),
        OpinionModel(**SMALL, rng=1),
    )
    planned.run(1500)
    for tick, changes in CHANGES.items():
        by_hand.run(tick - by_hand.tick)
        by_hand.update(**changes)
    by_hand.run(500)
    assert snapshot(planned) == snapshot(by_hand)


@pytest.mark.parametrize("leap", [40, "auto"])
def test_a_leap_ends_where_an_intervention_begins(leap):
    model = OpinionModel(**SMALL, leap=leap, interventions={333: {"rewire_rate": 0}}, rng=1)
    model.run(1000)
    assert model.summary()["attempts_per_link"] == pytest.approx(0.333, abs=1 / 500)


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({9: {"n_agents": 3}}, "tick 9: n_agents is not one"),
        ({9: {"rule": "randon"}}, "tick 9: rule must be"),
        ({9: {"compromise": 0.1}}, "tick 9: compromise applies to pairwise"),
        ({5: {"leap": 100}, 9: {"rate": 0.1}}, "tick 9: leap=100 is unsafe"),
        ({-1: {"noise": 0}}, "tick must be"),
        ("9:noise=0;9:noise=1", "noise twice"),
        ("rule", "as 50000:rule=random"),
    ],
)
def test_all_are_checked_before_the_run(given, reason):
    with pytest.raises(InputError, match=reason):
        OpinionModel(**SMALL, interventions=given)


def test_the_flag(tmp_path):
    flags = "--n-agents 50 --tolerance 0.5 --rewire-rate 1e-3 --seed 1 --ticks 1500 --json"
    changes = "--at 333:rule=random --at 1000:tolerance=0.9,noise=0"
    done = swaynet("run", *flags.split(), *changes.split(), "--out", tmp_path)
    model = OpinionModel(**SMALL, interventions=CHANGES, rng=1)
    model.run(1500)
    assert json.loads(done.stdout)["spread"] == model.spread
    assert json.loads((tmp_path / "run.json").read_text())["parameters"]["rule"] == "influence"


@pytest.mark.parametrize("paired", [["interventions"], []])
def test_differences_from_a_baseline(paired, tmp_path, pool):
    (tmp_path / "spec.toml").write_text(SPEC.format(json.dumps(paired)))
    sweep(tmp_path / "spec.toml", folder := tmp_path / "out", scheduler=pool)
    runs = load_runs(folder).query("tolerance == 1")
    assert set(runs["noise"]) == {0.001}
    without, changed = (runs[runs["interventions"].isna() == x]["spread"] for x in (True, False))
    test = (
        stats.ttest_rel(changed, without)
        if paired
        else stats.ttest_ind(changed, without, equal_var=False)
    )
    row = summarise(folder, baseline={"interventions": None}).iloc[-1]
    assert [row["spread_difference_low"], row["spread_difference_high"]] == pytest.approx(
        test.confidence_interval()
    )
    if paired:
        swaynet("export", folder, "--baseline", "interventions=none")
        assert pd.read_csv(folder / "summary.csv")["is_paired"].all()
        marks = [line for line in figure_over_time(folder).axes[0].lines if line.get_ls() == ":"]
        assert [line.get_xdata()[0] for line in marks] == [1000, 1000]
        with pytest.raises(InputError, match=r"no tolerance = 2, only 0\.5, 1"):
            summarise(folder, baseline={"tolerance": 2})
