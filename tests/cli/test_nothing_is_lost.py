import errno
import json
import os
import signal
import subprocess

import pytest
from typer.testing import CliRunner

from swaynet import OpinionModel
from swaynet.batch import load_runs
from swaynet.cli import _app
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
