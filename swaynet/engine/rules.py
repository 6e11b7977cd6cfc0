"""The six rules. Every comparison is strict, so a tie is a refusal."""

from typing import Any

from swaynet.engine.compiler import inline
from swaynet.engine.lookahead import net, position, variance_change
from swaynet.engine.state import GOAL, HOMOPHILY, INFLUENCE, OPTIMAL, RANDOM, State


@inline
def accepts(
    state: State, rule: int, agent: Any, old: Any, new: Any, old_shift: float, new_shift: float
) -> bool:
    """Whether agent→old should become agent→new, which shifts those two in the lookahead."""
    if rule == INFLUENCE:
        return _draws_mean_closer(state, position(state, agent), net(old_shift, new_shift))
    if rule == GOAL:
        goal = state.nodes.goals[agent] - state.tally[0].origin
        return _draws_mean_closer(state, goal, net(old_shift, new_shift))
    if rule == OPTIMAL:
        return variance_change(state, old, new, old_shift, new_shift) < 0
    if rule == HOMOPHILY:
        own = position(state, agent)
        old_distance = abs(position(state, old) - own)
        return net(abs(position(state, new) - own), -old_distance) < 0
    return rule == RANDOM


@inline
def _draws_mean_closer(state: State, aim: float, change: float) -> bool:
    # |gap + change| < |gap|, squared and simplified. Both are n times their effect on X.
    gap = state.tally[0].lookahead_sum - state.settings.n * aim
    return change * net(2 * gap, change) < 0
