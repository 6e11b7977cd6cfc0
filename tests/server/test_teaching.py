"""What the app and a notebook tell a student."""

import base64
import gzip
import html
import json
import re

import networkx as nx
import numpy as np
import pytest

from swaynet import OpinionModel
from swaynet.model.measures._wording import state_in_words
from swaynet.replay import record
from swaynet.replay._frames import Camera
from swaynet.server._game import TURNS, Game
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from swaynet.server._uploads import without_flags


def played(strategy):
    session = Session(lambda: Setup.of("dozen"))
    game = Game(session.models[0].agent(0))
    for _ in range(TURNS):
        question = game.ask()
        assert question.accepted is None and question.drawing["meanChange"] is None
        moves = strategy(game.agent.lookahead(game.move, "influence").accepted)
        game.decide(moves)
        session.decide(game.agent, game.move if moves else None)
    return game


def test_only_playing_well_wins_the_game():
    good, bad = played(lambda right: right), played(lambda right: not right)
    own, rule, chance = good.scores
    assert own == rule > chance and "10 of 10 right" in good.verdict()
    own, rule, chance = bad.scores
    assert own < min(chance, 0) and "0 of 10 right" in bad.verdict()


def test_a_verdict_says_what_each_listener_would_do():
    links, opinions = [(0, 1), (3, 4)], [0.5, 0.0, 0.8, -0.9, -0.9]
    network = nx.DiGraph()
    network.add_nodes_from(range(5))
    network.add_edges_from(links)
    model = OpinionModel(network=network, opinions=opinions, tolerance=0.8, rng=1)
    game, verdicts = Game(model.agent(0)), {}
    for _ in range(TURNS):
        game.ask()
        game.decide(moves=False)
        verdicts[game.move.new_target.node] = game.verdict()
    assert "Agent 1 is 0.50 away, and pulling it draws X your way." in verdicts[2]
    assert "Agent 2 is 0.30 away, and pulling it pushes X away from you." in verdicts[2]
    assert "Agent 3 is 1.40 away, and does not follow you." in verdicts[3]


def test_a_majority_with_outsiders_is_not_called_a_consensus():
    model = OpinionModel(n_agents=12, mean_degree=2, opinions=[0] * 10 + [-0.7, 0.7], rng=1)
    assert state_in_words(model).startswith("most agree, but 2 of 12 stand apart")


def test_three_clusters_are_not_called_two_camps():
    model = OpinionModel(n_agents=90, opinions=[-0.55, -0.15, 0.6] * 30, rng=1)
    assert model.regime == "polarised"
    assert state_in_words(model) == "polarised, in 3 groups, at the start"


@pytest.mark.parametrize("seed", range(3))
def test_very_narrow_minds_split_anyway_but_only_influence_drives_the_camps_out(seed):
    seekers, drifters = (
        OpinionModel(tolerance=0.4, rule=rule, leap="auto", rng=seed)
        for rule in ("influence", "random")
    )
    for model in seekers, drifters:
        model.run(300_000)
        assert model.regime == "polarised"
    assert drifters.spread < 0.55 and seekers.spread > 0.8


@pytest.mark.parametrize(("rule", "sign"), [("influence", 1), ("random", -1)])
def test_the_pull_points_outwards_only_under_influence(rule, sign):
    model = OpinionModel(tolerance=0.5, rule=rule, leap="auto", rng=1)
    model.run(50_000)
    pulls = np.array(Camera(model).now()["pull"], float)
    assert sign * (np.nanmean(pulls[10:15]) - np.nanmean(pulls[1:6])) > 0.02


def test_a_broad_hump_is_not_called_fragmented():
    model = OpinionModel(tolerance=0.8, rule="random", leap="auto", rng=1)
    assert state_in_words(model) == "opinions of every kind, at the start"
    model.run(20_000)
    assert model.regime == "fragmented"
    assert state_in_words(model) == "one broad group, still narrowing"
    model.run(310_000)
    assert repr(model) == "<OpinionModel at tick 330,000: consensus, hardly changing>"


def test_flags_become_the_boxes_names():
    text = "Set header (--header or --no-header), sheet (--sheet) or no_tie (--no-tie=-9): '--x'."
    assert without_flags(text) == (
        "Set header (“Header” true or “Header” false), sheet or no_tie (“No tie” -9): '--x'."
    )


def test_a_notebook_shows_a_model_and_plays_a_recording(capsys):
    cls = type("<b>Own", (OpinionModel,), {})
    model = cls(network=nx.path_graph(5), rewires=0, rng=7)
    model.run(2000, progress=True)
    assert "2,000/2,000" in capsys.readouterr().err
    shown = model._repr_html_()
    assert "&lt;b&gt;Own" in shown and "seed = 7" in shown and "data:image/png" in shown
    page = html.unescape(record(model, ticks=1000)._repr_html_())
    run = json.loads(gzip.decompress(base64.b64decode(re.search(r'atob\("(.*?)"', page)[1])))
    assert run["plays"] and "rewires = 0" in run["settings"][0] and "seed = 7" in run["settings"][0]
