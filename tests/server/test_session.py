import json

import pytest

from swaynet import InputError
from swaynet._parameters import RULES
from swaynet.io.text import Upload
from swaynet.server._app import _frame_of
from swaynet.server._explain import explain
from swaynet.server._scenarios import SCENARIOS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from tests.helpers import snapshot

SHOWS = {
    "compromise": lambda m: m.regime == "consensus",
    "polarisation": lambda m: m.regime == "polarised",
    "winner-takes-most": lambda m: m.regime == "winner-takes-most",
    "fragmentation": lambda m: m.regime == "fragmented" and m.n_clusters >= 4,
    "minority": lambda m: max(m.datacollector.model_vars["minority_in_degree"]) > 50,
    "controllers": lambda m: m.regime == "winner-takes-most",
    "mixed": lambda m: m.regime == "consensus" and m.spread < 0.06,
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenario_shows_its_regime_within_150_frames(name):
    (model,) = Session(lambda: Setup.of(name)).models
    model.run(150 * SCENARIOS[name].speed)
    assert SHOWS[name](model)


def test_a_set_up_survives_its_url():
    setup = Setup.of("mixed").changed(
        {
            "noise": 0,
            "network": "small-world",
            "seed": 0,
            "n_controllers": 0,
            "controller_opinions": [1, -0.5],
        }
    )
    setup = setup.comparing(["goal", "none"])
    assert Setup.from_query(setup.to_query()) == setup


@pytest.mark.parametrize(
    "query",
    [
        "n_agents=1000000",
        "network=pyproject.toml",
        "opinions=README.md",
        "tolerance=nan",
        "scenario=x",
        "agent_class=x",
        "compare=goal,none,random",
        "rewires=9999",
    ],
)
def test_urls_are_checked(query):
    with pytest.raises(InputError):
        Setup.from_query(query)


def test_sizes_are_capped_however_they_are_reached():
    session = Session(
        lambda: Setup.from_query("n_agents=5000&minority_threshold=0&minority_degree=4000")
    )
    assert "the limit is 200,000" in session.message and session.models[0].n_agents == 1000
    session.upload("network", Upload("big.net", b"*Vertices 9000000\n"))
    assert "the limit is 20,000" in session.message


def test_compared_rules_share_their_start_and_keep_their_rule():
    session = Session(lambda: Setup().comparing(["random"]))
    assert snapshot(session.models[0]) == snapshot(session.models[1])
    session.advance(200)
    session.choose(lambda: session.draft.changed({"rule": "goal", "noise": "0"}))
    assert [(m.rule, m.noise, m.tick) for m in session.models] == [
        ("goal", 0, 200),
        ("random", 0, 200),
    ]


def test_a_long_run_stays_small():
    session = Session(lambda: Setup().changed({"n_agents": 30}))
    while session.models[0].tick < 1_000_000:
        session.advance(10_000)
    frame = json.loads(_frame_of(session))
    assert len(frame["runs"][0]["ticks"]) <= 800 and frame["runs"][0]["ticks"][0] == 0
    assert len(json.dumps(frame)) < 70_000


@pytest.mark.parametrize("rule", RULES)
def test_explaining_leaves_the_run_alone(rule):
    watched, unwatched = (
        Session(lambda: Setup.of("compromise").changed({"rule": rule})).models[0] for _ in range(2)
    )
    explanations = [explain(watched.agent(3), draw) for draw in range(20)]
    assert len({explanation.proposal for explanation in explanations}) == 20
    if rule == "influence":
        for explanation in explanations:
            before, after = (
                abs(float(x) - watched.agent(3).opinion) for x in explanation.table[2][1:]
            )
            assert (
                explanation.accepted == (after < before) == ("towards" in explanation.reasons[-1])
            )
    watched.run(1000)
    unwatched.run(1000)
    assert snapshot(watched) == snapshot(unwatched)
