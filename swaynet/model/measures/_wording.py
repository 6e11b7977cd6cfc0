"""A model's state in words, for people. Programs have `regime`."""

import bisect
from typing import TYPE_CHECKING

import numpy as np

from swaynet._ownership import is_ours
from swaynet.model._parts import parts_of
from swaynet.model.checkpoints import _checkpoint
from swaynet.model.measures import _regimes, _settling, _state_measures
from swaynet.parameters.interventions import ABOUT_STOPPING
from swaynet.parameters.parameter import as_text

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

NOTABLE_SPREAD, NOTABLE_MEAN = 0.015, 0.04  # changes in the last quarter of a run
NARROW, NOTABLE_MOVE = 0.03, 0.005  # as shares of a state's range
FAR_OFF, FEW = 0.5, 0.05  # a consensus has no more than a few who are far off
EVEN_SPREAD = 0.52  # uniform opinions have 0.58
_OF_REGIMES = {
    "consensus": "consensus",
    "polarised": "polarised into two camps",
    "winner-takes-most": "winner takes most",
}


def name_of(model: "OpinionModel") -> str:
    """Its own class or its agents', or else the rule of whoever rewires."""
    if name := model._swaynet.arguments.catalogue.model_name:
        return name
    classes = dict.fromkeys(type(agent) for agent in parts_of(model).roster.made)
    own = [cls.__name__ for cls in classes if not is_ours(cls)]
    values = model.parameters
    is_driven = values["n_controllers"] and not (values["rewires"] and values["rewire_rate"] != 0)
    return " and ".join(own[:2]) or values["controller_rule" if is_driven else "rule"]


def summary_of(cls: type) -> str:
    """The first paragraph of its docstring."""
    return " ".join((cls.__doc__ or "").strip().partition("\n\n")[0].split())


def state_in_words(model: "OpinionModel") -> str:
    """What is there, and whether it is still changing."""
    society = parts_of(model).society
    if society.lacks_state:
        return f"no {society.traits.state} yet"
    shape = _shape(model) if society.state is None else _shape_of_state(model, society.state)
    return f"{shape}, {_trend(model)}"


def _shape_of_state(model: "OpinionModel", state: np.ndarray) -> str:
    """How the state is spread over the agents."""
    count, name = model.n_clusters, model._swaynet.society.traits.state
    if _state_measures.has_categories(state) and state.shape[1] == 1 and count <= 2:
        return f"{name} is {state.max()} for {np.sum(state == state.max()):,} of {len(state):,}"
    if _state_measures.has_categories(state):
        return f"{count:,} kinds of {name}" if count > 1 else f"all have the same {name}"
    low, high = _state_measures.bounds_of(state, model._swaynet.history.first_bounds)
    if count > 1:
        return f"{count} groups by {name}"
    return (
        f"consensus in {name}"
        if model.spread < NARROW * (high - low)
        else f"no clear groups by {name}"
    )


def _trend_of_state(model: "OpinionModel", state: np.ndarray) -> str:
    """Whether the state has changed in the last quarter of the run."""
    history = model._swaynet.history
    then = max(bisect.bisect_right(history.film.ticks, 0.75 * model.tick) - 1, 0)
    moves = np.abs(_state_measures.sample_of(state) - history.film.frames[then])
    if _state_measures.has_categories(state):
        return "still changing" if moves.any() else "no longer changing"
    low, high = _state_measures.bounds_of(state, history.first_bounds)
    return "still moving" if moves.mean() > NOTABLE_MOVE * (high - low) else "hardly changing"


def _shape(model: "OpinionModel") -> str:
    """How the opinions are spread, in more detail than the regime gives."""
    society = parts_of(model).society
    regime = _regimes.of_society(society)
    if regime == "consensus" and not society.n_levels:
        apart = np.sum(np.abs(society.opinions - np.median(society.opinions)) > FAR_OFF)
        if apart > FEW * society.n_agents:
            return f"most agree, but {apart:,} of {society.n_agents:,} stand apart"
    count = _regimes.count_clusters(society)
    if regime == "polarised" and count > 2:  # a camp is wide enough to hold several
        return f"polarised, in {count} groups"
    if regime in _OF_REGIMES:
        return _OF_REGIMES[regime]
    if count > 1:
        return (
            "two unequal or overlapping groups" if count == 2 else f"fragmented into {count} groups"
        )
    return "opinions of every kind" if model.spread > EVEN_SPREAD else "one broad group"


def _trend(model: "OpinionModel") -> str:
    """How the opinions have changed in the last quarter of the run."""
    if model.tick == 0:
        return "at the start"
    parts = parts_of(model)
    if (state := parts.society.state) is not None:
        return _trend_of_state(model, state)
    ticks, spreads, means = parts.history.time_series("spread", "mean_opinion")
    then = max(bisect.bisect_right(ticks, 0.75 * model.tick) - 1, 0)
    widening, drift = model.spread - spreads[then], abs(model.mean_opinion - means[then])
    if drift > max(NOTABLE_MEAN, abs(widening)):
        return "still drifting"
    if abs(widening) > NOTABLE_SPREAD:
        return "still widening" if widening > 0 else "still narrowing"
    is_young = model.tick < _settling.period_of(model)
    return "too early to tell more" if is_young else "hardly changing"


def settings_in_words(model: "OpinionModel") -> str:
    """All that is not the default, and the seed."""
    values = _checkpoint.stored_parameters(model)
    catalogue = model._swaynet.arguments.catalogue
    usual, always = catalogue.defaults_for(values), catalogue.headline_names
    shown = [
        f"{name} = {as_text(value)[-60:]}"
        for name, value in values.items()
        if name in always or (_differs(value, usual[name]) and name not in ABOUT_STOPPING)
    ]
    return ", ".join([*shown, f"seed = {model.seed}"])


def _differs(stored: object, default: object) -> bool:
    """A default that is data is stored only by its type's name."""
    return stored != default if isinstance(default, str | int | float | tuple | None) else False
