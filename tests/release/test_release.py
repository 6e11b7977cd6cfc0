"""What was released keeps working. harness.py recorded each fixture from the release itself."""

import ast
import functools
import inspect
import json
import pkgutil

import pytest

from swaynet import OpinionModel
from swaynet.batch._fingerprint import Fingerprinter
from tests.helpers import FIXTURES, snapshot
from tests.release.harness import cases_of, surface, trajectory

RECORDS = [json.loads(path.read_text()) for path in sorted(FIXTURES.glob("release-*.json"))]
RELEASED = {record["swaynet"]: record for record in RECORDS}
RUNS = [(version, name) for version in RELEASED for name in RELEASED[version]["trajectories"]]
each_release = pytest.mark.parametrize("version", RELEASED)


@functools.cache
def today(version):
    return surface(cases_of(version).PACKAGES)


@pytest.mark.parametrize(("version", "name"), RUNS)
def test_a_seed_gives_the_released_trajectory(version, name):
    assert trajectory(cases_of(version), name) == RELEASED[version]["trajectories"][name]


@each_release
@pytest.mark.parametrize("part", ["names", "routes", "summary"])
def test_released_names_are_all_there(version, part):
    assert set(RELEASED[version][part]) <= set(today(version)[part])


@each_release
def test_released_arguments_keep_their_places_and_defaults(version):
    for function, arguments in RELEASED[version]["arguments"].items():
        now = today(version)["arguments"][function]
        assert {name: now.get(name) for name in arguments} == arguments


@each_release
def test_released_flags_are_all_there(version):
    for command, flags in RELEASED[version]["flags"].items():
        assert set(flags) <= set(today(version)["flags"][command])


@pytest.mark.parametrize("version", [each for each in RELEASED if "parameters" in RELEASED[each]])
@pytest.mark.parametrize("part", ["keywords", "parameters"])
def test_released_keywords_and_parameters_keep_their_defaults(version, part):
    assert RELEASED[version][part].items() <= today(version)[part].items()


@each_release
def test_a_sweep_knows_a_released_function_wherever_it_lives(version, monkeypatch):
    for path in RELEASED[version]["arguments"]:
        function = pkgutil.resolve_name(path)
        home = function.__module__ if inspect.isfunction(function) else ""
        if home.startswith("swaynet.") and not home.startswith("swaynet.classics"):
            before = Fingerprinter()(function)
            monkeypatch.setattr(function, "__module__", f"{home}.moved")
            assert Fingerprinter()(function) == before


def test_the_first_releases_defaults_can_be_spelt_out():
    keywords = RELEASED["0.1.0"]["keywords"]
    defaults = {name: ast.literal_eval(text) for name, (_, text) in keywords.items()}
    spelt_out, plain = OpinionModel(**defaults | {"rng": 1}), OpinionModel(rng=1)
    assert snapshot(spelt_out) == snapshot(plain)
    assert spelt_out.parameters == plain.parameters
    for name in defaults.keys() - {"opinions", "rng", "seed"}:
        if not name.endswith(("_class", "_reporters")):
            assert getattr(plain, name) == plain.parameters[name] == defaults[name]
