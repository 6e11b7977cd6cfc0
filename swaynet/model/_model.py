"""The Mesa model. It has a society, an engine that moves it, a roster of agents and a history."""

import copy
import os
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

import mesa
import networkx as nx
import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet._parameters import DEFAULTS, PARAMETERS, SEED, TICKS, Value, check_all, last_tick
from swaynet._yielding import yielding
from swaynet.agents._agents import Influencer
from swaynet.agents._roster import ClassChoice, Roster
from swaynet.engine import census
from swaynet.io import export
from swaynet.io.inputs import NetworkLike, OpinionsLike
from swaynet.io.opinions import entries_of_values, in_node_order
from swaynet.io.options import FileOptions
from swaynet.io.traits import TraitsLike
from swaynet.model import (
    _advice,
    _arguments,
    _checkpoint,
    _intensity,
    _mesa,
    _network_measures,
    _regimes,
    _settings,
)
from swaynet.model._arguments import SeedLike
from swaynet.model._clock import Clock
from swaynet.model._film import Film
from swaynet.model._history import AGENT_COLUMNS, COLUMNS, MINORITY_COLUMNS, History, Reporters
from swaynet.society.society import Society
from swaynet.society.start import engine_keys, set_up

_SET_EARLY = ("seed", "datacollector")
_ANY = object()  # in place of the seed that was given, while a checkpoint loads


