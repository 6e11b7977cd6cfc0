"""Planning along runs, the contest of lists, and what is said of it."""

import signal
import subprocess
import warnings

import networkx as nx
import pytest

from swaynet import InputError, OpinionModel, plan_campaign, recommend_campaign
from swaynet.classics import Deffuant
from swaynet.model.campaigns._rehearsal import Rehearsal
from swaynet.model.campaigns._worth import worth_along
from swaynet.parameters.table import COUPLINGS
from swaynet.plots._campaign import campaign_figure
from tests.batch.in_process import here
from tests.helpers import SWAYNET, snapshot

pytestmark = [pytest.mark.filterwarnings("ignore::UserWarning"), pytest.mark.xdist_group("trials")]
CLUB = nx.karate_club_graph()
PARTIES = {"network": CLUB, "opinion_attribute": "club", "opinion_map": "Mr. Hi=-1,Officer=1"}


def society(budget=3, cls=OpinionModel, **settings):
    return cls(**{"leap": "auto", "rng": 1} | settings, n_controllers=1, controller_degree=budget)


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("more", [{}, {"interventions": "9000:rate=0", "zealot_fraction": 0.2}])
def test_an_agents_worth_is_what_targeting_it_alone_gains(coupling, more):
    model = society(
        1, n_agents=20, mean_degree=4, coupling=coupling, tolerance=2, noise=0, rewires=0,
        rate=2.5e-5 if coupling == "sum" else 1e-4, **more,
    )  # fmt: skip
    rehearsal = Rehearsal(model, 20, 20_000, lambda: None)
    gains = [rehearsal.final_mean(0, (k,)) - rehearsal.final_mean(0, ()) for k in range(20)]
    assert worth_along(rehearsal, [0]).by_agent == pytest.approx(gains, abs=0.06 * max(gains))


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
def test_two_parties_have_no_plan_on_frozen_links_but_one_along_runs():
    model = society(10, **PARTIES)
    before = snapshot(model)
    with pytest.warns(UserWarning, match="no target gains anything"):
        plan_campaign(model, 100_000)
    plan, found = plan_campaign(model, 100_000, along_runs=6), recommend_campaign(model, 100_000)
    assert (
        sum(plan.gains) == pytest.approx(plan.mean_opinion - plan.without_campaign)
        and plan.gains[0] > 0
    )
    table = found.strategies.set_index("strategy")
    assert table["gain"]["the plan"] > 1.5 * table["gain"]["highest out-degree"]
    assert found.verdict.startswith("Talk to these 10 agents (planned along runs")
    assert found.candidates.groupby("list")["runs"].first()["PageRank"] < 20  # it dropped out
    # Paired runs: every gain is known far better than the final X, also where the links move.
    assert (
        (table["gain_high"] - table["gain"])
        < (table["mean_opinion_high"] - table["mean_opinion"]) / 3
    ).all()
    assert snapshot(model) == before and recommend_campaign(model, 100_000).strategies.equals(
        found.strategies
    )


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"dynamics": "voter", "rate": 0.002},
        {"dynamics": "pairwise", "mutual": True, "rule": "random"},
        {"unfollow_rate": 1e-3, "tolerance": 0.8}, {"interventions": "5000:tolerance=0.3"},
    ],
    ids=str,
)  # fmt: skip
def test_no_simple_list_is_clearly_better(settings):
    model = society(
        n_agents=60, network="scale-free", mean_degree=4, controller_rewires=0, **settings
    )
    table = recommend_campaign(model, 20_000, runs=10).strategies
    assert len(table) == 5 and (table["plans_lead_high"] >= 0).all()


def test_with_a_hook_the_simple_lists_compete():
    model = society(cls=Deffuant, network=CLUB, controller_rewires=0, tolerance=1)
    found = recommend_campaign(model, 20, runs=4)
    assert set(found.candidates["list"]) == {"highest out-degree", "PageRank"} and found.gain > 0


