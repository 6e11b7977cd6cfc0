"""What a rule reads from its class, its module or the model, and how compiled code gets it.

A constant is frozen into the code, and a change compiles the class again. Arrays, lists of numbers
and the model's numbers are *inputs* instead: the code finds them in a table, and arrays stay
in place.
"""

import dataclasses
import enum
import inspect
import random
from collections.abc import Callable, Iterable, Set
from functools import partial
from types import ModuleType, SimpleNamespace

import mesa
import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.np import arrayobj

from swaynet.agents._classes import MISSING
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import BOOL, COMPLEX, FLOAT, INT, Kind, common
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.views import state_of
from swaynet.engine.jit.functions import cached_inline

LONGEST_TUPLE = 32  # a longer one of numbers is read as a list is
MOST_ITEMS = 1000  # of anything else, each of which is compiled on its own
_WORD = ir.IntType(64)
_WORDS_PER_INPUT = 16  # an array's address, shape and strides
_slots: dict[str, int] = {}

Look = Callable[[mesa.Model], object]


@dataclasses.dataclass(eq=False)
class Source:
    """The way to a value. `form` is all that the compiled code assumes of it."""

    name: str
    look: Look
    is_of_model: bool
    value: object = None  # as it was when the rule was compiled
    form: object = None
    is_input: bool = False
    words: np.ndarray = dataclasses.field(
        default_factory=lambda: np.zeros(_WORDS_PER_INPUT, np.int64)
    )
    held: object = None  # keeps alive what `words` points to

    def still_holds(self, model: mesa.Model) -> bool:
        try:
            value = self.look(model)
            if isinstance(self.form, _Identity):  # the usual case, and asked before every step
                return self.form.is_of(value)
            return form_of(value, self.is_of_model) == self.form
        except (AttributeError, LookupError, TypeError):
            return False

    @property
    def slot(self) -> slice:
        """Where an input of the model is in `code.inputs`."""
        start = _WORDS_PER_INPUT * _slots.setdefault(self.name, len(_slots))
        return slice(start, start + _WORDS_PER_INPUT)

    def write(self, model: mesa.Model, words: np.ndarray, before: object) -> object:
        """Put an input into its words. Returns what must be kept alive, and passed in next time."""
        value = self.look(model)
        if isinstance(value, list | tuple | Set):
            value = np.array(list(value), _DTYPES[_item_kind(value)])
            if isinstance(before, np.ndarray) and before.base is None and _are_same(before, value):
                value = before
        if isinstance(value, np.ndarray):
            found = value.ctypes.data, *value.shape, *value.strides
            words[: len(found)] = found
        else:
            words.view(np.float64 if isinstance(value, float) else np.int64)[0] = value  # type: ignore[assignment]
        return value


_DTYPES: dict[Kind | None, type] = {BOOL: np.bool_, INT: np.int64, FLOAT: np.float64}


def _are_same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.dtype == other.dtype and one.tobytes() == other.tobytes()


def _number_kind(value: object) -> Kind | None:
    if isinstance(value, bool | np.bool_):
        return BOOL
    if isinstance(value, int | np.int64):
        return INT if -(2**63) <= value < 2**63 else None
    return FLOAT if isinstance(value, float) else None


def _item_kind(items: list | tuple | Set) -> Kind | None:
    kinds = set(map(_number_kind, items))
    return None if None in kinds else common(kinds) if kinds else INT


def _is_number_list(value: object) -> bool:
    is_long = type(value) is tuple and len(value) > LONGEST_TUPLE
    return (is_long or isinstance(value, list | Set)) and _item_kind(value) is not None  # type: ignore[arg-type]


def form_of(value: object, is_of_model: bool) -> object:
    if is_of_model and _number_kind(value):
        return type(value), _number_kind(value)
    if isinstance(value, str | int | float | complex | np.generic | None):
        return type(value), repr(value)
    if isinstance(value, np.ndarray):
        return type(value), value.dtype, value.ndim, value.flags.writeable, value.flags.aligned
    if _is_number_list(value):
        return type(value), _item_kind(value), "numbers"  # type: ignore[arg-type]
    if isinstance(value, list | tuple | Set):
        return type(value), len(value)
    if isinstance(value, dict) or has_fields(value):
        return type(value)
    return _Identity(value)


class _Identity:
    def __init__(self, value: object) -> None:
        self._value, self._code = value, getattr(value, "__code__", None)

    def is_of(self, value: object) -> bool:
        return value is self._value and (self._code is None or value.__code__ is self._code)  # type: ignore[attr-defined]


def has_fields(value: object) -> bool:
    is_record = dataclasses.is_dataclass(value) and not inspect.isclass(value)
    return is_record or isinstance(value, SimpleNamespace | np.finfo | np.iinfo)


# Reading


