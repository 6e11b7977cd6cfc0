"""Looking into functions."""

import contextlib
import functools
import inspect
from types import CellType, CodeType


def contents_of(cell: CellType) -> list[object]:
    """What a closure's cell holds, as a list, since it may be empty."""
    with contextlib.suppress(ValueError):
        return [cell.cell_contents]
    return []


@functools.lru_cache(maxsize=4096)
def names_in(code: CodeType) -> frozenset[str]:
    """The globals and attributes that it names, with those of its lambdas and comprehensions."""
    return frozenset(code.co_names).union(*map(names_in, filter(inspect.iscode, code.co_consts)))
