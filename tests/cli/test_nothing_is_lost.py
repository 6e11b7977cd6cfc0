import errno
import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

from swaynet import OpinionModel
from swaynet.batch import load_runs
from swaynet.cli import _app
from swaynet.io.writing import write_parquet
from tests.helpers import SWAYNET, wait_for


def run(*arguments):
    return CliRunner().invoke(_app, ["run", "--n-agents", "20", "--json", *map(str, arguments)])


def test_an_earlier_result_is_set_aside(tmp_path):
    common = ["--ticks", 100, "--out", tmp_path, "--checkpoint", tmp_path / "model.npz"]
    (tmp_path / "notes.txt").write_text("mine")
    run("--seed", 1, "--collect-agents", *common)
    said = run("--seed", 2, *common).stderr
    assert "previous-1" in said and "model.previous-1.npz" in said
    for folder, name, seed in ("", "model", 2), ("previous-1", "model.previous-1", 1):
        assert json.loads((tmp_path / folder / "run.json").read_text())["seed"] == seed
        assert OpinionModel.load(tmp_path / f"{name}.npz").seed == seed
        assert (tmp_path / folder / "agents.csv").exists() == (seed == 1)
    assert (tmp_path / "notes.txt").exists()

    run("--resume", tmp_path / "model.npz", "--checkpoint", tmp_path / "model.npz", "--ticks", 200)
    assert OpinionModel.load(tmp_path / "model.npz").tick == 200
    assert len(list(tmp_path.glob("*.npz"))) == 2