def read(e: Emitter, source: Source, model: Value | None = None) -> Value:
    """`model` is needed for what comes from the model."""
    value, holder = source.value, model or e.constant(None)
    if value is MISSING:
        raise Refusal(f"{source.name} is not defined.", may_pass=source.is_of_model)
    e.translation.uses_numpy |= isinstance(value, np.generic)
    if (kind := _number_kind(value)) and source.is_of_model:
        return _input(e, source, holder, kind)
    if kind or isinstance(value, str | None):
        return e.constant(_as_plain(value))
    if type(value) is complex:
        return e.make(COMPLEX, lambda: e.context.get_constant_generic(e.builder, COMPLEX, value))
    if isinstance(value, np.integer | np.float32):
        return e.cast(e.constant(value.item()), from_dtype(value.dtype))
    if type(value) is np.ndarray and _is_usable(value):
        kind = types.Array(
            from_dtype(value.dtype), value.ndim, "A", readonly=not value.flags.writeable
        )
        return _input(e, source, holder, kind)
    if isinstance(value, list | tuple | Set):
        return _container(e, source, holder)
    if _is_unseeded(value):
        raise Refusal(
            "those random numbers would not follow the seed. Use self.random or self.rng."
        )
    is_code = callable(value) or isinstance(value, ModuleType | enum.Enum | np.dtype)
    if is_code or isinstance(value, dict) or has_fields(value) or value is Ellipsis:
        return e.wrap(holder, "outside", source)
    raise Refusal(
        f"{source.name} is of the type {type(value).__name__}. From outside, a rule can read "
        "numbers, text, arrays, and lists, tuples, sets, dictionaries or dataclasses of those.",
        may_pass=source.is_of_model,
    )


def read_part(e: Emitter, whole: Value, suffix: str, look: Callable[[object], object]) -> Value:
    """An attribute or item of something that is "outside"."""
    return read(e, e.translation.source_within(whole.kind.detail, suffix, look), e.unwrap(whole))


def _as_plain(value: object) -> bool | int | float | str | None:
    kinds = {BOOL: bool, INT: int, FLOAT: float}
    return None if value is None else kinds.get(_number_kind(value), str.__str__)(value)


def _is_usable(array: np.ndarray) -> bool:
    has_type = array.dtype.kind in "biuf" and array.dtype.isnative and array.dtype.char not in "eg"
    return has_type and array.flags.aligned and 0 < array.ndim < _WORDS_PER_INPUT // 2


def _is_unseeded(value: object) -> bool:
    generators = random.Random, np.random.RandomState, np.random.Generator
    is_bound = isinstance(getattr(value, "__self__", None), generators)
    is_numpys = callable(value) and str(getattr(value, "__module__", "")).startswith("numpy.random")
    return is_bound or is_numpys or isinstance(value, generators)


def _container(e: Emitter, source: Source, holder: Value) -> Value:
    value: list | tuple | Set = source.value  # type: ignore[assignment]
    role = (
        "outside set"
        if isinstance(value, Set)
        else "outside list"
        if isinstance(value, list)
        else "tuple"
    )
    if _is_number_list(value):
        e.translation.uses_numpy |= any(isinstance(item, np.generic) for item in value)
        return e.wrap(_input(e, source, holder, types.Array(_item_kind(value), 1, "A")), role)
    if len(value) > MOST_ITEMS:
        raise Refusal(f"{source.name} has over {MOST_ITEMS:,} items. Make it an array.")
    parts = [
        read(e, e.translation.source_within(source, f"[{k}]", partial(_item_at, k)), holder)
        for k in range(len(value))
    ]
    if isinstance(value, tuple):
        return e.pack(parts, type(value) if hasattr(value, "_fields") else None)
    return e.wrap(e.pack(parts), role)


@cached_inline
def _table_of(model: object) -> np.ndarray:
    return state_of(model).code.inputs


def _input(e: Emitter, source: Source, model: Value, kind: Kind) -> Value:
    source.is_input = True
    table = e.call(_table_of, model) if source.is_of_model else None

    def word(place: int, of: ir.Type = _WORD) -> ir.Value:
        if table is None:
            start = _WORD(source.words.ctypes.data).inttoptr(_WORD.as_pointer())
        else:
            data = e.context.make_array(table.kind)(e.context, e.builder, table.code).data
            start = e.builder.gep(data, [_WORD(source.slot.start)])
        return e.builder.load(
            e.builder.bitcast(e.builder.gep(start, [_WORD(place)]), of.as_pointer())
        )

    def write_array() -> ir.Value:
        array, item = (
            e.context.make_array(kind)(e.context, e.builder),
            e.context.get_data_type(kind.dtype),
        )
        numbers = [word(1 + place) for place in range(2 * kind.ndim)]
        size = _WORD(e.context.get_abi_sizeof(item))
        shape, strides = numbers[: kind.ndim], numbers[kind.ndim :]
        arrayobj.populate_array(
            array, word(0, item.as_pointer()), shape, strides, size, meminfo=None
        )
        return array._getvalue()

    if isinstance(kind, types.Array):
        return e.make(kind, write_array)
    stored = FLOAT if kind == FLOAT else INT
    return e.cast(e.make(stored, lambda: word(0, e.context.get_value_type(stored))), kind)


def _item_at(place: int, whole: object) -> object:
    return [*whole][place] if isinstance(whole, Iterable) else MISSING
