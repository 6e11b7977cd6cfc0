"""What has been seen of a run: the collected rows, and the film of its opinions."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import mesa
import numpy as np

from swaynet._errors import InputError, quote
from swaynet.engine import census
from swaynet.engine.jit.structs import Floats
from swaynet.model import _measures, _mesa
from swaynet.model._film import MAX_FRAMES, Film

if TYPE_CHECKING:
    from swaynet.model._checkpoint import Header

COLUMNS = ("tick", "spread", "mean_opinion", "acceptance_rate", "n_clusters", "leap_used")
MINORITY_COLUMNS = ("minority_mean_opinion", "minority_in_degree")
AGENT_COLUMNS = ("node", "kind", "opinion", "in_degree")

Reporters = Mapping[str, object]  # in any of Mesa's forms


class History:
    def __init__(
        self,
        columns: tuple[str, ...],
        agent_columns: tuple[str, ...],
        model_reporters: Reporters,
        agent_reporters: Reporters,
    ) -> None:
        if taken := [name for name in model_reporters if name in columns]:
            raise InputError(f"model_reporters cannot replace the column {quote(taken[0])}.")
        self.collector = mesa.DataCollector(
            model_reporters={**{name: name for name in columns}, **model_reporters},
            agent_reporters={**{name: name for name in agent_columns}, **agent_reporters},
        )
        self.film: Film[np.ndarray] = Film()
        self._edits = 0

    def amend_start(self, model: mesa.Model, opinions: Floats, edits: int) -> None:
        """Take the first row again, if it is the only one and the start has been edited since."""
        if edits != self._edits and self.film.ticks == [0]:
            _mesa.keep_rows(self.collector, [])
            self.film = Film()
            self.record(model, 0, opinions, edits)

    def record(self, model: mesa.Model, tick: int, opinions: Floats, edits: int) -> None:
        self._edits = edits
        self.collector.collect(model)
        self.film.add(tick, census.histogram(opinions))

    @property
    def rows(self) -> dict[str, list]:
        """By column."""
        return self.collector.model_vars

    def course(self, *names: str) -> list[list[float]]:
        """The ticks, and then these columns."""
        return [self.rows[name] for name in ("tick", *names)]

    def stationary_spread(self) -> float:
        return _measures.stationary_mean(*self.course("spread"))

    def relaxation(self) -> _measures.Relaxation:
        return _measures.relaxation_time(*self.course("spread"))

    def thin(self) -> None:
        """For endless runs: once there are many rows, keep those that the film keeps."""
        if len(self.rows["tick"]) > 2 * MAX_FRAMES:
            filmed = set(self.film.ticks)
            kept = [row for row, tick in enumerate(self.rows["tick"]) if tick in filmed]
            _mesa.keep_rows(self.collector, kept)

    def save(self) -> tuple["Header", np.ndarray]:
        film = {"ticks": self.film.ticks, "interval": self.film.interval}
        return {**_mesa.save_rows(self.collector), "film": film}, np.array(self.film.frames)

    def restore(self, header: "Header", frames: np.ndarray, edits: int) -> None:
        self._edits = edits
        _mesa.restore_rows(self.collector, header)
        self.film = Film(frames=list(frames), **header["film"])
