"""The kinds of value in a compiled rule. They are Numba's types, and a few of our own.

A number is Python's or NumPy's, since the two differ: `200 + 100` is 44 if one of them is an item
of a `uint8` array. Ours are stored exactly as their `base` is, so they cost nothing at run time.
"""

import enum
import functools
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
from numba import from_dtype, types
from numba.core.datamodel import default_manager
from numba.np.numpy_support import as_dtype

from swaynet.compiler.protocol import Foreign, ForeignKind
from swaynet.compiler.refusals import Refusal

Kind: TypeAlias = types.Type
NUMBERS = BOOL, INT, FLOAT = types.boolean, types.int64, types.float64  # Python's own
COMPLEX, TEXT, NONE = types.complex128, types.unicode_type, types.none

# What has no value: the result of a step that raises, or an item of a list that stays empty.
NEVER = types.Opaque("nothing")
# A whole number that has just had a minus put before it. As a power, it is taken to give a float.
NEGATED = types.Integer("negated", 64, signed=True)


class PythonType(enum.Enum):
    """What a `Wrapped` value is to Python. The comments say how it is stored."""

    NUMPYS = "a number of NumPy's"  # as Python's; the narrow ones, such as int8, need no wrapper
    EITHER = "a number"  # (tag, as a whole number, as a float); `detail` has the possible kinds
    TUPLE = "a tuple"  # a list, such as `targets`, or else as a CAPTURED_LIST
    SEQUENCE = "a list or tuple"  # a list
    SET = "a set"  # a `Table`
    UNORDERED = "a set without an order"  # a list, on its way to min, max or sorted
    DICT = "a dict"  # (a `Table` of the keys, the values); `detail` makes up missing values
    DICT_VIEW = "a view of a dict"  # the dict; `detail` is "keys", "values" or "items"
    CAPTURED = "something from outside"  # the environment or None; `detail` is the `Source`
    CAPTURED_LIST = "a list from outside"  # a tuple, or an array whose items `detail` describes
    CAPTURED_SET = "a set from outside"  # a tuple, or a `Table` of such lists
    METHOD = "a method"  # its owner; `detail` is a name or a function
    SUPER = "super()"  # self; `detail` is the class after which it looks
    ERROR = "an error"  # its arguments; `detail` is the class
    SLICE = "a slice"  # its bounds
    RANGE = "a range"  # its bounds, on the way to Python
    FOREIGN = "a value of the host's"  # as the host likes; `detail` is its `Foreign`
    FLAT = "an array's flat"  # the array
    ITERATOR = "an iterator"  # what its `detail`, a function of `subset/loops.py`, needs


class Wrapped(types.Type):
    """A kind that is stored as `base`, but is a `python_type` to Python."""

    def __init__(self, base: Kind, python_type: PythonType, detail: object = None) -> None:
        self.base, self.python_type, self.detail = base, python_type, detail
        super().__init__(f"{python_type.name}({base})")

    @property
    def key(self) -> tuple[object, ...]:
        """What Numba compares and hashes a type by."""
        return self.base, self.python_type, self.detail


default_manager.register(Wrapped, lambda manager, kind: manager.lookup(kind.base))


def python_type_of(kind: Kind) -> PythonType | None:
    """What a `Wrapped` kind is to Python, or None for any other kind."""
    return kind.python_type if isinstance(kind, Wrapped) else None


def general(kind: Kind) -> Kind:
    """The kind without the constants that are known of it, or a foreign value's class."""
    if is_tuple(kind):
        return _part_by_part(general, kind)
    if isinstance(kind, ForeignKind):
        return kind.general()
    return INT if kind == NEGATED else types.unliteral(kind)


def _part_by_part(change: Callable[[Kind], Kind], kind: Kind) -> Kind:
    """A tuple's kind with `change` applied to each part."""
    return tuple_of(map(change, kind), getattr(kind, "instance_class", None))


def tuple_of(parts: Iterable[Kind], named: type | None = None) -> Kind:
    """The kind of a tuple of these parts, or of a named tuple of the class `named`."""
    return types.BaseTuple.from_types(list(parts), named)


def list_of(item: Kind) -> Kind:
    """The kind of a list of such items."""
    return types.List(general(item))


def array_of(dtype: np.dtype, ndim: int, is_writable: bool = True) -> Kind:
    """The kind of such an array, with any strides."""
    return types.Array(as_numba_kind(kind_for(dtype)), ndim, "A", readonly=not is_writable)


def foreign_of(kind: Kind) -> Foreign | None:
    """The `Foreign` that says how a kind of the host's behaves, or None for other kinds."""
    if python_type_of(kind) is PythonType.FOREIGN:
        return kind.detail
    return kind.foreign if isinstance(kind, ForeignKind) else None


