"""Warnings for settings that are valid, but unlikely to do what was meant."""

import warnings
from collections.abc import Iterator

from swaynet.engine.engine import Engine
from swaynet.engine.state import RECONSIDER
from swaynet.model import _intensity
from swaynet.model._parts import Parts
from swaynet.parameters.table import ALL_DEFAULTS, DEFAULTS, PARAMETERS
from swaynet.parameters.values import Values

_OF_CONTROLLERS = [name for name in PARAMETERS if name.startswith("controller_")]


def on_start(parts: Parts, values: Values) -> None:
    engine = parts.engine
    on_listeners(parts, values, ALL_DEFAULTS)
    on_horizons(parts, values, ALL_DEFAULTS)
    on_controllers(parts, values, parts.choices.catalogue.usual_for(values))
    on_tolerance(engine, values, ALL_DEFAULTS["tolerance"])
    is_chosen = values["rewire_rate"] is not None or values["rewires"] != DEFAULTS["rewires"]
    note = _intensity.note(engine, values)
    if note and not is_chosen and (_intensity.ratio(engine, values) or 1) < 1:
        warnings.warn(note, stacklevel=4)


def on_tolerance(engine: Engine, values: Values, before: float) -> None:
    all_have_one = engine.state.nodes.has_own_tolerance[: engine.state.settings.n].all()
    if values["tolerance"] != before and all_have_one:
        warnings.warn("tolerance has no effect, as every agent has that trait.", stacklevel=4)


def on_controllers(parts: Parts, values: Values, before: Values) -> None:
    names = [name for name in _OF_CONTROLLERS if values[name] not in (before[name], 0)]
    if parts.choices.code.controller_class is not None and values is parts.choices.values:
        names.append("controller_class")
    if names and not values["n_controllers"]:
        warnings.warn(
            f"{names[0]} has no effect without controllers. Set n_controllers.", stacklevel=4
        )


def on_horizons(parts: Parts, values: Values, before: Values) -> None:
    sides = zip(("", "controller_"), parts.engine.sides, strict=True)
    for prefix, side in sides:
        name, rule, rewires = (f"{prefix}{word}" for word in ("horizon", "rule", "rewires"))
        if values[name] in (1, before[name]) or (prefix and not values["n_controllers"]):
            continue
        rate = values[rewires] if prefix or values["rewire_rate"] is None else values["rewire_rate"]
        if parts.roster.has_own_classes or _is_changed_later(parts, rule, rewires, "rewire_rate"):
            continue  # a hook may look ahead, or the rewiring may begin later
        if not (rate and side.movable):
            warnings.warn(f"{name} has no effect without rewiring.", stacklevel=4)
        elif values[rule] not in ("influence", "goal"):
            warnings.warn(f"{name} has no effect under the rule {values[rule]}.", stacklevel=4)


def on_listeners(parts: Parts, values: Values, before: Values) -> None:
    for note in _notes_on_listeners(parts, values, before):
        warnings.warn(note, stacklevel=4)


def _notes_on_listeners(parts: Parts, values: Values, before: Values) -> Iterator[str]:
    state, is_on = parts.engine.state, values["unfollow_rate"] > 0
    speakers_move = state.population.pace and state.population.movable and values["rule"] != "none"
    has_chosen = values["mutual_ties"] or "mutual_ties" in parts.choices.given
    if parts.society.is_undirected and (speakers_move or is_on) and not has_chosen:
        parts.society.is_undirected = False
        yield (
            "The network's ties go both ways, but rewiring will move one way at a time. To keep "
            "them mutual, use mutual_ties."
        )
    own_listeners = state.code.hooks_at[RECONSIDER * state.settings.n :]
    if not is_on and before is ALL_DEFAULTS and parts.roster.made and own_listeners.any():
        yield "reconsider is not called until unfollow_rate is above 0."
    if parts.roster.has_own_classes:  # which may have uses of their own for these
        return
    for name in ("unfollow_gap", "recommender"):
        if not is_on and values[name] not in (before[name], ALL_DEFAULTS[name]):
            yield f"{name} has no effect until unfollow_rate is above 0."
    changed = [n for n in ("unfollow_rate", "unfollow_gap", "tolerance") if values[n] != before[n]]
    may_act_later = _is_changed_later(parts, "unfollow_gap", "tolerance")
    if is_on and changed and not may_act_later and (reason := _why_nobody_leaves(parts, values)):
        yield reason


def _why_nobody_leaves(parts: Parts, values: Values) -> str:
    nodes, n, n_links = parts.society.nodes, parts.society.n_agents, parts.society.links.n_own
    gap, is_voter = values["unfollow_gap"], values["dynamics"] == "voter"
    start, advice = "unfollow_rate can never act, as", "Set a smaller unfollow_gap."
    is_blind = values["coupling"] == "in-tolerance" and not is_voter
    if is_blind and (gap is None or gap >= nodes.tolerances[:n].max()):
        return (
            "Under in-tolerance, a listener reconsiders only speakers within its tolerance, so "
            f"nobody will leave. {advice}"
        )
    if (gap if gap is not None else 0 if is_voter else nodes.tolerances[:n].min()) >= 2:
        return f"{start} no gap is wider than 2, and listeners put up with that. {advice}"
    if not nodes.active[:n].any():
        return f"{start} no agent is active."
    if n_links in (0, n * (n - 1)):
        return f"{start} there is no {'one new to follow' if n_links else 'link to leave'}."
    return ""


def _is_changed_later(parts: Parts, *names: str) -> bool:
    return not parts.choices.intervened_on.isdisjoint(names)
