"""Eight floats handled as one value, so that kernels vectorise on any processor.

Numba does not vectorise indirect reads or float sums by itself. This file is the
plumbing; to follow the model you need only the one-line summaries below.
"""

import operator
from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import typing
from numba.extending import intrinsic, models, overload, register_model

from swaynet.engine.calls import Intrinsic
from swaynet.engine.structs import Builder, Context, Value

LANES = 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ZEROS = ir.Constant(_VECTOR, [0.0] * LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


class _Writer:
    """Writes the LLVM instructions of one operation."""

    def __init__(
        self,
        context: Context,
        builder: Builder,
        kinds: Sequence[types.Type],
        values: Sequence[Value],
    ) -> None:
        self.context, self.builder, self.kinds, self.values = context, builder, kinds, values

    def address(self, array: int, index: Value) -> Value:
        view = self.context.make_array(self.kinds[array])
        return self.builder.gep(view(self.context, self.builder, self.values[array]).data, [index])

    def row(self, array: int, start: int) -> list[Value]:
        first = self.context.cast(self.builder, self.values[start], self.kinds[start], types.int64)
        places = [self.builder.add(first, first.type(lane)) for lane in range(LANES)]
        return [self.address(array, place) for place in places]

    def indirect_row(self) -> list[Value]:
        indices = [self.builder.load(address) for address in self.row(1, 2)]
        return [self.address(0, self.builder.zext(index, ir.IntType(64))) for index in indices]

    def pack(self, scalars: list[Value]) -> Value:
        vector = _ZEROS
        for lane, scalar in enumerate(scalars):
            vector = self.builder.insert_element(vector, scalar, ir.IntType(32)(lane))
        return vector

    def unpack(self, vector: Value) -> list[Value]:
        return [self.builder.extract_element(vector, ir.IntType(32)(i)) for i in range(LANES)]


def _operation(
    result: types.Type, kinds: tuple[types.Type, ...], write: Callable[..., Value]
) -> Intrinsic:
    def generate(
        context: Context, builder: Builder, signature: typing.Signature, values: Sequence[Value]
    ) -> Value:
        return write(_Writer(context, builder, signature.args, values), *values)

    return result(*kinds), generate


@intrinsic
def repeat(_: object, value: types.Type) -> Intrinsic:
    """The same float in every lane."""
    return _operation(_lanes, (types.float64,), lambda w, value: w.pack([value] * LANES))


@intrinsic
def load(_: object, array: types.Type, start: types.Type) -> Intrinsic:
    """array[start : start + LANES]"""

    def write(w: _Writer, *_: Value) -> Value:
        return w.builder.load(w.builder.bitcast(w.row(0, 1)[0], _VECTOR.as_pointer()), align=8)

    return _operation(_lanes, (array, start), write)


@intrinsic
def gather(_: object, array: types.Type, indices: types.Type, start: types.Type) -> Intrinsic:
    """array[indices[start : start + LANES]]"""

    def write(w: _Writer, *_: Value) -> Value:
        return w.pack([w.builder.load(address) for address in w.indirect_row()])

    return _operation(_lanes, (array, indices, start), write)


@intrinsic
def scatter(
    _: object, array: types.Type, indices: types.Type, start: types.Type, values: types.Type
) -> Intrinsic:
    """array[indices[start : start + LANES]] = values"""

    def write(w: _Writer, *arguments: Value) -> Value:
        for value, address in zip(w.unpack(arguments[3]), w.indirect_row(), strict=True):
            w.builder.store(value, address)
        return w.context.get_dummy_value()

    return _operation(types.none, (array, indices, start, values), write)


@intrinsic
def where_within(_: object, gaps: types.Type, limits: types.Type, values: types.Type) -> Intrinsic:
    """values where abs(gaps) <= limits, else 0. A NaN gap gives 0."""

    def write(w: _Writer, gaps: Value, limits: Value, values: Value) -> Value:
        name = f"llvm.fabs.v{LANES}f64"
        absolute = w.builder.module.globals.get(name) or ir.Function(
            w.builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), name
        )
        within = w.builder.fcmp_ordered("<=", w.builder.call(absolute, [gaps]), limits)
        return w.builder.select(within, values, _ZEROS)

    return _operation(_lanes, (gaps, limits, values), write)


@intrinsic
def clip_lanes(_: object, values: types.Type, low: types.Type, high: types.Type) -> Intrinsic:
    """values, limited to [low, high]"""

    def write(w: _Writer, values: Value, low: Value, high: Value) -> Value:
        values = w.builder.select(w.builder.fcmp_ordered(">", values, low), values, low)
        return w.builder.select(w.builder.fcmp_ordered("<", values, high), values, high)

    return _operation(_lanes, (values, low, high), write)


@intrinsic
def total(_: object, values: types.Type) -> Intrinsic:
    """The sum of the lanes, from first to last."""

    def write(w: _Writer, values: Value) -> Value:
        result, *rest = w.unpack(values)
        for value in rest:
            result = w.builder.fadd(result, value)
        return result

    return _operation(types.float64, (values,), write)


@intrinsic
def largest(_: object, values: types.Type) -> Intrinsic:
    """The greatest of the lanes."""

    def write(w: _Writer, values: Value) -> Value:
        result, *rest = w.unpack(values)
        for value in rest:
            result = w.builder.select(w.builder.fcmp_ordered(">", value, result), value, result)
        return result

    return _operation(types.float64, (values,), write)


def _define(instruction: str, *operators: Callable[..., object]) -> None:
    @intrinsic
    def apply(_: object, left: types.Type, right: types.Type) -> Intrinsic:
        return _operation(
            _lanes, (left, right), lambda w, a, b: getattr(w.builder, instruction)(a, b)
        )

    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares annotations
        return (lambda left, right: apply(left, right)) if left == right == _lanes else None

    for symbol in operators:
        overload(symbol, jit_options={"forceinline": True})(choose)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub)
_define("fmul", operator.mul)
