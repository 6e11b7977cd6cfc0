"""From parameters to what the engine takes, and the time scales that follow from them."""

from typing import NamedTuple

import numpy as np

from swaynet._errors import InputError
from swaynet.engine import leaps, leverage, pacing
from swaynet.engine.engine import Engine
from swaynet.engine.state import (
    AVERAGING,
    IN_DEGREE,
    MEAN_DEGREE,
    PAIRWISE,
    TOGETHER,
    VOTER,
    Links,
    Settings,
    State,
)
from swaynet.jit.structs import Stream
from swaynet.parameters.table import COUPLINGS, DYNAMICS, RECOMMENDERS, RULES
from swaynet.parameters.values import Values
from swaynet.society.society import Society
from swaynet.society.start import controller_degrees


class Size(NamedTuple):
    """What the engine's settings need to know of a network."""

    n_agents: int
    n_links: int
    weight: float  # of all links
    lightest: float = 1.0
    first_weight: float | None = None  # if links may have come or gone since tick 0

    @classmethod
    def of(cls, links: Links) -> "Size":
        weights = links.weights[: links.count]
        lightest = weights.min() if len(weights) else 1.0
        return cls(len(links.in_degrees), links.count, links.weight, lightest, links.first_weight)


def make_engine(values: Values, society: Society, keys: Stream, is_new: bool) -> Engine:
    """The engine for a society. A saved one may have outgrown its leap, but must still open."""
    is_varied = society.traits.change_the_update or len(society.links.weights) > 0
    peak_in_degree = society.links.in_degrees.max() if is_new and not is_varied else 0
    settings = make_settings(values, Size.of(society.links), peak_in_degree)
    engine = Engine(settings, society.nodes, society.links, keys)
    _set_sides(engine, values)
    if is_varied:
        engine.vary()
        if is_new and not settings.adapts_leap and engine.next_leap() == leaps.UNSAFE:
            check_still_safe(engine, 0, settings.leap)
    return engine


def settings_for(engine: Engine, values: Values, check_hubs: bool = True) -> Settings:
    """Raises an InputError if the engine could not go on with these values."""
    peak_in_degree = engine.tally.peak_in_degree if check_hubs and not engine.tally.varied else 0
    is_asked = engine.state.code.has_own_update and values["dynamics"] == "averaging"
    if is_asked and values["leap"] not in (1, "auto"):
        raise InputError(
            f"leap={values['leap']} cannot be honoured: next_opinion is asked every tick."
        )
    paced = values if engine.leaps_for_controllers else values | {"controller_rewires": 0}
    return make_settings(paced, Size.of(engine.state.links), peak_in_degree)


def configure(engine: Engine, values: Values, check_hubs: bool = True) -> None:
    """Give a running engine these values."""
    engine.configure(settings_for(engine, values, check_hubs))
    _set_sides(engine, values)


def _set_sides(engine: Engine, values: Values) -> None:
    """Set the rules, paces and horizons of all who move links."""
    population, controllers = engine.sides
    population.rule, controllers.rule = map(
        RULES.index, (values["rule"], values["controller_rule"])
    )
    rate = values["rewire_rate"]
    pacing.pace_attempts(population, values["rewires"], -1 if rate is None else rate)
    pacing.pace_attempts(controllers, values["controller_rewires"], -1)
    engine.set_horizons(
        values["horizon"], values["controller_horizon"] if values["n_controllers"] else 1
    )
    engine.pace_listeners(values["unfollow_rate"])


def make_settings(values: Values, size: Size, peak_in_degree: float) -> Settings:
    """Raises an InputError if a fixed leap is unsafe for a hub of this in-degree."""
    n, coupling, rate = size.n_agents, COUPLINGS.index(values["coupling"]), values["rate"]
    first_weight = size.weight if size.first_weight is None else size.first_weight
    divisor = first_weight / (n + values["n_controllers"]) if coupling == MEAN_DEGREE else 1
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
        dynamics=_engines_dynamics(values),
        has_state=bool(values["state"]),
        compromise=1.0 if values["dynamics"] in ("voter", "turns") else values["compromise"],
        n_opinions=values["n_opinions"],
        jump_rate=values["jump_rate"],
        mutual=values["mutual"],
        mutual_ties=values["mutual_ties"],
        unfollow_gap=-1 if values["unfollow_gap"] is None else values["unfollow_gap"],
        recommender=RECOMMENDERS.index(values["recommender"]),
        lightest=size.lightest,
    )
    farthest = max(values["horizon"], values["controller_horizon"])
    leverage.check_reach(farthest - 1, _stiffness(settings, size.weight / n))
    meets = settings.dynamics != AVERAGING
    if settings.adapts_leap and meets and not settings.noise:
        settings.leap = 1  # only noise makes a tick of meetings cost more than they do
    elif settings.adapts_leap:
        stiffness = _stiffness(settings, size.weight / n)
        attempts = _attempts_per_link(values, size.n_links)
        noise, tolerance = settings.noise, settings.tolerance
        settings.leap = leaps.automatic_ceiling(stiffness, noise, tolerance, attempts)
    else:
        culprit = f"an agent with {peak_in_degree:,.0f} in-links"
        stiffness = 0.0 if meets else _stiffness(settings, peak_in_degree)
        _check_leap(settings, stiffness, settings.tolerance, culprit)
    return settings


