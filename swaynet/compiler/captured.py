"""The values that a function captures from its class, its module or the host's environment.

A constant is frozen into the code, and a change has it compiled again. Arrays, lists of numbers
and the environment's numbers are *inputs* instead: the code finds them in a table, and arrays stay
in place.
"""

import ctypes
import dataclasses
import enum
import inspect
import random
from collections.abc import Callable, Collection, Hashable, Iterable, Set
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from llvmlite import ir

from swaynet._definitions import MISSING
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    Kind,
    PythonType,
    array_of,
    as_python_kind,
    common,
    dtype_of,
    is_array,
    is_whole,
    kind_for,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import tables
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.values import Value

LONGEST_TUPLE = 32  # a longer one of numbers is read as a list is
MOST_ITEMS = 1000  # of anything else, each of which is compiled on its own
_WORD = ir.IntType(64)
_WORDS_PER_INPUT = 16  # an array's address, shape and strides
_slots: dict[str, int] = {}

Look = Callable[[Any], object]  # it is given the host's environment, whatever that is


@dataclasses.dataclass(eq=False)
class Source:
    """The way to a value. `form` is all that the compiled code assumes of it."""

    name: str
    look: Look
    is_of_environment: bool
    value: object = None  # as it was when the rule was compiled
    form: object = None
    is_input: bool = False
    is_fixed: bool = False  # it cannot change, so nobody need look again
    words: np.ndarray = dataclasses.field(
        default_factory=lambda: np.zeros(_WORDS_PER_INPUT, np.int64)
    )
    held: object = None  # keeps alive what `words` points to

    def still_holds(self, environment: object) -> bool:
        try:
            value = self.look(environment)
            if isinstance(self.form, _Identity):  # the usual case, and asked before every step
                return self.form.is_of(value)
            return form_of(value, self.is_of_environment) == self.form
        except (AttributeError, LookupError, TypeError):
            return False

    @property
    def slot(self) -> slice:
        """Where an input of the environment is, in words from `Foreign.captured_address` on."""
        start = _WORDS_PER_INPUT * _slots.setdefault(self.name, len(_slots))
        return slice(start, start + _WORDS_PER_INPUT)

    def write(self, environment: object, words: np.ndarray, before: object) -> object:
        """Put an input into its words. Returns what must be kept alive, and passed in next time."""
        value = self.look(environment)
        if isinstance(value, list | tuple):
            value = np.array(value, dtype_of(item_kind(value)))
            if isinstance(before, np.ndarray) and before.base is None and _are_same(before, value):
                value = before
        if isinstance(value, np.ndarray):
            found = value.ctypes.data, *value.shape, *value.strides
            words[: len(found)] = found
        else:
            words.view(np.float64 if isinstance(value, float | np.floating) else np.int64)[0] = (
                value  # type: ignore[assignment]
            )
        return value


def _are_same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.dtype == other.dtype and one.tobytes() == other.tobytes()


def _kind_of_type(cls: type) -> Kind | None:
    if issubclass(cls, np.generic):
        return kind_for(np.dtype(cls)) if np.dtype(cls).char in "?bBhHiIlLqQfd" else None
    pairs = (bool, BOOL), (int, INT), (float, FLOAT)
    return next((kind for base, kind in pairs if issubclass(cls, base)), None)


def _fits_a_word(number: object) -> bool:
    return not isinstance(number, int | np.uint64) or -(2**63) <= int(number) < 2**63


def _number_kind(value: object) -> Kind | None:
    return _kind_of_type(type(value)) if _fits_a_word(value) else None


def item_kind(items: Collection[object]) -> Kind | None:
    """If they are all numbers. They count as Python's unless all are of one type of NumPy's."""
    kinds = set(map(_kind_of_type, set(map(type, items))))
    if None in kinds or not all(_fits_a_word(end(items, default=0)) for end in (min, max)):  # type: ignore[type-var]
        return None
    return kinds.pop() if len(kinds) == 1 else common(map(as_python_kind, kinds or [INT]))


