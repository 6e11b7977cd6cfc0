"""What d42be2f stored for its users opens whole, and goes on as it would have."""

import json
import random
import shutil
import sys
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

from swaynet.batch import load_opinions, load_runs, sweep
from tests.fixtures import own_code_d42be2f as own
from tests.helpers import FIXTURES, swaynet, swaynet_afresh

STORED = FIXTURES / "d42be2f"
RESULTS = ["point", "seed", "spread", "mean_opinion"]


def test_a_checkpoint_with_the_users_attributes():
    model = own.Diaries.load(STORED / "checkpoint-own-code.npz")
    assert model.odds == {"tags": {"x"}, (1, 2): b"\0", 3: range(4), None: 1j}
    assert (model.table.dtype, model.table.tolist()) == (np.float32, [[1, 0], [0, 1]])
    assert (type(model.groups), model.groups) == (defaultdict, {"a": [(1, 2)]})
    assert model.coin.random() == random.Random(2).random()
    assert sum(agent.met.total() for agent in model.agents) == 6 * 12
    assert len(model.datacollector.get_agent_vars_dataframe()) == 7 * 12
    model.run(10)
    expected = json.loads((STORED / "checkpoint-own-code-continued.json").read_text())
    assert model.opinions.tolist() == expected


def test_a_classics_checkpoint_resumes_without_naming_the_model():
    result = swaynet_afresh(
        "run", "--resume", STORED / "checkpoint-classic.npz", "--ticks", 20, "--json"
    )
    assert json.loads(result.stdout)["spread"] == 0.4721259791616766


def test_run_json_keeps_its_fields(tmp_path):
    flags = ["--model", "deffuant", "--n-agents", 20, "--ticks", 8, "--seed", 1]
    swaynet("run", *flags, "--out", tmp_path)
    then, now = (json.loads((folder / "run.json").read_text()) for folder in (STORED, tmp_path))
    assert then.keys() <= now.keys() and then["summary"].keys() <= now["summary"].keys()
    assert then["parameters"].items() <= now["parameters"].items()
    assert then["summary"]["spread"] == now["summary"]["spread"]


def test_a_sweep_of_a_classic_resumes_and_is_what_this_version_computes(tmp_path, pool):
    folder = shutil.copytree(STORED / "sweep-classic", tmp_path / "old")
    stored, files = load_runs(folder), sorted((folder / "runs").iterdir())
    assert (len(stored), len(load_opinions(folder))) == (4, 80)
    sweep(STORED / "sweep-classic.toml", folder, scheduler=pool)
    assert sorted((folder / "runs").iterdir()) == files
    afresh = sweep(STORED / "sweep-classic.toml", scheduler=pool)
    pd.testing.assert_frame_equal(afresh[RESULTS], stored[RESULTS])


def test_a_sweep_whose_code_calls_our_functions_grows(tmp_path, pool):
    """Its fingerprint names those functions, so it must not notice where they live today."""
    released = STORED / f"sweep-own-code-{sys.version_info.major}.{sys.version_info.minor}"
    if not released.exists():
        pytest.skip("a sweep compares code within one version of Python")
    folder = shutil.copytree(released, tmp_path / "old")
    stored, files = load_runs(folder), set((folder / "runs").iterdir())
    grown = sweep(own.SPEC | {"replicates": 3}, folder, model_class=own.Herd, scheduler=pool)
    assert files < set((folder / "runs").iterdir()) and grown.error.isna().all()
    afresh = sweep(own.SPEC, model_class=own.Herd, scheduler=pool)
    columns = [*RESULTS, "late_spread"]
    pd.testing.assert_frame_equal(afresh[columns], stored[columns])
    assert len(grown) == 6
