"""A campaign at the command's defaults, on public networks, if a folder of them is at hand."""

import contextlib
import io
import os
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.releases import ROOT, unpacked
from benchmarks.timing import SWAYNET, interleaved, report, seconds
from swaynet import OpinionModel, recommend_campaign
from swaynet.model.campaigns._rehearsal import Rehearsal

NETWORKS = Path(os.environ.get("NETWORKS", ROOT.parent / "shared" / "networks"))
TICKS, JUDGING_RUNS = 100_000, 40
UNIFORM = {"opinions": np.random.default_rng(1).uniform(-1, 1, 297)}
CLUB = {"opinion_attribute": "club", "opinion_map": "Mr. Hi=-1,Officer=1"}
BLOGS = {"opinion_attribute": "value", "opinion_min": 0}
# With the gain of an independent planner, as a multiple of that of the highest out-degrees.
SETTINGS = {
    "C. elegans": ("celegansneural.edges", UNIFORM, 1.00),
    "C. elegans, rewire_rate=1e-4": ("celegansneural.edges", UNIFORM | {"rewire_rate": 1e-4}, 1.09),
    "the karate club": ("karate_club.graphml", CLUB, 1.85),
    "the blogs": ("polblogs.gml", BLOGS, 1.26),
}


def gains(model):
    """Of the recommended list and of the two simple ones, in runs that had no say in the choice."""
    found = recommend_campaign(model, TICKS)
    lists = found.candidates.groupby("list")["node"].agg(list)
    rehearsal = Rehearsal(model, model.n_agents, TICKS, lambda: None)
    means = []
    for nodes in found.targets, lists["highest out-degree"], lists["PageRank"], []:
        tasks = [(seed, tuple(map(model.nodes.index, nodes))) for seed in range(JUDGING_RUNS)]
        means.append(np.mean(rehearsal.each(lambda task: rehearsal.final_mean(*task), tasks)))
    return np.array(means[:-1]) - means[-1]


def time_on_the_blogs(release="a4f00bf"):
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--network", NETWORKS.resolve() / "polblogs.gml", "--opinion-attribute", "value"]
        flags += ["--opinion-min", "0", "--seed", "1", "--out", Path(folder, "out")]

        def command(source, *more):
            words = [*SWAYNET, "campaign", *flags, *more]
            subprocess.run(words, cwd=source, check=True, capture_output=True)

        times = []
        for source in ROOT, unpacked(release, Path(folder)):
            command(source, "--runs", "2", "--ticks", "2000")  # so that neither is timed compiling
            times.append(seconds(lambda source=source: command(source)))
    ratio = f"{times[0]:.0f} s, {times[0] / times[1]:.2f}×"
    report(f"the command on the blogs, against {release}", ratio, "must 3×, aim 1×")


def many_interventions():
    def run(count):
        schedule = {tick: {"tolerance": 1 + tick % 2} for tick in range(1, count + 1)}
        return lambda: OpinionModel(interventions=schedule, rng=1).run(count)

    times = pd.DataFrame(interleaved({100: run(100), 1000: run(1000)}, 3))
    report("1,000 interventions against 100", f"{(times[1000] / times[100]).median():.1f}×", "10×")


def main():
    many_interventions()
    if not NETWORKS.is_dir():
        print(
            "For the rest, set NETWORKS to a folder with", *{file for file, *_ in SETTINGS.values()}
        )
        return
    for title, (file, settings, planners) in SETTINGS.items():
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            model = OpinionModel(
                network=NETWORKS / file, **settings, n_controllers=1, controller_degree=10,
                leap="auto", rng=1,
            )  # fmt: skip
        ours, by_degree, by_rank = gains(model)
        report(
            f"{title}: against the best simple list",
            f"{ours / max(by_degree, by_rank):.2f}×",
            "must 1×",
        )
        ratio = f"{ours / by_degree / planners:.2f}×"
        report(f"{title}: against an independent planner", ratio, "must 0.95×, aim 1.1×")
    time_on_the_blogs()
