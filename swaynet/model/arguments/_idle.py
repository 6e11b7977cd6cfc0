"""Naming the settings that nothing would read. They are valid, so this only warns.

Each function here is about one setting. It gives the reason why that has no effect, or None.
"""

import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from swaynet.agents._classes import is_own
from swaynet.model.arguments._readers import Readers
from swaynet.parameters.values import Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Check = Callable[[Readers], str | None]

_UNREAD = ", as the hooks of {model} do not read it."
_UNTIL_UNFOLLOWING = " until unfollow_rate is above 0."
_UNTIL_REWIRING = " until rewires or rewire_rate is above 0."
_ALL_LINKED = ", as everyone is linked to everyone already."


class IdleSetting(UserWarning):
    """A sweep's workers pass these on, for it to give each just once."""


def on_start(model: "OpinionModel") -> None:
    """An `__init__` of the user's may yet add code to the model, so then the first step checks."""
    if is_own(type(model), "__init__"):
        model._swaynet.awaits_check = True
    else:
        _check_all(model)


def _check_all(model: "OpinionModel") -> None:
    """Check every trait, and every parameter that was chosen or that an intervention sets."""
    arguments = model._swaynet.arguments
    values, catalogue = arguments.values, arguments.catalogue
    usual, defaults = catalogue.usual_for(values), catalogue.defaults_for(values)
    chosen = [name for name in _PARAMETERS if not values[name] == usual[name] == defaults[name]]
    chosen += [name for name in catalogue.own_names if values[name] != defaults[name]]
    _check_parameters(model, values, [*chosen, *sorted(arguments.intervened_on)])
    _check_traits(model)


def on_change(model: "OpinionModel", values: Values) -> None:
    """A rule may well be chosen a moment before the rewiring is switched on."""
    before = model._swaynet.arguments.values
    changed = [name for name in _PARAMETERS if values[name] != before[name] and name != "rule"]
    _check_parameters(model, values, changed)


def on_step(model: "OpinionModel") -> None:
    """For what a script may still have changed since the model was built."""
    parts = model._swaynet
    if parts.awaits_check:
        parts.awaits_check, parts.usage = False, None
        _check_all(model)
    if len(parts.society.traits.used) > parts.n_traits_checked:
        _check_traits(model)
    is_in_vain = parts.arguments.values["weights"] and not parts.has_read_weights
    if is_in_vain and not Readers(model, parts.arguments.values).code.reads("set_network"):
        say_once(model, "weights has no effect, as the network has none.")


def say_once(model: "OpinionModel", note: str) -> None:
    """Give this warning, unless the model has given it before."""
    if note not in model._swaynet.notes:
        model._swaynet.notes.append(note)
        warnings.warn(note, IdleSetting, stacklevel=5)


def _check_parameters(model: "OpinionModel", values: Values, names: Iterable[str]) -> None:
    """Warn of each of these that neither the engine nor the user's code reads."""
    readers, own_names = Readers(model, values), model._swaynet.arguments.catalogue.own_names
    for name in names:
        reason = None
        if name in own_names:
            reason = _UNREAD
        elif name in _PARAMETERS:
            reason = _PARAMETERS[name](readers)
        if name == "tolerance" and not reason and _all_have_own_tolerance(model):
            reason = ", as every agent has that trait."
        if reason and not readers.code.reads(name):
            say_once(model, f"{name} has no effect{reason.format(model=type(model).__name__)}")


def _all_have_own_tolerance(model: "OpinionModel") -> bool:
    society = model._swaynet.society
    return bool(society.nodes.has_own_tolerance[: society.n_agents].all())


def _check_traits(model: "OpinionModel") -> None:
    """Warn of each built-in trait in use that nothing reads."""
    parts = model._swaynet
    readers, used = Readers(model, parts.arguments.values), list(parts.society.traits.used)
    parts.n_traits_checked = len(used)
    for name in used:
        reason = _TRAITS[name](readers) if name in _TRAITS else None
        if not reason or readers.code.reads_trait(name):
            continue
        if name == "stubbornness" and readers.values["state"]:
            say_once(
                model, "The trait stubbornness holds nobody under state, unless a hook reads it."
            )
        else:
            reason = reason.format(model=type(model).__name__)
            say_once(model, f"The trait {name} has no effect{reason}")


# The update


def _of_the_update(readers: Readers) -> str | None:
    """For what only the built-in update and its lookahead read."""
    is_read = readers.built_in_averaging or readers.built_in_meeting or readers.lookahead
    return None if is_read else _UNREAD


