"""Choosing a campaign's targets, and the race against the planner's."""

import itertools
import json
import shlex

import pytest

from swaynet import OpinionModel
from swaynet.io.reading.text import Upload
from swaynet.server import _downloads, _race
from swaynet.server._desk import Desk
from swaynet.server._scenarios import RACE_TICKS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from tests.helpers import swaynet


def desk_for(query=""):
    return Desk(Session(lambda: Setup.from_query(f"scenario=race&{query}")), lambda _: None)


def raced(desk, targets):
    desk.aim_at(targets)
    desk.race()
    assert not desk.session.advance(RACE_TICKS, seconds=60) and not desk.session.message
    return _race.commentary(desk.session)


def listeners_of_the_controller(model):
    return sorted(agent.node for agent in model.agent(model.n_agents).targets)


def test_a_click_adds_a_target_or_takes_it_away_and_the_oldest_makes_room():
    desk, found = desk_for(), []
    for index in 5, 7, 30, 5, 1, 2, 3:
        desk.click(0, index)
        found.append(listeners_of_the_controller(desk.session.models[0]))
    assert found == [[5], [5, 7], [5, 7], [7], [1, 7], [1, 2, 7], [1, 2, 3]]


@pytest.mark.parametrize("seed", range(3))
def test_the_planner_is_as_good_as_trying_every_pair(seed):
    desk = desk_for(f"n_agents=10&controller_degree=2&seed={seed}")
    raced(desk, "0, 1")
    given, finals = desk.session.setup.parameters(), {}
    for pair in itertools.combinations(range(10), 2):
        model = OpinionModel(**given, controller_targets=[pair], rng=seed)
        model.run(RACE_TICKS)
        finals[pair] = model.mean_opinion
    own, planned = (model.mean_opinion for model in desk.session.models)
    assert own == pytest.approx(finals[0, 1], abs=1e-3)
    assert planned == pytest.approx(max(finals.values()), abs=1e-3)


def test_a_race_on_an_uploaded_network_gives_its_reasons_and_its_commands(tmp_path, monkeypatch):
    ties = b"source,target\nhub,ann\nhub,bo\nhub,cy\nann,bo\n"
    (tmp_path / "ties.csv").write_bytes(ties)
    monkeypatch.chdir(tmp_path)
    desk = desk_for("controller_degree=1")
    desk.session.upload("network", Upload("ties.csv", ties))
    verdict = raced(desk, "bo")
    assert verdict.startswith("The planner wins.")
    assert "0 links out and 2 in, besides the outsider's. The planner's" in verdict
    assert "3 links out and 0 in" in verdict
    commands = _downloads.commands(desk.session).splitlines()
    for command, model in zip(commands, desk.session.models, strict=True):
        result = json.loads(swaynet(*shlex.split(command)[1:], "--json").stdout)
        assert result["mean_opinion"] == model.mean_opinion
    assert raced(desk, "hub").startswith("A tie")


def test_a_change_ends_the_race_and_a_new_network_clears_the_choice():
    desk = desk_for()
    raced(desk, "1,2,3")
    desk.choose(lambda: desk.session.draft.changed({"tolerance": 1}))
    (model,) = desk.session.models
    assert (model.tick, listeners_of_the_controller(model)) == (0, [1, 2, 3])
    desk.choose(lambda: desk.session.draft.changed({"seed": 2}))
    assert listeners_of_the_controller(desk.session.models[0]) == []


@pytest.mark.parametrize(
    ("query", "targets", "words"),
    [
        ("", "1,2,3,4", "You have 3 links, not 4"),
        ("", "1,zed", "'zed', who is not in the population"),
        ("n_controllers=2", None, "n_controllers must be 1"),
        ("controller_rewires=1", None, "controller_rewires at 0"),
        ("compare=random", None, "compare does not go with the race"),
    ],
)
def test_what_cannot_race_is_named(query, targets, words):
    desk = desk_for(query)
    if targets:
        desk.aim_at(targets)
    assert words in desk.session.message


def test_a_race_that_cannot_start_keeps_the_choice(monkeypatch):
    monkeypatch.setattr(_race, "PATIENCE", -1)
    desk = desk_for()
    desk.race()
    assert desk.session.message == "First choose 3 targets."
    desk.aim_at("1,2,3")
    desk.race()
    assert "too long" in desk.session.message and not desk.is_playing
    assert listeners_of_the_controller(desk.session.models[0]) == [1, 2, 3]
