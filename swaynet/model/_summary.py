"""A run's results as plain values."""

from typing import TYPE_CHECKING

from swaynet.model import _intensity, _network_measures
from swaynet.model._history import COLUMNS, MINORITY_COLUMNS
from swaynet.model._parts import parts_of

if TYPE_CHECKING:
    from swaynet.model import OpinionModel


def summarise(model: "OpinionModel") -> dict[str, object]:
    parts = parts_of(model)
    relaxation = parts.history.relaxation()
    names = [*COLUMNS, "stationary_spread", "regime", "stop_reason", "n_agents", "n_links"]
    if parts.society.nodes.minority.any():
        names += MINORITY_COLUMNS
    results = {name: getattr(model, name) for name in names}
    if parts.society.n_levels:
        results["consensus_tick"] = parts.engine.consensus_tick()
    if parts.clock.reseeded:
        results["reseeded"] = parts.clock.reseeded
    return results | {
        **_network_measures.for_summary(parts.society),
        "attempts_per_link": _intensity.attempts_per_link(parts.engine),
        "intensity_note": _intensity.note(parts.engine, parts.choices.values),
        "relaxation_time": relaxation.time,
        "relaxation_note": relaxation.reason,
        "seed": model.seed,
    }
