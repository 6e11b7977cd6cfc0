"""Sweeps: speed-up, overhead, Mesa's batch_run on the same work, and the parent's memory."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mesa
import numpy as np

from benchmarks.timing import SWAYNET, command_cost, report, seconds
from swaynet import OpinionModel
from swaynet.batch import sweep
from swaynet.batch._plan import Plan
from swaynet.batch._spec import parse_spec
from swaynet.batch._sweep import open_executor, run_plan

RUN_SECONDS = 0.1
RUNS, ROUNDS = 50, 5
WHOLE = 300


def plain_loop(ticks, runs=RUNS):
    for seed in range(runs):
        OpinionModel(rng=seed).run(ticks)


def ticks_of_a_run():
    """Whole steps that take about RUN_SECONDS on this machine."""
    per_step = min(seconds(lambda: plain_loop(10_000, 1)) for _ in range(5)) / 10
    return 1000 * max(1, int(RUN_SECONDS / per_step))


def spec_of(ticks, runs):
    return {"ticks": ticks, "replicates": runs, "parameters": {"ticks_per_step": 1000}}


def into_new_folder(ticks, executor):
    with tempfile.TemporaryDirectory() as folder:
        run_plan(Plan(parse_spec(spec_of(ticks, RUNS))), Path(folder), executor, None)


def main():
    ticks = ticks_of_a_run()
    with open_executor(1, None) as one, open_executor(2, None) as two:
        works = [
            lambda: plain_loop(ticks),
            lambda: into_new_folder(ticks, one),
            lambda: into_new_folder(ticks, two),
            # The engine releases the GIL, so two threads show what the cores themselves can give.
            lambda: list(ThreadPoolExecutor(2).map(plain_loop, [ticks] * 2, [RUNS // 2] * 2)),
        ]
        first, *rounds = [[seconds(work) for work in works] for _ in range(ROUNDS + 1)]
    plain, single, double, bare = np.array(rounds).T
    report("one run in a plain loop", f"{np.median(plain) / RUNS:.3f} s")
    report("starting a worker, once per sweep", f"{first[1] - np.median(single):.1f} s")
    report("overhead with one started worker", f"{np.median(single / plain) - 1:+.1%}", "under 5%")
    report("two started workers against one", f"{np.median(single / double):.2f}×", "at least 1.8×")
    report("two bare loops against one", f"{np.median(plain / bare):.2f}×", "the machine's limit")

    ours = seconds(lambda: sweep(spec_of(ticks, WHOLE), workers=2, progress=False))
    capped = {"rng": range(WHOLE), "max_ticks": ticks}
    theirs = seconds(lambda: mesa.batch_run(OpinionModel, capped, 2, display_progress=False))
    report(f"{WHOLE} runs on two cores with start-up: sweep", f"{ours:.1f} s")
    report("mesa.batch_run on the same", f"{theirs:.1f} s, {theirs / ours:.2f}×")

    for runs in (2000, 20_000):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "spec.toml")
            path.write_text(
                f"ticks=9\nreplicates={runs}\n[parameters]\nn_agents=20\nticks_per_step=3"
            )
            _, memory = command_cost(*SWAYNET, "sweep", path, "--out", Path(folder, "out"))
        report(f"the parent's peak memory over {runs:,} runs", f"{memory:.0f} MB", "flat")