def _is_number_list(value: object) -> bool:
    is_long = type(value) is tuple and len(value) > LONGEST_TUPLE
    return (is_long or isinstance(value, list | Set)) and item_kind(value) is not None  # type: ignore[arg-type]


def form_of(value: object, is_of_environment: bool) -> object:
    """All that compiled code takes for granted about a value. If it changes, the code is stale."""
    if is_of_environment and _number_kind(value):
        return type(value), "a number"
    if isinstance(value, str | int | float | complex | np.generic | None):
        return type(value), repr(value)
    if isinstance(value, np.ndarray):
        return type(value), value.dtype, value.ndim, value.flags.writeable, value.flags.aligned
    if _is_number_list(value):
        return type(value), item_kind(value), "numbers"  # type: ignore[arg-type]
    if isinstance(value, list | tuple | Set):
        return type(value), len(value)
    if isinstance(value, dict) or has_fields(value):
        return type(value)
    return _Identity(value)


class _Identity:
    """Stands for this very object, and for a function only while its code stays the same."""

    def __init__(self, value: object) -> None:
        self._value, self._code = value, getattr(value, "__code__", None)

    def is_of(self, value: object) -> bool:
        return value is self._value and (self._code is None or value.__code__ is self._code)  # type: ignore[attr-defined]


def has_fields(value: object) -> bool:
    is_record = dataclasses.is_dataclass(value) and not inspect.isclass(value)
    return is_record or isinstance(value, SimpleNamespace | np.finfo | np.iinfo)


# Reading


def fixed(e: Emitter, value: object, name: str = "") -> Value:
    return read(e, e.translation.fixed(name or getattr(value, "__name__", repr(value)), value))


def read(e: Emitter, source: Source, environment: Value | None = None) -> Value:
    """For a source of the environment, give the foreign value that stands for that."""
    value, holder = source.value, environment or e.constant(None)
    if value is MISSING:
        raise Refusal(f"{source.name} is not defined.", may_pass=source.is_of_environment)
    if (kind := _number_kind(value)) and source.is_of_environment:
        return _input(e, source, holder, kind)
    if constant := _constant(e, value):
        return constant
    if type(value) is np.ndarray and _is_usable(value):
        return _input(e, source, holder, array_of(value.dtype, value.ndim, value.flags.writeable))
    if isinstance(value, list | tuple | Set):
        return _container(e, source, holder)
    if _is_unseeded(value):
        raise Refusal(f"those random numbers would not follow the seed.{e.host.advice.on_random}")
    is_code = callable(value) or isinstance(value, ModuleType | enum.Enum | np.dtype)
    if is_code or isinstance(value, dict) or has_fields(value) or value is Ellipsis:
        return e.wrap(holder, PythonType.CAPTURED, source)
    once_ran = isinstance(value, bytes | np.ndarray | np.generic)
    raise Refusal(
        f"{source.name} is of the type {type(value).__name__}. From outside, a rule can read "
        "numbers, text, arrays, and lists, tuples, sets, dictionaries or dataclasses of those.",
        may_pass=source.is_of_environment and not once_ran,
        once_ran=once_ran,
    )


def _constant(e: Emitter, value: object) -> Value | None:
    """A number, text or a slice is frozen into the code."""
    if kind := _number_kind(value):
        number = e.constant({BOOL: bool, INT: int, FLOAT: float}[as_python_kind(kind)](value))
        return e.cast(number, kind) if isinstance(value, np.generic) else number
    if isinstance(value, str | None):
        return e.constant(value and str.__str__(value))
    if isinstance(value, complex):
        return e.make(COMPLEX, lambda: e.context.get_constant_generic(e.builder, COMPLEX, value))
    if isinstance(value, slice):
        bounds = value.start, value.stop, value.step
        return e.wrap(e.pack([fixed(e, bound) for bound in bounds]), PythonType.SLICE)
    return None


def read_part(e: Emitter, whole: Value, suffix: str, look: Callable[..., object]) -> Value:
    """An attribute or item of something that is CAPTURED."""
    return read(e, e.translation.source_within(whole.kind.detail, suffix, look), e.unwrap(whole))


