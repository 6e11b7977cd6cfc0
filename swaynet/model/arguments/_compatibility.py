"""Whether the parameters fit the user's classes: what nobody would do or read is named."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

from swaynet._errors import InputError, quote
from swaynet.agents._classes import BEHAVIOUR, HOOKS, is_own
from swaynet.agents._habits import mentions
from swaynet.agents._listener import Listener
from swaynet.behaviours.assignment import update_hook
from swaynet.model._parts import has_after_tick
from swaynet.parameters.dynamics import BLIND_RULES, UNUSED_OPINIONS
from swaynet.parameters.traits import BUILT_IN, RESERVED
from swaynet.parameters.values import Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def _classes(model: "OpinionModel") -> set[type]:
    return set(map(type, model._swaynet.roster.made))


def _any_has(model: "OpinionModel", hook: str) -> bool:
    """Whether some agent is a Listener with such a hook of its own."""
    return any(issubclass(cls, Listener) and is_own(cls, hook) for cls in _classes(model))


def check(model: "OpinionModel", values: Values) -> None:
    """Refuse values that need a hook which the classes lack, or that a hook cannot honour."""
    is_stepwise = has_after_tick(model) or (values["state"] and values["dynamics"] == "averaging")
    if is_stepwise and values["leap"] not in (1, "auto"):
        raise InputError(f"leap={values['leap']} cannot be honoured: every tick calls a hook.")
    if not (values["state"] or values["dynamics"] == "turns"):
        return
    hook = HOOKS[update_hook(model._swaynet.engine.state)]
    if not (_any_has(model, hook) or has_after_tick(model) or is_own(type(model), "step")):
        if hook == "act":
            cause = "so turns would do nothing"
        else:
            cause = "the built-in dynamics would move opinions, not the state"
        raise InputError(f"No Listener in agent_class has {hook}, and {cause}.")
    if values["state"]:
        _check_under_state(model, values)


def _check_under_state(model: "OpinionModel", values: Values) -> None:
    """Refuse whatever would rest on the opinions, which go unused."""
    parts, name = model._swaynet, values["state"]
    if name in (*BUILT_IN, *RESERVED):
        raise InputError(f"state must be a trait of your own, not {quote(name)}.")
    # Else the user's own code may yet set it.
    if parts.arguments.catalogue.declares_everything:
        parts.society.check_has_state()
    rewires = values["rewires"] if values["rewire_rate"] is None else values["rewire_rate"]
    has_own_rule = any(is_own(cls, part) for cls in _classes(model) for part in BEHAVIOUR)
    if rewires and values["rule"] not in BLIND_RULES and not has_own_rule:
        raise InputError(
            f"rule={values['rule']!r} rests on the opinions, but {UNUSED_OPINIONS}. Use 'random', "
            "or write accepts."
        )
    if values["unfollow_rate"] and not _any_has(model, "reconsider"):
        raise InputError(f"unfollow_rate needs a reconsider of your own, as {UNUSED_OPINIONS}.")
    has_opinions = values["opinions"] is not None or values["opinion_attribute"]
    if has_opinions and not any(_is_read(model, each) for each in ("opinion", "opinions")):
        raise InputError(f"opinions is given, but {UNUSED_OPINIONS}. Give {name} in traits.")


def _is_read(model: "OpinionModel", name: str) -> bool:
    """Whether the code of the model's class or its agents' mentions this attribute."""
    return mentions([type(model), *_classes(model)], name)


def advise(model: "OpinionModel") -> None:
    """Warn of an `act` that is never called, and of a parameter that clashes with ours."""
    for note in _notes(model):
        warnings.warn(note, stacklevel=3)


def _notes(model: "OpinionModel") -> Iterator[str]:
    arguments, title = model._swaynet.arguments, type(model).__name__
    catalogue, values = arguments.catalogue, arguments.values
    if catalogue.names_give_way and not (values["state"] or values["dynamics"] == "turns"):
        return  # `act` may well be the subclass's own name
    hook = HOOKS[update_hook(model._swaynet.engine.state)]
    if hook != "act" and _any_has(model, "act") and not _is_read(model, "act"):
        yield "act is not called until dynamics is 'turns'."
    acts_anyway = {"noise": "adds it to every opinion", "rate": "paces the ticks by it"}
    for name, effect in acts_anyway.items():
        is_redeclared = name in catalogue.declared
        if is_redeclared and _is_read(model, name) and (name, hook) != ("rate", "next_opinion"):
            yield f"{title}.{name} is swaynet's {name}, which also {effect}. Rename your own."
