"""Warnings for settings that are valid, but unlikely to do what was meant."""

import warnings
from collections.abc import Iterator

from swaynet.engine.engine import Engine
from swaynet.engine.state import RECONSIDER
from swaynet.model import _intensity
from swaynet.model._parts import Parts
from swaynet.parameters.table import ALL_DEFAULTS, DEFAULTS
from swaynet.parameters.values import Values


def on_start(parts: Parts, values: Values) -> None:
    engine = parts.engine
    on_listeners(parts, values, ALL_DEFAULTS)
    on_horizons(parts, values, ALL_DEFAULTS)
    on_tolerance(engine, values, ALL_DEFAULTS["tolerance"])
    is_chosen = values["rewire_rate"] is not None or values["rewires"] != DEFAULTS["rewires"]
    note = _intensity.note(engine, values)
    if note and not is_chosen and (_intensity.ratio(engine, values) or 1) < 1:
        warnings.warn(note, stacklevel=4)


def on_tolerance(engine: Engine, values: Values, before: float) -> None:
    all_have_one = engine.state.nodes.has_own_tolerance[: engine.state.settings.n].all()
    if values["tolerance"] != before and all_have_one:
        warnings.warn("tolerance has no effect, as every agent has that trait.", stacklevel=4)


def on_horizons(parts: Parts, values: Values, before: Values) -> None:
    for name, rule in (
        ("horizon", values["rule"]),
        ("controller_horizon", values["controller_rule"]),
    ):
        if values[name] in (1, before[name]):
            continue
        if name != "horizon" and not values["n_controllers"]:
            warnings.warn(f"{name} has no effect without controllers.", stacklevel=4)
        elif rule not in ("influence", "goal") and not parts.roster.has_own_classes:
            warnings.warn(f"{name} has no effect under the rule {rule}.", stacklevel=4)


def on_listeners(parts: Parts, values: Values, before: Values) -> None:
    for note in _notes_on_listeners(parts, values, before):
        warnings.warn(note, stacklevel=4)


def _notes_on_listeners(parts: Parts, values: Values, before: Values) -> Iterator[str]:
    state, is_on = parts.engine.state, values["unfollow_rate"] > 0
    speakers_move = state.population.pace and state.population.movable and values["rule"] != "none"
    if parts.society.is_undirected and (speakers_move or is_on) and not values["mutual_ties"]:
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
    is_blind = values["coupling"] == "in-tolerance" and values["dynamics"] != "voter"
    if is_on and not before["unfollow_rate"] and is_blind and values["unfollow_gap"] is None:
        yield (
            "Under in-tolerance, a listener reconsiders only speakers within its tolerance, so "
            "nobody will leave. Set a smaller unfollow_gap."
        )
