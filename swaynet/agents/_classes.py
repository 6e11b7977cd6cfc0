"""Finding out what a user's class of agents defines."""

from swaynet._definitions import definition
from swaynet._ownership import is_ours

# The parts of an attempt that a class may override, outermost first.
BEHAVIOUR = ("step", "rewire", "propose", "accepts", "lookahead", "apply", "rule", "active")
HOOKS = ("next_opinion", "meet", "act", "reconsider")  # a Listener's, in the engine's order
RECONSIDERING = ("reconsider", "unfollow_gap", "recommend", "weight_from", "unfollow", "follow")
# Members that came after the first release, so an agent may have its own attribute of that name.
NEWER_MEMBERS = {
    "traits",
    "sources",
    "follow",
    "unfollow",
    "weight_from",
    "set_weight",
    "recommend",
}


def hooks_under(has_turns: bool) -> tuple[str, ...]:
    """Without turns, a method called `act` is the user's own affair."""
    return tuple(name for name in HOOKS if has_turns or name != "act")


def is_own(cls: type, name: str) -> bool:
    """Whether the user's class defines it."""
    owner = definition(cls, name)[0]
    return owner is not None and not is_ours(owner)
