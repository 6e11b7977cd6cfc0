"""Python's and NumPy's algorithms, written in the Python that a rule may use.

They are compiled as a rule's own helpers are, so one `find` serves lists of numbers, agents and
tuples alike. They also run as they stand, which is how the tests hold them against the originals.
"""

from collections.abc import Callable
from types import FunctionType
from typing import TypeVar

Result = TypeVar("Result")

# Their indices and whole numbers stay in range, so nothing is spent on checking that.
_TRUSTED = {f"{__name__}.{name}" for name in ("lists", "tables", "rows")}
# Where the standard library's own function is plain enough, we compile that very function.
_ALL = {*_TRUSTED, f"{__name__}.numbers", f"{__name__}.draws", "heapq", "random"}


def is_runtime(function: FunctionType) -> bool:
    return function.__module__ in _ALL


def is_trusted(function: FunctionType) -> bool:
    return function.__module__ in _TRUSTED


def in_python(function: Callable[..., Result], *arguments: object) -> Result:
    """Leaves a rare case to Python itself."""
    return function(*arguments)


def set_length(numbers: list[int], length: int) -> None:
    """In one step. Compiled, it leaves the new items with any value."""
    numbers[length:] = []
    numbers += [0] * (length - len(numbers))
