"""What 0.2.0 released keeps working. cases_0_2.py recorded the fixture from the release itself."""

import json

import pytest

from swaynet import OpinionModel
from tests.helpers import FIXTURES
from tests.release.cases import arguments_of
from tests.release.cases_0_2 import CASES, surface, trajectory

RELEASED = json.loads((FIXTURES / "release-0.2.0.json").read_text())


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


def test_released_keywords_and_parameters_keep_their_defaults():
    assert RELEASED["keywords"].items() <= arguments_of(OpinionModel).items()
    assert RELEASED["parameters"].items() <= OpinionModel(rng=1).parameters.items()
