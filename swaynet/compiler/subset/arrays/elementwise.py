"""Operators and ufuncs. NumPy says which of a ufunc's loops applies, and Numba has that loop."""

import functools
import operator
from collections.abc import Callable

import numpy as np
from numba import types

from swaynet.compiler import python_calls
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    FLOAT,
    INT,
    Kind,
    cases_of,
    dtype_of,
    general,
    is_array,
    kind_for,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import rows
from swaynet.compiler.subset import arithmetic
from swaynet.compiler.subset.arrays import conversion, memory, storing
from swaynet.compiler.values import Value, given

UFUNCS: dict[object, np.ufunc] = {
    operator.add: np.add, operator.sub: np.subtract, operator.mul: np.multiply,
    operator.truediv: np.divide, operator.floordiv: np.floor_divide, operator.mod: np.remainder,
    operator.pow: np.power, operator.lshift: np.left_shift, operator.rshift: np.right_shift,
    operator.and_: np.bitwise_and, operator.or_: np.bitwise_or, operator.xor: np.bitwise_xor,
    operator.lt: np.less, operator.le: np.less_equal, operator.eq: np.equal,
    operator.gt: np.greater, operator.ge: np.greater_equal, operator.ne: np.not_equal,
    operator.neg: np.negative, operator.pos: np.positive, operator.invert: np.invert,
    abs: np.absolute,
}  # fmt: skip
_COMPARING = [UFUNCS[comparison] for comparison in arithmetic.COMPARISONS]
_WRAPPING = (np.add, np.subtract, np.multiply, np.negative, np.square)
_OWN_LOOPS: dict[tuple[np.ufunc, str], Callable[..., object]] = {
    (np.floor_divide, "f"): rows.floor_divide,
    (np.fmod, "i"): rows.whole_fmod,
    (np.power, "i"): rows.whole_power,
    (np.power, "u"): rows.whole_power,
    (np.sign, "u"): rows.unsigned_sign,
}


def promoted(*kinds: Kind) -> np.dtype:
    cases = [case for kind in kinds for case in cases_of(kind)]
    return np.result_type(
        *(conversion.WEAK[case] if case in conversion.WEAK else dtype_of(case) for case in cases)
    )


def _fitted(e: Emitter, value: Value, dtype: np.dtype) -> Value:
    """An operand for a loop. A whole number of Python's must be in its range."""
    if is_array(value.kind):
        return value
    if INT in cases_of(value.kind) and dtype.kind in "iu":
        return conversion.stored(e, value, dtype)
    return conversion.converted(e, value, dtype)


def _loop(e: Emitter, ufunc: np.ufunc, operands: list[Value], out: Value | None) -> list[np.dtype]:
    kinds = [general(value.kind) for value in operands]
    dtypes = [
        type(conversion.WEAK[kind]) if kind in conversion.WEAK else promoted(kind) for kind in kinds
    ]
    if ufunc in _COMPARING and not any(promoted(kind).kind in "fc" for kind in kinds):
        dtypes = list(map(dtype_of, kinds))  # any two whole numbers can be compared
    try:
        return list(ufunc.resolve_dtypes((*dtypes, out and dtype_of(out.kind))))
    except TypeError as error:  # as for True - True
        python_calls.throw(e, error)


def apply(e: Emitter, ufunc: np.ufunc, *arguments: Value, out: Value | None = None) -> Value:
    """A ufunc on numbers or arrays, which are broadcast as in NumPy."""
    if ufunc.nout != 1 or len(arguments) + bool(out) not in (ufunc.nin, ufunc.nargs):
        raise Refusal(f"np.{ufunc.__name__} is not compiled for these arguments.")
    out = given(out or (arguments[-1] if len(arguments) > ufunc.nin else None))
    if out and not is_array(out.kind):
        raise Refusal("out must be an array.")
    operands = [conversion.as_operand(e, value) for value in arguments[: ufunc.nin]]
    arrays = [value for value in operands if is_array(value.kind)]

    def work(e: Emitter, *values: Value) -> Value:
        found = _applied(e, ufunc, list(values), out)
        if out:
            storing.assign(e, out, found, is_apart=True)
        return out or found

    if arrays and all(dtype_of(array.kind) == np.float64 for array in arrays):
        return work(e, *operands)  # to these, all real numbers are alike
    # Where the cases would give arrays of two dtypes, the wider stands for both.
    return e.compiled_or(lambda e: case_by_case(work)(e, *operands), lambda e: work(e, *operands))