def has_identity(kind: Kind) -> bool:
    """Whether it is a kind of the host's that can be compared, be in a set or be a key."""
    foreign = foreign_of(kind)
    return foreign is not None and foreign.has_identity


def generator_of(kind: Kind) -> type | None:
    """The class of random generator that it stands for, if any."""
    foreign = foreign_of(kind)
    return foreign.generator if foreign else None


def is_tuple(kind: Kind) -> bool:
    """Whether it is a tuple of a fixed length, as opposed to a `PythonType.TUPLE`."""
    return isinstance(kind, types.BaseTuple)


def is_list(kind: Kind) -> bool:
    """Whether it is a plain list, and not something wrapped that is stored as one."""
    return isinstance(kind, types.List)


def is_array(kind: Kind) -> bool:
    """Whether it is a NumPy array."""
    return isinstance(kind, types.Array)


def holds_memory(kind: Kind) -> bool:
    """Whether such a value has references that must be counted."""
    return default_manager.lookup(kind).contains_nrt_meminfo()


def is_mutable(kind: Kind) -> bool:
    """Whether it is a list, set or dict, for which a copy with wider items cannot stand in."""
    return is_list(kind) or python_type_of(kind) in (PythonType.SET, PythonType.DICT)


# Numbers

# An EITHER's tag is the place of its present kind here, and 0 stands for Python's.
TAGS = (None, *map(np.dtype, "?bBhHiIqQfd"))


def kind_for(dtype: np.dtype) -> Kind:
    """The kind of an item of an array of this dtype. Refuses dtypes that are not compiled."""
    if dtype.kind not in "biufc" or dtype.char in "egG" or not dtype.isnative:
        raise Refusal(f"this gives NumPy's {dtype}. Convert with .astype(float) first.")
    return as_numpy_kind(from_dtype(dtype))


def as_numpy_kind(kind: Kind) -> Kind:
    """The kind with its numbers marked as NumPy's, for a result that Numba gave in its place."""
    if is_tuple(kind):
        return _part_by_part(as_numpy_kind, kind)
    if is_array(kind):
        return kind.copy(layout="A")
    return Wrapped(general(kind), PythonType.NUMPYS) if is_python_number(kind) else kind


def as_numba_kind(kind: Kind) -> Kind:
    """The kind as Numba knows it, with no mark of whether a number is Python's or NumPy's."""
    if is_tuple(kind):
        return _part_by_part(as_numba_kind, kind)
    return kind.base if python_type_of(kind) is PythonType.NUMPYS else general(kind)


def as_python_kind(kind: Kind) -> Kind:
    """Which of Python's bool, int, float and complex can stand for this number."""
    if is_truth(kind):
        return BOOL
    if is_whole(kind):
        return INT
    return FLOAT if is_real(kind) else COMPLEX


def cases_of(kind: Kind) -> tuple[Kind, ...]:
    """The kinds that a value may have as the rule runs: several for an EITHER, else one."""
    return kind.detail if python_type_of(kind) is PythonType.EITHER else (general(kind),)


def dtype_of(kind: Kind) -> np.dtype:
    """The dtype of an array, or of an array that NumPy would make of such numbers."""
    if is_array(kind):
        return as_dtype(kind.dtype)
    return np.result_type(*(as_dtype(as_numba_kind(case)) for case in cases_of(kind)))


def tag_of(kind: Kind) -> int:
    """The tag by which an EITHER says that it holds this kind; see `TAGS`."""
    return 0 if is_python_number(kind) else TAGS.index(dtype_of(kind), 1)


def is_python_number(kind: Kind) -> bool:
    """Whether it is Python's own bool, int or float."""
    return general(kind) in NUMBERS


def is_whole(kind: Kind) -> bool:
    """Whether it is always an integer or a bool, Python's or NumPy's."""
    return all(
        isinstance(as_numba_kind(case), types.Integer | types.Boolean) for case in cases_of(kind)
    )


def is_real(kind: Kind) -> bool:
    """Whether it is a number that is not complex."""
    return is_number(kind) and not isinstance(kind, types.Complex)


def is_number(kind: Kind) -> bool:
    """Whether it is a number or a bool, Python's or NumPy's."""
    return isinstance(as_numba_kind(cases_of(kind)[0]), types.Number | types.Boolean)


def is_truth(kind: Kind) -> bool:
    """Whether it is always a bool, Python's or NumPy's."""
    return all(as_numba_kind(case) == BOOL for case in cases_of(kind))


