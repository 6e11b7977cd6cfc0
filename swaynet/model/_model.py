"""The Mesa model. It is the public face of the parts in `_parts.py`."""

import copy
import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, Unpack

import mesa
import networkx as nx
import numpy as np

from swaynet._errors import InputError, quote
from swaynet._pickling import Recipe, recipe_for
from swaynet.agents._agents import Influencer
from swaynet.engine import census
from swaynet.engine.leverage import leverage
from swaynet.io import export
from swaynet.io.inputs import NetworkLike, OpinionsLike
from swaynet.io.matching import entries_of_values
from swaynet.io.opinions import in_node_order
from swaynet.model import (
    _building,
    _copies,
    _editing,
    _intervening,
    _mesa,
    _running,
    _seeding,
    _settings,
)
from swaynet.model._parts import Parts, parts_of
from swaynet.model.arguments import _advice, _compatibility, _gathering, _idle
from swaynet.model.arguments._keywords import Keywords, SeedLike, signature
from swaynet.model.checkpoints import _checkpoint
from swaynet.model.measures import _network_measures, _regimes, _state_measures, _summary, _wording
from swaynet.parameters.giving_way import gives_way, own_keywords
from swaynet.parameters.interventions import ABOUT_STOPPING
from swaynet.parameters.table import PARAMETERS, SEED, TICKS
from swaynet.society.start import set_up

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_SET_EARLY = ("seed", "datacollector")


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

    _swaynet: Parts

    def __init__(self, **kwargs: Unpack[Keywords]) -> None:
        saved = _checkpoint.claim()
        arguments = _gathering.gather(self, kwargs, saved)
        start = saved.start if saved else set_up(arguments.values, arguments.seed)
        arguments.adopt(self, arguments.values | {"n_agents": start.n_agents})

        with _mesa.starting(self, arguments.scenario) as stepper:
            super().__init__(rng=arguments.seed)
        self._swaynet = parts = _building.build(self, arguments, start, stepper)
        parts.roster.choose_classes(arguments.code.agent_class, arguments.code.controller_class)
        if arguments.catalogue.has_model_hooks:
            if saved and not saved.header["unkept"]:  # the checkpoint holds all that `setup` made
                _checkpoint.restore_attributes(self, saved)
            else:
                _editing.set_up(self)
        if parts.roster.has_own_classes:
            parts.behaviours.prepare_early()
        _compatibility.check(self, arguments.values)

        _running.collect(self)
        if arguments.is_new:
            _advice.on_start(self)
            _idle.on_start(self)
            _compatibility.advise(self)
            _intervening.check(self)
            if _intervening.next_tick(parts) == 0:
                _intervening.apply_if_due(self)

    __init__.__signature__ = signature()  # type: ignore[attr-defined]

    def __setattr__(self, name: str, value: object) -> None:
        is_built = "_swaynet" in vars(self)
        if not is_built and (name in PARAMETERS or name in _SET_EARLY):
            self.__dict__[name] = value
        elif is_built and name in self._swaynet.arguments.hidden:
            if ours := getattr(OpinionModel, name, None):
                ours.__set__(self, value)
            else:
                self.update(**{name: value})
        else:
            super().__setattr__(name, value)

    if TYPE_CHECKING:
        # The parameters' attributes, which are added below. Their types depend on their names.
        def __getattr__(self, name: str) -> Any: ...

    def __repr__(self) -> str:
        if "_swaynet" not in vars(self):
            return f"<{type(self).__name__}, not built yet>"
        return f"<{type(self).__name__} at tick {self.tick:,}: {_wording.state_in_words(self)}>"

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return _copies.deep_copy(self, memo)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Recipe:
        return recipe_for(self, protocol)

    def _repr_html_(self) -> str:
        from swaynet.plots._notebook import model_as_html  # which loads Matplotlib

        return model_as_html(self)

    # Running

    def step(self) -> None:
        """Advance by `ticks_per_step` ticks, then collect one row."""
        _running.step(self)

    def run(
        self, ticks: int | None = None, *, progress: Callable[[int], object] | bool | None = None
    ) -> None:
        """Step through this many more ticks, or without `ticks` until `running` turns false.

        `progress=True` draws a bar. A function in its place is called often with the current
        tick, and may raise to stop the run cleanly.
        """
        _running.run(self, ticks, progress)

    def run_until_stationary(self, max_ticks: int | None = None) -> bool:
        """Run until r and X have settled, or to the cap. Returns whether they settled."""
        if max_ticks is None:
            self.update(until_stationary=True)
        else:
            self.update(until_stationary=True, max_ticks=max_ticks)
        self.run()
        return self.stop_reason == "stationary"

    def update(self, **changes: object) -> None:
        """Change parameters in mid-run. If one is refused, none changes."""
        parts = self._swaynet
        values = parts.arguments.catalogue.changed(parts.arguments.values, changes)
        # The rest are the user's own or say when to stop and look, so the engine is left as it is.
        if changes.keys() & PARAMETERS.keys() - {*ABOUT_STOPPING}:
            _compatibility.check(self, values)
            parts.behaviours.check_horizons(values["horizon"], values["controller_horizon"])
            _advice.on_horizons(parts, values, parts.arguments.values)
            _advice.on_controllers(parts, values, parts.arguments.values)
            _idle.on_change(self, values)
            _settings.configure(parts.engine, values)
            _advice.on_listeners(self, values, parts.arguments.values)
        parts.arguments.adopt(self, values)
        if changes.keys() - PARAMETERS.keys():  # a reporter may read the user's own parameters
            parts.engine.edits += 1
        if parts.clock.stop_reason:
            self.running, parts.clock.stop_reason = True, None
        _running.stop_at_cap(self)

    # Randomness

    @property
    def seed(self) -> int:
        """What the start and the run were drawn from."""
        return self._swaynet.arguments.seed

    @seed.setter
    def seed(self, value: SeedLike) -> None:
        # A subclass may well note the seed that it has just passed on.
        arguments = self._swaynet.arguments
        if arguments.is_new and value not in (arguments.seed_as_given, arguments.seed):
            raise InputError(
                f"seed is fixed once a model is built. For another future from here, call "
                f"reset_rng({quote(value)})."
            )

    def reset_rng(self, rng: SeedLike = None) -> None:
        """Draw all that is still to come from another seed, as for branching a deep copy."""
        old = self.rng
        super().reset_rng(SEED.parse(rng) if isinstance(rng, str) else rng)
        _seeding.replace_old_rng(self, old)
        self.random.seed(_seeding.reseed_engine(self, rng, copy.deepcopy(self.rng).integers(2**48)))

    def reset_randomizer(self, seed: int | None = None) -> None:
        """Like `reset_rng`, but Mesa's `rng` goes on as it was."""
        super().reset_randomizer(seed)
        _seeding.reseed_engine(self, seed, copy.copy(self.random).getrandbits(48))

    # The agents

    @property
    def agents(self) -> mesa.agent.AgentSet:
        """All agents as a Mesa AgentSet: the population in node order, then the controllers."""
        self._swaynet.roster.members()
        return super().agents

    @property
    def agents_by_type(self) -> dict[type[mesa.Agent], mesa.agent.AgentSet]:
        """An AgentSet for each class."""
        self._swaynet.roster.members()
        return super().agents_by_type

    @property
    def agent_types(self) -> list[type]:
        """The agents' classes."""
        return list(self.agents_by_type)

    def agent(self, node: Hashable) -> Influencer:
        """The agent at a node of the network."""
        return self._swaynet.roster.members()[self._swaynet.society.index_of(node)]

    def register_agent(self, agent: mesa.Agent) -> None:
        self._swaynet.roster.members()
        super().register_agent(agent)
        _mesa.number(self, agent)

    # The state now

    @property
    def tick(self) -> int:
        """Ticks so far. During an attempt, the tick at which its leap began."""
        return (
            self._swaynet.engine.tally.tick
            if self._swaynet.behaviours.is_running
            else self._swaynet.clock.tick
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """Every parameter's current value."""
        return dict(self._swaynet.arguments.values)

    @property
    def stop_reason(self) -> str | None:
        """'stationary' or 'cap' once the model has turned `running` off, else None."""
        return self._swaynet.clock.stop_reason

    @property
    def nodes(self) -> list[Hashable]:
        """The population's labels, in the order of `opinions`."""
        return list(self._swaynet.society.labels[: self._swaynet.society.n_agents])

    @property
    def n_links(self) -> int:
        """Controllers' links included."""
        return self._swaynet.society.n_links

    @property
    def opinions(self) -> np.ndarray:
        """A copy of the population's opinions in node order. Assign to replace them all."""
        return self._swaynet.society.opinions.copy()

    @opinions.setter
    def opinions(self, values: OpinionsLike) -> None:
        checked = in_node_order(entries_of_values(values, self.nodes), self.nodes)
        self._swaynet.engine.set_opinions(
            slice(len(checked)), self._swaynet.society.allowed(checked)
        )
        parts_of(self)  # which takes the first row again

    def get_trait(self, name: str) -> np.ndarray:
        """A copy of a trait in node order: a number or a row for each of the population."""
        return _editing.get_trait(self._swaynet, name)

    def set_traits(self, **traits: object) -> None:
        """Set or make traits, from anything that `traits` takes for one, or from N×K arrays.

        An array of whole numbers keeps holding whole numbers.
        """
        _editing.set_traits(self, traits)

    def set_network(self, network: NetworkLike) -> None:
        """Replace the population's links, from a graph, matrix or table on the same nodes."""
        _editing.set_network(self, network)

    @property
    def mean_opinion(self) -> float:
        """X, over the population. Under `state`, the mean of all its entries."""
        if (state := self._swaynet.society.state) is not None:
            return float(state.mean())
        return census.moments(self._swaynet.society.opinions)[0]

    @property
    def spread(self) -> float:
        """r, the standard deviation of the population's opinions, or the spread of the `state`."""
        if (state := self._swaynet.society.state) is not None:
            return _state_measures.spread(state)
        return census.moments(self._swaynet.society.opinions)[1]

    @property
    def n_clusters(self) -> int:
        """How many separate groups the opinions form, or the `state`."""
        if (state := self._swaynet.society.state) is not None:
            return _state_measures.count_clusters(state, self._swaynet.history.first_bounds)
        return _regimes.count_clusters(self._swaynet.society)

    @property
    def regime(self) -> str | None:
        """'consensus', 'polarised', 'winner-takes-most' or 'fragmented'. None under `state`."""
        society = self._swaynet.society
        return None if society.traits.state else _regimes.of_society(society)

    @gives_way
    def alignment(self) -> float:
        """The mean absolute correlation between two entries of the `state`. NaN without two."""
        return _state_measures.alignment(self._swaynet.society.state)

    @property
    def acceptance_rate(self) -> float:
        """Moves per attempt in the last step; 0 if there was no attempt."""
        return self._swaynet.clock.acceptance_rate

    @property
    def leap_used(self) -> int:
        """The longest leap so far, or the coming one before any."""
        return self._swaynet.engine.tally.longest_leap or self._swaynet.behaviours.next_leap()

    @property
    def minority_mean_opinion(self) -> float:
        """NaN without a minority."""
        return self._swaynet.society.minority_mean(self._swaynet.society.opinions)

    @property
    def minority_in_degree(self) -> float:
        """The mean over the minority, or NaN without one."""
        return self._swaynet.society.minority_mean(self._swaynet.society.links.in_degrees)

    @gives_way
    def link_gap(self) -> float:
        """The mean distance between the two opinions of a link within the population."""
        return _network_measures.measure(self, "link_gap")

    @gives_way
    def heard_share(self) -> float:
        """The share of those links that are within their listener's tolerance."""
        return _network_measures.measure(self, "heard_share")

    @gives_way
    def assortativity(self) -> float:
        """The correlation between the two opinions of those links."""
        return _network_measures.measure(self, "assortativity")

    @gives_way
    def in_degree_gini(self) -> float:
        """0 if all agents have equally many in-links, and near 1 if one has them all."""
        return _network_measures.measure(self, "in_degree_gini")

    @gives_way
    def largest_component(self) -> float:
        """The share of the population in the largest part that links join, either way."""
        return _network_measures.measure(self, "largest_component")

    @gives_way
    def n_components(self) -> int:
        """How many such parts the population forms. Controllers do not join them."""
        return int(_network_measures.measure(self, "n_components"))

    def leverage(self, ticks: int) -> np.ndarray:
        """How much of a small push on each agent is in the sum of all opinions `ticks` later.

        It is in node order, and for the update without noise, with who hears whom frozen.
        """
        self._swaynet.behaviours.check_foresight("Leverage")
        return leverage(self._swaynet.engine.state, TICKS.check(ticks))

    # The run so far

    @property
    def datacollector(self) -> mesa.DataCollector:
        """Holds the collected rows. One that replaces it is collected after every step too."""
        return self._swaynet.stepper.collector or parts_of(self).history.collector

    @datacollector.setter
    def datacollector(self, collector: mesa.DataCollector) -> None:
        is_own = collector is self._swaynet.history.collector
        self._swaynet.stepper.replace_collector(None if is_own else collector)

    @gives_way
    def consensus_tick(self) -> int | None:
        """Under the voter dynamics, the tick at which all agents first agreed, if they have."""
        return self._swaynet.engine.consensus_tick()

    @property
    def stationary_spread(self) -> float:
        """r, averaged over the rows of the last quarter of the run."""
        return parts_of(self).history.stationary_spread()

    @property
    def relaxation_time(self) -> float | None:
        """In ticks, or None where it is meaningless; `summary` gives the reason."""
        return parts_of(self).history.relaxation().time

    def summary(self) -> dict[str, Any]:
        """The run's results as plain values."""
        return _summary.summarise(self)

    # Taking it away

    def to_networkx(self) -> nx.DiGraph:
        """The network now, with each node's `opinion` and `kind`. a→b means a influences b."""
        return _editing.marked_as_own(self, self._swaynet.society.to_networkx())

    def to_matrix(self) -> "csr_array":
        """The population's links now, as a sparse matrix of weights whose rows are the speakers."""
        return _editing.marked_as_own(self, self._swaynet.society.to_matrix())

    def write_network(self, path: str | os.PathLike[str]) -> None:
        """Write the network now: .graphml or .gexf with opinions, or .csv or .parquet of links."""
        export.write_network(Path(path), self._swaynet.society.link_table, self.to_networkx)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, from which `load` continues bit for bit."""
        _checkpoint.save(self, Path(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str], **arguments: object) -> Self:
        """Open a checkpoint. Code is not stored, so pass your classes and reporters again."""
        return _checkpoint.load(cls, Path(path), arguments, own_keywords(cls, OpinionModel))


for _name in PARAMETERS.keys() - {"opinions"}:
    setattr(OpinionModel, _name, _gathering.ParameterAttribute(_name))