def _applied(e: Emitter, ufunc: np.ufunc, operands: list[Value], out: Value | None) -> Value:
    *dtypes, result = _loop(e, ufunc, operands, out)
    is_alone = not any(is_array(value.kind) for value in operands)

    def one(e: Emitter, *items: Value) -> Value:
        inputs = list(map(functools.partial(conversion.converted, e), items, dtypes))
        return e.cast(_one_item(e, ufunc, inputs, is_alone), kind_for(result))

    return memory.mapped(e, one, *map(functools.partial(_fitted, e), operands, dtypes))


def _one_item(e: Emitter, ufunc: np.ufunc, inputs: list[Value], is_alone: bool) -> Value:
    """A ufunc on single numbers, with care where Numba's own would differ from NumPy's."""
    dtype = dtype_of(inputs[0].kind)
    if (ufunc, dtype.kind) in _OWN_LOOPS:
        return e.call_runtime(_OWN_LOOPS[ufunc, dtype.kind], *inputs)
    if ufunc is np.power and is_alone and dtype == np.float64 and not e.host.prefers_speed:
        return arithmetic.c_function(e, "pow", *inputs)
    if ufunc in _WRAPPING and dtype.kind == "i":  # LLVM takes it that a signed one never does
        inputs = [e.cast(each, kind_for(np.dtype(f"u{dtype.itemsize}"))) for each in inputs]
    if ufunc is np.remainder and dtype.kind == "i":  # the lowest number % -1 would end the process
        one = e.cast(e.constant(1), inputs[1].kind)
        inputs = [inputs[0], e.choose(e.native(operator.eq, inputs[1], -1), one, inputs[1])]
    if ufunc in (np.log2, np.exp2) and dtype == np.float32:  # Numba has one name for both widths
        inputs = [e.cast(inputs[0], kind_for(np.dtype(np.float64)))]
    found = e.native(ufunc, *inputs)
    if ufunc is np.floor_divide and dtype.kind == "i":  # the lowest number // -1 wraps around
        return e.choose(
            e.native(operator.eq, inputs[1], -1), e.native(np.negative, inputs[0]), found
        )
    if ufunc in (np.left_shift, np.right_shift):  # NumPy lets a long shift push all bits out
        is_negative = e.native(operator.lt, e.cast(inputs[0], FLOAT), 0.0)
        rest = e.choose(is_negative, e.constant(-(ufunc is np.right_shift)), e.constant(0))
        count, bits = (
            e.cast(inputs[1], types.uint64),
            e.cast(e.constant(8 * dtype.itemsize), types.uint64),
        )
        return e.choose(e.native(operator.lt, count, bits), found, e.cast(rest, found.kind))
    return found


def where(e: Emitter, condition: Value, x: Value, y: Value, /) -> Value:
    operands = [conversion.as_operand(e, value) for value in (condition, x, y)]
    dtype = promoted(*(value.kind for value in operands[1:]))

    def one(e: Emitter, truth: Value, *items: Value) -> Value:
        return e.choose(
            e.cast(truth, BOOL), *(conversion.converted(e, item, dtype) for item in items)
        )

    return memory.mapped(e, one, *operands)


def clip(
    e: Emitter, a: Value, a_min: Value | None = None, a_max: Value | None = None, *,
    min: Value | None = None, max: Value | None = None, out: Value | None = None,
) -> Value:  # fmt: skip
    found = conversion.as_array(e, a)
    is_whole_array = dtype_of(found.kind).kind in "iu"
    bounds = [(np.maximum, given(a_min or min)), (np.minimum, given(a_max or max))]
    limits = [(ufunc, conversion.as_operand(e, bound)) for ufunc, bound in bounds if bound]
    dtype = promoted(found.kind, *(limit.kind for _, limit in limits))
    found = (
        conversion.astype(e, found, dtype) if dtype != dtype_of(found.kind) or not limits else found
    )
    for ufunc, limit in limits:
        if general(limit.kind) == INT and is_whole_array and dtype.kind != "f":  # it may not fit
            edge = np.iinfo(dtype).min if ufunc is np.maximum else np.iinfo(dtype).max % 2**63
            limit = e.native(ufunc, limit, e.cast(e.constant(edge), INT))
        found = apply(e, ufunc, found, limit)
    if out := given(out):
        return apply(e, np.positive, found, out=out)
    return found


def rounded(e: Emitter, a: Value, decimals: Value | None = None) -> Value:
    a, digits = conversion.as_array(e, a), arithmetic.whole(e, decimals or e.constant(0), "round")
    if dtype_of(a.kind).kind not in "iuf":
        raise Refusal("only real numbers are rounded here.")
    return memory.mapped(e, lambda e, item: e.call_runtime(rows.round_to, item, digits), a)
