"""A control for each parameter, made from the parameter table."""

from collections.abc import Callable
from typing import Any

import solara

from swaynet._parameters import as_text
from swaynet.server._setup import OFFERED

MAIN = ("tolerance", "rule", "rewires", "noise")

_NAMES = {
    "n_agents": "Agents",
    "mean_degree": "Links per agent",
    "network": "Starting network",
    "opinions": "Starting opinions",
    "rewires": "Rewiring intensity",
    "n_controllers": "Controllers",
    "async_updates": "Agents updated per tick",
}
_SLIDER_STOPS: dict[str, list[float]] = {
    "tolerance": [step / 20 for step in range(41)],
    "rewires": [0, 1, 2, 3, 5, 10, 20, 50, 100, 200],
    "noise": [0, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01],
}


@solara.component_vue("control.vue")
def _Control(
    name: str,
    label: str,
    hint: str,
    value: str,
    stops: list[str],
    choices: list[str],
    event_pick: Callable[[str], None],
) -> None:
    """A slider if it has stops, a menu if it has choices, and else a text box."""


@solara.component
def Control(name: str, value: Any, on_change: Callable[[dict[str, Any]], None]) -> None:
    parameter = OFFERED[name]
    title = _NAMES.get(name, name.replace("_", " ").capitalize())
    choices = list(parameter.words) if parameter.kind is str else []
    if parameter.kind is bool:
        choices = [""] * (parameter.default is None) + ["true", "false"]
    stops = sorted({value, *_SLIDER_STOPS[name]}) if name in _SLIDER_STOPS else []
    _Control(
        name=name,
        label=f"{title} {parameter.symbol}".strip(),
        hint=parameter.help,
        value="" if value is None else as_text(value),
        stops=[as_text(parameter.kind(stop)) for stop in stops],
        choices=choices,
        event_pick=lambda text: on_change({name: str(text)[:200].strip()}),
    )
