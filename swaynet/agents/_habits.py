"""Things that Mesa users set on agents, and that would not do here what they do elsewhere."""

import dis
import inspect
import warnings
from itertools import pairwise

from swaynet._errors import InputError
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import definition, is_ours

_BY_TRAIT = ("tolerance", "susceptibility", "stubbornness", "zealot")
_BY_MODEL = ("rate", "noise", "rewires", "coupling")
LOOK_LIKE_SETTINGS = frozenset(_BY_TRAIT + _BY_MODEL)


def check_class(cls: type) -> None:
    for name in ("opinion", "targets", "in_degree", "node", *sorted(LOOK_LIKE_SETTINGS)):
        owner, value = definition(cls, name)
        if owner is None or is_ours(owner):
            continue
        if name in LOOK_LIKE_SETTINGS:
            warn_of_setting(cls, name)
        elif hasattr(value, "__get__"):
            continue
        elif name == "opinion":
            raise InputError(
                f"{owner.__name__}.opinion would hide the opinion that the model works with. Set "
                "self.opinion in __init__ for a first opinion, and the trait zealot to keep it."
            )
        else:
            warnings.warn(
                f"{owner.__name__}.{name} hides the agent's real {name}, and does not change it.",
                stacklevel=1,
            )


def check_opinion(agent: Influencer, real: float) -> None:
    """For a class whose `opinion` is a property of its own."""
    if agent.opinion != real:
        raise InputError(
            f"{type(agent).__name__}.opinion gives {agent.opinion!r} for {agent}, but the model "
            f"works with {real:.6g}. For an opinion that never changes, use the trait zealot."
        )


def warn_of_setting(cls: type, name: str) -> None:
    """Unless the class reads the name, and so has a use of its own for it."""
    if _reads(cls, name):
        return
    advice = f"Set model.{name}."
    if name in _BY_TRAIT:
        advice = f"Set agent.traits.{name}, or pass traits={{{name!r}: ...}} to the model."
    warnings.warn(f"An agent's own {name} does not reach the model. {advice}", stacklevel=5)


def _reads(cls: type, name: str) -> bool:
    members = (m for base in cls.__mro__ if not is_ours(base) for m in vars(base).values())
    functions = filter(inspect.isfunction, (getattr(m, "fget", m) for m in members))
    return any(
        (step.opname, step.argval) == ("LOAD_ATTR", name)
        and before.argval not in ("model", "traits")
        for function in functions
        for before, step in pairwise(dis.get_instructions(function))
    )
