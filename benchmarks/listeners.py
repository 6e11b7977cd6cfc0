"""Listeners' hooks and moves, against their built-in counterparts."""

import numpy as np

from benchmarks.meetings import against
from benchmarks.timing import interleaved, report
from swaynet import Listener, OpinionModel, compiled

ROUNDS = 15


class Voter(Listener):
    @compiled
    def meet(self, speaker):
        self.opinion = speaker.opinion


class Averaging(Listener):
    @compiled
    def next_opinion(self):
        pull = 0.0
        for other in self.sources:
            gap = other.opinion - self.opinion
            if abs(gap) <= self.model.tolerance:
                pull += gap
        return self.opinion + self.model.rate * pull / 10


class Restless(Listener):
    @compiled
    def meet(self, speaker):
        self.opinion = -speaker.opinion
        if (other := self.recommend()) is not None:
            self.unfollow(speaker)
            self.follow(other)


def ratio(one, other):
    times = interleaved({"one": one.step, "other": other.step}, ROUNDS)
    return f"{np.median(times['one'] / times['other']):.1f}×"


def main():
    voter = {"dynamics": "voter", "coupling": "in-degree", "rate": 1, "jump_rate": 0.01}
    title = "compiled meet against graph-tool"
    against("graph_tool", title, "must 1×, aim 2×", agent_class=Voter, **voter)

    pair = OpinionModel(agent_class=Averaging, rng=1), OpinionModel(rng=1)
    report("compiled next_opinion against an exact tick", ratio(*pair), "must 6×, aim 3×")

    # Every attempt is a move, and there are so many that the update takes no time beside them.
    busy = (
        {"rewires": 0, "unfollow_rate": 1, "unfollow_gap": 0},
        {"rewires": 10**4, "rule": "random"},
    )
    pair = (OpinionModel(**each, ticks_per_step=20, rng=1) for each in busy)
    report("a listener's move against a speaker's", ratio(*pair), "must 3×, aim 1.5×")

    pair = (
        OpinionModel(
            agent_class=Restless, n_agents=n, dynamics="voter", rate=10 / n, rewires=0,
            ticks_per_step=30_000, rng=1,
        )
        for n in (100_000, 1000)
    )  # fmt: skip
    report(
        "an opinion and a link changed, N = 100,000 against 1,000", ratio(*pair), "must 4×, aim 2×"
    )
