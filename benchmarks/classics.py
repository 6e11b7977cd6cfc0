"""Three classics against programs written by hand for Numba, and a large model with ten topics."""

import random
import sys

import numba
import numpy as np

from benchmarks.timing import command_cost, interleaved, report
from swaynet.classics import Axelrod, Baumann, FlacheMacy

TARGET = "must 5×, aim 2×"


@numba.njit
def axelrod(culture, starts, sources, ticks):
    n, n_features = culture.shape
    for _ in range(ticks * n):
        i = int(random.random() * n)
        j = sources[starts[i] + int(random.random() * (starts[i + 1] - starts[i]))]
        n_differing = 0
        for k in range(n_features):
            n_differing += culture[i, k] != culture[j, k]
        if 0 < n_differing < n_features and random.random() * n_features >= n_differing:
            left = int(random.random() * n_differing)
            for k in range(n_features):
                left -= culture[i, k] != culture[j, k]
                if left < 0:
                    culture[i, k] = culture[j, k]
                    break


@numba.njit
def flache_macy(views, starts, sources, weights, ticks):
    n, n_topics = views.shape
    for _ in range(ticks * n):
        i = int(random.random() * n)
        if random.random() < 0.5:
            for link in range(starts[i], starts[i + 1]):
                gap = 0.0
                for k in range(n_topics):
                    gap += abs(views[sources[link], k] - views[i, k])
                weights[link] = 1 - gap / n_topics
        elif starts[i + 1] > starts[i]:
            for k in range(n_topics):
                pull = 0.0
                for link in range(starts[i], starts[i + 1]):
                    pull += weights[link] * (views[sources[link], k] - views[i, k])
                views[i, k] += pull / (2 * (starts[i + 1] - starts[i])) * (1 - abs(views[i, k]))


@numba.njit
def baumann(x, activity, homophily, ticks):
    n = len(x)
    heard, odds = np.zeros(n), np.zeros(n)
    for _ in range(ticks):
        heard[:] = 0
        for i in range(n):
            if random.random() >= activity[i]:
                continue
            total = 0.0
            for j in range(n):
                odds[j] = 0.0 if j == i else (abs(x[i] - x[j]) + 1e-12) ** -homophily
                total += odds[j]
            for _ in range(10):
                left, j = random.random() * total, 0
                while j < n - 1 and left >= odds[j]:
                    left, j = left - odds[j], j + 1
                # Odds differ so widely that the sum is taken afresh, lest it lose its digits.
                was_most, total, odds[j] = odds[j] > 0.99 * total, total - odds[j], 0.0
                total = odds.sum() if was_most else total
                heard[j] += np.tanh(3 * x[i])
                if random.random() < 0.5:
                    heard[i] += np.tanh(3 * x[j])
        x += 0.01 * (3 * heard - x)


def by_listener(model):
    links = model.to_matrix().T.tocsr()
    return links.indptr, links.indices, links.data


def by_hand(model, ticks):
    if isinstance(model, Axelrod):
        first, links = model.get_trait("culture"), by_listener(model)[:2]
        return lambda: axelrod(first.copy(), *links, ticks)
    if isinstance(model, FlacheMacy):
        first, links = model.get_trait("views"), by_listener(model)
        return lambda: flache_macy(first.copy(), *links, ticks)
    first, activity = model.get_trait("conviction"), model.get_trait("activity")
    return lambda: baumann(first.copy(), activity, model.homophily, ticks)


def compare(title, cls, ticks, **parameters):
    model = cls(**parameters, ticks_per_step=ticks, rng=1)
    first = model.get_trait(model.state)

    def ours():
        model.set_traits(**{model.state: first})
        model.step()

    times = interleaved({"ours": ours, "by hand": by_hand(model, ticks)}, 7)
    ratio = np.median(times["ours"] / times["by hand"])
    report(f"{title}, against a program by hand", f"{ratio:.1f}×", TARGET)


def main():
    compare("Axelrod on 50×50", Axelrod, 1000, n_agents=2500)
    compare("Flache–Macy in caves", FlacheMacy, 10_000)
    compare("Flache–Macy, all with all, 5 topics", FlacheMacy, 500, network="complete", n_topics=5)
    compare("Baumann", Baumann, 300)
    flags = "--network fixed-out-degree --n-agents 100000 --n-topics 10 --ticks 20 --tolerance 3"
    command = sys.executable, "-m", "swaynet", "run", "--model", "two-topics", *flags.split()
    report(
        "100,000 agents with 10 topics",
        "{:.1f} s, {:.0f} MB".format(*command_cost(*command)),
        "must 1 GB",
    )
