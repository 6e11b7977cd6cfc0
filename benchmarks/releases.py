"""This checkout against a release, which is taken from git and runs in a process of its own."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.timing import report, seconds

ROOT = Path(__file__).parent.parent
RELEASE = os.environ.get("RELEASE", "70b21fc")
FIRST_RUNS, ROUNDS = 3, 150

FIRST_RUN = "from swaynet import OpinionModel; m = OpinionModel(rng=1); m.step(); m.summary()"
# Runs one model for each line that it reads, and answers with the time.
STOPWATCH = """
import sys, time
from swaynet import OpinionModel
models = {}
for line in sys.stdin:
    parameters, ticks = eval(line)
    if line not in models:
        models[line] = OpinionModel(**parameters, rng=1)
    began = time.perf_counter()
    models[line].run(ticks)
    print(time.perf_counter() - began, flush=True)
"""
TICKS = {
    'a tick with 100 rewires, leap="auto"': (
        {"rewires": 100, "leap": "auto"},
        2000,
        "1.1×, aim 1×",
    ),
    "a tick at the defaults, exact": ({}, 2000, "1×"),
    "a tick at the defaults, leap=50": ({"leap": 50}, 20_000, "1×"),
}


def unpacked(commit, folder):
    archive = subprocess.check_output(["git", "archive", commit, "swaynet"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    return folder / "release"


def python_in(source, cache, code):
    return {
        "args": [sys.executable, "-c", code],
        "cwd": source,
        "env": os.environ | {"NUMBA_CACHE_DIR": str(cache)},
        "stderr": subprocess.DEVNULL,
        "text": True,
    }


def first_run(source, cache):
    return seconds(lambda: subprocess.run(**python_in(source, cache, FIRST_RUN), check=True))


def ask(process, question):
    print(question, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def show(what, times, unit, target):
    ours, theirs = np.array(times).T
    value = f"{np.median(ours):.3g} {unit}, {np.median(ours / theirs):.2f}×"
    report(f"{what}, against {RELEASE}", value, f"must {target}")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = ROOT, unpacked(RELEASE, folder)
        times = [[first_run(s, folder / f"cache-{k}") for s in sources] for k in range(FIRST_RUNS)]
        show("a first run from an empty cache", times, "s", "0.85×, aim 0.4×")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with (
            subprocess.Popen(
                **python_in(sources[0], folder / "cache-0", STOPWATCH), **pipes
            ) as new,
            subprocess.Popen(
                **python_in(sources[1], folder / "cache-0", STOPWATCH), **pipes
            ) as old,
        ):
            if hasattr(os, "sched_setaffinity"):  # cores differ in what else they have to do
                for process in new, old:
                    os.sched_setaffinity(process.pid, [min(os.sched_getaffinity(0))])
            for what, (parameters, ticks, target) in TICKS.items():
                times = [
                    [ask(process, (parameters, ticks)) / ticks * 1e6 for process in (new, old)]
                    for _ in range(ROUNDS)
                ]
                show(what, times, "µs", target)
