import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import stats

from swaynet.batch._job import execute
from swaynet.cli._reproduce import NAMES
from swaynet.experiments import findings
from swaynet.experiments.evidence import Cell, Check, Claim, margin
from swaynet.experiments.paper import EXPERIMENTS, endogenous_outcomes, participation
from swaynet.experiments.report import reproduce
from swaynet.experiments.study import Study
from tests.helpers import slow_after, swaynet

pytestmark = pytest.mark.same_on_any_mesa


def in_this_process(context, runs):
    return ([execute(context, run)] for run in runs)


@pytest.mark.parametrize("name", slow_after(2, [*EXPERIMENTS, *findings.EXPERIMENTS]))
def test_each_experiment_at_a_tiny_size(name, tmp_path, caplog):
    counts = reproduce(Study(tmp_path, in_this_process, "tiny"), [name])
    assert not caplog.records
    claims, page = (
        pd.read_csv(tmp_path / "claims.csv"),
        (tmp_path / "report.html").read_text("utf-8"),
    )
    assert sum(counts.values()) == len(claims) and (len(claims) > 0 or name == "beyond")
    assert all(verdict in page for verdict in claims.verdict)
    assert "data:image/png" in page and "http" not in page.partition("base64")[0]
    assert imread(tmp_path / f"{name}.png").std() > 0.05
    assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert len(pd.read_csv(tmp_path / "data" / f"{name}.csv")) > 4


def test_the_command_knows_every_experiment(tmp_path):
    assert tuple(EXPERIMENTS) == NAMES
    result = swaynet("reproduce", "minority", "--out", tmp_path)
    assert result.returncode == 2 and "Did you mean 'minorities'" in result.stderr


def test_intervals_match_students():
    values = np.random.default_rng(0).normal(size=8)
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    cell = Cell(pd.DataFrame({"stationary_spread": values}))
    assert margin(cell.spread) == pytest.approx((high - low) / 2, rel=0.15)


def test_a_verdict_needs_the_whole_interval():
    def check(value):
        return Check("x", value + np.append(0, np.resize([0.1, -0.1], 100)), above=1)

    verdicts = [check(value).verdict for value in (1.3, 1.1, 0.7, np.nan)]
    assert verdicts == ["reproduced", "inconclusive", "not reproduced", "inconclusive"]
    assert Claim("", "", check(1.3), check(1.1)).verdict == "inconclusive"
    assert Claim("", "", check(1.1), check(0.7)).verdict == "not reproduced"


@pytest.mark.slow
def test_verdicts_flip_when_the_rules_trade_places(tmp_path):
    data = endogenous_outcomes.measure(Study(tmp_path, in_this_process, "quick"))
    traded = data | {
        "rules": data["rules"].replace({"rule": {"influence": "random", "random": "influence"}})
    }
    for results, verdict in (data, "reproduced"), (traded, "not reproduced"):
        claims = endogenous_outcomes.judge(results)
        assert (claims[0].verdict, claims[2].verdict) == (verdict, verdict)


@pytest.mark.parametrize(("best", "verdict"), [(0.2, "reproduced"), (1, "not reproduced")])
def test_a_best_fraction_would_be_seen_if_it_were_there(best, verdict, tmp_path):
    data = participation.measure(Study(tmp_path, in_this_process, "tiny"))
    data["map"]["stationary_spread"] = 0.0696 + 0.001 * abs(data["map"].active_fraction - best)
    assert participation.judge(data)[2].verdict == verdict