def _is_usable(array: np.ndarray) -> bool:
    has_type = array.dtype.char in "?bBhHiIlLqQfdFD" and array.dtype.isnative
    return has_type and array.flags.aligned and 0 < array.ndim < _WORDS_PER_INPUT // 2


def _is_unseeded(value: object) -> bool:
    generators = random.Random, np.random.RandomState, np.random.Generator
    is_bound = isinstance(getattr(value, "__self__", None), generators)
    is_numpys = callable(value) and str(getattr(value, "__module__", "")).startswith("numpy.random")
    return is_bound or is_numpys or isinstance(value, generators)


def _container(e: Emitter, source: Source, holder: Value) -> Value:
    """A captured list, tuple or set."""
    value: list | tuple | Set = source.value  # type: ignore[assignment]
    python_type = PythonType.TUPLE if isinstance(value, tuple) else PythonType.CAPTURED_LIST
    if _is_number_list(value) and isinstance(value, Set):
        return e.wrap(table_of(e, source, holder), PythonType.CAPTURED_SET)
    if _is_number_list(value):
        item = item_kind(value)
        return e.wrap(_input(e, source, holder, array_of(dtype_of(item), 1)), python_type, item)
    if len(value) > MOST_ITEMS:
        raise Refusal(f"{source.name} has over {MOST_ITEMS:,} items. Make it an array.")
    parts = [
        read(e, e.translation.source_within(source, f"[{k}]", partial(_item_at, k)), holder)
        for k in range(len(value))
    ]
    if isinstance(value, tuple):
        return e.pack(parts, type(value) if hasattr(value, "_fields") else None)
    return e.wrap(e.pack(parts), PythonType.CAPTURED_SET if isinstance(value, Set) else python_type)


def _item_at(place: int, whole: object) -> object:
    return [*whole][place] if isinstance(whole, Iterable) else MISSING


def table_of(e: Emitter, source: Source, holder: Value) -> Value:
    """For a set of numbers, or a dictionary whose keys are."""
    whole = e.wrap(holder, PythonType.CAPTURED, source)
    keys, slots = read_part(e, whole, ".keys()", list), read_part(e, whole, "'s slots", _slots_of)
    return e.pack([keys, e.wrap(slots, PythonType.CAPTURED_LIST, INT)], tables.Table)


def _slots_of(keys: Collection[Hashable]) -> np.ndarray:
    """Where CPython has filed each key. Only its memory tells, as `setobject.h` lays it out."""
    held = keys if isinstance(keys, set | frozenset) else set(keys)
    filled, _, mask, address = (ctypes.c_ssize_t * 4).from_address(id(held) + object.__basicsize__)
    pointers, hashes = (
        np.array((ctypes.c_ssize_t * (2 * mask + 2)).from_address(address)).reshape(-1, 2).T
    )
    slots = np.where(pointers == 0, tables.EMPTY, tables.REMOVED)
    places = dict(zip(keys, range(len(held)), strict=True))
    slots[(pointers != 0) & (hashes != -1)] = list(map(places.get, held))
    return np.concatenate([[filled, 0], slots])


def _input(e: Emitter, source: Source, environment: Value, kind: Kind) -> Value:
    """A number or an array that is read as the code runs, so it can change without compiling."""
    source.is_input = True
    if source.is_fixed and source.held is None:
        source.held = source.write(None, source.words, None)
    if source.is_of_environment:
        start, first = environment.kind.foreign.captured_address(e, environment), source.slot.start
    else:
        start, first = e.constant(source.words.ctypes.data), 0

    def word(place: int, of: Kind = INT) -> Value:
        def write() -> ir.Value:
            words = e.builder.inttoptr(start.code, e.context.get_value_type(of).as_pointer())
            return e.builder.load(e.builder.gep(words, [_WORD(first + place)]))

        return e.make(of, write)

    if not is_array(kind):
        return e.cast(word(0, INT if is_whole(kind) else FLOAT), kind)
    data, *sizes = map(word, range(1 + 2 * kind.ndim))
    return memory.at_address(e, kind, data, sizes[: kind.ndim], sizes[kind.ndim :])
