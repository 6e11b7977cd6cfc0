"""Records that Python and the kernels share, and that cross between them as one pointer.

Numba would copy a tuple of thirty arrays at every call. A `Struct` keeps its numbers and the
addresses of its arrays in one block of memory instead. This file is plumbing: to follow the
model you need only know that `state.links.targets` means the same on both sides.
"""

import inspect
import typing
from collections.abc import Callable, Sequence
from typing import Annotated, ClassVar, NamedTuple, Self, TypeAlias, dataclass_transform

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import base, boxing, cgutils
from numba.core import typing as numba_typing
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np import arrayobj
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]
Integers = NDArray[np.int64]
ShortIntegers = NDArray[np.int32]
Flags = NDArray[np.bool_]
Stream = NDArray[np.uint64]  # a random key and a position
FloatTable = Annotated[Floats, 2]  # the number counts dimensions
IntegerTable = Annotated[Integers, 2]
# Arrays that Python may replace while a kernel runs. Reading these costs a little more.
MovableFloats = Annotated[Floats, "movable"]
MovableIndices = Annotated[Indices, "movable"]
Unsigned = Annotated[int, np.uint32]
Hook = Callable[..., object] | None  # a Python function, for `calls.call_python`

Context: TypeAlias = base.BaseContext
Builder: TypeAlias = ir.IRBuilder

_WORD = ir.IntType(64)
_SCALARS: dict[object, types.Type] = {int: types.int64, float: types.float64, bool: types.boolean}
_OTHERS = {None: types.none, Hook: types.int64, Unsigned: types.uint32, np.uint64: types.uint64}


class _Field(NamedTuple):
    place: int
    kind: type  # as annotated
    compiled: types.Type


class StructType(types.Type):
    """Numba's type for one subclass of `Struct`."""

    def __init__(self, struct: "type[Struct]") -> None:
        self.struct = struct
        super().__init__(struct.__name__)


@dataclass_transform(kw_only_default=True)
class Struct:
    """Annotate fields as in a dataclass. Numbers start at 0.

    While a kernel runs, no struct field may be replaced, and no array unless it is movable.
    """

    _fields: ClassVar[dict[str, _Field]]
    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls._fields, cls._numba_type_ = {}, StructType(cls)
        for place, (name, kind) in enumerate(inspect.get_annotations(cls).items()):
            cls._fields[name] = _Field(2 * place, kind, compiled_type(kind))
            if kind in _SCALARS:
                setattr(cls, name, _scalar(2 * place, kind))

    def __new__(cls, **_: object) -> Self:
        self, words = super().__new__(cls), np.zeros(2 * len(cls._fields), np.int64)
        views = {"_integers": words.data, "_floats": words.view(np.float64).data}
        vars(self).update(views, _address=words.ctypes.data)
        return self

    def __init__(self, **values: object) -> None:
        self.assign(values)

    def assign(self, values: dict[str, object]) -> None:
        """Set these fields."""
        for name, value in values.items():
            setattr(self, name, value)

    def values(self) -> dict[str, object]:
        """All fields by name."""
        return {name: getattr(self, name, None) for name in self._fields}

    __getstate__, __setstate__ = values, assign

    def __setattr__(self, name: str, value: object) -> None:
        (place, kind, compiled), own = self._fields[name], vars(self)
        if kind in _SCALARS:
            own["_floats" if kind is float else "_integers"][place] = kind(value)
            return
        if isinstance(value, np.ndarray):
            if from_dtype(value.dtype) != compiled.dtype or not value.flags.c_contiguous:
                raise TypeError(f"{name} needs a contiguous array of {compiled.dtype}")
            own["_integers"][place], own["_integers"][place + 1] = value.ctypes.data, len(value)
        else:
            own["_integers"][place] = vars(value)["_address"] if kind != Hook else id(value)
        own[name] = value


def _scalar(place: int, kind: type) -> property:
    """The property that reads a number from a struct's block of memory."""
    if kind is float:
        return property(lambda struct: struct._floats[place])
    return property(lambda struct: kind(struct._integers[place]))


