"""Noticing that a `next_opinion` in Python writes to the model's arrays.

Compiled code notices every such write. Here the arrays must be compared before and after a call,
so that is done for the first calls and then ever more rarely.
"""

import contextlib
import warnings
import zlib
from collections.abc import Iterator

import mesa
import numpy as np

from swaynet.agents._actions import WRITES
from swaynet.society.society import Society

_LARGEST = 50_000_000  # bytes of an array that is still looked at


class SpotChecks:
    """Watches some of the calls of a `next_opinion` in Python."""

    def __init__(self, model: mesa.Model, society: Society) -> None:
        self._model, self._society = model, society
        self._n_calls, self._next_check = 0, 0.0

    def is_due(self) -> bool:
        """Ask before each call."""
        self._n_calls += 1
        return self._n_calls > self._next_check

    @contextlib.contextmanager
    def around(self, agent: object) -> Iterator[None]:
        self._next_check, before = 1.2 * self._n_calls - 1, self._checksums()
        yield
        if changed := before - self._checksums():
            name, _ = min(changed)
            self._next_check = np.inf
            cls = type(agent).__name__
            warnings.warn(f"{cls}.next_opinion writes to {name}: {WRITES}", stacklevel=1)

    def _checksums(self) -> set[tuple[str, int]]:
        traits = self._society.traits.arrays
        arrays = {f"model.{name}": value for name, value in vars(self._model).items()}
        arrays |= {f"the trait {name}": value for name, value in traits.items()}
        return {
            (name, zlib.crc32(value.tobytes()))
            for name, value in arrays.items()
            if isinstance(value, np.ndarray) and value.nbytes <= _LARGEST
        }