def test_a_full_disk_under_the_checkpoint_costs_only_the_checkpoint(tmp_path, monkeypatch):
    def no_room(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("numpy.savez", no_room)
    saving = ["--checkpoint", tmp_path / "model.npz", "--checkpoint-every", 0]
    result = run("--ticks", 500, "--out", tmp_path, *saving)
    assert (result.exit_code, json.loads(result.stdout)["tick"]) == (1, 500)
    assert result.stderr.count("No space left") == 2 and (tmp_path / "run.json").exists()


def test_sigterm_is_ctrl_c_for_a_run(tmp_path):
    saved = tmp_path / "model.npz"
    command = [*SWAYNET, "run", "--ticks", "1000000000", "--json"]
    command += ["--checkpoint", saved, "--checkpoint-every", "0.1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            wait_for(saved.exists)
        finally:
            process.send_signal(signal.SIGTERM)
        stopped = json.load(process.stdout)
    assert (process.returncode, stopped["stop_reason"]) == (130, "interrupted")
    assert OpinionModel.load(saved).tick == stopped["tick"]


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_sigterm_is_ctrl_c_for_a_sweep_and_all_its_workers(tmp_path):
    (spec := tmp_path / "spec.toml").write_text("ticks = 5000\nreplicates = 10_000")
    command = [*SWAYNET, "sweep", spec, "--out", tmp_path, "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            wait_for(lambda: list(tmp_path.glob("runs/*.parquet")))
        finally:
            os.killpg(process.pid, signal.SIGTERM)
        said = process.stderr.read().decode()
    assert process.returncode == 130 and "the same command resumes" in said
    assert load_runs(tmp_path).error.isna().all()


TROUBLED = """
import sys
from swaynet import CustomModel, Listener, parameter

class Troubled(CustomModel):
    '''Meets trouble at tick 49, over the range 1:100:1 [bold].'''

    n_agents, ticks = 20, 50
    trouble = parameter("none", meaning="One of a:x:b.")
    model_reporters = {"seen": "seen"}

    @property
    def seen(self):
        if self.trouble == "reporter" and self.tick == 49:
            raise ZeroDivisionError("in the reporter")
        return {1, 2} if self.trouble == "set" else object() if self.trouble == "object" else 0

    def after_tick(self):
        if self.trouble == "print":
            print("x" * 10_000)
        if self.tick == 49 and self.trouble == "hook":
            raise ZeroDivisionError("in the hook")
        if self.tick == 49 and self.trouble == "exit":
            sys.exit()

    def summary(self):
        if self.trouble == "summary":
            raise ZeroDivisionError("in the summary")
        return super().summary()
"""
ALL_FILES = {"run.json", "series.csv", "opinions.csv", "overview.png", "links.csv", "network.gexf"}


@pytest.fixture
def troubled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "troubled.py").write_text(TROUBLED)
    return ["--model", "troubled.py:Troubled", "--out", "out", "--checkpoint", "model.npz"]


def assert_all_is_written(tick):
    assert set(os.listdir("out")) >= ALL_FILES
    assert json.loads(Path("out/run.json").read_text())["summary"]["tick"] == tick
    assert pd.read_csv("out/series.csv").tick.iloc[-1] == tick
    assert json.loads(np.load("model.npz")["header"].tobytes())["counters"]["tick"] == tick


def in_a_shell(template, *arguments):
    command = template.format(shlex.join([*SWAYNET, *map(str, arguments)]))
    return subprocess.run(["bash", "-c", command], capture_output=True, text=True, timeout=300)


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
@pytest.mark.parametrize(
    ("trouble", "tick", "status", "said"),
    [
        ("hook", 49, 1, "ZeroDivisionError: in the hook"),
        ("reporter", 49, 1, "ZeroDivisionError: in the reporter"),
        ("exit", 49, 1, "SystemExit"),
        ("summary", 50, 1, "ZeroDivisionError: in the summary"),
        ("set", 50, 0, "Wrote out"),
        ("object", 50, 0, "Wrote out"),
    ],
)
@pytest.mark.filterwarnings("ignore:A checkpoint cannot keep")
def test_the_users_code_cannot_lose_the_run(troubled, trouble, tick, status, said):
    result = run(*troubled, "--trouble", trouble, "--replay", "run.html")
    assert (result.exit_code, json.loads(result.stdout)["tick"]) == (status, tick)
    assert said in result.stderr and Path("run.html").exists()
    assert_all_is_written(tick)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize(
    ("template", "status"),
    [
        ("{} 2>/dev/full", 0),
        ("{} 2>&-", 0),
        ("set -o pipefail; {} 2>&1 | true", 1),
        ("{} >/dev/full", 1),
    ],
)
def test_a_dead_stream_cannot_lose_the_run(troubled, template, status):
    result = in_a_shell(template, "run", *troubled, "--trouble", "print")
    assert result.returncode == status and "Traceback" not in result.stderr
    assert_all_is_written(50)


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_ctrl_c_under_tee_cannot_lose_the_run(troubled):
    flags = [*troubled, "--ticks", "1000000000", "--checkpoint-every", "0.1"]
    command = ["bash", "-c", f"{shlex.join([*SWAYNET, 'run', *flags])} 2>&1 | tee log"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True) as shell:
        try:
            wait_for(Path("model.npz").exists)
        finally:
            os.killpg(shell.pid, signal.SIGINT)
    wait_for(Path("out/network.gexf").exists)
    assert_all_is_written(json.loads(Path("out/run.json").read_text())["summary"]["tick"])


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_file_that_is_too_large_costs_only_itself(troubled):
    result = in_a_shell("ulimit -f 40; {}", "run", *troubled)
    assert result.returncode == 1 and "overview.png: File too large" in result.stderr
    assert ALL_FILES - set(os.listdir("out")) == {"overview.png"}


@pytest.mark.slow
@pytest.mark.same_on_any_mesa
def test_a_campaign_writes_what_it_can_with_a_dead_stream_and_a_file_in_the_way(tmp_path):
    (tmp_path / "strategies.csv").mkdir()
    flags = ["--n-agents", 20, "--budget", 2, "--ticks", 200, "--runs", 2, "--out", tmp_path]
    result = in_a_shell("{} 2>/dev/full", "campaign", *flags)
    assert result.returncode == 1 and "no forecast of real people" in result.stdout
    assert {"targets.csv", "candidates.csv", "campaign.png"} <= set(os.listdir(tmp_path))


def test_a_models_help_stays_as_it_was_written(troubled):
    shown = CliRunner().invoke(_app, ["run", *troubled[:2], "--help"]).stdout
    assert "1:100:1 [bold]" in shown and "a:x:b" in shown


def test_a_missing_cell_of_a_mixed_column_stays_missing(tmp_path):
    write_parquet(pd.DataFrame({"node": [1, "a", None]}, dtype=object), tmp_path / "nodes.parquet")
    assert pq.read_table(tmp_path / "nodes.parquet")["node"].to_pylist() == ["1", "a", None]


WANDERER = """
import os
import swaynet

class Wanderer(swaynet.CustomModel):
    def after_tick(self):
        os.chdir(os.environ["ELSEWHERE"])
"""


def test_results_go_where_they_were_asked_for_though_a_hook_changes_the_folder(
    tmp_path, monkeypatch
):
    (tmp_path / "wanderer.py").write_text(WANDERER)
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.setenv("ELSEWHERE", str(tmp_path / "elsewhere"))
    monkeypatch.chdir(tmp_path)
    outputs = ["--out", "results", "--checkpoint", "model.npz", "--replay", "run.html"]
    result = run("--model", "wanderer.py:Wanderer", "--ticks", 3, *outputs)
    assert result.exit_code == 0, result.output
    assert all((tmp_path / name).exists() for name in ("results/run.json", "model.npz", "run.html"))
    assert not any((tmp_path / "elsewhere").iterdir())
