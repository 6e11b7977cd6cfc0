import json
import shlex
import signal
import subprocess

import pandas as pd
import pytest
from matplotlib.image import imread

from swaynet import OpinionModel
from swaynet._shell import for_any_shell
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.table import PARAMETERS
from tests.helpers import SWAYNET, swaynet, swaynet_afresh, wait_for


def test_json_and_files_match_the_api(tmp_path):
    result = swaynet_afresh("run", "--n-agents", 50, "--ticks", 20_500, "--json", "--out", tmp_path)
    printed = json.loads(result.stdout)
    model = OpinionModel(n_agents=50, max_ticks=20_500, rng=printed["seed"])
    model.run()
    assert printed == model.summary() | {"leap": 1}
    opinions = pd.read_csv(tmp_path / "opinions.csv", converters={"opinion": float})
    assert opinions.opinion.tolist() == model.opinions.tolist()
    assert pd.read_csv(tmp_path / "series.csv").tick.iloc[-1] == 20_500
    assert json.loads((tmp_path / "run.json").read_text())["parameters"] == model.parameters
    assert imread(tmp_path / "overview.png").std() > 0.05


def test_the_written_command_repeats_a_run():
    model = OpinionModel(
        n_agents=40, controller_opinions=[-0.5, 1], controller_degree=5, leap="auto",
        max_ticks=5000, rng=3,
    )  # fmt: skip
    model.run()
    words = shlex.split(OURS.command_for(model.parameters, model.seed))
    printed = json.loads(swaynet(*words[1:], "--json").stdout)
    assert printed == model.summary() | {"leap": model.leap_used}


def test_every_parameter_is_a_flag(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    shown = swaynet("run", "--help").stdout
    assert [p.flag for p in PARAMETERS.values() if p.flag not in shown] == []
    assert shown.index("$ swaynet run --") < shown.index("--rule ") < shown.index("--mean-degree")
    assert "[default: 1000]" in shown and "<bool>" not in shown and "[default: (" not in shown


@pytest.mark.parametrize(
    ("word", "written"),
    [
        ("--rule", "--rule"),
        ("-0.5,1", '"-0.5,1"'),
        ("tolerance=uniform(0.3, 1.5); goal=1", '"tolerance=uniform(0.3, 1.5); goal=1"'),
        ("C:\\my data\\Zoë's.csv", '"C:\\my data\\Zoë\'s.csv"'),
        ("$HOME `id`", "'$HOME `id`'"),
        ("ends in \\", "'ends in \\'"),
    ],
)
def test_a_commands_words_are_quoted_for_windows_too(word, written):
    assert for_any_shell(word) == written and shlex.split(written) == [word]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--tolerance", "nan"], "tolerance must be"),
        (["--ticks", "-1"], "ticks must be"),
        (["--rule", "[red]optimel"], "not '[red]optimel'. Did you mean 'optimal'?"),
        (["--out", __file__], "Cannot write to the folder"),
        (["--resume", __file__], "not a swaynet checkpoint"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(arguments, message):
    result = swaynet("run", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr and result.stderr.count("\n") == 1


@pytest.mark.same_on_any_mesa
@pytest.mark.slow
def test_ctrl_c_keeps_the_run_and_resuming_continues_it(tmp_path):
    saved = tmp_path / "model.npz"
    command = [*SWAYNET, "run", "--ticks", "1000000000", "--seed", "1", "--json", "--out", tmp_path]
    command += ["--checkpoint", saved, "--checkpoint-every", "0.1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            wait_for(saved.exists)
        finally:
            process.send_signal(signal.SIGINT)
        stopped = json.load(process.stdout)
    assert (process.returncode, stopped["stop_reason"]) == (130, "interrupted")
    assert pd.read_csv(tmp_path / "series.csv").tick.iloc[-1] == stopped["tick"] > 0

    end = stopped["tick"] + 1500
    resumed = json.loads(swaynet_afresh("run", "--resume", saved, "--ticks", end, "--json").stdout)
    model = OpinionModel(rng=1)
    model.run(end)
    assert (resumed["tick"], resumed["spread"]) == (end, model.spread)
