"""What has been seen of a run: the collected rows, and the film of its opinions."""

import functools
import math
import operator
import zlib
from collections.abc import Mapping
from typing import TYPE_CHECKING

import mesa
import numpy as np

from swaynet._errors import InputError, quote
from swaynet.agents._agents import Influencer
from swaynet.engine import census
from swaynet.model import _mesa, _reporters
from swaynet.model.measures import _time_series
from swaynet.model.measures._film import MAX_FRAMES, Film
from swaynet.model.measures._state_measures import sample_of
from swaynet.society.society import Society

if TYPE_CHECKING:
    from swaynet.model.checkpoints._checkpoint import Header
    from swaynet.model.checkpoints._packing import Packer
    from swaynet.model.checkpoints._unpacking import Unpacker

COLUMNS = ("tick", "spread", "mean_opinion", "acceptance_rate", "n_clusters", "leap_used")
MINORITY_COLUMNS = ("minority_mean_opinion", "minority_in_degree")
AGENT_COLUMNS = ("node", "kind", "opinion", "in_degree")
_AWAITED = -1, -1  # the first row, until the state has been set

Reporters = Mapping[str, object]  # in any of Mesa's forms


class History:
    """The model's own DataCollector, and a film with a frame for some of its rows."""

    def __init__(
        self,
        society: Society,
        columns: tuple[str, ...],
        agent_columns: tuple[str, ...],
        model_reporters: Reporters,
        agent_reporters: Reporters,
    ) -> None:
        if taken := [name for name in model_reporters if name in columns]:
            raise InputError(f"model_reporters cannot replace the column {quote(taken[0])}.")
        of_agents: dict[str, object] = {name: operator.attrgetter(name) for name in agent_columns}
        if agent_columns and (state := society.traits.state):
            del of_agents["opinion"]
            of_agents[state] = functools.partial(_trait_of, name=state)
        self.collector = mesa.DataCollector(
            model_reporters={**{name: name for name in columns}, **model_reporters},
            agent_reporters={**of_agents, **agent_reporters},
        )
        if agent_reporters:
            _reporters.take_snapshots(self.collector)
        self._own_columns = columns
        self.film: Film[np.ndarray] = Film()  # of histograms, or under state of a sample
        self.first_bounds = math.inf, -math.inf  # of the state
        self._society, self._marks = society, (0, 0)

    def _marks_of_start(self, edits: int) -> tuple[int, int]:
        """Writing to a trait's row counts as no edit, so the rows have a checksum."""
        return edits, sum(zlib.crc32(array.data) for array in self._society.traits.arrays.values())

    def amend_start(self, model: mesa.Model, edits: int) -> None:
        """Take the first row again, if it is the only one and the start has been edited since."""
        is_awaited = self._marks == _AWAITED
        if (self.film.ticks == [0] or is_awaited) and self._marks_of_start(edits) != self._marks:
            _mesa.keep_rows(self.collector, [])
            self.film = Film()
            self.record(model, 0, edits)

    def record(self, model: mesa.Model, tick: int, edits: int) -> None:
        """Collect a row and a frame. `edits` counts the changes made from outside so far."""
        if self._society.lacks_state:
            self._marks = _AWAITED
            return
        if (state := self._society.state) is not None and not np.isfinite(state.sum()):
            name = self._society.traits.state
            raise InputError(f"By tick {tick:,}, the state {name} is no longer finite.")
        if tick == 0:
            self._marks = self._marks_of_start(edits)
            if state is not None:
                self.first_bounds = float(state.min()), float(state.max())
        try:
            self.collector.collect(model)
        except BaseException:
            self._mend_last_row()
            raise
        finally:
            opinions = self._society.opinions
            self.film.add(tick, census.histogram(opinions) if state is None else sample_of(state))

    def _mend_last_row(self) -> None:
        """It stays if it has our own columns, which come first, since the measures need those."""
        _reporters.complete_row(self.collector)
        if any(self.rows[name][-1:] == [None] for name in self._own_columns):
            _mesa.keep_rows(self.collector, list(range(len(self.rows["tick"]) - 1)))

    @property
    def rows(self) -> dict[str, list]:
        """By column."""
        return self.collector.model_vars

    def time_series(self, *names: str) -> list[list[float]]:
        """A time series: the ticks, and then these columns."""
        return [self.rows[name] for name in ("tick", *names)]

    def stationary_spread(self) -> float:
        return _time_series.stationary_mean(*self.time_series("spread"))

    def relaxation(self) -> _time_series.Relaxation:
        return _time_series.relaxation_time(*self.time_series("spread"))

    def thin(self) -> None:
        """For endless runs: once there are many rows, keep those that the film keeps."""
        if len(self.rows["tick"]) > 2 * MAX_FRAMES:
            filmed = set(self.film.ticks)
            kept = [row for row, tick in enumerate(self.rows["tick"]) if tick in filmed]
            _mesa.keep_rows(self.collector, kept)

    def save(self, packer: "Packer") -> tuple["Header", np.ndarray]:
        """The rows for a checkpoint's header, and the film's frames as an array."""
        film = {"ticks": self.film.ticks, "interval": self.film.interval}
        header = {**_mesa.save_rows(self.collector, packer), "film": film}
        header["first_bounds"] = self.first_bounds if self._society.traits.state else None
        return header, np.array(self.film.frames)

    def restore(
        self, header: "Header", frames: np.ndarray, edits: int, unpacker: "Unpacker"
    ) -> None:
        """Go on from what `save` has returned."""
        self._marks = self._marks_of_start(edits)
        self.first_bounds = tuple(header["first_bounds"] or self.first_bounds)  # type: ignore[assignment]
        _mesa.restore_rows(self.collector, header, unpacker)
        self.film = Film(frames=list(frames), **header["film"])


def _trait_of(agent: Influencer, name: str) -> object:
    return agent._roster.society.traits.column(name)[agent._index].tolist()
