"""A run's results as plain values."""

import math
from typing import TYPE_CHECKING

import numpy as np

from swaynet.model._parts import parts_of
from swaynet.model.measures import _intensity, _network_measures, _state_measures
from swaynet.model.measures._history import COLUMNS, MINORITY_COLUMNS

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def summarise(model: "OpinionModel", with_own: bool = True) -> dict[str, object]:
    """`OpinionModel.summary`. `with_own` adds a `CustomModel`'s own measures."""
    parts = parts_of(model)
    parts.society.check_has_state()
    relaxation = parts.history.relaxation()
    names = [*COLUMNS, "stationary_spread", "regime", "stop_reason", "n_agents", "n_links"]
    if parts.society.nodes.minority.any():
        names += MINORITY_COLUMNS
    results = {name: getattr(model, name) for name in names}
    if parts.society.n_levels:
        results["consensus_tick"] = parts.engine.consensus_tick()
    if (state := parts.society.state) is not None and state.shape[1] > 1:
        alignment = _state_measures.alignment(state)
        results["alignment"] = None if math.isnan(alignment) else alignment
    if parts.clock.changing and parts.clock.stop_reason == "cap":
        results["still_changing"] = parts.clock.changing
    if parts.clock.reseeded:
        results["reseeded"] = parts.clock.reseeded
    results |= {
        **_network_measures.for_summary(parts.society),
        "attempts_per_link": _intensity.attempts_per_link(parts.engine),
        "intensity_note": _intensity.note(parts.engine, parts.arguments.values),
        "relaxation_time": relaxation.time,
        "relaxation_note": relaxation.reason,
        "seed": model.seed,
    }
    own = own_measures(model) if with_own else {}
    return results | {name: value for name, value in own.items() if name not in results}


def own_measures(model: "OpinionModel") -> dict[str, object]:
    """The last values of a CustomModel's reporters, where they are numbers or text."""
    parts = parts_of(model)
    names = parts.arguments.catalogue.measures_among(parts.arguments.code.model_reporters)
    last = {name: parts.history.rows[name][-1] for name in names}
    plain = {n: v.item() if isinstance(v, np.generic) else v for n, v in last.items()}
    return {n: v if v == v else None for n, v in plain.items() if isinstance(v, str | int | float)}


def own_curves(model: "OpinionModel") -> list[str]:
    """Those of them that have never been text."""
    rows = parts_of(model).history.rows
    return [n for n in own_measures(model) if not any(isinstance(v, str) for v in rows[n])]
