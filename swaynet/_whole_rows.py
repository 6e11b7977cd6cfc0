"""An agent's row of a trait of whole numbers, which notices when a fraction is lost in it."""

import contextlib
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np

from swaynet._errors import InputError

ADVICE = "For fractions, start it from floats."

_is_strict = ContextVar("is_strict", default=False)


class LostFraction(InputError):
    """A fraction was stored in a trait of whole numbers, under `refusing_fractions`."""


class WholeRow(np.ndarray):
    """NumPy stores `row[0] += 0.5` as 0, in silence. In all else this is a plain array."""

    trait = ""  # a copy has none, and is not watched

    def __array_finalize__(self, source: object) -> None:
        if self.base is not None and isinstance(source, WholeRow):
            self.trait = source.trait

    def fill(self, value: Any) -> None:
        self[...] = value

    def __setitem__(self, index: Any, value: Any) -> None:
        if self.trait and type(value) is not int and _has_fraction(value):
            _report_lost_fraction(self.trait)
        super().__setitem__(index, value)

    def __array_wrap__(  # type: ignore[override]
        self, result: np.ndarray, context: object = None, return_scalar: bool = False
    ) -> object:
        plain = result.view(np.ndarray)
        return plain[()] if return_scalar else plain

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))


def watched(row: np.ndarray, trait: str) -> WholeRow:
    """A view of the row that warns, in the trait's name, when it drops a fraction."""
    view = row.view(WholeRow)
    view.trait = trait
    return view


def _has_fraction(value: object) -> bool:
    if isinstance(value, np.integer):
        return False
    numbers = np.asarray(value)
    return numbers.dtype.kind == "f" and bool(np.any(numbers != np.trunc(numbers)))


def _report_lost_fraction(trait: str) -> None:
    message = f"The trait {trait} holds whole numbers, so it drops the fraction given. {ADVICE}"
    if _is_strict.get():
        raise LostFraction(message)
    warnings.warn(message, stacklevel=3)


@contextlib.contextmanager
def refusing_fractions() -> Iterator[None]:
    """Meanwhile a lost fraction is an error. Else it is a warning, as some programs rely on it."""
    token = _is_strict.set(True)
    try:
        yield
    finally:
        _is_strict.reset(token)
