"""Choosing a campaign's targets, and the race against the planner's."""

import itertools
import json
import shlex

import pytest

from swaynet import OpinionModel
from swaynet.io.reading.text import Upload
from swaynet.server import _downloads, _race
from swaynet.server._handlers import Handlers
from swaynet.server._scenarios import RACE_TICKS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from tests.helpers import swaynet


def desk_for(query=""):
    return Handlers(Session(lambda: Setup.from_query(f"scenario=race&{query}")), lambda _: None)


def raced(handlers, targets):
    handlers.aim_at(targets)
    handlers.race()
    assert not handlers.session.advance(RACE_TICKS, seconds=60) and not handlers.session.message
    return _race.commentary(handlers.session)


def listeners_of_the_controller(model):
    return sorted(agent.node for agent in model.agent(model.n_agents).targets)


def test_a_click_adds_a_target_or_takes_it_away_and_the_oldest_makes_room():
    handlers, found = desk_for(), []
    for index in 5, 7, 30, 5, 1, 2, 3:
        handlers.click(0, index)
        found.append(listeners_of_the_controller(handlers.session.models[0]))
    assert found == [[5], [5, 7], [5, 7], [7], [1, 7], [1, 2, 7], [1, 2, 3]]


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_planner_is_as_good_as_trying_every_pair(seed):
    handlers = desk_for(f"n_agents=10&controller_degree=2&seed={seed}")
    raced(handlers, "0, 1")
    given, finals = handlers.session.setup.parameters(), {}
    for pair in itertools.combinations(range(10), 2):
        model = OpinionModel(**given, controller_targets=[pair], rng=seed)
        model.run(RACE_TICKS)
        finals[pair] = model.mean_opinion
    own, planned = (model.mean_opinion for model in handlers.session.models)
    assert own == pytest.approx(finals[0, 1], abs=1e-3)
    assert planned == pytest.approx(max(finals.values()), abs=1e-3)


def test_a_race_on_an_uploaded_network_gives_its_reasons_and_its_commands(tmp_path, monkeypatch):
    ties = b"source,target\nhub,ann\nhub,bo\nhub,cy\nann,bo\n"
    (tmp_path / "ties.csv").write_bytes(ties)
    monkeypatch.chdir(tmp_path)
    handlers = desk_for("controller_degree=1")
    handlers.session.upload("network", Upload("ties.csv", ties))
    verdict = raced(handlers, "bo")
    assert verdict.startswith("The planner wins.")
    assert "0 links out and 2 in, besides the outsider's. The planner's" in verdict
    assert "3 links out and 0 in" in verdict
    commands = _downloads.commands(handlers.session).splitlines()
    for command, model in zip(commands, handlers.session.models, strict=True):
        result = json.loads(swaynet(*shlex.split(command)[1:], "--json").stdout)
        assert result["mean_opinion"] == model.mean_opinion
    assert raced(handlers, "hub").startswith("A tie")


def test_a_change_ends_the_race_and_a_new_network_clears_the_choice():
    handlers = desk_for()
    raced(handlers, "1,2,3")
    handlers.choose(lambda: handlers.session.draft.changed({"tolerance": 1}))
    (model,) = handlers.session.models
    assert (model.tick, listeners_of_the_controller(model)) == (0, [1, 2, 3])
    handlers.choose(lambda: handlers.session.draft.changed({"seed": 2}))
    assert listeners_of_the_controller(handlers.session.models[0]) == []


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
    handlers = desk_for(query)
    if targets:
        handlers.aim_at(targets)
    assert words in handlers.session.message


def test_a_race_that_cannot_start_keeps_the_choice(monkeypatch):
    monkeypatch.setattr(_race, "PATIENCE", -1)
    handlers = desk_for()
    handlers.race()
    assert handlers.session.message == "First choose 3 targets."
    handlers.aim_at("1,2,3")
    handlers.race()
    assert "too long" in handlers.session.message and not handlers.is_playing
    assert listeners_of_the_controller(handlers.session.models[0]) == [1, 2, 3]
