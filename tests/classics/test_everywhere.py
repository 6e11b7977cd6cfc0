"""A model by name: on the command line, in sweeps, checkpoints, pictures and replays."""

import json
import shlex

import numpy as np
import pytest
from typer.testing import CliRunner

from swaynet import InputError
from swaynet.batch import load_opinions, load_series, summarise, sweep
from swaynet.classics import Axelrod, TwoTopics
from swaynet.classics._names import LIBRARY
from swaynet.cli import _app
from swaynet.plots import network_layout, overview, who_talks_to_whom
from swaynet.replay import record
from tests.batch.in_process import here
from tests.helpers import ROOT, slow_after
from tests.replay.pages import data_in

PUBLISHED = ROOT / "tests" / "classics" / "published.py"
pytestmark = pytest.mark.xdist_group("classics")


def command(*words):
    return CliRunner().invoke(_app, list(map(str, words)), catch_exceptions=False).stdout


def run(*words):
    return json.loads(command("run", *words, "--json"))


@pytest.mark.parametrize("name", slow_after(3, LIBRARY))
def test_a_sweeps_command_a_checkpoint_and_a_replay_agree(name, tmp_path):
    spec = {"model": name, "ticks": 6, "parameters": {"n_agents": 36, "ticks_per_step": 1}}
    row = here(spec, tmp_path / "sweep").iloc[0]
    assert run(*shlex.split(row.command)[2:])["spread"] == row.spread
    saved, page = tmp_path / "model.npz", tmp_path / "run.html"
    run(*shlex.split(row.command)[2:], "--ticks", 2, "--checkpoint", saved)
    ended = run("--resume", saved, "--ticks", 6, "--replay", page)
    assert ended["spread"] == row.spread == data_in(page)["frames"][-1]["runs"][0]["spread"]
    assert all(
        ended[measure] == row[measure] for measure in getattr(LIBRARY[name], "model_reporters", ())
    )
    assert name in command("models")


def test_a_files_parameters_are_flags_with_help(tmp_path):
    model = f"{PUBLISHED}:Galam"
    assert "How many sit at a table" in command("run", "--model", model, "--help")
    flags = "--first-support", 0.9, "--n-agents", 120, "--checkpoint", tmp_path / "model.npz"
    assert run(f"--model={model}", *flags, "--seed", 1)["support"] == 1
    with pytest.raises(InputError, match=r"--model FILE\.py:Galam"):  # a checkpoint runs no file
        run("--resume", tmp_path / "model.npz")
    assert run("--model", "flache-macy", "--no-repulsion", "--seed", 1)["polarisation"] < 0.01


@pytest.mark.parametrize(
    ("code", "name", "words"),
    [
        ("", "axelrd", "Did you mean 'axelrod'"),
        ("", "other.py:X", "no file 'other.py'"),
        ("x = 1", "random.py", "defines no subclass"),
        ("x = 1\ny = z", "random.py:X", "random.py, line 2: NameError"),
        (PUBLISHED.read_text("utf-8"), "random.py:Ant", "no model 'Ant'. Name one of Kirman, "),
    ],
    ids=range(5),
)
def test_a_model_that_cannot_be_found(code, name, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)  # so that the path is restored
    (tmp_path / "random.py").write_text(code, "utf-8")
    with pytest.raises(InputError, match=words):
        run("--model", name)


@pytest.mark.slow
def test_a_spec_names_a_file_beside_it_and_workers_need_no_copy(tmp_path):
    (tmp_path / "ants.py").write_bytes(PUBLISHED.read_bytes())
    (spec := tmp_path / "spec.toml").write_text(
        'model = "ants.py:Kirman"\nticks = 20\nreplicates = 2\nkeep = ["series", "opinions"]\n'
        "[grid]\nwhim = [0, 0.5]\nn_agents = { start = 10, stop = 20, num = 2 }\n"
    )
    runs = sweep(spec, out := tmp_path / "out", workers=1)
    assert run(*shlex.split(runs.command.iloc[-1])[2:])["spread"] == runs.spread.iloc[-1]
    final = load_opinions(out).groupby(["point", "replicate"], sort=False).source.mean()
    assert final.tolist() == runs.mean_opinion.tolist() and load_series(out).tick.max() == 20
    assert "share_consensus" not in summarise(out) and "Wrote" in command("plot", out)
    printed = command("sweep", spec, "--out", out, "--workers", 1)
    assert "0 runs computed" in printed and "swaynet plot" in printed and "nan" not in printed
    with pytest.raises(InputError, match="names the model"):
        sweep(spec, model_class=Axelrod)


def test_a_bad_value_stops_a_sweep_before_it_starts():
    with pytest.raises(InputError, match="n_options must be a whole number from 2"):
        sweep({"grid": {"n_options": [5, 1]}}, model_class=Axelrod)


def test_pictures_show_the_state_and_never_the_opinion(tmp_path):
    grid, topics = Axelrod(n_agents=25, rng=1), TwoTopics(n_agents=30, rng=1)
    for model in grid, topics:
        record(model, ticks=40).save(tmp_path / "run.gif")
        for figure in overview(model), who_talks_to_whom(model), network_layout(model):
            assert not any("opinion" in a.get_xlabel() + a.get_ylabel() for a in figure.axes)
    cells = network_layout(grid).axes[0].images[0].get_array()
    alike = (np.diff(grid.get_trait("culture").reshape(5, 5, -1), axis=0) == 0).all(axis=2)
    assert np.array_equal(np.diff(cells, axis=0) == 0, alike)
    dots = overview(topics).axes[2].collections[0].get_offsets()
    assert np.array_equal(dots, topics.get_trait("views"))
