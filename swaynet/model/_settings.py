"""From parameters to what the engine takes, and the time scales that follow from them."""

import numpy as np

from swaynet._errors import InputError
from swaynet._parameters import COUPLINGS, RULES, Values
from swaynet.engine import leaps
from swaynet.engine.engine import Engine
from swaynet.engine.state import IN_DEGREE, MEAN_DEGREE, Settings, State
from swaynet.engine.structs import Stream
from swaynet.model._society import Society


def make_engine(values: Values, society: Society, keys: Stream, is_new: bool) -> Engine:
    """A saved society may have outgrown its leap, and must open all the same."""
    peak_in_degree = society.links.in_degrees.max() if is_new else 0
    settings = make_settings(values, society.n_agents, society.n_links, peak_in_degree)
    engine = Engine(settings, society.nodes, society.links, keys)
    _set_sides(engine, values)
    return engine


def settings_for(engine: Engine, values: Values, check_hubs: bool = True) -> Settings:
    """Raises an InputError if the engine could not go on with these values."""
    n, n_links = engine.state.settings.n, len(engine.state.links.targets)
    return make_settings(values, n, n_links, engine.tally.peak_in_degree * check_hubs)


def configure(engine: Engine, values: Values, check_hubs: bool = True) -> None:
    engine.configure(settings_for(engine, values, check_hubs))
    _set_sides(engine, values)


def _set_sides(engine: Engine, values: Values) -> None:
    for side, prefix in zip(engine.sides, ("", "controller_"), strict=True):
        side.rule, side.rewires = RULES.index(values[f"{prefix}rule"]), values[f"{prefix}rewires"]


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
        leap=1 if values["leap"] == "auto" else values["leap"],
        adapts_leap=values["leap"] == "auto",
    )
    if settings.adapts_leap:
        stiffness, attempts = _stiffness(settings, n_links / n), _attempts_per_link(values, n_links)
        noise, tolerance = settings.noise, settings.tolerance
        settings.leap = leaps.automatic_ceiling(stiffness, noise, tolerance, attempts)
    else:
        _check_leap(settings, _stiffness(settings, peak_in_degree), peak_in_degree)
    return settings


def check_still_safe(engine: Engine, tick: int, end: int) -> None:
    """If the engine stopped short of `end` because of its fixed leap, say so."""
    settings, tally = engine.state.settings, engine.tally
    if not settings.adapts_leap and tally.tick + settings.leap <= end:
        stiffness = leaps.hub_stiffness(engine.state)
        _check_leap(settings, stiffness, tally.peak_in_degree, tally.steepness, tick)


def _check_leap(
    settings: Settings, stiffness: float, peak_in_degree: float, steepness: float = 1, tick: int = 0
) -> None:
    safe = leaps.longest_safe_leap(stiffness, settings.noise, settings.tolerance)
    if settings.leap <= safe:
        return
    if settings.leap * stiffness > leaps.UNSAFE_STIFFNESS:
        cause = f"an agent with {peak_in_degree:,.0f} in-links would overshoot its neighbours"
        cause += f", under a pull {steepness:,.3g} times as steep as the paper's" * (steepness > 1)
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


def settling_time(state: State) -> float:
    """Ticks for opinions to follow their neighbours or for all links to be tried, if slower."""
    settings, out_degrees = state.settings, np.diff(state.links.starts)
    speed = _stiffness(settings, out_degrees.sum() / settings.n)
    speed *= settings.updates_per_tick / settings.n
    times = [1 / speed if speed else 1000]
    for side in (state.population, state.controllers):
        if side.rewires and RULES[side.rule] != "none":
            times.append(out_degrees[side.members[: side.n_members]].sum() / side.rewires)
    # At the start only this share of the links carries any pull.
    reach = min(settings.tolerance, 2)
    return max(times) / max(reach - reach**2 / 4, 0.1)
