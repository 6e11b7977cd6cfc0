"""Finding out what a user's class of agents defines."""

# The parts of an attempt that a class may override, outermost first.
BEHAVIOUR = ("step", "rewire", "propose", "accepts", "lookahead", "apply", "rule", "active")
HOOKS = ("next_opinion", "meet", "reconsider")  # a Listener's, in the engine's order
RECONSIDERING = ("reconsider", "unfollow_gap", "recommend", "weight_from", "unfollow", "follow")
# Words that one agent may have as an attribute of its own.
NEWER_WORDS = {"traits", "sources", "follow", "unfollow", "weight_from", "recommend"}

MISSING = object()


def definition(cls: type, name: str, after: type | None = None) -> tuple[type | None, object]:
    """The class that defines a name, from `after` on as super() would look, and what it is."""
    for base in cls.__mro__[cls.__mro__.index(after) + 1 :] if after else cls.__mro__:
        if name in base.__dict__:
            return base, base.__dict__[name]
    return None, MISSING
