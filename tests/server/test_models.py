"""Any model in the app, comparisons of settings, and rewinding."""

import json
import shlex

import pytest

from swaynet import InputError, OpinionModel
from swaynet.classics import Axelrod, Deffuant
from swaynet.classics._names import LIBRARY
from swaynet.io.reading.text import Upload
from swaynet.server import _downloads, _library
from swaynet.server._notebook import setup_of
from swaynet.server._session import Session
from tests.helpers import snapshot, swaynet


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


def test_an_upload_waits_while_another_model_is_shown():
    session = visit("")
    session.upload("network", Upload("ties.csv", b"source,target\na,b\nb,c\n"))
    session.switch_to("q-voter")
    assert type(session.models[0]) is LIBRARY["q-voter"] and session.models[0].n_agents == 200
    session.switch_to(_library.PAPERS)
    assert session.models[0].n_agents == 3 and not session.message


def test_app_takes_a_class_or_a_name_with_any_of_its_parameters():
    for model in Deffuant, "deffuant":
        given = {"n_agents": 30, "opinions": [0.25] * 30, "rng": 2}
        setup = setup_of(model, OpinionModel, (), given)
        (built,) = Session(lambda setup=setup: setup, fall_back=None).models
        assert (type(built), built.seed, built.mean_opinion) == (Deffuant, 2, 0.25)
    with pytest.raises(InputError, match="Axelrod has no scenarios"):
        setup_of("compromise", Axelrod, (), {})
