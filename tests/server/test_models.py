"""Any model in the app, comparisons of settings, and rewinding."""

import functools
import json
import shlex

import networkx as nx
import numpy as np
import pytest

from swaynet import CustomModel, InputError, OpinionModel
from swaynet.classics import Axelrod, Deffuant
from swaynet.classics._names import LIBRARY
from swaynet.io.reading.text import Upload
from swaynet.replay._frames import Camera
from swaynet.server import _downloads, _library
from swaynet.server._handlers import frame_of
from swaynet.server._notebook import setup_of
from swaynet.server._session import Session
from tests.helpers import snapshot, swaynet, swaynet_afresh

COSY = """
from swaynet import OpinionModel


class Cosy(OpinionModel):
    "A small society."

    def __init__(self, n_agents=30, **others):
        super().__init__(n_agents=n_agents, **others)
"""


def visit(query):
    return Session(lambda: _library.from_query(query), lambda: _library.without_settings(query))


def test_a_link_and_a_command_carry_the_model_and_its_rivals():
    session = visit("utm_source=mail&model=axelrod&n_options=3&seed=4&compare=n_features%3D2")
    assert _library.from_query(session.setup.to_query()) == session.setup
    session.advance(40, seconds=60)
    twin = Axelrod(n_options=3, n_features=2, rng=4)
    twin.run(40)
    assert (session.models[1].get_trait("culture") == twin.get_trait("culture")).all()
    assert session.recording._labels == ["n_features = 5", "n_features = 2"]
    command = shlex.split(_downloads.commands(session).splitlines()[1])
    assert json.loads(swaynet(*command[1:], "--json").stdout)["spread"] == twin.spread


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("model=axelrood", "Did you mean"),
        ("model=setup.py:Model", "There is no model"),
        ("model=axelrod&network=pyproject.toml", "There is no setting"),
        ("model=axelrod&compare=random", "compare takes a setting"),
        ("model=deffuant&n_agents=5000", "the limit is 300,000"),
        ("compare=network%3Dpyproject.toml", "network must be one of"),
        ("compare=n_agents%3D99999", "n_agents must be"),
    ],
)
def test_a_faulty_link_gets_a_message_and_a_model(query, words):
    session = visit(query)
    assert words in session.message and len(session.models) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", LIBRARY)
def test_a_classic_opens_as_in_python_and_offers_no_idle_degree(name):
    session = visit(f"model={name}")
    assert snapshot(session.models[0]) == snapshot(LIBRARY[name](rng=1))
    if "mean_degree" in session.setup.offered:
        session.choose(lambda: session.setup.changed({"mean_degree": 6}))
    assert not session.message


def test_two_tolerances_share_their_start_and_a_live_change():
    session = visit("scenario=polarisation&n_agents=100&compare=tolerance%3D1.5")
    assert snapshot(session.models[0]) == snapshot(session.models[1])
    session.advance(200)
    session.choose(lambda: session.draft.changed({"tolerance": 0.3, "noise": 0}))
    found = [(model.tolerance, model.noise, model.tick) for model in session.models]
    assert found == [(0.3, 0, 200), (1.5, 0, 200)]
    assert session.recording._labels == ["tolerance = 0.3", "tolerance = 1.5"]


def test_uploads_follow_a_visitor_from_model_to_model(tmp_path, monkeypatch):
    files = {"network": b"source,target\na,b\nb,c\n", "opinions": b"node,view\na,0\nb,5\nc,10\n"}
    session = visit("model=deffuant&n_agents=50")
    monkeypatch.chdir(tmp_path)
    for name, content in files.items():
        (tmp_path / f"{name}.csv").write_bytes(content)
        session.upload(name, Upload(f"{name}.csv", content))
    session.choose(lambda: session.draft.changed({"opinion_min": 0, "opinion_max": 10}))
    session.switch_to("axelrod")  # which has no use for opinions
    assert (session.message, session.data_names) == ("", {"network": "network.csv"})
    assert session.models[0].get_trait("culture").shape == (3, 5)
    for name in _library.PAPERS, "hegselmann-krause":
        session.switch_to(name)
        assert (session.message, list(session.models[0].opinions)) == ("", [-1, 0, 1])
    assert session.setup.to_query() == "model=hegselmann-krause"
    command = shlex.split(_downloads.commands(session))
    assert json.loads(swaynet(*command[1:], "--json").stdout)["spread"] == session.models[0].spread


