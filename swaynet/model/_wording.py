"""A model's state in words, for people. Programs have `regime`."""

import bisect
from typing import TYPE_CHECKING

from swaynet._ownership import is_ours
from swaynet.model import _checkpoint, _regimes, _settings
from swaynet.model._parts import parts_of
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.parameter import as_text

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

NOTABLE_SPREAD, NOTABLE_MEAN = 0.015, 0.04  # changes in the last quarter of a run
EVEN_SPREAD = 0.52  # uniform opinions have 0.58
_OF_REGIMES = {
    "consensus": "consensus",
    "polarised": "polarised into two camps",
    "winner-takes-most": "winner takes most",
}
_NOT_OF_THE_STORY = ("ticks_per_step", "max_ticks", "until_stationary")


def name_of(model: "OpinionModel") -> str:
    """Its agents' own classes, or else the rule of whoever rewires."""
    classes = dict.fromkeys(type(agent) for agent in parts_of(model).roster.made)
    own = [cls.__name__ for cls in classes if not is_ours(cls)]
    values = model.parameters
    is_driven = values["n_controllers"] and not (values["rewires"] and values["rewire_rate"] != 0)
    return " and ".join(own[:2]) or values["controller_rule" if is_driven else "rule"]


def state_in_words(model: "OpinionModel") -> str:
    """What is there, and whether it is still changing."""
    return f"{_shape(model)}, {_trend(model)}"


def _shape(model: "OpinionModel") -> str:
    society = parts_of(model).society
    if (regime := _regimes.of_society(society)) in _OF_REGIMES:
        return _OF_REGIMES[regime]
    if (count := _regimes.count_clusters(society)) > 1:
        return (
            "two unequal or overlapping groups" if count == 2 else f"fragmented into {count} groups"
        )
    return "opinions of every kind" if model.spread > EVEN_SPREAD else "one broad group"


def _trend(model: "OpinionModel") -> str:
    if model.tick == 0:
        return "at the start"
    parts = parts_of(model)
    ticks, spreads, means = parts.history.course("spread", "mean_opinion")
    then = max(bisect.bisect_right(ticks, 0.75 * model.tick) - 1, 0)
    widening, drift = model.spread - spreads[then], abs(model.mean_opinion - means[then])
    if drift > max(NOTABLE_MEAN, abs(widening)):
        return "still drifting"
    if abs(widening) > NOTABLE_SPREAD:
        return "still widening" if widening > 0 else "still narrowing"
    is_young = model.tick < _settings.settling_time(parts.engine.state)
    return "too early to tell more" if is_young else "hardly changing"


def settings_in_words(model: "OpinionModel") -> str:
    """All that is not the default, and the seed."""
    values = _checkpoint.stored_parameters(model)
    usual, always = OURS.defaults_for(values), ("n_agents", "tolerance", "rule")
    shown = [
        f"{name} = {as_text(value)[-60:]}"
        for name, value in values.items()
        if name in always or (value != usual[name] and name not in _NOT_OF_THE_STORY)
    ]
    return ", ".join([*shown, f"seed = {model.seed}"])
