"""A proposed move, and what it would do."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from swaynet.agents._agents import Influencer


class Move(NamedTuple):
    """Pointing one's link to `old_target` at `new_target` instead."""

    old_target: "Influencer"
    new_target: "Influencer"


@dataclass(frozen=True)
class Lookahead:
    """The next tick without noise. Fields are scalars for one move and arrays for many.

    Opinions are those with the links as they are. Changes are what the move adds to them.
    """

    accepted: Any  # the verdict of the built-in rule
    own_opinion: Any
    mean_opinion: Any
    mean_change: Any
    variance_change: Any  # of r²
    old_target_opinion: Any
    old_target_change: Any
    new_target_opinion: Any
    new_target_change: Any