class OpinionModel(mesa.Model):
    """Agents who follow their neighbours' opinions and rewire their links to gain influence.

    In each tick every opinion moves as x_i ← clip(x_i + rate · F_i / D_i + noise · η_i), where
    F_i sums x_j − x_i over the links j→i within the tolerance. Then `rewires` random agents
    each consider moving one out-link (Brede 2019, Complexity, article 1486909).

    docs/parameters.md describes the parameters, and the options for reading files. Each can be
    read as an attribute.

    Examples:
        >>> model = OpinionModel(n_agents=200, tolerance=1.5, rng=1)
        >>> model.run(50_000)
        >>> model.regime
        'consensus'
    """

    _mirrored: set[str]

    @_arguments.gathering
    def __init__(
        self,
        *,
        n_agents: int = 1000,
        mean_degree: int = 10,
        network: NetworkLike = None,
        opinions: OpinionsLike = None,
        traits: TraitsLike = None,
        zealot_fraction: float = 0.0,
        weights: bool | str = False,
        dynamics: str = "averaging",
        tolerance: float = 1.5,
        rate: float = 1e-4,
        noise: float = 1e-3,
        coupling: str = "mean-degree",
        async_updates: int | None = None,
        compromise: float = 0.5,
        n_opinions: int = 2,
        jump_rate: float = 0.0,
        mutual: bool = False,
        rewires: int = 1,
        rewire_rate: float | None = None,
        rule: str = "influence",
        active_fraction: float = 1.0,
        minority_threshold: float | None = None,
        minority_degree: int = 100,
        n_controllers: int = 0,
        controller_position: float = 1.0,
        controller_opinions: Sequence[float] | str | None = None,
        controller_degree: int = 509,
        controller_rule: str = "influence",
        controller_rewires: int = 1,
        ticks_per_step: int = 1000,
        leap: int | str = 1,
        until_stationary: bool = False,
        max_ticks: int | None = None,
        collect_agents: bool = False,
        collect_network: bool = False,
        agent_class: ClassChoice = None,
        controller_class: ClassChoice = None,
        model_reporters: Reporters | None = None,
        agent_reporters: Reporters | None = None,
        rng: SeedLike = None,
        seed: SeedLike = None,
        scenario: object = None,
        **kwargs: Unpack[FileOptions],  # SolaraViz takes any other name for a required one
    ) -> None:
        arguments = locals()
        _arguments.check_names(kwargs)
        set_early = dict(vars(self))
        if saved := _checkpoint.claim():
            values, self._first_seed, start = saved.values, saved.header["seed"], saved.start
        else:
            values = check_all({name: arguments[name] for name in DEFAULTS} | dict(kwargs))
            self._first_seed = _arguments.choose_seed(rng, seed)
            start = set_up(values, self._first_seed)
        self._seed_given: object = _ANY if saved else seed if rng is None else rng
        super().__init__(rng=self._first_seed)
        if scenario is not None:
            self.scenario = scenario
        self._stepper = _mesa.Stepper(self)
        self._stepper.collector = self.__dict__.pop("datacollector", None)
        self._adopt(values | {"n_agents": start.n_agents})
        self._society = Society(start, values["dynamics"], values["n_opinions"])
        self._engine = _settings.make_engine(
            self._values, self._society, engine_keys(self._first_seed), is_new=not saved
        )
        self._run_clock = Clock()
        self._step_end: int | None = None
        self._watcher: Callable[[int], object] | None = None
        self._cast = Roster(self, self._society, self._engine)
        self._run_history = History(
            COLUMNS + (() if values["minority_threshold"] is None else MINORITY_COLUMNS),
            AGENT_COLUMNS if values["collect_agents"] else (),
            {**_network_measures.REPORTERS, **(model_reporters or {})}
            if values["collect_network"]
            else model_reporters or {},
            agent_reporters or {},
        )
        self._not_own = {
            "_not_own",
            "_mirrored",
            "_registered",
            *vars(self).keys() - set_early.keys(),
        }
        self._cast.choose_classes(agent_class=agent_class, controller_class=controller_class)
        self._collect()
        if not saved:
            _advice.on_start(self._engine, values)

    def _adopt(self, values: dict[str, Value]) -> None:
        self._values = values
        self.__dict__.update({name: values.get(name, self._first_seed) for name in self._mirrored})

    def __setattr__(self, name: str, value: Value) -> None:
        if "_values" not in vars(self) and (name in PARAMETERS or name in _SET_EARLY):
            self.__dict__[name] = value
        elif name in vars(self).get("_mirrored", ()):
            getattr(OpinionModel, name).__set__(self, value)
        else:
            super().__setattr__(name, value)

    if TYPE_CHECKING:
        # The parameters' attributes, which are added below.
        def __getattr__(self, name: str) -> Value: ...

    # Running

    def step(self) -> None:
        """Advance by `ticks_per_step` ticks, then collect one row."""
        clock, tally, cap = self._run_clock, self._engine.tally, last_tick(self._values)
        self._stepper.base_step_ran = True
        self._seen()
        end = self._step_end or clock.tick + self._values["ticks_per_step"]
        if cap is not None and clock.tick < cap:
            end = min(end, cap)
        attempts, accepted = tally.attempts, tally.accepted
        try:
            self._advance(end)
        finally:
            # Also after Ctrl-C, so that the rows end where the state is.
            made = tally.attempts - attempts
            clock.acceptance_rate = (tally.accepted - accepted) / made if made else 0.0
            self._collect()

    def _advance(self, end: int) -> None:
        clock, tally = self._run_clock, self._engine.tally
        try:
            while self._cast.director.advance(end):
                if self._watcher:
                    self._watcher(tally.tick)
        finally:
            clock.tick = max(clock.tick, tally.tick)
        _settings.check_still_safe(self._engine, clock.tick, end)
        clock.tick = end

    def _collect(self) -> None:
        clock, history = self._run_clock, self._run_history
        history.record(self, clock.tick, self._society.opinions, self._engine.edits)
        if self._values["until_stationary"]:
            self._cast.director.prepare_early()  # whether voters are stuck depends on their rules
            if clock.has_settled(self._engine.state, history, self._cast.director.all_built_in):
                self.running, clock.stop_reason = False, "stationary"
        self._stop_at_cap()

    def _seen(self) -> History:
        """The history, with a first row that matches what was done to the start."""
        if self._run_clock.tick == 0 and not self._cast.director.is_running:
            self._run_history.amend_start(self, self._society.opinions, self._engine.edits)
        return self._run_history

    def _stop_at_cap(self) -> None:
        clock, cap = self._run_clock, last_tick(self._values)
        if cap is not None and clock.tick >= cap and not clock.stop_reason:
            self.running, clock.stop_reason = False, "cap"

    def run(
        self, ticks: int | None = None, *, progress: Callable[[int], object] | None = None
    ) -> None:
        """Step through this many more ticks, or without `ticks` until `running` turns false.

        `progress` is called often with the current tick. It may raise to stop the run cleanly.
        """
        clock = self._run_clock
        end = last_tick(self._values) if ticks is None else clock.tick + TICKS.check(ticks)
        if end is None:
            raise InputError("Give run() a number of ticks, or set max_ticks or until_stationary.")
        self._watcher = progress
        try:
            while clock.tick < end and (self.running or ticks is not None):
                before, length = clock.tick, self._values["ticks_per_step"]
                self._step_end = min(end, (before // length + 1) * length)
                self.step()
                if clock.tick == before:
                    raise RuntimeError("A subclass's step() must call super().step().")
                if progress:
                    progress(clock.tick)
        finally:
            self._step_end = self._watcher = None

    def run_until_stationary(self, max_ticks: int | None = None) -> bool:
        """Run until r and X have settled, or to the cap. Returns whether they settled."""
        self.update(until_stationary=True, **{} if max_ticks is None else {"max_ticks": max_ticks})
        self.run()
        return self.stop_reason == "stationary"

    def update(self, **changes: Value) -> None:
        """Change parameters in mid-run. If one is refused, none changes."""
        values = _arguments.changed(self._values, changes)
        # The rest only say when to stop and look, so the engine is left as it is.
        if changes.keys() - {"ticks_per_step", "max_ticks", "until_stationary"}:
            _advice.on_tolerance(self._engine, values, self._values["tolerance"])
            _settings.configure(self._engine, values)
        self._adopt(values)
        if self._run_clock.stop_reason:
            self.running, self._run_clock.stop_reason = True, None
        self._stop_at_cap()

    # Randomness

    @property
    def seed(self) -> int:
        """What the start and the run were drawn from."""
        return self._first_seed

    @seed.setter
    def seed(self, value: SeedLike) -> None:
        # A subclass may well note the seed that it has just passed on.
        if not (self._seed_given is _ANY or value in (self._seed_given, self._first_seed)):
            raise InputError(
                f"seed is fixed once a model is built. For another future from here, call "
                f"reset_rng({quote(value)})."
            )

    def reset_rng(self, rng: SeedLike = None) -> None:
        """Draw all that is still to come from another seed, as for branching a deep copy."""
        super().reset_rng(SEED.parse(rng) if isinstance(rng, str) else rng)
        self._reseed(rng, copy.deepcopy(self.rng).integers(2**48))

    def reset_randomizer(self, seed: int | None = None) -> None:
        """Like `reset_rng`, but it is Mesa's `random` that is reseeded with the engine."""
        super().reset_randomizer(seed)
        self._reseed(seed, copy.copy(self.random).getrandbits(48))

    def _reseed(self, given: SeedLike, drawn: int | np.integer) -> None:
        is_plain = isinstance(given, str | int | np.integer) and int(given) >= 0
        seed, clock = int(given if is_plain else drawn), self._run_clock  # type: ignore[arg-type]
        self._engine.seed(engine_keys(seed))
        clock.reseeded += f"{', ' * bool(clock.reseeded)}{seed} at tick {clock.tick}"

    # The agents

    @property
    def agents(self) -> mesa.agent.AgentSet:
        """All agents as a Mesa AgentSet: the population in node order, then the controllers."""
        self._cast.members()
        return super().agents

    @property
    def agents_by_type(self) -> dict[type[mesa.Agent], mesa.agent.AgentSet]:
        """An AgentSet for each class."""
        self._cast.members()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        """The agents' classes."""
        return list(self.agents_by_type)

    def agent(self, node: Hashable) -> Influencer:
        """The agent at a node of the network."""
        return self._cast.members()[self._society.index_of(node)]

    def register_agent(self, agent: mesa.Agent) -> None:
        self._cast.members()
        super().register_agent(agent)
        _mesa.number(self, agent)

    # The state now

    @property
    def tick(self) -> int:
        """Ticks so far. During an attempt, the tick at which its leap began."""
        return self._engine.tally.tick if self._cast.director.is_running else self._run_clock.tick

    @property
    def parameters(self) -> dict[str, Value]:
        """Every parameter's current value."""
        return dict(self._values)

    @property
    def stop_reason(self) -> str | None:
        """'stationary' or 'cap' once the model has turned `running` off, else None."""
        return self._run_clock.stop_reason

    @property
    def nodes(self) -> list[Hashable]:
        """The population's labels, in the order of `opinions`."""
        return list(self._society.labels[: self._society.n_agents])

    @property
    def n_links(self) -> int:
        """Controllers' links included."""
        return self._society.n_links

    @property
    def opinions(self) -> np.ndarray:
        """A copy of the population's opinions in node order. Assign to replace them all."""
        return self._society.opinions.copy()

    @opinions.setter
    def opinions(self, values: OpinionsLike) -> None:
        checked = in_node_order(entries_of_values(values, self.nodes), self.nodes)
        self._engine.set_opinions(slice(len(checked)), self._society.allowed(checked))
        self._seen()

    @property
    def mean_opinion(self) -> float:
        """X, over the population."""
        return census.moments(self._society.opinions)[0]

    @property
    def spread(self) -> float:
        """r, the standard deviation of the population's opinions."""
        return census.moments(self._society.opinions)[1]

    @property
    def n_clusters(self) -> int:
        """How many separate groups the opinions form."""
        return _regimes.count_clusters(self._society)

    @property
    def regime(self) -> str:
        """'consensus', 'polarised', 'winner-takes-most' or 'fragmented'."""
        return _regimes.of_society(self._society)

    @property
    def acceptance_rate(self) -> float:
        """Moves per attempt in the last step; 0 if there was no attempt."""
        return self._run_clock.acceptance_rate

    @property
    def leap_used(self) -> int:
        """The longest leap so far, or the coming one before any."""
        return self._engine.tally.longest_leap or self._cast.director.next_leap()

    @property
    def minority_mean_opinion(self) -> float:
        """NaN without a minority."""
        return self._society.minority_mean(self._society.opinions)

    @property
    def minority_in_degree(self) -> float:
        """The mean over the minority, or NaN without one."""
        return self._society.minority_mean(self._society.links.in_degrees)

    @yielding
    def link_gap(self) -> float:
        """The mean distance between the two opinions of a link within the population."""
        return _network_measures.measure(self, "link_gap")

    @yielding
    def heard_share(self) -> float:
        """The share of those links that are within their listener's tolerance."""
        return _network_measures.measure(self, "heard_share")

    @yielding
    def assortativity(self) -> float:
        """The correlation between the two opinions of those links."""
        return _network_measures.measure(self, "assortativity")

    @yielding
    def in_degree_gini(self) -> float:
        """0 if all agents have equally many in-links, and near 1 if one has them all."""
        return _network_measures.measure(self, "in_degree_gini")

    # The run so far

    @property
    def datacollector(self) -> mesa.DataCollector:
        """Holds the collected rows. One that replaces it is collected after every step too."""
        return self._stepper.collector or self._seen().collector

    @datacollector.setter
    def datacollector(self, collector: mesa.DataCollector) -> None:
        is_own = collector is self._run_history.collector
        self._stepper.collector = None if is_own else collector

    @yielding
    def consensus_tick(self) -> int | None:
        """Under the voter dynamics, the tick at which all agents first agreed, if they have."""
        return self._engine.consensus_tick()

    @property
    def stationary_spread(self) -> float:
        """r, averaged over the rows of the last quarter of the run."""
        return self._seen().stationary_spread()

    @property
    def relaxation_time(self) -> float | None:
        """In ticks, or None where it is meaningless; `summary` gives the reason."""
        return self._seen().relaxation().time

    def summary(self) -> dict[str, Value]:
        """The run's results as plain values."""
        relaxation = self._seen().relaxation()
        names = [*COLUMNS, "stationary_spread", "regime", "stop_reason", "n_agents", "n_links"]
        if self._society.nodes.minority.any():
            names += MINORITY_COLUMNS
        results = {name: getattr(self, name) for name in names}
        if self._society.n_levels:
            results["consensus_tick"] = self._engine.consensus_tick()
        if self._run_clock.reseeded:
            results["reseeded"] = self._run_clock.reseeded
        return results | {
            **_network_measures.for_summary(self._society),
            "attempts_per_link": _intensity.attempts_per_link(self._engine),
            "intensity_note": _intensity.note(self._engine, self._values),
            "relaxation_time": relaxation.time,
            "relaxation_note": relaxation.reason,
            "seed": self.seed,
        }

    @property
    def _film(self) -> Film:
        return self._seen().film

    # Taking it away

    def _node_table(self) -> pd.DataFrame:
        return self._society.node_table()

    def to_networkx(self) -> nx.DiGraph:
        """The network now, with each node's `opinion` and `kind`. a→b means a influences b."""
        return self._society.to_networkx()

    def write_network(self, path: str | os.PathLike[str]) -> None:
        """Write the network now: .graphml or .gexf with opinions, or .csv or .parquet of links."""
        export.write_network(Path(path), self._society.link_table, self.to_networkx)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, from which `load` continues bit for bit."""
        _checkpoint.save(self, Path(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str], **arguments: Value) -> Self:
        """Open a checkpoint. Code is not stored, so pass your classes and reporters again."""
        return _checkpoint.load(cls, Path(path), arguments)


for _name in PARAMETERS.keys() - {"opinions"}:
    setattr(OpinionModel, _name, _arguments.ParameterAttribute(_name))
