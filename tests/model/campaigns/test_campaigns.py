"""Plans, against brute force, exact cases and the engine itself."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from benchmarks.foresight import share_of_the_best
from swaynet import InputError, OpinionModel, plan_campaign
from swaynet.parameters.table import COUPLINGS
from tests.helpers import snapshot, swaynet

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FROZEN = {"noise": 0, "rewires": 0, "controller_rewires": 0, "rng": 1}


def test_a_plan_gets_what_brute_force_gets():
    assert np.mean([share_of_the_best(seed) for seed in range(18)]) > 0.99


@pytest.mark.parametrize(("rivals_target", "expected"), [(0, 0), (1, (8 - 2) / (3 * 8))])
def test_a_star_at_equilibrium(rivals_target, expected):
    model = OpinionModel(
        network=nx.star_graph(7), tolerance=2, rate=0.01, controller_targets=[[0], [rivals_target]],
        **FROZEN,
    )  # fmt: skip
    plan = plan_campaign(model, 10**6)
    model.run(50_000)
    assert model.mean_opinion == pytest.approx(expected, abs=1e-9)
    assert plan.mean_opinion >= expected - 1e-9
    assert rivals_target == 0 or (plan.targets, plan.mean_opinion) == ([0], pytest.approx(expected))


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("tolerance", [0.4, 2])
def test_the_prediction_is_the_engines_and_no_simple_choice_beats_it(coupling, tolerance):
    graph = nx.relabel_nodes(nx.gnm_random_graph(80, 400, seed=2, directed=True), "n{}".format)
    settings = FROZEN | {
        "network": graph, "coupling": coupling, "tolerance": tolerance, "rate": 0.002,
        "traits": "stubbornness=uniform(0, 0.1); zealot=share(0.05)", "controller_opinions": [0.7],
    }  # fmt: skip

    def final(targets):
        model = OpinionModel(**settings, controller_targets=[targets])
        model.run(2000)
        return model.mean_opinion

    model = OpinionModel(**settings, controller_degree=6)
    before, plan = snapshot(model), plan_campaign(model, 2000)
    assert snapshot(model) == before and len(set(plan.targets)) == 6
    assert final(plan.targets) == pytest.approx(plan.mean_opinion, abs=1e-9)
    assert plan.gains == sorted(plan.gains, reverse=True)
    assert sum(plan.gains) == pytest.approx(plan.mean_opinion - plan.without_campaign)
    for scores in dict(graph.out_degree), nx.pagerank(graph.reverse()):
        assert final(sorted(graph, key=lambda n: -scores[n])[:6]) <= plan.mean_opinion + 1e-9


def test_targets_are_given_by_label_and_leave_the_rivals_as_they_were():
    def targets(given):
        graph = nx.grid_2d_graph(3, 3)
        model = OpinionModel(network=graph, controller_targets=given, controller_degree=2, rng=1)
        return [[t.node for t in agent.targets] for agent in list(model.agents)[9:]]

    one, other = targets([[(0, 1), (2, 2)], None]), targets([[(1, 1), (0, 0)], None])
    assert one[0] == [(0, 1), (2, 2)] and one[1] == other[1]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"controller_targets": "3,40"}, "'40', who is not in the population"),
        ({"controller_targets": [[3, 3]]}, "3 twice"),
        ({"controller_targets": [[3]], "n_controllers": 2}, "for 1 of the 2 controllers"),
        ({"controller_targets": [[3]], "controller_degree": 5}, "controller_degree is 5"),
        ({}, "needs a controller"),
        ({"controller_targets": [[3]], "opinions": [0] * 20, "tolerance": 0.5}, "earshot"),
    ],
)
def test_what_cannot_be_planned_is_refused(settings, reason):
    with pytest.raises(InputError, match=reason):
        plan_campaign(OpinionModel(n_agents=20, **settings), 1000)


def test_the_command(tmp_path):
    graph = nx.relabel_nodes(nx.karate_club_graph(), "=${}$".format)
    nx.write_graphml(graph, tmp_path / "club.graphml")
    flags = ["campaign", "--network", tmp_path / "club.graphml", "--out", tmp_path, "--rewires", 0]
    length = "--budget 3 --ticks 20000 --runs 3"
    done = swaynet(*flags, *length.split(), "--tolerance", 2, "--noise", 0)
    assert "no forecast of real people" in done.stdout, done.stderr
    targets, table = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("targets", "strategies"))
    assert all(node.lstrip("'") in graph for node in targets["node"]) and len(table) == 7
    assert table["gain"][0] == pytest.approx(targets["adds"].sum(), rel=0.02)
    lists = pd.read_csv(tmp_path / "candidates.csv").groupby("list")["node"].agg(set)
    assert set(targets["node"]) in lists.tolist() and "highest out-degree" in lists
    assert (tmp_path / "campaign.png").stat().st_size > 10_000
    assert "budget must be from 0 to 34" in swaynet(*flags, "--budget", 35).stderr
