"""From parameters to what the engine takes, and the time scales that follow from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from swaynet._errors import InputError
from swaynet._parameters import COUPLINGS, RULES
from swaynet.engine import leaps
from swaynet.engine.state import IN_DEGREE, MEAN_DEGREE, Settings, Side, State
from swaynet.model._start import Start

Values = Mapping[str, Any]


def make_settings(values: Values, n: int, n_links: int, peak_in_degree: float) -> Settings:
    """Raises an InputError if a fixed leap is unsafe for a hub of this in-degree."""
    coupling, rate = COUPLINGS.index(values["coupling"]), values["rate"]
    divisor = n_links / (n + values["n_controllers"]) if coupling == MEAN_DEGREE else 1
    settings = Settings(
        n=n,
        tolerance=values["tolerance"],
        rate=rate,
        noise=values["noise"],
        coupling=coupling,
        shared_gain=rate / divisor if divisor else 0.0,
        updates_per_tick=n if values["async_updates"] is None else values["async_updates"],
        leap=values["leap"],
        adapts_leap=values["leap"] == "auto",
    )
    if settings.adapts_leap:
        stiffness, attempts = _stiffness(settings, n_links / n), _attempts_per_link(values, n_links)
        ceiling = leaps.automatic_ceiling(stiffness, settings.noise, settings.tolerance, attempts)
        return settings._replace(leap=ceiling)
    check_leap(settings, peak_in_degree)
    return settings


def check_leap(settings: Settings, peak_in_degree: float, tick: int = 0) -> None:
    stiffness = _stiffness(settings, peak_in_degree)
    safe = leaps.longest_safe_leap(stiffness, settings.noise, settings.tolerance)
    if settings.leap <= safe:
        return
    if settings.leap * stiffness > leaps.UNSAFE_STIFFNESS:
        cause = f"an agent with {peak_in_degree:,.0f} in-links would overshoot its neighbours"
    else:
        cause = "the noise of one leap would not be small beside the tolerance"
    when = f" from tick {tick:,} on" if tick else ""
    raise InputError(
        f"leap={settings.leap} is unsafe{when}: {cause}. Use leap={int(safe)} or less, "
        "or leap='auto'."
    )


def _stiffness(settings: Settings, in_degree: float) -> float:
    return settings.rate if settings.coupling >= IN_DEGREE else settings.shared_gain * in_degree


def _attempts_per_link(values: Values, n_links: int) -> float:
    """In a tick, on whichever side rewires more intensely."""
    controlled = values["n_controllers"] * values["controller_degree"]
    sides = [
        (values["rewires"], (n_links - controlled) * values["active_fraction"]),
        (values["controller_rewires"], controlled),
    ]
    return max(attempts / links if links else 0 for attempts, links in sides)


def make_sides(values: Values, start: Start) -> tuple[Side, Side]:
    members = np.flatnonzero(start.active).astype(np.uint32)
    agents, controllers = np.split(members, [np.searchsorted(members, start.n_agents)])
    return (
        Side(agents, RULES.index(values["rule"]), values["rewires"]),
        Side(controllers, RULES.index(values["controller_rule"]), values["controller_rewires"]),
    )


def settling_time(state: State) -> float:
    """Ticks for opinions to follow their neighbours or for all links to be tried, if slower."""
    settings, out_degrees = state.settings, np.diff(state.links.starts)
    speed = _stiffness(settings, out_degrees.sum() / settings.n)
    speed *= settings.updates_per_tick / settings.n
    times = [1 / speed if speed else 1000]
    for side in (state.population, state.controllers):
        if side.rewires and RULES[side.rule] != "none":
            times.append(out_degrees[side.members].sum() / side.rewires)
    # At the start only this share of the links carries any pull.
    reach = min(settings.tolerance, 2)
    return max(times) / max(reach - reach**2 / 4, 0.1)
