"""A column of a table, or an attribute of a graph's links, whatever format it came from."""

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from swaynet.io.reading.cells import MISSING, number_or_nan, numbers_of

_SAMPLE = 5000


class Kinds(NamedTuple):
    """A column's few values, and which of them each row has."""

    names: list[str]
    codes: np.ndarray


class Column:
    """Its cells are worked out only if they are needed."""

    def __init__(
        self, texts: Callable[[], pa.ChunkedArray], numbers: Callable[[], np.ndarray] | None = None
    ) -> None:
        self.texts, self._numbers = texts, numbers

    @classmethod
    def of_numbers(cls, numbers: np.ndarray) -> Self:
        def texts() -> pa.ChunkedArray:
            cells = pa.array(numbers, from_pandas=True).cast(pa.string()).fill_null("")
            return pa.chunked_array([cells])

        return cls(texts, lambda: numbers)

    @classmethod
    def of_objects(cls, cells: Callable[[], Iterable[object]]) -> Self:
        def text(cell: object) -> str:
            is_absent = cell is None or cell is pd.NA or (isinstance(cell, float) and cell != cell)
            return "" if is_absent else str(cell).strip()

        return cls(
            lambda: pa.chunked_array([pa.array(map(text, cells()), pa.string())]),
            lambda: np.array([*map(number_or_nan, cells())], float),
        )

    @functools.cached_property
    def numbers(self) -> np.ndarray:
        """NaN where a cell holds no number."""
        return self._numbers() if self._numbers else numbers_of(self.texts())

    @functools.cached_property
    def is_blank(self) -> np.ndarray:
        """Or NA, or the like."""
        if not np.isnan(self.numbers).any():
            return np.zeros(len(self.numbers), np.bool_)
        return pc.is_in(pc.utf8_lower(self.texts()), pa.array(MISSING)).to_numpy()

    @property
    def may_be_ties(self) -> bool:
        """Some of its numbers are 0, and they do not just count the rows or the time."""
        values = self.numbers[~np.isnan(self.numbers)]
        is_counting = np.all(np.diff(values) >= 0) and len(values) > 2 and values[-1] > 1
        return bool(np.any(values == 0) and np.any(values != 0) and not is_counting)

    def kinds(self, at_most: int) -> Kinds | None:
        """None if it has more values than that."""
        texts = self.texts()
        if len(pc.unique(texts[:_SAMPLE])) > at_most:
            return None
        coded = texts.combine_chunks().dictionary_encode()
        if len(coded.dictionary) > at_most:
            return None
        # A column of whole numbers with gaps holds floats.
        names = pc.replace_substring_regex(coded.dictionary, r"^(\d+)\.0$", r"\1")
        return Kinds(names.to_pylist(), coded.indices.to_numpy())

    def only(self, rows: np.ndarray) -> "Column":
        """By a mask, or by their places."""
        pick = pc.filter if rows.dtype == np.bool_ else pc.take
        return Column(lambda: pick(self.texts(), rows), lambda: self.numbers[rows])