def test_an_intervention_does_not_set_fixed_targets_moving():
    tables = [
        recommend_campaign(
            society(network=CLUB, rewires=0, interventions=at), 5000, runs=2
        ).strategies
        for at in (None, "1000:controller_rewires=5")
    ]
    assert tables[0]["gain"][:4].tolist() == tables[1]["gain"][:4].tolist()


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"opinions": [-1] * 34, "noise": 0}, "nobody comes within earshot"),
        ({"zealot_fraction": 1}, "nobody can be swayed"),
        (PARTIES | {"noise": 0}, "agree with it already"),
    ],
)
def test_no_effect_is_said_with_its_reason(settings, reason):
    found = recommend_campaign(society(**{"network": CLUB} | settings), 5000, runs=2)
    assert (
        found.verdict.startswith("No choice of targets has any effect") and reason in found.verdict
    )


def test_an_impossible_horizon_is_refused_before_any_run():
    with pytest.raises(InputError, match="passes over the links"):
        recommend_campaign(society(network=CLUB), 1000, horizon=10**12, progress=pytest.fail)
    with pytest.raises(InputError, match="controller_rewires is 0"):
        recommend_campaign(society(network=CLUB, controller_rewires=0), 1000, horizon=5)


@pytest.mark.slow
def test_names_in_any_script_are_drawn_or_left_to_the_table(tmp_path):
    names = {0: "田中 太郎", 33: "Ελένη $x$", 32: "\U00013000"}
    model = society(network=nx.relabel_nodes(CLUB, names), tolerance=2, opinions=[0] * 34)
    figure = campaign_figure(model, recommend_campaign(model, 50_000, runs=2))
    with warnings.catch_warnings(action="error"):
        figure.savefig(tmp_path / "campaign.png")
    assert r"Ελένη \$x\$" in [text.get_text() for text in figure.axes[2].texts]


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_ctrl_c_stops_a_long_plan():
    code = (
        "import swaynet; m = swaynet.OpinionModel(n_agents=20_000, n_controllers=1, rewires=0)\n"
        "swaynet.plan_campaign(m, 10); print(flush=True); swaynet.plan_campaign(m, 500_000_000)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([SWAYNET[0], "-c", code], **pipes) as process:
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=20)[1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"controller_degree": 5}, "controller_degree has no effect without controllers"),
        ({"controller_position": 0.5}, "controller_position has no effect"),
        ({"horizon": 100, "rewires": 0}, "horizon has no effect without rewiring"),
        (
            {"n_controllers": 1, "controller_rewires": 0, "controller_horizon": 9},
            "without rewiring",
        ),
        ({"unfollow_rate": 0.1, "tolerance": 2}, "no gap is wider than 2"),
        ({"unfollow_rate": 0.1, "active_fraction": 0}, "no agent is active"),
        ({"unfollow_rate": 0.1, "network": "complete", "n_agents": 9}, "no one new to follow"),
    ],
)
def test_what_can_have_no_effect_is_warned_of(settings, words):
    with pytest.warns(UserWarning, match=words):
        OpinionModel(**settings)


def test_what_an_intervention_will_use_is_not():
    with warnings.catch_warnings(action="error"):
        OpinionModel(horizon=100, rewires=0, interventions="5:rewires=1")
        OpinionModel(unfollow_rate=0.1, tolerance=2, interventions="5:tolerance=0.3")


@pytest.mark.parametrize(("leap", "is_announced"), [("auto", True), (5, False)])
def test_a_sweep_says_when_leaps_undo_its_pairing(leap, is_announced, tmp_path, caplog):
    fixed = {"n_agents": 30, "n_controllers": 1, "controller_degree": 5, "leap": leap}
    spec = {"ticks": 100, "paired": ["controller_rewires"], "parameters": fixed}
    here(spec | {"grid": {"controller_rewires": [0, 1]}}, tmp_path)
    assert caplog.text.count("To pair them fully, set leap = 5") == is_announced
