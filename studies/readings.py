"""Other readings of the paper's rewiring step, which the package does not offer."""

import numba
import numpy as np

from swaynet import OpinionModel
from swaynet.engine.inlinks import tidy
from swaynet.engine.leaps import next_leap
from swaynet.engine.links import draw_free_target, draw_link, is_target
from swaynet.engine.lookahead import finish_lookahead, position, shift, sum_lookahead
from swaynet.engine.opinions import finish_pulls, sum_pulls, update_opinions
from swaynet.engine.randomness import draw_below
from swaynet.engine.rewiring import move

READINGS = (
    "as built",
    "ties accepted",
    "idle agents are drawn and pass",
    "taken targets are drawn and pass",
    "no link back to a speaker",
    "the worst link moves",
    "own opinion as it is now",
    "lookahead of 2 ticks",
    "lookahead of 3,000 ticks",
)
_, TIES, IDLE_PASS, TAKEN_PASS, NO_LINK_BACK, WORST_LINK, OPINION_NOW, TWO_TICKS, FAR = range(9)


class Reading(OpinionModel):
    """The influence rule under the mean-degree coupling, with one detail read otherwise."""

    def __init__(self, reading="as built", **parameters):
        super().__init__(**parameters)
        self._reading = READINGS.index(reading)

    def _advance(self, end):
        run(self._engine._fresh_state(), end, self._reading, np.ones(self.n_agents))
        self._tick = end


@numba.njit(cache=True)
def run(state, until, reading, weights):
    tally, blocks = state.tally[0], len(state.nodes.block_sums)
    while tally.tick < until:
        leap = next_leap(state)
        update_opinions(state, 0, blocks, leap)
        tidy(state)
        sum_pulls(state, 0, blocks)
        finish_pulls(state)
        sum_lookahead(state, 0, blocks)
        finish_lookahead(state)
        if reading >= TWO_TICKS:
            weigh(state, 1 if reading == TWO_TICKS else 2999, weights)
        attempts(state, state.population, leap, reading, weights)
        attempts(state, state.controllers, leap, reading, weights)
        tally.tick += leap


@numba.njit(cache=True, _nrt=False)
def weigh(state, more_ticks, weights):
    """How much of a push on each agent is in the sum of opinions later, to first order."""
    opinions, step = state.nodes.opinions, more_ticks * state.settings.shared_gain
    weights[:] = 1.0
    for link in range(len(state.links.targets)):
        speaker, listener = state.links.sources[link], state.links.targets[link]
        share = step * (abs(opinions[speaker] - opinions[listener]) <= state.settings.tolerance)
        weights[listener] -= share
        if speaker < len(weights):
            weights[speaker] += share


@numba.njit(cache=True, _nrt=False)
def attempts(state, side, leap, reading, weights):
    links, n, stream = state.links, state.settings.n, state.move_stream
    for _ in range(side.rewires * leap if len(side.members) else 0):
        agent = side.members[draw_below(stream, len(side.members))]
        if reading == IDLE_PASS and agent < n and draw_below(stream, n) >= len(side.members):
            continue
        degree = links.starts[agent + 1] - links.starts[agent]
        if reading == TAKEN_PASS and draw_below(stream, n) < degree:
            continue
        own = position(state, agent)
        if reading == OPINION_NOW:
            own = state.nodes.opinions[agent] - state.tally[0].origin
        gap = state.tally[0].lookahead_sum - n * own
        link = draw_link(links, agent, stream)
        if reading == WORST_LINK:
            link = worst_link(state, agent, gap, link)
        old = links.targets[link]
        new, free_place = draw_free_target(links, n, agent, stream)
        if reading == NO_LINK_BACK and is_target(links, new, agent):
            continue
        change = weights[old] * shift(state, agent, old, -1.0)
        change += weights[new] * shift(state, agent, new, 1.0)
        if change * (2 * gap + change) < 0 or (reading == TIES and change == 0):
            move(state, link, new, free_place)


@numba.njit(cache=True, _nrt=False)
def worst_link(state, agent, gap, worst):
    """The link whose loss costs the agent least."""
    least = gap * shift(state, agent, state.links.targets[worst], -1.0)
    for link in range(state.links.starts[agent], state.links.starts[agent + 1]):
        cost = gap * shift(state, agent, state.links.targets[link], -1.0)
        if cost < least:
            worst, least = np.uint32(link), cost
    return np.uint32(worst)
