"""Compiled rules that use NumPy, against themselves in Python and against loops for Numba."""

import numba
import numpy as np

from benchmarks.researchers import RULES, Society, class_for
from benchmarks.timing import interleaved, report
from swaynet import Listener, OpinionModel, compiled

ROUNDS = 15
N_AGENTS, N_MEETINGS = 1000, 500_000


def against_python(name):
    ticks = {True: 500, False: 10}  # of 100 attempts each
    models = {
        fast: Society(agent_class=class_for(name, fast), ticks_per_step=10**9, rng=1)
        for fast in ticks
    }
    times = interleaved({fast: lambda f=fast: models[f].run(ticks[f]) for fast in ticks}, ROUNDS)
    fast, slow = (times[each] / ticks[each] / 100 for each in ticks)
    return f"{np.median(fast) * 1e9:,.0f} ns, {np.median(slow / fast):.0f}×"


class Axelrod(Listener):
    @compiled
    def meet(self, speaker):
        mine, theirs = self.model.rows[self.node], self.model.rows[speaker.node]
        differ = np.flatnonzero(mine != theirs)
        if len(differ) and self.random.random() >= len(differ) / len(mine):
            feature = self.random.choice(differ)
            mine[feature] = theirs[feature]


@numba.njit
def axelrod_by_hand(rows, speakers, listeners, rng, n_meetings):
    differ = np.empty(rows.shape[1], np.int64)
    for _ in range(n_meetings):
        link = int(rng.random() * len(speakers))
        speaker, listener, count = speakers[link], listeners[link], 0
        for feature in range(rows.shape[1]):
            differ[count] = feature
            count += rows[listener, feature] != rows[speaker, feature]
        if count and rng.random() >= count / rows.shape[1]:
            feature = differ[int(rng.random() * count)]
            rows[listener, feature] = rows[speaker, feature]


class Deffuant(Listener):
    @compiled
    def meet(self, speaker):
        gap = self.model.rows[speaker.node] - self.model.rows[self.node]
        if np.linalg.norm(gap) < 0.5:
            self.model.rows[self.node] += 0.01 * gap


@numba.njit
def deffuant_by_hand(rows, speakers, listeners, rng, n_meetings):
    for _ in range(n_meetings):
        link = int(rng.random() * len(speakers))
        speaker, listener, squares = speakers[link], listeners[link], 0.0
        for topic in range(rows.shape[1]):
            squares += (rows[speaker, topic] - rows[listener, topic]) ** 2
        if np.sqrt(squares) < 0.5:
            for topic in range(rows.shape[1]):
                rows[listener, topic] += 0.01 * (rows[speaker, topic] - rows[listener, topic])


def against_loops(cls, by_hand, start):
    """Both begin afresh in each round, and the loops are a whole program of their own."""
    model = OpinionModel(
        agent_class=cls, n_agents=N_AGENTS, dynamics="pairwise", rate=1, rewires=0,
        ticks_per_step=10**9, rng=1,
    )  # fmt: skip
    speakers, listeners = np.array(model.to_networkx().edges).T.copy()
    rng = np.random.default_rng(1)

    def ours():
        model.rows = start.copy()
        model.run(N_MEETINGS // N_AGENTS)

    def theirs():
        by_hand(start.copy(), speakers, listeners, rng, N_MEETINGS)

    times = interleaved({"ours": ours, "theirs": theirs}, ROUNDS)
    ratio = np.median(times["ours"] / times["theirs"])
    return f"{np.median(times['ours']) / N_MEETINGS * 1e9:.0f} ns, {ratio:.1f}×"


def main():
    for name in RULES:
        report(f"an attempt with {name}, against Python", against_python(name), "must 10×, aim 30×")
    rng = np.random.default_rng(0)
    for cls, by_hand, start in [
        (Axelrod, axelrod_by_hand, rng.integers(10, size=(N_AGENTS, 5))),
        (Deffuant, deffuant_by_hand, rng.random((N_AGENTS, 2))),
    ]:
        what = f"a meeting of {cls.__name__}'s, against loops for Numba"
        report(what, against_loops(cls, by_hand, start), "must 5×, aim 2×")
