"""For attributes that are newer than some users' subclasses."""

from collections.abc import Callable
from typing import Generic, TypeVar

Owner = TypeVar("Owner")
Result = TypeVar("Result")


class yielding(Generic[Owner, Result]):
    """A read-only property that gives way if the user sets an attribute of that name."""

    def __init__(self, read: Callable[[Owner], Result]) -> None:
        self._read, self.__doc__ = read, read.__doc__

    def __get__(self, owner: Owner, cls: type | None = None) -> Result:
        return property(self._read) if owner is None else self._read(owner)  # type: ignore[return-value]
