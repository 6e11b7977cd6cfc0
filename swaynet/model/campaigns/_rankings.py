"""The simple ways to choose targets, which a plan has to beat."""

import numpy as np

from swaynet.jit.structs import Floats
from swaynet.society.society import Society
from swaynet.society.start import stream_for

DAMPING = 0.85
RANDOM, RANKED = "random targets", ("highest out-degree", "PageRank")


def simple_choices(society: Society, budget: int, seed: int) -> dict[str, list[int]]:
    """For each simple ranking, its first `budget` agents."""
    links, n = society.links, society.n_agents
    scores = {
        RANDOM: stream_for(seed, 7).random(n),
        RANKED[0]: np.bincount(links.sources[: links.n_own], minlength=n),
        RANKED[1]: page_rank(society),
    }
    return {name: np.argsort(-s, kind="stable")[:budget].tolist() for name, s in scores.items()}


def page_rank(society: Society) -> Floats:
    """Rank flows from listeners to those whom they hear, by weight."""
    links, n = society.links, society.n_agents
    speakers, listeners = links.sources[: links.n_own], links.targets[: links.n_own]
    weights = links.weights[: links.n_own] if len(links.weights) else np.ones(links.n_own)
    shares, ranks = weights / np.bincount(listeners, weights, n)[listeners], np.full(n, 1 / n)
    for _ in range(100):
        passed = DAMPING * np.bincount(speakers, shares * ranks.take(listeners), n)
        ranks, before = passed + (1 - passed.sum()) / n, ranks
        if np.abs(ranks - before).sum() < 1e-7:
            break
    return ranks