def _tolerance(readers: Readers) -> str | None:
    draws_links = readers.meetings or readers.unfollowing
    if draws_links and readers.values["coupling"] == "in-tolerance":
        return None
    is_the_gap = None in readers.ever("unfollow_gap") and readers.dynamics != "voter"
    return None if is_the_gap and readers.widest_gap else _of_the_update(readers)


def _stubbornness(readers: Readers) -> str | None:
    """Between meetings an agent returns to its first opinion, whatever the hooks do."""
    return None if readers.meetings and not readers.values["state"] else _of_the_update(readers)


def _of_the_pulls(readers: Readers) -> str | None:
    """For what weighs the pulls in averaging, and so decides which link is drawn."""
    is_read = readers.built_in_averaging or readers.lookahead
    return None if is_read or readers.meetings or readers.unfollowing else _UNREAD


def _weights(readers: Readers) -> str | None:
    if readers.code.reads("weight_from", "to_matrix", "to_networkx", "write_network"):
        return None
    return _of_the_pulls(readers)


def _rate(readers: Readers) -> str | None:
    paces_the_tick = readers.meetings or (readers.dynamics == "turns" and readers.any_has("act"))
    return None if paces_the_tick or readers.built_in_averaging or readers.lookahead else _UNREAD


def _compromise(readers: Readers) -> str | None:
    """Meetings come at the pace rate / compromise, but a CustomModel's rate follows along."""
    sets_the_pace = readers.values["rate"] != readers.values["compromise"]
    return None if sets_the_pace or readers.built_in_meeting or readers.has_stubborn else _UNREAD


def _mutual(readers: Readers) -> str | None:
    return None if readers.built_in_meeting else _UNREAD


# Links that move


def _active(readers: Readers) -> str | None:
    if readers.rewiring or readers.built_in_reconsidering or readers.code.reads("active"):
        return None
    return " until rewires, rewire_rate or unfollow_rate is above 0."


def _active_trait(readers: Readers) -> str | None:
    return None if readers.controllers_rewiring else _active(readers)


def _goal(readers: Readers) -> str | None:
    rules = [*readers.ever("rule"), *readers.ever("controller_rule")]
    may_be_asked = readers.code.reads("goal", "lookahead") or readers.code.may_set("rule")
    return None if "goal" in rules or may_be_asked else " until the rule is goal."


def _rule(readers: Readers) -> str | None:
    is_read = readers.rewiring or readers.code.reads("lookahead", "accepts")
    return None if is_read or readers.values["rule"] == "none" else _UNTIL_REWIRING


def _rewires(readers: Readers) -> str | None:
    is_on = readers.values["rewires"] or readers.values["rewire_rate"]
    return _ALL_LINKED if is_on and readers.stays_complete and not readers.own_attempts else None


def _recommender(readers: Readers) -> str | None:
    if readers.recommender:
        return None
    return _UNREAD if readers.unfollowing else _UNTIL_UNFOLLOWING


def _unfollow_gap(readers: Readers) -> str | None:
    if readers.widest_gap:
        return None
    return _UNREAD if readers.unfollowing else _UNTIL_UNFOLLOWING


def _mutual_ties(readers: Readers) -> str | None:
    links_move = readers.rewiring or readers.unfollowing
    links_change = readers.code_changes_links or readers.code.reads("set_weight")
    if links_move or links_change or not readers.has_regular_network:
        return None
    return ", as this network's ties go both ways already, and nothing changes them."


def _minority_threshold(readers: Readers) -> str | None:
    """Its two measures are still taken."""
    is_read = readers.code.reads("kind", "minority_mean_opinion", "minority_in_degree")
    return f" on the run{_ALL_LINKED}" if readers.stays_complete and not is_read else None


def _minority_degree(readers: Readers) -> str | None:
    if readers.values["minority_threshold"] is None:
        return " without a minority_threshold."
    return _ALL_LINKED if readers.stays_complete else None


_PARAMETERS: dict[str, Check] = {
    "tolerance": _tolerance,
    "rate": _rate,
    "coupling": _of_the_pulls,
    "weights": _weights,
    "compromise": _compromise,
    "mutual": _mutual,
    "active_fraction": _active,
    "rule": _rule,
    "rewires": _rewires,
    "rewire_rate": _rewires,
    "recommender": _recommender,
    "unfollow_gap": _unfollow_gap,
    "mutual_ties": _mutual_ties,
    "minority_threshold": _minority_threshold,
    "minority_degree": _minority_degree,
}
_TRAITS: dict[str, Check] = {
    "tolerance": _tolerance,
    "susceptibility": _of_the_update,
    "stubbornness": _stubbornness,
    "active": _active_trait,
    "goal": _goal,
}
