import errno
import json
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from swaynet import EndogenousAgent, InputError, OpinionModel
from swaynet.batch import load_opinions, load_runs, load_series, read_spec, summarise, sweep
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.batch._store import Store
from swaynet.model import relaxation_time
from tests.helpers import FIXTURES, ROOT, swaynet, swaynet_afresh

pytestmark = pytest.mark.xdist_group("sweeps")

SPEC = {
    "seed": 3,
    "replicates": 3,
    "ticks": 4000,
    "keep": ["series", "opinions"],
    "paired": ["rule"],
    "parameters": {"n_agents": 30, "rate": 0.003},
    "grid": {"tolerance": [0.4, 1.5], "rule": ["influence", "random"]},
}


def plan_of(spec):
    return Plan(parse_spec(spec))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    sweep(SPEC, folder, workers=2)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "sweep")


def test_rows_are_what_single_runs_give(folder):
    runs, series, opinions = load_runs(folder), load_series(folder), load_opinions(folder)
    assert len(runs) == len(pd.read_parquet(folder / "runs")) == 12
    for row in runs.itertuples():
        model = OpinionModel(
            **SPEC["parameters"],
            tolerance=row.tolerance,
            rule=row.rule,
            ticks_per_step=40,
            rng=row.seed,
        )
        model.run(4000)
        own = "point == @row.point and replicate == @row.replicate"
        assert row.stationary_spread == model.stationary_spread
        assert series.query(own).spread.tolist() == model.datacollector.model_vars["spread"]
        assert opinions.query(own).opinion.tolist() == model.opinions.tolist()
    repeated = json.loads(swaynet(*shlex.split(row.command)[1:], "--json").stdout)
    assert repeated["stationary_spread"] == row.stationary_spread


def test_seeds_depend_on_master_seed_parameters_and_replicate_only():
    def seeds(**changes):
        runs = plan_of(SPEC | changes).runs()
        return {
            (r.point.labels["tolerance"], r.point.labels["rule"], r.replicate): r.seed for r in runs
        }

    base = seeds()
    assert len(set(base.values())) == 6 and base[0.4, "random", 1] == base[0.4, "influence", 1]
    assert len(set(seeds(paired=[]).values())) == 12
    grown = {
        "rule": ["random", "none", "influence"],
        "tolerance": {"start": 0.1, "stop": 2, "step": 0.1},
    }
    assert base.items() <= seeds(grid=grown, replicates=5, ticks=9).items()
    assert base == seeds(parameters={"n_agents": 30.0, "rate": 0.003, "noise": 0.001})
    assert not set(base.values()) & set(seeds(seed=4).values())


def test_ranges_and_cases():
    spec = {
        "grid": {"rewires": {"start": 1, "stop": 100, "num": 5, "log": True}},
        "cases": [{"rewires": 7}, {"rewires": 1}],
    }
    assert [p.labels["rewires"] for p in plan_of(spec).points.values()] == [1, 3, 10, 32, 100, 7]
    linear = parse_spec(
        {"grid": {"controller_position": {"start": -0.3, "stop": 0.3, "step": 0.1}}}
    )
    assert [p["controller_position"] for p in linear.points] == [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"replicate": 3}, "Did you mean 'replicates'"),
        ({"grid": {"tolerence": [1]}}, "Did you mean 'tolerance'"),
        ({"grid": {"tolerance": [1, -1]}}, "tolerance must be"),
        ({"grid": {"tolerance": []}}, "must be a list of values"),
        ({"grid": {"noise": {"start": 0, "stop": 1, "nun": 3}}}, "Did you mean 'num'"),
        ({"grid": {"noise": {"start": 0, "stop": 1, "num": 3, "log": True}}}, "above 0"),
        ({"grid": {"noise": {"start": 0, "stop": 1, "step": 1e-12}}}, "in under"),
        ({"grid": {"n_agents": [100, 5]}}, "mean_degree must be from 0 to 4"),
        ({"grid": {"tolerance": [1, 0.01]}, "parameters": {"leap": 50}}, "unsafe"),
        ({"grid": dict.fromkeys(["rate", "noise", "tolerance"], range(1000))}, "the limit is"),
        ({"grid": {"noise": [0]}, "parameters": {"noise": 0}}, "in two places"),
        ({"parameters": {"noise": [0, 1]}}, r"under \[grid\]"),
        ({"parameters": {"seed": 1}}, "top of the spec"),
        ({"tolerance": 1}, r"under \[parameters\]"),
        ({"paired": ["rules"]}, "Did you mean 'rule'"),
        ({"keep": ["serie"]}, "Did you mean 'series'"),
        ({"version": 2}, "Upgrade"),
    ],
)
def test_a_bad_spec_is_refused_before_anything_is_written(spec, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sweep(spec, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "example", sorted((ROOT / "examples").glob("*.toml")), ids=lambda p: p.stem
)
def test_examples_as_windows_saves_them(example, encoding, tmp_path):
    copy = tmp_path / "spec.toml"
    copy.write_text("# café\n" + example.read_text(), encoding=encoding, newline="\r\n")
    assert read_spec(copy) == read_spec(example)
    assert plan_of(copy).n_runs > 10


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_grown_grid_computes_only_what_is_new(folder, pool):
    before, files = load_runs(folder), set((folder / "runs").iterdir())
    grown = SPEC | {"replicates": 4, "grid": SPEC["grid"] | {"tolerance": [0.4, 1, 1.5]}}
    after = sweep(grown, folder, scheduler=pool)
    assert len(after) == 24 and files < set((folder / "runs").iterdir())
    old = after.query("replicate < 3 and tolerance != 1").reset_index(drop=True)
    pd.testing.assert_frame_equal(old, before)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 4},
        {"ticks": 5000},
        {"replicates": 2},
        {"keep": []},
        {"parameters": {"n_agents": 31}},
    ],
)
def test_other_specs_do_not_mix(folder, change):
    manifest = (folder / "manifest.json").read_bytes()
    with pytest.raises(InputError, match="another spec"):
        sweep(SPEC | change, folder)
    assert (folder / "manifest.json").read_bytes() == manifest


