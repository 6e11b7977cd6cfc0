"""From any value to an array, and from one dtype to another."""

import operator

import numpy as np

from swaynet.compiler import python_calls
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    COMPLEX,
    FLOAT,
    INT,
    NEVER,
    describe,
    dtype_of,
    general,
    is_array,
    is_number,
    is_python_number,
    is_real,
    is_whole,
    kind_for,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import rows
from swaynet.compiler.subset import families, items, list_memory, loops
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.values import Value

# To NumPy, Python's numbers are weak: they take on the dtype of what they meet.
WEAK = {INT: 0, FLOAT: 0.0, COMPLEX: 0j}


def converted(e: Emitter, number: Value, dtype: np.dtype) -> Value:
    """As `astype` does it: whatever does not fit wraps around."""
    if not is_real(number.kind) and dtype.kind != "c":
        raise Refusal("a complex number would lose its imaginary part.")
    if dtype.kind in "iu" and not is_whole(number.kind):  # LLVM's conversion must stay in range
        number = e.cast(number, FLOAT)
        is_small = e.native(operator.lt, e.native(abs, number), 2.0**63)
        number = e.cast(e.choose(is_small, number, e.constant(-(2.0**63))), INT)
    return e.cast(number, kind_for(dtype))


@case_by_case
def stored(e: Emitter, number: Value, dtype: np.dtype) -> Value:
    """As an array's item. If it does not fit, NumPy raises its error or lets it wrap around."""
    source = dtype_of(number.kind)
    if dtype.kind in "iu" and is_real(number.kind) and not np.can_cast(source, dtype):
        its_type = (
            type(WEAK[general(number.kind)]) if is_python_number(number.kind) else source.type
        )

        def try_it(value: float) -> None:
            np.empty(1, dtype)[0] = its_type(value % 2**64 if source.kind == "u" else value)

        size, limits = e.cast(number, FLOAT), np.iinfo(dtype)
        is_above = e.native(operator.ge, size, float(limits.min))
        fits = e.both(is_above, e.native(operator.lt, size, float(limits.max + 1)))
        python_calls.check(e, e.negated(fits), try_it, number)
    return converted(e, number, dtype)


def as_operand(e: Emitter, value: Value) -> Value:
    """A number stays as it is, since NumPy treats Python's differently from its own."""
    value = e.not_none(value)
    return value if is_number(value.kind) else as_array(e, value)


def as_array(e: Emitter, value: Value, dtype: np.dtype | None = None) -> Value:
    """`np.asarray`, except that an array of no axes is one of NumPy's numbers."""
    value = e.not_none(value)
    if is_array(value.kind):
        return as_dtype(e, value, dtype)
    if is_number(value.kind):
        return stored(e, value, dtype_of(value.kind) if dtype is None else dtype)
    if not families.is_sequence(value.kind):
        raise Refusal(f"{describe(value.kind)} cannot become an array here.")
    size, item = items.length(e, value), loops.item_kind(e, value)
    if item != NEVER and not is_number(item):
        return _stacked(e, value, dtype)
    dtype = dtype_of(FLOAT if item == NEVER else item) if dtype is None else dtype
    made = memory.new(e, [e.plain(size)], dtype)
    with loops.each(e, loops.numbered(e, value)) as pair:
        place, number = e.parts(pair)
        memory.put(e, made, [place], stored(e, e.not_none(number), dtype))
    return made


def as_dtype(e: Emitter, array: Value, dtype: np.dtype | None) -> Value:
    return array if dtype is None or dtype == dtype_of(array.kind) else astype(e, array, dtype)


def _stacked(e: Emitter, parts: Value, dtype: np.dtype | None) -> Value:
    reason = "an empty list would give an array of one axis, and a full one of more."
    e.fail_if(e.native(operator.eq, items.length(e, parts), 0), e.refusal(reason))
    arrays = list_memory.new(e, e.trial(as_array, Value(loops.item_kind(e, parts)), dtype))
    with loops.each(e, parts) as part:
        list_memory.push(e, arrays, as_array(e, part, dtype))
    return e.call_runtime(rows.stack, arrays)


def astype(e: Emitter, value: Value, dtype: np.dtype) -> Value:
    """Always a copy."""
    return memory.mapped(e, lambda e, item: converted(e, item, dtype), value)
