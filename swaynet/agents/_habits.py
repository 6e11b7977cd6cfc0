"""Things that Mesa users set on agents, and that would not do here what they do elsewhere."""

import dis
import inspect
import warnings
from collections.abc import Iterable
from itertools import pairwise
from types import FunctionType

from swaynet._code import names_in
from swaynet._definitions import definition
from swaynet._errors import InputError
from swaynet._ownership import is_ours
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import hooks_under
from swaynet.agents._listener import Listener
from swaynet.agents._marks import is_compiled
from swaynet.parameters.custom import refuse_declared

_BY_TRAIT = ("tolerance", "susceptibility", "stubbornness", "zealot")
_BY_MODEL = ("rate", "noise", "rewires", "coupling")
LOOK_LIKE_SETTINGS = frozenset(_BY_TRAIT + _BY_MODEL)


def check_class(cls: type) -> None:
    """Refuse or warn of members of a user's class that would not do what they seem to."""
    refuse_declared(cls)
    _check_hidden_names(cls)
    _check_accepts(cls)
    if not issubclass(cls, Listener):
        _check_stray_hooks(cls)
    _check_pull(cls)


def _check_accepts(cls: type) -> None:
    """Warn of an `accepts` that has forgotten to return its verdict."""
    owner, accepts = definition(cls, "accepts")
    if owner and not is_ours(owner) and inspect.isfunction(accepts) and _only_returns_none(accepts):
        warnings.warn(
            f"{owner.__name__}.accepts never returns a value, so it refuses every move.",
            stacklevel=1,
        )


def _check_stray_hooks(cls: type) -> None:
    """Warn of a `Listener`'s hook on a class that is no Listener, where nothing would call it."""
    for name in hooks_under(has_turns=False):
        hook = definition(cls, name)[1]
        if inspect.isfunction(hook) and not is_compiled(hook) and not _reads(cls, name):
            warnings.warn(
                f"{cls.__name__}.{name} does not reach the model: only a Listener has that hook.",
                stacklevel=1,
            )


def _check_pull(cls: type) -> None:
    """Warn of a `pull` that lacks `@compiled`."""
    owner, pull = definition(cls, "pull")
    is_like_the_hook = inspect.isfunction(pull) and pull.__code__.co_argcount == 2
    if owner and is_like_the_hook and not is_compiled(pull) and not _reads(cls, "pull"):
        warnings.warn(
            f"{owner.__name__}.pull does not reach the model without @compiled.", stacklevel=1
        )


def _only_returns_none(function: FunctionType) -> bool:
    """As opposed to one that only raises, or that ends in `a or None`."""
    returns_none = []
    for before, step in pairwise(dis.get_instructions(function)):
        if step.opname == "RETURN_CONST":
            returns_none.append(step.argval is None)
        elif step.opname == "RETURN_VALUE":
            is_constant = before.opname == "LOAD_CONST" and not step.is_jump_target
            returns_none.append(is_constant and before.argval is None)
    return bool(returns_none) and all(returns_none)


def _check_hidden_names(cls: type) -> None:
    """Look for class attributes that hide an agent's real state, or pose as settings."""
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
    """Whether the user's methods read this attribute, other than from the model or the traits."""
    members = (m for base in cls.__mro__ if not is_ours(base) for m in vars(base).values())
    functions = filter(inspect.isfunction, (getattr(m, "fget", m) for m in members))
    return any(
        step.opname in ("LOAD_ATTR", "LOAD_METHOD")
        and step.argval == name
        and before.argval not in ("model", "traits")
        for function in functions
        for before, step in pairwise(dis.get_instructions(function))
    )


def mentions(classes: Iterable[type], name: str) -> bool:
    """Whether the user's code there, or a function that it calls, has such an attribute."""
    own = (base for cls in classes for base in cls.__mro__ if not is_ours(base))
    members = (getattr(member, "fget", member) for base in own for member in vars(base).values())
    waiting, seen = list(filter(inspect.isfunction, members)), set()
    while waiting:
        seen.add(function := waiting.pop())
        names = names_in(function.__code__)
        if name in names:
            return True
        helpers = filter(inspect.isfunction, map(function.__globals__.get, names))
        waiting += {f for f in helpers if f.__globals__ is function.__globals__} - seen
    return False