def test_one_writer_at_a_time(folder):
    with Store(folder, plan_of(SPEC)).writing(), pytest.raises(InputError, match="Another sweep"):
        sweep(SPEC, folder)


@pytest.mark.same_on_any_mesa
def test_a_truncated_file_is_named_and_recomputed(folder, caplog, pool):
    expected, part = load_runs(folder), next((folder / "runs").iterdir())
    part.write_bytes(part.read_bytes()[:500])
    with pytest.raises(InputError, match=part.name):
        load_runs(folder)
    pd.testing.assert_frame_equal(sweep(SPEC, folder, scheduler=pool), expected)
    assert part.name in caplog.text


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_full_disk_leaves_the_folder_resumable(finished, tmp_path, monkeypatch):
    room, fsync = iter(range(3)), os.fsync

    def filling_up(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr("swaynet.batch._store.FLUSH_ROWS", 1)
        patch.setattr(os, "fsync", filling_up)
        with pytest.raises(OSError, match=r"No space left.*run the sweep again"):
            sweep(SPEC, tmp_path, workers=1)
    assert 0 < len(load_runs(tmp_path)) < 12
    pd.testing.assert_frame_equal(sweep(SPEC, tmp_path, workers=1), load_runs(finished))


def test_summary(folder):
    summary = summarise(folder).set_index(["tolerance", "rule"]).loc[1.5, "random"]
    chosen = "tolerance == 1.5 and rule == 'random'"
    runs, curve = (
        load_runs(folder).query(chosen),
        load_series(folder).query(chosen).groupby("tick").spread.mean(),
    )
    interval = stats.ttest_1samp(runs.stationary_spread, 0).confidence_interval()
    assert (summary.stationary_spread_low, summary.stationary_spread_high) == pytest.approx(
        interval
    )
    assert summary.sigma_x == pytest.approx(np.std(runs.mean_opinion, ddof=1))
    assert summary.relaxation_time == pytest.approx(relaxation_time(curve.index, curve).time)
    assert (summary.runs, summary.share_consensus) == (3, 1)


@pytest.mark.same_on_any_mesa
def test_plot_and_export(folder):
    for options in ([], ["--x", "tolerance", "--y", "rule", "--out", folder / "map.png"]):
        assert swaynet("plot", folder, *options).returncode == 0
    assert (folder / "plot.png").read_bytes() != (folder / "map.png").read_bytes()
    assert swaynet("export", folder).returncode == 0
    sizes = [
        len(pd.read_csv(folder / f"{name}.csv"))
        for name in ("runs", "summary", "series", "opinions")
    ]
    assert sizes == [12, 4, 12 * 101, 12 * 30]


SCRIPT = """
import os, sys
from swaynet import EndogenousAgent, OpinionModel
from swaynet.batch import sweep

class Loyal(EndogenousAgent):
    def accepts(self, move):
        return False

class Fragile(OpinionModel):
    def __init__(self, fate="fine", **parameters):
        super().__init__(**parameters, model_reporters={"top": lambda m: m.opinions.max()})
        if fate == "raise":
            raise ZeroDivisionError("bad luck")
        if fate == "die":
            os._exit(9)

spec = {"ticks": 50, "parameters": {"n_agents": 20}, "grid": {"fate": ["raise", "fine"]},
        "cases": [{"agent_class": Loyal}, {"fate": "die"}]}
sweep(spec, sys.argv[1], model_class=Fragile)
"""


@pytest.mark.slow
def test_an_unguarded_script_with_own_classes_and_failing_runs(tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    subprocess.run(
        [sys.executable, tmp_path / "study.py", tmp_path / "out"], check=True, timeout=300
    )
    runs = load_runs(tmp_path / "out")
    assert runs.error.fillna("").tolist() == [
        "ZeroDivisionError: bad luck",
        "",
        "",
        "its worker process died 3 times",
    ]
    assert runs.agent_class[2] == "Loyal" and runs.acceptance_rate[2] == 0
    assert pd.read_parquet(tmp_path / "out" / "runs").top.count() == 2


def test_edited_code_is_another_spec():
    class Picky(EndogenousAgent):
        limit = 0.1

    spec = {"parameters": {"agent_class": Picky}}
    (before,) = plan_of(spec).runs()
    Picky.limit = 0.2
    (after,) = plan_of(spec).runs()
    assert before.seed == after.seed and before.point.id != after.point.id


@dataclass
class Taste:
    limit: float


@pytest.mark.parametrize(
    "wrap",
    [float, lambda x: {"limit": x}, lambda x: {x}, lambda x: lambda: x, Taste],
    ids=["number", "dictionary", "set", "function", "dataclass"],
)
def test_classes_from_one_factory_are_told_apart(wrap):
    def picky(taste):
        def accepts(self, move):
            return taste and accepts  # it captures itself, too

        return type("Picky", (EndogenousAgent,), {"accepts": accepts})

    plan = plan_of({"grid": {"agent_class": [picky(wrap(x)) for x in (0.1, 0.2, 0.1)]}})
    assert plan.n_runs == 2 and plan.varied() == ["agent_class"]


def test_lambdas_on_one_line_are_told_apart():
    choices = [lambda node: EndogenousAgent, lambda node: None]
    assert plan_of({"grid": {"agent_class": choices}}).n_runs == 2


def test_a_dry_run_counts_what_is_left_and_writes_nothing(tmp_path):
    result = swaynet("sweep", FIXTURES / "sweep-v1.toml", "--out", tmp_path / "out", "--dry-run")
    assert "4 runs" in result.stdout and "4 to compute, in about 0:00:0" in result.stdout
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_failures_set_the_exit_status(tmp_path):
    spec = tmp_path / "spec.toml"
    # The leap suits the mean degree but not the hubs, which only building the network shows.
    spec.write_text(
        "ticks = 1000\n[parameters]\nleap = 100\nrate = 0.001\n"
        '[grid]\nnetwork = ["scale-free", "small-world"]'
    )
    result = swaynet_afresh("sweep", spec, "--out", tmp_path / "out")
    assert result.returncode == 1 and "1 runs failed" in result.stderr
    assert load_runs(tmp_path / "out").error.notna().tolist() == [True, False]


@pytest.mark.parametrize("name", ["sweep-v1", "sweep-v2"])
def test_a_stored_folder_opens_resumes_and_is_what_this_version_computes(name, tmp_path, pool):
    folder, spec = (
        shutil.copytree(FIXTURES / name, tmp_path / "old"),
        FIXTURES / f"{name}.toml",
    )
    stored, files = load_runs(folder), sorted((folder / "runs").iterdir())
    assert (len(stored), len(summarise(folder)), len(load_opinions(folder))) == (4, 2, 80)
    sweep(spec, folder, scheduler=pool)
    assert sorted((folder / "runs").iterdir()) == files
    results = ["point", "seed", "spread", "mean_opinion"]
    pd.testing.assert_frame_equal(sweep(spec, scheduler=pool)[results], stored[results])