def _is_movable(kind: object) -> bool:
    return "movable" in getattr(kind, "__metadata__", ())


def compiled_type(kind: object) -> types.Type:
    """Numba's type for an annotation."""
    if known := (_SCALARS | _OTHERS).get(kind):
        return known
    if inspect.isclass(kind) and issubclass(kind, Struct):
        return kind._numba_type_
    if inspect.isclass(kind) and issubclass(kind, tuple):  # a plain tuple reaches Python sooner
        return types.Tuple([compiled_type(each) for each in inspect.get_annotations(kind).values()])
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is tuple:
        return types.Tuple([compiled_type(each) for each in arguments])
    if origin is Annotated:
        return compiled_type(arguments[0]).copy(ndim=1 if _is_movable(kind) else arguments[1])
    element = arguments[-1]
    return from_dtype(np.dtype(next(iter(typing.get_args(element)), element)))[::1]


register_model(StructType)(lambda dmm, kind: models.PrimitiveModel(dmm, kind, _WORD.as_pointer()))


@unbox(StructType)
def _unbox(_: StructType, struct: ir.Value, c: "boxing._UnboxContext") -> NativeValue:
    """A struct enters compiled code as the address of its block."""
    number = c.pyapi.object_getattr_string(struct, "_address")
    address = c.pyapi.long_as_voidptr(number)
    c.pyapi.decref(number)
    return NativeValue(c.builder.bitcast(address, _WORD.as_pointer()))


@infer_getattr
class _Fields(numba_typing.templates.AttributeTemplate):
    """Tells Numba the types of a struct's fields."""

    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> types.Type | None:
        field = owner.struct._fields.get(name)
        return field and field.compiled


def _address(
    context: Context, builder: Builder, struct: ir.Value, place: int, of: ir.Type
) -> ir.Value:
    return builder.bitcast(builder.gep(struct, [_WORD(place)]), of.as_pointer())


@lower_getattr_generic(StructType)
def _read(
    context: Context, builder: Builder, owner: StructType, struct: ir.Value, name: str
) -> ir.Value:
    """Write the instructions for `struct.name`."""
    place, annotated, kind = owner.struct._fields[name]

    def fixed(place: int, of: ir.Type) -> ir.Value:
        value = builder.load(_address(context, builder, struct, place, of))
        if _is_movable(annotated):
            _keep_apart(value, f"{owner}.{name}")
        else:  # without this promise, LLVM would read an array's address after every store
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, StructType):
        return fixed(place, _WORD.as_pointer())
    if isinstance(kind, types.Array):
        array, element = (
            context.make_array(kind)(context, builder),
            context.get_data_type(kind.dtype),
        )
        size = _WORD(context.get_abi_sizeof(element))
        data, length = fixed(place, element.as_pointer()), fixed(place + 1, _WORD)
        arrayobj.populate_array(array, data, [length], [size], size, meminfo=None)
        return array._getvalue()
    stored = _WORD if kind == types.boolean else context.get_value_type(kind)
    value = builder.load(_address(context, builder, struct, place, stored))
    _keep_apart(value, f"{owner}.{name}")
    return cgutils.is_not_null(builder, value) if kind == types.boolean else value


def _keep_apart(access: ir.Instruction, field: str) -> None:
    """Tell LLVM that writing one field leaves all others as they are."""
    add = access.module.add_metadata
    kind = add([field, add(["swaynet"]), _WORD(0)])
    access.set_metadata("tbaa", add([kind, kind, _WORD(0)]))


@lower_setattr_generic(StructType)
def _write(
    context: Context,
    builder: Builder,
    signature: numba_typing.Signature,
    values: Sequence[ir.Value],
    name: str,
) -> None:
    """Write the instructions for `struct.name = number`."""
    place, annotated, _ = signature.args[0].struct._fields[name]
    stored = types.int64 if annotated is bool else _SCALARS[annotated]
    value = context.cast(builder, values[1], signature.args[1], stored)
    store = builder.store(value, _address(context, builder, values[0], place, value.type))
    _keep_apart(store, f"{signature.args[0]}.{name}")
