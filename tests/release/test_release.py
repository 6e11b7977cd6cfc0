"""What was released keeps working. cases.py recorded the fixture from the release itself."""

import ast
import json

import pytest

from swaynet import OpinionModel
from tests.helpers import FIXTURES, snapshot
from tests.release.cases import CASES, surface, trajectory

RELEASED = json.loads((FIXTURES / "release-0.1.0.json").read_text())


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.mark.parametrize("name", RELEASED["trajectories"])
def test_a_seed_gives_the_released_trajectory(name):
    assert trajectory(CASES[name]) == RELEASED["trajectories"][name]


@pytest.mark.parametrize("part", ["names", "routes", "summary"])
def test_released_names_are_all_there(today, part):
    assert set(RELEASED[part]) <= set(today[part])


def test_released_arguments_keep_their_places_and_defaults(today):
    for function, arguments in RELEASED["arguments"].items():
        assert {name: today["arguments"][function].get(name) for name in arguments} == arguments


def test_released_flags_are_all_there(today):
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(today["flags"][command])


def test_released_keywords_are_taken_and_keep_their_defaults():
    defaults = {name: ast.literal_eval(text) for name, (_, text) in RELEASED["keywords"].items()}
    spelt_out, plain = OpinionModel(**defaults | {"rng": 1}), OpinionModel(rng=1)
    assert snapshot(spelt_out) == snapshot(plain)
    assert spelt_out.parameters == plain.parameters
    for name in defaults.keys() - {"opinions", "rng", "seed"}:
        if not name.endswith(("_class", "_reporters")):
            assert getattr(plain, name) == plain.parameters[name] == defaults[name]
