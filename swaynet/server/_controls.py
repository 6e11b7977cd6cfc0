"""A control for each parameter, made from the parameter table."""

import re
from collections.abc import Callable
from typing import cast

import solara
from matplotlib.ticker import MaxNLocator

from swaynet.parameters.parameter import Parameter, as_text

MAIN = ("tolerance", "rule", "rewires", "noise", "compromise", "jump_rate")
OF_SOME_SCENARIOS = ("unfollow_rate", "recommender", "controller_horizon")
OF_THE_RACE = ("controller_degree", "tolerance", "rewires", "noise")

_NAMES = {
    "n_agents": "Agents",
    "mean_degree": "Links per agent",
    "network": "Starting network",
    "opinions": "Starting opinions",
    "rewires": "Rewiring intensity",
    "n_controllers": "Controllers",
    "async_updates": "Agents updated per tick",
}
_TRAITS_HINT = "What differs between agents, as in tolerance=uniform(0.3, 1.5); stubbornness=0.1."
_SLIDER_STOPS: dict[str, list[float]] = {
    "tolerance": [step / 20 for step in range(41)],
    "rewires": [0, 1, 2, 3, 5, 10, 20, 50, 100, 200],
    "noise": [0, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01],
    "compromise": [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1],
    "jump_rate": [0, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3],
    "unfollow_rate": [0, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3],
    "zealot_fraction": [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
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
    """A menu if it has choices, and else a text box, with a slider if it has stops."""


def _stops_for(parameter: Parameter) -> list[float]:
    """Round numbers near the default. The box beside the slider takes any others."""
    usual = parameter.default
    if parameter.choices or isinstance(usual, bool) or not isinstance(usual, int | float):
        return []
    reach = max(4 * abs(usual), 1)
    low, high = max(parameter.low, usual - reach), min(parameter.high, usual + reach)
    locator = MaxNLocator(25, steps=[1, 2, 5, 10], integer=parameter.kind is int)
    stops = (round(float(stop), 10) for stop in locator.tick_values(low, high))
    return [stop for stop in stops if low <= stop <= high]


@solara.component
def Control(
    parameter: Parameter,
    value: object,
    on_change: Callable[[dict[str, object]], None],
    is_declared: bool = False,
) -> None:
    """The control for one parameter. One that a class declares gets a slider around its default."""
    name = parameter.name
    words = re.sub("^n_", "number of ", name).replace("_", " ")
    title = _NAMES.get(name, words.capitalize() if len(words) > 1 else words)
    choices = list(parameter.words) if parameter.kind is str else [*map(str, parameter.choices)]
    if parameter.kind is bool:
        choices = ["true", "false"]
        if parameter.default is None:
            choices.insert(0, "")
    stops = _stops_for(parameter) if is_declared else _SLIDER_STOPS.get(name, [])
    stops = sorted({cast(float, value), *stops}) if stops and isinstance(value, int | float) else []
    _Control(
        name=name,
        label=f"{title} {parameter.symbol}".strip(),
        hint=_TRAITS_HINT if name == "traits" else parameter.help,
        value="" if value is None else as_text(value),
        stops=[as_text(parameter.kind(stop)) for stop in stops],
        choices=choices,
        event_pick=lambda text: on_change({name: str(text)[:200].strip()}),
    )
