"""The Mesa model."""

import os
import secrets
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import mesa
import numpy as np

from swaynet._errors import InputError, quote
from swaynet._parameters import PARAMETERS, SEED, STATIONARY_CAP, TICKS, check_all, lookup
from swaynet.engine import census
from swaynet.engine.engine import Engine
from swaynet.engine.state import Settings
from swaynet.model import _checkpoint, _measures, _settings
from swaynet.model._film import Film
from swaynet.model._observed import COLUMNS, MINORITY_COLUMNS, ObservedModel
from swaynet.model._roster import ClassChoice
from swaynet.model._start import set_up

_AGENT_COLUMNS = ("node", "kind", "opinion", "in_degree")
# These only say when to stop and look, so the engine is left as it is.
_PACING = {"ticks_per_step", "max_ticks", "until_stationary"}


class OpinionModel(ObservedModel):
    """Agents who follow their neighbours' opinions and rewire their links to gain influence.

    In each tick every opinion moves as x_i ← clip(x_i + rate · F_i / D_i + noise · η_i), where
    F_i sums x_j − x_i over the links j→i within the tolerance. Then `rewires` random agents
    each consider moving one out-link (Brede 2019, Complexity, article 1486909).

    docs/parameters.md describes the parameters. Each can be read as an attribute.

    >>> model = OpinionModel(n_agents=200, tolerance=1.5, rng=1)
    >>> model.run(50_000)
    >>> model.regime
    'consensus'
    """

    def __init__(
        self,
        *,
        n_agents: int = 1000,
        mean_degree: int = 10,
        network: Any = None,
        opinions: Any = None,
        tolerance: float = 1.5,
        rate: float = 1e-4,
        noise: float = 1e-3,
        coupling: str = "mean-degree",
        async_updates: int | None = None,
        rewires: int = 1,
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
        undirected: bool = False,
        reverse: bool = False,
        source_column: str | int | None = None,
        target_column: str | int | None = None,
        header: bool | None = None,
        sheet: str | None = None,
        delimiter: str | None = None,
        comments: bool | None = None,
        encoding: str | None = None,
        opinion_attribute: str | None = None,
        node_column: str | int | None = None,
        opinion_column: str | int | None = None,
        opinion_sheet: str | None = None,
        opinion_min: float = -1.0,
        opinion_max: float = 1.0,
        add_isolated: bool = False,
        agent_class: ClassChoice = None,
        controller_class: ClassChoice = None,
        model_reporters: Mapping[str, Any] | None = None,
        agent_reporters: Mapping[str, Any] | None = None,
        rng: Any = None,
        seed: Any = None,
    ) -> None:
        arguments = locals()
        if saved := _checkpoint.claim():
            values, self.seed, start = saved.values, saved.seed, saved.start
        else:
            values = check_all({name: arguments[name] for name in PARAMETERS})
            self.seed = _choose_seed(rng, seed)
            start = set_up(values, self.seed)
        super().__init__(self.seed)
        self._start, self._values = start, values | {"n_agents": start.n_agents}
        peak_in_degree = np.bincount(start.targets, minlength=1).max() if not saved else 0
        self._engine = Engine(
            _settings.make_settings(values, start.n_agents, len(start.targets), peak_in_degree),
            _settings.make_sides(values, start),
            (start.out_degrees, start.targets),
            start.opinions,
            start.goals,
            start.keys,
        )
        start.targets = self._engine.state.links.targets
        self._tick = self._next_check = 0
        self._acceptance_rate = 0.0
        self._stop_reason: str | None = None
        self._step_end: int | None = None
        self._watcher: Callable[[int], object] | None = None
        self._film = Film()
        self._choose_classes(agent_class=agent_class, controller_class=controller_class)
        self.datacollector = self._make_collector(model_reporters or {}, agent_reporters or {})
        self._collect()

    # Running

    def step(self) -> None:
        """Advance by `ticks_per_step` ticks, then collect one row."""
        end = self._step_end or self._tick + self.ticks_per_step
        if self._cap is not None and self._tick < self._cap:
            end = min(end, self._cap)
        tally = self._engine.tally
        attempts, accepted = tally["attempts"], tally["accepted"]
        try:
            self._advance(end)
        finally:
            # Also after Ctrl-C, so that the rows end where the state is.
            made = tally["attempts"] - attempts
            self._acceptance_rate = float((tally["accepted"] - accepted) / made) if made else 0.0
            self._collect()

    def _advance(self, end: int) -> None:
        tally = self._engine.tally
        try:
            while self._engine.advance(end, lambda node: self._members()[node].step()):
                if self._watcher:
                    self._watcher(int(tally["tick"]))
        finally:
            self._tick = max(self._tick, int(tally["tick"]))
        settings = self._engine.state.settings
        if not settings.adapts_leap and self._tick + settings.leap <= end:
            _settings.check_leap(settings, tally["peak_in_degree"], self._tick)
        self._tick = end

    def run(
        self, ticks: int | None = None, *, progress: Callable[[int], object] | None = None
    ) -> None:
        """Step through this many more ticks, or without `ticks` until `running` turns false.

        `progress` is called often with the current tick. It may raise to stop the run cleanly.
        """
        if ticks is None and self._cap is None:
            raise InputError("Give run() a number of ticks, or set max_ticks or until_stationary.")
        end = self._cap if ticks is None else self._tick + TICKS.check(ticks)
        self._watcher = progress
        try:
            while end is not None and self._tick < end and (self.running or ticks is not None):
                self._step_end = min(
                    end, (self._tick // self.ticks_per_step + 1) * self.ticks_per_step
                )
                before = self._tick
                self.step()
                if self._tick == before:
                    raise RuntimeError("A subclass's step() must call super().step().")
                if progress:
                    progress(self._tick)
        finally:
            self._step_end = self._watcher = None

    def run_until_stationary(self, max_ticks: int | None = None) -> bool:
        """Run until r and X have settled, or to the cap. Returns whether they settled."""
        self.update(
            until_stationary=True, max_ticks=self.max_ticks if max_ticks is None else max_ticks
        )
        self.run()
        return self.stop_reason == "stationary"

    def update(self, **changes: Any) -> None:
        """Change parameters in mid-run. If one is refused, none changes."""
        checked = {name: lookup(name).check(value) for name, value in changes.items()}
        for name, value in checked.items():
            comparable = isinstance(value, str | int | float | tuple | None)
            same = (
                comparable
                and type(value) is type(self._values[name])
                and value == self._values[name]
            )
            if not (PARAMETERS[name].live or same):
                raise InputError(f"{name} is fixed once a model is built.")
        values = self._values | checked
        if checked.keys() - _PACING:
            sides = _settings.make_sides(values, self._start)
            self._engine.configure(self._settings_with(checked), sides)
        self._values = values
        if self._stop_reason:
            self.running, self._stop_reason = True, None
        self._apply_cap()

    def _settings_with(self, changes: Mapping[str, Any]) -> Settings:
        values, peak = self._values | dict(changes), self._engine.tally["peak_in_degree"]
        return _settings.make_settings(values, self.n_agents, self.n_links, peak)

    @property
    def _cap(self) -> int | None:
        unbounded = self.max_ticks is None and self.until_stationary
        return STATIONARY_CAP if unbounded else self.max_ticks

    def _apply_cap(self) -> None:
        if self._cap is not None and self._tick >= self._cap and not self._stop_reason:
            self.running, self._stop_reason = False, "cap"

    # Collecting

    def _make_collector(
        self, model_reporters: Mapping[str, Any], agent_reporters: Mapping[str, Any]
    ) -> mesa.DataCollector:
        columns = COLUMNS + (() if self.minority_threshold is None else MINORITY_COLUMNS)
        if taken := [name for name in model_reporters if name in columns]:
            raise InputError(f"model_reporters cannot replace the column {quote(taken[0])}.")
        agent_columns = _AGENT_COLUMNS if self.collect_agents else ()
        return mesa.DataCollector(
            model_reporters={**{name: name for name in columns}, **model_reporters},
            agent_reporters={**{name: name for name in agent_columns}, **agent_reporters},
        )

    def _collect(self) -> None:
        self.datacollector.collect(self)
        self._film.add(self._tick, census.histogram(self._population))
        if self.until_stationary and self._tick >= self._next_check:
            period = _settings.settling_time(self._engine.state)
            self._next_check = self._tick + int(period)
            old_enough = self._tick >= _measures.SETTLING_TIMES * period
            ticks, spread, mean = self._columns("spread", "mean_opinion")
            jitter = self.noise / self.n_agents**0.5
            if old_enough and _measures.has_settled(ticks, spread, mean, jitter):
                self.running, self._stop_reason = False, "stationary"
        self._apply_cap()

    @property
    def stop_reason(self) -> str | None:
        """'stationary' or 'cap' once the model has turned `running` off, else None."""
        return self._stop_reason

    @property
    def parameters(self) -> dict[str, Any]:
        """Every parameter's current value."""
        return dict(self._values)

    # Checkpoints

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, from which `load` continues bit for bit."""
        _checkpoint.save(self, Path(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str], **arguments: Any) -> Self:
        """Open a checkpoint. Code is not stored, so pass your classes and reporters again."""
        return _checkpoint.load(cls, Path(path), arguments)


def _parameter_attribute(name: str) -> property:
    return property(
        lambda model: model._values[name],
        lambda model, value: model.update(**{name: value}),
        doc=PARAMETERS[name].help,
    )


for _name in PARAMETERS.keys() - {"opinions"}:
    setattr(OpinionModel, _name, _parameter_attribute(_name))


def _choose_seed(rng: Any, seed: Any) -> int:
    if rng is not None and seed is not None:
        raise InputError("rng and seed are two names for one thing: give only one.")
    source = seed if rng is None else rng
    # 48 bits survive JSON and spreadsheets.
    if source is None:
        return secrets.randbits(48)
    if isinstance(source, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return int(np.random.default_rng(source).integers(2**48))
    return SEED.check(source)
