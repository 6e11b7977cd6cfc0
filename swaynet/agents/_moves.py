"""A proposed move, and what it would do."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer


class Move(NamedTuple):
    """Pointing one's link to `old_target` at `new_target` instead."""

    old_target: "Influencer"
    new_target: "Influencer"


@dataclass(frozen=True)
class Lookahead:
    """The next tick without noise. For a list of moves, every field is an array.

    Opinions are those with the links as they are. Changes are what the move adds to them. They
    are tiny, so they are worked out directly, and one that is only rounding is exactly 0.

    With a `horizon`, the changes in X and in the two distances are those at that horizon.

    Attributes:
        accepted: the verdict of the built-in rule
        own_opinion: the opinion of the agent that would move its link
        mean_opinion: X
        mean_change: the change in X
        variance_change: the change in r²
        old_target_opinion: the opinion of the agent that would lose the link
        old_target_change: the change in that
        new_target_opinion: the opinion of the agent that would gain it
        new_target_change: the change in that
        distance_change: the change in the distance from X to the agent's own opinion
        goal_distance_change: the change in the distance from X to its goal
        gap_change: how much farther from its own opinion the new target's is than the old one's
    """

    accepted: bool
    own_opinion: float
    mean_opinion: float
    mean_change: float
    variance_change: float
    old_target_opinion: float
    old_target_change: float
    new_target_opinion: float
    new_target_change: float
    distance_change: float = math.nan
    goal_distance_change: float = math.nan
    gap_change: float = math.nan
