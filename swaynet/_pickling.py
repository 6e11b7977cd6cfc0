"""Pickling with cloudpickle, for lambdas and for classes that are defined inside a function.

cloudpickle loads a class that it has met before into that very class, and replaces its methods.
So two threads would share one class, and loading would change the user's own. Each way of loading
here avoids that. They use two of cloudpickle's names which its stored pickles hold, and which
therefore stay.
"""

import contextlib
import functools
import inspect
import io
import operator
import pickle
import sys
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, SupportsIndex

import cloudpickle
import numpy as np

from swaynet._array_views import Window, is_array, owner_of, window_of

Recipe = str | tuple[Any, ...]  # what `__reduce_ex__` returns

_classes_from_here: weakref.WeakSet[type] = weakref.WeakSet()
_is_taking_apart = ContextVar("is_taking_apart", default=False)


def recipe_for(value: object, protocol: SupportsIndex) -> Recipe:
    """For a `__reduce_ex__` with which plain pickle keeps lambdas, local classes and views.

    Where there are none it is the usual one, so that what is pickled beside it stays tied to it.
    """
    if not is_pickled_whole(value):
        return object.__reduce_ex__(value, protocol)
    stream = io.BytesIO()
    with taking_apart():
        _WholePickler(stream, protocol=4).dump(value)
    return loads_whole, (stream.getvalue(),)


def is_pickled_whole(value: object) -> bool:
    """Whether plain pickle would refuse some of its code, or cut a view from its array."""
    if _is_taking_apart.get():
        return False
    trial = _TrialPickler()
    try:
        with taking_apart():
            trial.dump(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return True
    return any(len(arrays) > 1 for arrays in trial.arrays_by_owner.values())


@contextlib.contextmanager
def taking_apart() -> Iterator[None]:
    """Meanwhile `recipe_for` gives the usual recipe."""
    token = _is_taking_apart.set(True)
    try:
        yield
    finally:
        _is_taking_apart.reset(token)


def loads_whole(content: bytes) -> object:
    """Pickles name this function. A class that was pickled in this process is left as it is."""
    return _SparingUnpickler(io.BytesIO(content)).load()


def loads_apart(content: bytes) -> Any:
    """Like `cloudpickle.loads`, but each call makes its own classes of those that came by value."""
    return _SeparatingUnpickler(io.BytesIO(content)).load()


class _TrialPickler(pickle.Pickler):
    """Writes nothing, and passes over the numbers."""

    def __init__(self) -> None:
        super().__init__(self)
        self.arrays_by_owner: defaultdict[int, list[np.ndarray]] = defaultdict(list)

    def write(self, content: bytes) -> None:
        pass

    def reducer_override(self, value: object) -> Any:
        if is_array(value) and not value.dtype.hasobject:
            self.arrays_by_owner[id(owner_of(value))].append(value)
            return tuple, ()
        if hasattr(type(value), "_numba_type_"):  # the engine's records, which renew their views
            return tuple, ()
        return NotImplemented


class _WholePickler(cloudpickle.Pickler):
    """Code goes by name where pickle could find it again, and else by value. Views stay views."""

    def reducer_override(self, value: object) -> object:
        if is_array(value) and (owner := owner_of(value)) is not value:
            return Window.onto, (window_of(value), owner)
        if (inspect.isclass(value) or inspect.isfunction(value)) and _can_be_found(value):
            return NotImplemented
        if inspect.isclass(value):
            _classes_from_here.add(value)
        return super().reducer_override(value)


def _can_be_found(code: type | Callable[..., object]) -> bool:
    """Whether importing its module and looking up its name gives this very object."""
    with contextlib.suppress(KeyError, AttributeError):
        return operator.attrgetter(code.__qualname__)(sys.modules[code.__module__]) is code
    return False


class _SparingUnpickler(pickle.Unpickler):
    """Leaves the methods of a class that this process has pickled as they are."""

    def find_class(self, module: str, name: str) -> object:
        found = super().find_class(module, name)
        if module.startswith("cloudpickle") and name == "_class_setstate":
            return functools.partial(_fill_if_new, found)
        return found


def _fill_if_new(fill: Callable[[type, object], object], cls: type, state: object) -> None:
    if cls not in _classes_from_here:
        fill(cls, state)
        _classes_from_here.add(cls)


class _SeparatingUnpickler(pickle.Unpickler):
    """Makes a new class for each that came by value, even if it has met that class before."""

    def find_class(self, module: str, name: str) -> object:
        found = super().find_class(module, name)
        if module.startswith("cloudpickle") and name.startswith("_make_skeleton_"):
            return functools.partial(_make_untracked, found)
        return found


def _make_untracked(make: Callable[..., type], *arguments: object) -> type:
    """Make a class without the id by which cloudpickle would find an earlier one."""
    given = inspect.signature(make).bind(*arguments).arguments
    return make(**given | {"class_tracker_id": None})
