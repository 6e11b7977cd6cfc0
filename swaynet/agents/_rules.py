"""The six built-in rules. Each looks at a move's `Lookahead` and says whether to make it.

Every comparison is strict, so a tie is a refusal.
"""

from swaynet.agents._moves import Lookahead


def influence(ahead: Lookahead) -> bool:
    """The paper's rule: bring the mean opinion closer to my own."""
    return ahead.distance_change < 0


def goal(ahead: Lookahead) -> bool:
    """Bring the mean opinion closer to my fixed goal."""
    return ahead.goal_distance_change < 0


def optimal(ahead: Lookahead) -> bool:
    """Narrow the spread of opinions, as a planner would."""
    return ahead.variance_change < 0


def homophily(ahead: Lookahead) -> bool:
    """Talk to someone more like me."""
    return ahead.gap_change < 0


def random(ahead: Lookahead) -> bool:
    """Make every move."""
    return True


def none(ahead: Lookahead) -> bool:
    """Make no move."""
    return False


BY_NAME = {rule.__name__: rule for rule in (influence, goal, optimal, random, homophily, none)}
