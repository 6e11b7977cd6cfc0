"""A folder never takes one piece of code for another."""

import enum
import functools
import importlib
import json
import shutil
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel
from swaynet.batch import sweep
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.batch._store import Store
from tests.helpers import FIXTURES, ROOT

Mood = enum.Enum("Mood", "calm wild")
LIMIT = 1


class Box:
    def __init__(self, content):
        self.content = content


def named(limit):
    return type("Same", (), {"limit": limit})


def picky(taste):
    class Picky(EndogenousAgent):
        def accepts(self, move):
            return bool(taste)

    return Picky


def plan_of(model_class=OpinionModel, **parameters):
    return Plan(parse_spec({"ticks": 10, "parameters": parameters}, model_class))


def begin(folder, plan):
    with Store(folder, plan).writing():
        pass


PAIRS = {
    "enum": lambda k: list(Mood)[k],
    "graph": lambda k: nx.path_graph(3 + k),
    "object": Box,
    "ufunc": lambda k: [np.sin, np.cos][k],
    "built-in": lambda k: [min, max][k],
    "class": named,
    "method": lambda k: Box(k).__init__,
    "partial": lambda k: functools.partial(round, ndigits=k),
    "shape": lambda k: np.zeros([(2, 3), (3, 2)][k]),
    "long table": lambda k: pd.DataFrame({"a": [0] * 99 + [k] + [0] * 99}),
    "generator": np.random.default_rng,
}


@pytest.mark.parametrize("kind", PAIRS)
def test_classes_that_differ_only_in_what_they_captured(kind, tmp_path):
    one, same, other = (picky(PAIRS[kind](k)) for k in (0, 0, 1))
    both = Plan(parse_spec({"grid": {"agent_class": [one, other, same]}}))
    assert len({point.labels["agent_class"] for point in both.points.values()}) == both.n_runs == 2
    begin(tmp_path, plan_of(agent_class=one))
    begin(tmp_path, plan_of(agent_class=same))
    with pytest.raises(InputError, match="another spec"):
        begin(tmp_path, plan_of(agent_class=other))


def test_edits_inside_a_reporter_or_to_a_global_are_noticed(monkeypatch):
    def point(reporter):
        return next(iter(plan_of(model_reporters={"n": reporter}).points))

    assert point(lambda m: sum(x > 0 for x in m.opinions)) == point(
        lambda m: sum(x > 0 for x in m.opinions)
    )
    assert point(lambda m: sum(x > 0 for x in m.opinions)) != point(
        lambda m: sum(x < 0 for x in m.opinions)
    )
    before = point(lambda m: LIMIT)
    monkeypatch.setitem(globals(), "LIMIT", 2)
    assert point(lambda m: LIMIT) != before


def test_the_model_class_is_checked_too(tmp_path):
    def model_class(mood):
        return type("M", (OpinionModel,), {"mood": mood})

    begin(tmp_path, plan_of(model_class(Mood.calm)))
    with pytest.raises(InputError, match="code of its model_class differs"):
        begin(tmp_path, plan_of(model_class(Mood.wild)))


def test_what_cannot_be_looked_into_is_never_resumed(tmp_path):
    cls = picky(threading.Lock())
    begin(tmp_path, plan_of(agent_class=cls))
    with pytest.raises(InputError, match="holds a lock, so there is no telling"):
        begin(tmp_path, plan_of(agent_class=cls))


@pytest.mark.slow
def test_fingerprints_are_the_same_at_every_start():
    code = (
        "from tests.batch.test_identity import *\n"
        "tastes = [{'a', 'b', Mood.calm}, *(make(0) for make in PAIRS.values())]\n"
        "print(plan_of(agent_class=picky(tastes)).order)"
    )
    ids = {subprocess.check_output([sys.executable, "-c", code], cwd=ROOT) for _ in range(2)}
    assert len(ids) == 1


def test_a_released_folder_with_own_code_resumes_and_then_tells_it_apart(tmp_path):
    from tests.fixtures.own_code_v1 import Mood, spec_with

    folder = shutil.copytree(FIXTURES / "sweep-v1-own-code", tmp_path / "old")
    for _ in range(2):
        store = Store(folder, Plan(parse_spec(spec_with(Mood.calm))))
        with store.writing():
            assert (store.n_done, list(store.pending())) == (2, [])
    assert json.loads((folder / "manifest.json").read_text())["version"] == 2
    with pytest.raises(InputError, match="another spec"):
        begin(folder, Plan(parse_spec(spec_with(Mood.wild))))


def test_a_change_in_a_module_that_a_class_holds_is_noticed(tmp_path, monkeypatch, pool):
    (tmp_path / "my_settings.py").write_text("BAR = 0.0")
    monkeypatch.syspath_prepend(tmp_path)
    settings = importlib.import_module("my_settings")
    accepts = {"accepts": lambda self, move: self.settings.BAR > 0, "settings": settings}
    spec = {"ticks": 20, "parameters": {"agent_class": type("Held", (EndogenousAgent,), accepts)}}
    assert sweep(spec, tmp_path / "out", scheduler=pool).acceptance_rate[0] == 0
    settings.BAR = 1.0
    with pytest.raises(
        InputError, match="the module my_settings, which its code holds, has changed"
    ):
        sweep(spec, tmp_path / "out", scheduler=pool)
    assert sweep(spec, scheduler=pool).acceptance_rate[0] == 1
