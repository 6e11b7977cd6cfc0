"""A deep copy that shares no data with its original.

`copy.deepcopy` leaves a function as it is, so a copy's lambda would still work on the original.
It also turns a view of an array into an array of its own. Here both follow the copy.
"""

import copyreg
import types
import weakref
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from swaynet._array_views import is_array, owner_of, window_of
from swaynet._code import contents_of

Value = TypeVar("Value")
Memo = dict[int, Any]  # as `copy.deepcopy` keeps it: the copy of each object, by that object's id

_UNCHANGING = frozenset({type(None), bool, int, float, complex, str, bytes, range})
_NO_DATA = (type, types.ModuleType, types.CodeType, property, weakref.ref)


class Copier:
    """Makes the copy. Objects for which `is_shared` holds are left as they are."""

    def __init__(
        self, memo: Memo | None = None, is_shared: Callable[[object], bool] = lambda value: False
    ) -> None:
        self._memo, self._is_shared = {} if memo is None else memo, is_shared
        self._originals = self._memo.setdefault(id(self._memo), [])  # so that no id is used again
        self.uncopied: list[object] = []  # such as an open file, which both now share

    def copy(self, value: Value) -> Value:
        """The value's copy, which is the same one each time that the value is met."""
        if type(value) in _UNCHANGING:
            return value
        if id(value) in self._memo:
            return self._memo[id(value)]
        if isinstance(value, _NO_DATA) or self._is_shared(value):
            return value
        return self._note_first(value, self._duplicate(value))

    def _note_first(self, value: object, duplicate: Value) -> Value:
        """If the value's own parts lead back to it, an earlier copy has been made on the way."""
        self._originals.append(value)
        return self._memo.setdefault(id(value), duplicate)

    def _duplicate(self, value: Any) -> Any:
        """A first copy, made in the way that suits the value's type."""
        kind = type(value)
        if kind is tuple:
            return tuple(map(self.copy, value))
        if kind is list:
            return self._filled(value, [], items=value)
        if kind is dict:
            return self._filled(value, {}, pairs=value.items())
        if kind is types.FunctionType:
            return self._function(value)
        if kind is types.MethodType:
            return types.MethodType(self.copy(value.__func__), self.copy(value.__self__))
        if is_array(value) and (owner := owner_of(value)) is not value:
            return window_of(value).onto(self.copy(owner))
        if hasattr(kind, "cache_info") and getattr(value.__wrapped__, "__closure__", None):
            self.uncopied.append(value)  # what `functools.cache` has kept cannot be read
        if hasattr(kind, "__deepcopy__"):
            return value.__deepcopy__(self._memo)
        try:
            recipe = copyreg.dispatch_table.get(kind, _recipe_of)(value)
        except TypeError:
            self.uncopied.append(value)
            return value
        return self.by_recipe(value, recipe)

    def by_recipe(self, value: Value, recipe: str | tuple[Any, ...]) -> Value:
        """Follow what `__reduce_ex__` has returned for it."""
        if isinstance(recipe, str):  # the name of a global
            return value
        make, arguments, *rest = recipe
        return self._filled(value, make(*map(self.copy, arguments)), *rest[:3])

    def _filled(
        self,
        value: object,
        blank: Any,
        state: object = None,
        items: Iterable[object] | None = None,
        pairs: Iterable[tuple[object, object]] | None = None,
    ) -> Any:
        """Fill `blank` with copies of the value's state, items and pairs."""
        self._memo[id(value)] = blank  # first, since its parts may lead back to it
        self._originals.append(value)
        if state is not None:
            _set_state(blank, self.copy(state))
        for item in items or ():
            blank.append(self.copy(item))
        for key, item in pairs or ():
            blank[self.copy(key)] = self.copy(item)
        return blank

    def _function(self, function: types.FunctionType) -> types.FunctionType:
        """A function with the same code, but with copies of its closure and its defaults."""
        cells = function.__closure__ or ()
        if not (cells or function.__defaults__ or function.__kwdefaults__):
            return function
        # Functions from one scope have their cells in common, and so will their copies.
        unseen = [cell for cell in cells if id(cell) not in self._memo]
        closure = tuple(self._note_first(cell, types.CellType()) for cell in cells)
        duplicate = types.FunctionType(function.__code__, function.__globals__, closure=closure)
        self._note_first(function, duplicate)
        for name in ("__name__", "__qualname__", "__module__", "__doc__", "__annotations__"):
            setattr(duplicate, name, getattr(function, name))
        for name in ("__defaults__", "__kwdefaults__", "__dict__"):
            setattr(duplicate, name, self.copy(getattr(function, name)))
        for cell in unseen:
            for content in contents_of(cell):
                self._memo[id(cell)].cell_contents = self.copy(content)
        return duplicate


def _recipe_of(value: object) -> str | tuple[Any, ...]:
    return value.__reduce_ex__(4)


def _set_state(blank: Any, state: Any) -> None:
    """As pickle does it."""
    if hasattr(blank, "__setstate__"):
        blank.__setstate__(state)
        return
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    if attributes:
        vars(blank).update(attributes)
    for name, value in slots.items():
        setattr(blank, name, value)
