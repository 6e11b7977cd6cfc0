import json

import numpy as np
import pytest

from swaynet import InputError, OpinionModel
from swaynet.io.reading.text import Upload
from swaynet.jit import notice
from swaynet.parameters.table import RULES
from swaynet.server._explain import explain
from swaynet.server._handlers import frame_of
from swaynet.server._scenarios import RACE_TICKS, SCENARIOS
from swaynet.server._session import Session
from swaynet.server._setup import Setup
from tests.helpers import slow_after, snapshot


def short_sighted(model):
    twin = OpinionModel(**model.parameters | {"controller_horizon": 1}, rng=model.seed)
    twin.run(model.tick)
    return twin


SHOWS = {
    "dozen": lambda m: 20 < sum(m.datacollector.model_vars["acceptance_rate"]) < 75,
    "voters": lambda m: m.consensus_tick > 50 * SCENARIOS["voters"].speed,
    "zealots": lambda m: m.regime == "winner-takes-most" and m.consensus_tick is None,
    "compromise": lambda m: m.regime == "consensus",
    "polarisation": lambda m: m.regime == "polarised",
    "winner-takes-most": lambda m: m.regime == "winner-takes-most",
    "fragmentation": lambda m: m.regime == "fragmented" and m.n_clusters >= 4,
    "minority": lambda m: (
        sum(k > 50 for k in m.datacollector.model_vars["minority_in_degree"]) > 25
        and 0.01 < m.mean_opinion - m.datacollector.model_vars["mean_opinion"][0] < 0.06
    ),
    "echo-chambers": lambda m: m.regime == "polarised" and m.link_gap < 0.15,
    "campaign": lambda m: m.mean_opinion > short_sighted(m).mean_opinion + 0.1,
    "race": lambda m: m.tick == RACE_TICKS and not m.agent(m.n_agents).targets,
    "controllers": lambda m: m.regime == "winner-takes-most",
    "mixed": lambda m: m.regime == "consensus" and m.spread < 0.06,
}


@pytest.mark.parametrize("seed", slow_after(1, [1, 2, 3]))
@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenario_shows_its_regime_within_150_frames(name, seed):
    session = Session(lambda: Setup.of(name).changed({"seed": seed}))
    for _ in range(150):
        session.advance(SCENARIOS[name].speed, seconds=60)
    assert SHOWS[name](session.models[0])
    now = json.loads(frame_of(session))["now"]["runs"][0]
    kinds, text = set(now.get("network", now.get("degrees"))["kinds"]), SCENARIOS[name].text
    assert ("square" not in text or kinds & {"c", "z"}) and ("diamond" in text) == ("m" in kinds)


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
        "traits=README.md",
        "tolerence=0.5",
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
    frame = json.loads(frame_of(session))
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


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("dynamics", ["averaging", "pairwise", "voter"])
def test_any_scenario_takes_any_dynamics_and_keeps_it_in_its_url(scenario, dynamics):
    session = Session(lambda: Setup.of(scenario))
    session.choose(lambda: session.draft.changed({"dynamics": dynamics}))
    assert session.advance(200) and (session.message, session.models[0].dynamics) == ("", dynamics)
    for setup in session.setup, session.setup.changed({"tolerance": 0.5, "minority_threshold": ""}):
        assert Setup.from_query(setup.to_query()) == setup


def test_a_link_without_a_scenario_keeps_its_meaning():
    assert Setup.from_query("seed=3", "dozen").values["n_agents"] == 1000
    assert Setup.from_query("fbclid=3&id=7", "dozen").scenario_name == "dozen"


def test_the_layout_follows_the_links():
    def link_length(frame):
        network = json.loads(frame)["now"]["runs"][0]["network"]
        places = np.array(network["places"])
        links = np.column_stack([np.repeat(range(100), network["outDegrees"]), network["targets"]])
        assert sorted(map(tuple, links)) == sorted(session.models[0].to_networkx().edges)
        return (
            np.linalg.norm(places[links[:, 0]] - places[links[:, 1]], axis=1).mean() / places.std()
        )

    changes = {"n_agents": 100, "mean_degree": 3, "rule": "homophily", "rate": 0, "noise": 0}
    session = Session(lambda: Setup().changed(changes))
    before = link_length(frame_of(session))
    for _ in range(100):
        session.advance(200)
        frame = frame_of(session)
    assert link_length(frame) < before / 2


def test_an_upload_leaves_the_dozens_pace_behind():
    session = Session(lambda: Setup.of("dozen"))
    session.upload("network", Upload("ties.csv", b"source,target\na,b\n"))
    assert (session.models[0].n_agents, session.models[0].rate) == (2, 1e-4)


def test_a_wait_for_the_compiler_is_explained_while_it_lasts():
    session, shown = Session(Setup), []
    session.show_wait = shown.append
    with session.reporting():
        notice.announce()
        assert shown == [notice.ONCE]
    assert shown == [notice.ONCE, ""]
