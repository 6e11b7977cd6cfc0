"""Warnings for settings that are valid, but unlikely to do what was meant."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

from swaynet.agents._classes import RECONSIDERING
from swaynet.engine.state import PARTS, RECONSIDER
from swaynet.model._parts import Parts
from swaynet.model.arguments._readers import Readers
from swaynet.model.measures import _intensity
from swaynet.parameters.table import ALL_DEFAULTS, DEFAULTS, PARAMETERS
from swaynet.parameters.values import Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

DRIFT = 2  # the factor by which a tick's meetings may grow or shrink without a warning
_OF_CONTROLLERS = [name for name in PARAMETERS if name.startswith("controller_")]


def on_start(model: "OpinionModel") -> None:
    """Give all the advice that applies to a new model."""
    parts = model._swaynet
    engine, values = parts.engine, parts.arguments.values
    on_listeners(model, values, ALL_DEFAULTS)
    on_horizons(parts, values, ALL_DEFAULTS)
    on_controllers(parts, values, parts.arguments.catalogue.usual_for(values))
    is_chosen = values["rewire_rate"] is not None or values["rewires"] != DEFAULTS["rewires"]
    note = _intensity.note(engine, values)
    if note and not is_chosen and (_intensity.ratio(engine, values) or 1) < 1:
        warnings.warn(note, stacklevel=4)


def on_controllers(parts: Parts, values: Values, before: Values) -> None:
    """Warn of a controller's setting that has changed, if there is no controller."""
    names = [name for name in _OF_CONTROLLERS if values[name] not in (before[name], 0)]
    if parts.arguments.code.controller_class is not None and values is parts.arguments.values:
        names.append("controller_class")
    if names and not values["n_controllers"]:
        warnings.warn(
            f"{names[0]} has no effect without controllers. Set n_controllers.", stacklevel=4
        )


def on_horizons(parts: Parts, values: Values, before: Values) -> None:
    """Warn of a horizon that has changed, if no rule looks that far."""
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


def on_listeners(model: "OpinionModel", values: Values, before: Values) -> None:
    """Warn if mutual ties will not last, or if no listener can ever leave."""
    for note in _notes_on_listeners(model, values, before):
        warnings.warn(note, stacklevel=4)


def _notes_on_listeners(model: "OpinionModel", values: Values, before: Values) -> Iterator[str]:
    parts = model._swaynet
    state, is_on = parts.engine.state, values["unfollow_rate"] > 0
    speakers_move = state.population.pace and state.population.movable and values["rule"] != "none"
    has_chosen = values["mutual_ties"] or "mutual_ties" in parts.arguments.given
    if parts.society.is_undirected and (speakers_move or is_on) and not has_chosen:
        parts.society.is_undirected = False
        yield (
            "The network's ties go both ways, but rewiring will move one way at a time. To keep "
            "them mutual, use mutual_ties."
        )
    own_listeners = state.code.hooks_at[RECONSIDER * state.settings.n :]
    if not is_on and before is ALL_DEFAULTS and parts.roster.made and own_listeners.any():
        yield "reconsider is not called until unfollow_rate is above 0."
    changed = [n for n in ("unfollow_rate", "unfollow_gap", "tolerance") if values[n] != before[n]]
    if is_on and changed and not _may_come_to_leave(Readers(model, values)):
        reason = _why_nobody_leaves(parts, values)
        if reason:
            yield reason


def _may_come_to_leave(readers: Readers) -> bool:
    """By the user's own code, or after an intervention."""
    names = ("unfollow_gap", "tolerance")
    is_changed_later = any(len(readers.ever(name)) > 1 for name in names)
    has_own_say = any(map(readers.any_has, RECONSIDERING)) or readers.code_changes_links
    return is_changed_later or has_own_say or readers.code.may_set(*names, "active")


def _why_nobody_leaves(parts: Parts, values: Values) -> str:
    """The warning that `unfollow_rate` can never act, or nothing if it can."""
    nodes, n, n_links = parts.society.nodes, parts.society.n_agents, parts.society.links.n_own
    gap, is_voter = values["unfollow_gap"], values["dynamics"] == "voter"
    start, advice = "unfollow_rate can never act, as", "Set a smaller unfollow_gap."
    is_blind = values["coupling"] == "in-tolerance" and not is_voter
    if is_blind and (gap is None or gap >= nodes.tolerances[:n].max()):
        return (
            "Under in-tolerance, a listener reconsiders only speakers within its tolerance, so "
            f"nobody will leave. {advice}"
        )
    if gap is None:
        gap = 0 if is_voter else nodes.tolerances[:n].min()
    if gap >= 2:
        return f"{start} no gap is wider than 2, and listeners put up with that. {advice}"
    if not nodes.active[:n].any():
        return f"{start} no agent is active."
    if n_links in (0, n * (n - 1)):
        return f"{start} there is no {'one new to follow' if n_links else 'link to leave'}."
    return ""


def on_drift(parts: Parts) -> None:
    """Where meetings are counted per link, a tick has more or fewer as links and weights change."""
    values, links = parts.arguments.values, parts.society.links
    is_per_link = values["coupling"] in ("mean-degree", "sum")
    if (
        parts.has_told_of_drift
        or not is_per_link
        or values["dynamics"] not in ("pairwise", "voter")
    ):
        return
    state = parts.engine.state
    drawn = links.first_weight if values["coupling"] == "sum" else len(parts.society.labels)
    usual = state.settings.rate / state.settings.compromise * drawn
    now = state.meetings.whole + state.meetings.part / PARTS
    if links.first_weight and not usual / DRIFT <= now <= usual * DRIFT:
        parts.has_told_of_drift = True
        warnings.warn(
            f"A tick now has {_rounded(now)} meetings where it had {_rounded(usual)}, "
            "since their number follows the links and their weights. For a steady clock, set "
            "coupling='in-degree', which draws the same number whatever the links.",
            stacklevel=1,
        )


def _rounded(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}"


def _is_changed_later(parts: Parts, *names: str) -> bool:
    """Whether an intervention sets any of these parameters."""
    return not parts.arguments.intervened_on.isdisjoint(names)