def _either(kinds: set[Kind]) -> Kind:
    """The kind that holds any of these real numbers.

    Of Python's numbers the widest stands for all. NumPy's are told apart as the rule runs.
    """
    widest = [kind for kind in NUMBERS if kind in kinds][-1:]
    cases = (*widest, *sorted(kinds - {*NUMBERS}, key=tag_of))
    stored = tuple_of([types.int8, INT, FLOAT])
    return cases[0] if len(cases) == 1 else Wrapped(stored, PythonType.EITHER, cases)


# One variable, several kinds


def join(one: Kind, other: Kind) -> Kind:
    """The kind that can hold both, or a Refusal if there is none."""
    if NEVER in (one, other) or one == other:
        return other if one == NEVER else one
    one, other = general(one), general(other)
    if one == other:
        return one
    if any(kind == NONE or isinstance(kind, types.Optional) for kind in (one, other)):
        return types.Optional(join(without_none(one), without_none(other)))
    if is_number(one) and is_number(other):
        are_real = is_real(one) and is_real(other)
        return _either({*cases_of(one), *cases_of(other)}) if are_real else COMPLEX
    for join_alike in _join_tuples, _join_arrays, _join_wrapped, _join_sequences:
        if (joined := join_alike(one, other)) is not None:
            return joined
    are_members = all(isinstance(captured_value(kind), enum.Enum) for kind in (one, other))
    raise Refusal(f"both {describe(one)} and {describe(other)}", once_ran=are_members)


def _join_tuples(one: Kind, other: Kind) -> Kind | None:
    """Part by part, for tuples of one length and class. None for anything else."""
    if not (is_tuple(one) and is_tuple(other) and len(one) == len(other)):
        return None
    named = {getattr(kind, "instance_class", None) for kind in (one, other)}
    return tuple_of(map(join, one, other), named.pop()) if len(named) == 1 else None


def _join_arrays(one: Kind, other: Kind) -> Kind | None:
    """For arrays of one dtype and number of dimensions. None for anything else."""
    if is_array(one) and is_array(other) and (one.dtype, one.ndim) == (other.dtype, other.ndim):
        return one.copy(layout="A", readonly=not (one.mutable and other.mutable))
    return None


def _join_wrapped(one: Kind, other: Kind) -> Kind | None:
    """For wrapped kinds that differ only in how they are stored. None for anything else."""
    python_type = python_type_of(one)
    if python_type and python_type is python_type_of(other) and one.detail == other.detail:
        return Wrapped(join(one.base, other.base), python_type, one.detail)
    return None


def _join_sequences(one: Kind, other: Kind) -> Kind | None:
    """Two lists give a list. If either may be a tuple, the result is only a sequence."""
    if is_list(one) and is_list(other):
        return list_of(join(one.dtype, other.dtype))
    wrappers = PythonType.TUPLE, PythonType.SEQUENCE
    bases = [kind.base if python_type_of(kind) in wrappers else kind for kind in (one, other)]
    return Wrapped(join(*bases), PythonType.SEQUENCE) if all(map(is_list, bases)) else None


def without_none(kind: Kind) -> Kind:
    """The kind that is left once None is ruled out."""
    if kind == NONE:
        return NEVER
    return kind.type if isinstance(kind, types.Optional) else kind


def common(kinds: Iterable[Kind]) -> Kind:
    """The one kind that holds all of these, as the items of one container need."""
    try:
        return general(functools.reduce(join, kinds, NEVER))
    except Refusal as both:
        reason = f"one list or set would hold {both.reason}."
        raise Refusal(reason, once_ran=both.once_ran) from None


def captured_value(kind: Kind) -> object:
    """The module, function, class or dictionary that it is, if it is one."""
    return kind.detail.value if python_type_of(kind) is PythonType.CAPTURED else None


# A host may add its own kinds, such as a named tuple.
DESCRIPTIONS = {
    BOOL: "a truth value", INT: "a whole number", FLOAT: "a float", COMPLEX: "a complex number",
    TEXT: "text", NONE: "None", NEVER: "nothing",
}  # fmt: skip
_CLASSES = {types.List: "a list", types.BaseTuple: "a tuple", types.RangeType: "a range"}


def describe(kind: Kind) -> str:
    """The kind in words for a message, such as "a whole number"."""
    kind = as_python_kind(kind) if is_number(kind) else general(kind)
    if kind in DESCRIPTIONS:
        return DESCRIPTIONS[kind]
    if is_array(kind):
        return f"a {kind.ndim}-dimensional array of {dtype_of(kind)}"
    if isinstance(kind, types.Optional):
        return f"{describe(kind.type)} or None"
    if python_type_of(kind) is PythonType.CAPTURED:
        return kind.detail.name
    if foreign := foreign_of(kind):
        return foreign.description
    if isinstance(kind, Wrapped):
        return kind.python_type.value
    return next((name for cls, name in _CLASSES.items() if isinstance(kind, cls)), f"a {kind}")
