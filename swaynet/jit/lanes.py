"""Eight floats handled as one value, so that kernels vectorise on any processor.

Numba does not vectorise indirect reads or float sums by itself. This file is the
plumbing; to follow the model you need only the one-line summaries below.
"""

import operator
import sys
from collections.abc import Callable, Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils, typing
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from swaynet.jit.calls import Intrinsic
from swaynet.jit.structs import Builder, Context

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
        values: Sequence[ir.Value],
    ) -> None:
        self.context, self.builder, self.kinds, self.values = context, builder, kinds, values

    def address(self, array: int, index: ir.Value) -> ir.Value:
        """Of an element of the array that is argument number `array`."""
        view = self.context.make_array(self.kinds[array])
        return self.builder.gep(view(self.context, self.builder, self.values[array]).data, [index])

    def row(self, array: int, start: int) -> list[ir.Value]:
        """The addresses of LANES elements in a row. Both numbers are those of arguments."""
        first = self.context.cast(self.builder, self.values[start], self.kinds[start], types.int64)
        places = [self.builder.add(first, first.type(lane)) for lane in range(LANES)]
        return [self.address(array, place) for place in places]

    def indirect_row(self) -> list[ir.Value]:
        """Indices have 32 bits. Loads are what limits a pass, so they are read two at a time."""
        build, word, indices = self.builder, ir.IntType(64), []
        for address in self.row(1, 2)[::2]:
            pair = build.load(build.bitcast(address, word.as_pointer()), align=4)
            halves = [build.and_(pair, word(2**32 - 1)), build.lshr(pair, word(32))]
            indices += halves if sys.byteorder == "little" else halves[::-1]
        return [self.address(0, index) for index in indices]

    def pack(self, scalars: list[ir.Value]) -> ir.Value:
        """One vector of these floats."""
        vector = _ZEROS
        for lane, scalar in enumerate(scalars):
            vector = self.builder.insert_element(vector, scalar, ir.IntType(32)(lane))
        return vector

    def unpack(self, vector: ir.Value) -> list[ir.Value]:
        return [self.builder.extract_element(vector, ir.IntType(32)(i)) for i in range(LANES)]


def _operation(
    result: types.Type, kinds: tuple[types.Type, ...], write: Callable[..., ir.Value]
) -> Intrinsic:
    """An intrinsic whose instructions come from `write(writer, *arguments)`."""

    def generate(
        context: Context, builder: Builder, signature: typing.Signature, values: Sequence[ir.Value]
    ) -> ir.Value:
        return write(_Writer(context, builder, signature.args, values), *values)

    return result(*kinds), generate


@intrinsic
def repeat(_: object, value: types.Type) -> Intrinsic:
    """The same float in every lane."""
    return _operation(_lanes, (types.float64,), lambda w, value: w.pack([value] * LANES))


@intrinsic
def load(_: object, array: types.Type, start: types.Type) -> Intrinsic:
    """array[start : start + LANES]"""

    def write(w: _Writer, *_: ir.Value) -> ir.Value:
        return w.builder.load(w.builder.bitcast(w.row(0, 1)[0], _VECTOR.as_pointer()), align=8)

    return _operation(_lanes, (array, start), write)


@intrinsic
def gather(_: object, array: types.Type, indices: types.Type, start: types.Type) -> Intrinsic:
    """array[indices[start : start + LANES]]"""

    def write(w: _Writer, *_: ir.Value) -> ir.Value:
        return w.pack([w.builder.load(address) for address in w.indirect_row()])

    return _operation(_lanes, (array, indices, start), write)


@intrinsic
def scatter(
    _: object, array: types.Type, indices: types.Type, start: types.Type, values: types.Type
) -> Intrinsic:
    """array[indices[start : start + LANES]] = values"""

    def write(w: _Writer, *arguments: ir.Value) -> ir.Value:
        for value, address in zip(w.unpack(arguments[3]), w.indirect_row(), strict=True):
            w.builder.store(value, address)
        return w.context.get_dummy_value()

    return _operation(types.none, (array, indices, start, values), write)


@intrinsic
def where_within(_: object, gaps: types.Type, limits: types.Type, values: types.Type) -> Intrinsic:
    """values where abs(gaps) <= limits, else 0. A NaN gap gives 0."""

    def write(w: _Writer, gaps: ir.Value, limits: ir.Value, values: ir.Value) -> ir.Value:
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

    def write(w: _Writer, values: ir.Value, low: ir.Value, high: ir.Value) -> ir.Value:
        values = w.builder.select(w.builder.fcmp_ordered(">", values, low), values, low)
        return w.builder.select(w.builder.fcmp_ordered("<", values, high), values, high)

    return _operation(_lanes, (values, low, high), write)


@intrinsic
def total(_: object, values: types.Type) -> Intrinsic:
    """The sum of the lanes, from first to last."""

    def write(w: _Writer, values: ir.Value) -> ir.Value:
        result, *rest = w.unpack(values)
        for value in rest:
            result = w.builder.fadd(result, value)
        return result

    return _operation(types.float64, (values,), write)


@intrinsic
def largest(_: object, values: types.Type) -> Intrinsic:
    """The greatest of the lanes."""

    def write(w: _Writer, values: ir.Value) -> ir.Value:
        result, *rest = w.unpack(values)
        for value in rest:
            result = w.builder.select(w.builder.fcmp_ordered(">", value, result), value, result)
        return result

    return _operation(types.float64, (values,), write)


@intrinsic
def holds(
    _: object, indices: types.Type, start: types.Type, count: types.Type, wanted: types.Type
) -> Intrinsic:
    """wanted in indices[start : start + min(count, 2 * LANES)], without a loop."""

    def write(w: _Writer, _: ir.Value, __: ir.Value, count: ir.Value, wanted: ir.Value) -> ir.Value:
        build, index = w.builder, ir.IntType(32)
        row = ir.VectorType(index, 2 * LANES)

        def everywhere(value: ir.Value) -> ir.Value:
            first = build.insert_element(row(None), value, index(0))
            return build.shuffle_vector(first, row(None), row(None))

        inside = build.icmp_unsigned("<", row(list(range(row.count))), everywhere(count))
        arguments = [build.bitcast(w.row(0, 1)[0], row.as_pointer()), index(4), inside, row(None)]
        kind = ir.FunctionType(row, [each.type for each in arguments])
        load = cgutils.get_or_insert_function(build.module, kind, "llvm.masked.load.v16i32.p0")
        equal = build.icmp_unsigned("==", build.call(load, arguments), everywhere(wanted))
        return cgutils.is_not_null(build, build.bitcast(build.and_(equal, inside), ir.IntType(16)))

    return _operation(types.boolean, (indices, types.uint32, types.uint32, types.uint32), write)


def _define(instruction: str, *operators: Callable[..., object]) -> None:
    """Let these operators of Python's work on two values of lanes."""

    def choose(left: types.Type, right: types.Type) -> types.Type | None:
        return _lanes if left == right == _lanes else None

    def write(_: Context, builder: Builder, __: object, values: Sequence[ir.Value]) -> ir.Value:
        return getattr(builder, instruction)(*values)

    for symbol in operators:
        type_callable(symbol)(lambda _: choose)
        lower_builtin(symbol, _lanes, _lanes)(write)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub)
_define("fmul", operator.mul)