def _engines_dynamics(values: Values) -> int:
    """The engine's number for the dynamics."""
    dynamics = DYNAMICS.index(values["dynamics"])
    if not values["state"]:
        return dynamics
    # Under state, nobody's opinion is averaged or copied.
    return {AVERAGING: TOGETHER, VOTER: PAIRWISE}.get(dynamics, dynamics)


def check_still_safe(engine: Engine, tick: int, end: int) -> None:
    """If the engine stopped short of `end` because of its fixed leap, say so."""
    settings, tally = engine.state.settings, engine.tally
    next_stop = min(tally.tick + settings.leap, engine.state.code.barrier)
    if settings.adapts_leap or tally.tick == end or next_stop > end:
        return
    culprit, tolerance = f"an agent with {tally.peak_in_degree:,} in-links", settings.tolerance
    if tally.varied:
        culprit, tolerance = "the agent whom traits and weights make quickest", tally.mean_reach
    if tally.steepness > 1:
        culprit += f", under a pull {tally.steepness:,.3g} times as steep as the paper's,"
    _check_leap(settings, leaps.hub_stiffness(engine.state), tolerance, culprit, tick)


def _check_leap(
    settings: Settings, stiffness: float, tolerance: float, culprit: str, tick: int = 0
) -> None:
    """Refuse a fixed leap that is unsafe. `culprit` describes the agent of this stiffness."""
    safe = leaps.longest_safe_leap(stiffness, settings.noise, tolerance)
    if settings.leap <= safe:
        return
    if settings.leap * stiffness > leaps.UNSAFE_STIFFNESS:
        cause = f"{culprit} would overshoot its neighbours"
    else:
        cause = "the noise of one leap would not be small beside the tolerance"
    when = f" from tick {tick:,} on" if tick else ""
    raise InputError(
        f"leap={settings.leap} is unsafe{when}: {cause}. Use leap={int(safe)} or less, "
        "or leap='auto'."
    )


def _stiffness(settings: Settings, in_degree: float) -> float:
    """The share of the way to its neighbours that an agent of this in-degree covers in a tick."""
    return settings.rate if settings.coupling >= IN_DEGREE else settings.shared_gain * in_degree


def _attempts_per_link(values: Values, n_links: int) -> float:
    """In a tick, on whichever side rewires more intensely."""
    controlled = sum(controller_degrees(values))
    sides: list[tuple[float, float]] = [
        (values["rewires"], (n_links - controlled) * values["active_fraction"]),
        (values["controller_rewires"], controlled),
        (values["unfollow_rate"], 1),
    ]
    if values["rewire_rate"] is not None:
        sides[0] = values["rewire_rate"], 1
    return max(attempts / links if links else 0 for attempts, links in sides)


def settling_time(state: State) -> float:
    """Ticks for opinions to follow their neighbours or for all links to be tried, if slower."""
    settings, nodes, n = state.settings, state.nodes, state.settings.n
    speed = _stiffness(settings, Size.of(state.links).weight / n)
    speed *= nodes.susceptibilities[:n].mean() * settings.updates_per_tick / n
    times = [1 / speed if speed else 1000]
    for side in (state.population, state.controllers):
        if side.pace and RULES[side.rule] != "none":
            times.append(side.movable / side.pace)
    if state.listeners.per_link:
        times.append(1 / state.listeners.per_link)
    # At the start only this share of the links carries any pull.
    reach = min(float(np.median(nodes.tolerances[:n])), 2)
    return max(times) / max(reach - reach**2 / 4, 0.1)