def test_a_plain_subclass_is_served_with_the_papers_controls(tmp_path, monkeypatch):
    (tmp_path / "cosy.py").write_text(COSY)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(_library.SERVED, "cosy.py")
    monkeypatch.setattr(_library, "models", functools.cache(_library.models.__wrapped__))
    session = visit("")
    assert (session.setup.scenario.text, session.models[0].n_agents) == ("A small society.", 30)
    session.choose(lambda: session.draft.changed({"tolerance": 0.25}))
    assert session.setup.to_query() == "model=cosy.py%3ACosy&scenario=own&tolerance=0.25"
    assert _library.from_query(session.setup.to_query()) == session.setup
    session.advance(1000, seconds=60)
    command = shlex.split(_downloads.commands(session))
    repeated = json.loads(swaynet_afresh(*command[1:], "--json").stdout)  # must find cosy.py itself
    assert repeated["spread"] == session.models[0].spread


def test_app_takes_a_class_or_a_name_with_any_of_its_parameters():
    for model in Deffuant, "deffuant":
        given = {"n_agents": 30, "opinions": [0.25] * 30, "rng": 2}
        setup = setup_of(model, OpinionModel, (), given)
        (built,) = Session(lambda setup=setup: setup, fall_back=None).models
        assert (type(built), built.seed, built.mean_opinion) == (Deffuant, 2, 0.25)
    with pytest.raises(InputError, match="Axelrod has no scenarios"):
        setup_of("compromise", Axelrod, (), {})


def test_a_model_without_settings_refuses_a_comparison():
    class Ring(CustomModel):
        network = nx.cycle_graph(5)

    with pytest.raises(InputError, match="Ring has no setting to compare"):
        setup_of(Ring, OpinionModel, "tolerance=1", {})


def test_enemies_are_drawn_apart_and_a_tolerance_that_nothing_heeds_is_not_drawn():
    session = visit("model=signed-ties")
    now, camps = Camera(model := session.models[0]).now(), model.get_trait("camp")
    network = now["network"]
    speakers = np.repeat(range(model.n_agents), network["outDegrees"])
    across = camps[speakers] != camps[network["targets"]]
    assert network["hostile"] == np.flatnonzero(across).tolist()
    left, right = (np.array(network["places"])[camps == camp] for camp in (-1, 1))
    assert np.linalg.norm(left.mean(axis=0) - right.mean(axis=0)) > 2 * left.std(axis=0).max()
    assert now["talk"]["tolerance"] == 2
    assert Camera(Deffuant(n_agents=20)).now()["talk"]["tolerance"] == 0.4


def test_the_measure_that_a_models_text_speaks_of_is_shown():
    session = visit("model=relative-agreement")
    session.advance(100, seconds=60)
    measure = json.loads(frame_of(session))["runs"][0]["measure"]
    assert measure["name"] == "extremism" and "extremism" in session.setup.scenario.text
    assert measure["values"][-1] == pytest.approx(session.models[0].summary()["extremism"], 1e-3)


def test_only_links_that_tell_nothing_lose_their_panels():
    def are_alike(query):
        return json.loads(frame_of(visit(query)))["runs"][0]["linksAreAlike"]

    assert are_alike("model=deffuant&n_agents=20")
    assert not are_alike("model=signed-ties&n_agents=20&mean_degree=19")
    assert not are_alike("scenario=compromise&n_agents=20&mean_degree=19")
