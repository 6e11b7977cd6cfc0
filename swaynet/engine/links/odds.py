"""What it takes to draw a link by its weight, in constant time."""

import numpy as np

from swaynet.engine.state import Links, Odds
from swaynet.jit.functions import allocating_kernel
from swaynet.jit.structs import Floats, Indices


def make_odds(links: Links, is_needed: bool) -> Odds:
    """The alias table of the links' weights, or an empty one if it is not needed."""
    weights = np.abs(links.weights[: links.count * is_needed])
    odds = Odds(
        heaviest=heaviest_in_links(links) if is_needed else np.zeros(0),
        chances=weights * len(weights) / (weights.sum() or 1),
        aliases=np.arange(len(weights), dtype=np.uint32),
    )
    if len(weights):
        _pair_off(odds.chances, odds.aliases)
    return odds


def heaviest_in_links(links: Links) -> Floats:
    """For each agent, the greatest size of a weight among its in-links."""
    heaviest = np.zeros(len(links.in_degrees) if len(links.weights) else 0)
    if len(heaviest):
        np.maximum.at(heaviest, links.targets[: links.count], np.abs(links.weights[: links.count]))
    return heaviest


@allocating_kernel
def _pair_off(chances: Floats, aliases: Indices) -> None:
    """Walker's alias method: each light link is topped up to the mean weight by a heavy one."""
    light = [link for link in range(len(chances)) if chances[link] < 1]
    heavy = [link for link in range(len(chances)) if chances[link] >= 1]
    while len(light) and len(heavy):
        topped = light.pop()
        aliases[topped] = heavy[-1]
        chances[heavy[-1]] -= 1 - chances[topped]
        if chances[heavy[-1]] < 1:
            light.append(heavy.pop())
