"""Meetings against two other programs, which run in processes of their own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.timing import SWAYNET, command_cost, interleaved, report, seconds
from swaynet import OpinionModel

UPDATES = 5_000_000
ROUNDS = 9
INSTALL = {
    "graph_tool": "apt install python3-graph-tool, or conda install graph-tool",
    "pyseldonlib": "pip install pyseldonlib",
}


def python_with(module):
    for python in filter(None, [os.environ.get("PEER_PYTHON"), sys.executable, "/usr/bin/python3"]):
        command = [python, "-c", f"import {module}"]
        if shutil.which(python) and subprocess.run(command, capture_output=True).returncode == 0:
            return python
    return None


def against(module, title, target, **parameters):
    # At rate = μ there are N meetings in a tick.
    model = OpinionModel(**parameters, rewires=0, ticks_per_step=UPDATES // 1000, rng=1)
    model.step()
    if (python := python_with(module)) is None:
        report(f"{title}, alone", f"{UPDATES / seconds(model.step) / 1e6:.0f} million/s")
        print(f"  For its peer: {INSTALL[module]}. If that is another Python, set PEER_PYTHON.")
        return
    script = Path(__file__).with_name("peers.py")
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    with subprocess.Popen([python, script, module, str(UPDATES)], text=True, **pipes) as peer:

        def theirs():
            print(file=peer.stdin, flush=True)
            return float(next(line for line in peer.stderr if line.startswith("took ")).split()[1])

        ours, peers = np.array([(seconds(model.step), theirs()) for _ in range(ROUNDS)]).T
    speeds = f"{UPDATES / np.median(ours) / 1e6:.0f} and {UPDATES / np.median(peers) / 1e6:.0f}"
    report(f"{title}: {speeds} million/s", f"{np.median(peers / ours):.1f}×", target)


def main():
    voter = {"dynamics": "voter", "coupling": "in-degree", "rate": 1, "jump_rate": 0.01}
    against("graph_tool", "noisy voter against graph-tool", "must 2×, aim 6×", **voter)
    pairwise = {"dynamics": "pairwise", "mutual": True, "tolerance": 0.4, "rate": 0.5}
    against("pyseldonlib", "pairwise against Seldon", "must 3×, aim 10×", **pairwise)

    def fresh_voters():  # they would soon agree, and then there is little to do
        model = OpinionModel(dynamics="voter", rng=1)
        return seconds(lambda: model.run(50_000)) / 50_000

    exact = OpinionModel(rng=1)
    interleaved({"voter": fresh_voters, "exact": exact.step}, 1)
    ratios = [seconds(exact.step) / 1000 / fresh_voters() for _ in range(30)]
    report("a voter tick against an exact one", f"{np.median(ratios):.0f}×", "must 30×, aim 80×")
    million = ["--n-agents", 10**6, "--dynamics", "voter", "--rewire-rate", 1e-4, "--ticks", 100]
    report(
        "a million voters", f"{command_cost(*SWAYNET, 'run', *million)[1]:.0f} MB", "must 1.5 GB"
    )
