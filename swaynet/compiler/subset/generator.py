"""NumPy's `Generator`. Its own C functions make the draws, so they agree on any machine."""

import ctypes
import functools
import inspect
import operator
from collections.abc import Sequence

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    FLOAT,
    INT,
    NONE,
    Kind,
    PythonType,
    array_of,
    as_numpy_kind,
    dtype_of,
    is_array,
    is_list,
    is_number,
    is_tuple,
    is_whole,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import draws
from swaynet.compiler.subset import (
    arithmetic,
    callables,
    items,
    list_memory,
    lists,
    loops,
    random_methods,
)
from swaynet.compiler.subset.arrays import conversion, indexing, making, memory, storing
from swaynet.compiler.values import Entry, Value, given, known

_BINOMIALS_MEMORY = 32  # words, in which NumPy keeps what it has worked out for n and p


@functools.cache
def _address(name: str) -> int:
    """NumPy offers these to other libraries; its manual has them under "C API for random"."""
    library = ctypes.CDLL(np.random._generator.__file__)
    if not hasattr(library, name):
        raise Refusal(f"this NumPy has no {name}.")
    return ctypes.cast(getattr(library, name), ctypes.c_void_p).value or 0


def _draw(e: Emitter, rng: Value, name: str, result: Kind, *numbers: Value) -> Value:
    """One call of NumPy's own C function for this distribution."""
    address, given = (
        _address(f"random_{name}"),
        [rng.kind.foreign.generator_address(e, rng), *numbers],
    )

    def write() -> ir.Value:
        codes = [each.code for each in given]
        form = ir.FunctionType(e.context.get_value_type(result), [code.type for code in codes])
        return e.builder.call(e.builder.inttoptr(cgutils.intp_t(address), form.as_pointer()), codes)

    return e.make(result, write)


def _drawn(e: Emitter, one: Entry, size: Value | None, *parameters: Value) -> Value:
    """One number, or an array of the given size or of the parameters' shape."""
    shape = making.checked_shape(e, size) if size else memory.shared_shape(e, *parameters)
    spread = [memory.spread_over(e, each, shape) for each in parameters]
    return memory.tabulate(e, shape, lambda e, at: one(e, *(memory.at(e, p, at) for p in spread)))  # type: ignore[arg-type, return-value]


def _distribution(e: Emitter, name: str, rng: Value, /, *values: Value, **keywords: Value) -> Value:
    """A method such as `rng.normal`, with its parameters and perhaps a size."""
    are_valid = draws.ARE_VALID[name]
    n_parameters = len(inspect.signature(are_valid).parameters)
    if len(values) > n_parameters + 1:
        raise Refusal("only a size may follow the parameters.")
    size = given(values[-1] if len(values) > n_parameters else keywords.pop("size", None))
    parameters = callables.bound(e, are_valid, values[:n_parameters], keywords)
    parameters = [conversion.as_operand(e, each) for each in parameters]

    def converted(e: Emitter, *numbers: Value) -> list[Value]:
        first = [arithmetic.whole(e, numbers[0])] if name == "binomial" else []
        return first + [arithmetic.real(e, number) for number in numbers[len(first) :]]

    def check(e: Emitter, *numbers: Value) -> Value:
        is_valid = e.plain(e.call_runtime(are_valid, *converted(e, *numbers)))
        judge = getattr(np.random.default_rng(0), name)
        python_calls.check(e, e.negated(is_valid), judge, *converted(e, *numbers))
        return is_valid

    def one(e: Emitter, *numbers: Value) -> Value:
        result = INT if name in draws.GIVE_WHOLE_NUMBERS else FLOAT
        return _draw(e, rng, *_as_c_takes_them(e, name, result, converted(e, *numbers)))  # type: ignore[arg-type]

    memory.mapped(e, check, *parameters)  # all before the first draw
    return _drawn(e, one, size, *parameters)


def _as_c_takes_them(e: Emitter, name: str, result: Kind, numbers: list[Value]) -> Sequence[object]:
    if name == "uniform":
        numbers = [numbers[0], e.native(operator.sub, numbers[1], numbers[0])]
    if name == "binomial":
        words = ir.ArrayType(cgutils.intp_t, _BINOMIALS_MEMORY)
        kept = e.make(INT, lambda: cgutils.alloca_once_value(e.builder, words(None)))
        numbers = [*reversed(numbers), kept]
    return "standard_uniform" if name == "random" else name, result, *numbers


def _between(e: Emitter, rng: Value, first: Value, last: Value) -> Value:
    span, unmasked = e.native(operator.sub, last, first), memory.whole(e, 0)
    return _draw(e, rng, "bounded_uint64", INT, first, span, unmasked, unmasked)


def _integers(
    e: Emitter, rng: Value, low: Value, high: Value | None = None, size: Value | None = None, *,
    endpoint: Value | None = None,
) -> Value:  # fmt: skip
    bounds = (low, high) if high and high.kind != NONE else (e.constant(0), low)
    first, last = (arithmetic.whole(e, each, "integers") for each in bounds)
    if isinstance(has_end := endpoint and known(endpoint), Value):
        raise Refusal("endpoint is compiled only where it is a constant.")
    last = e.native(operator.sub, last, 0 if has_end else 1)
    is_empty = e.native(operator.gt, first, last)
    if size := given(size):  # no draw, no error
        is_empty = e.both(
            is_empty, e.native(operator.ne, memory.product(e, making.shape_in(e, size)), 0)
        )
    e.fail_if(is_empty, ValueError("low >= high"))
    return _drawn(e, lambda e: e.cast(_between(e, rng, first, last), as_numpy_kind(INT)), size)


def _places(e: Emitter, rng: Value, count: Value, size: Value | None, p: Value | None) -> Value:
    """Of a choice, with replacement."""
    is_empty = e.native(operator.le, count, 0)
    if size:
        is_empty = e.both(
            is_empty, e.native(operator.ne, memory.product(e, making.shape_in(e, size)), 0)
        )
    e.fail_if(is_empty, ValueError("a cannot be empty unless no samples are taken"))
    if not p:
        last = e.native(operator.sub, count, 1)
        return _drawn(e, lambda e: _between(e, rng, memory.whole(e, 0), last), size)
    chances = conversion.as_array(e, p)
    if not (is_array(chances.kind) and chances.kind.ndim == 1):
        raise Refusal("p must be a row.")
    precision = np.float32 if is_array(p.kind) and dtype_of(p.kind) == np.float32 else float
    slack = e.constant(float(np.finfo(precision).eps) ** 0.5)
    shares = e.call_runtime(draws.running_shares, chances, count, slack)
    return _drawn(
        e,
        lambda e: e.call_runtime(
            draws.place_among, shares, _draw(e, rng, "standard_uniform", FLOAT)
        ),
        size,
    )


def _choice(
    e: Emitter, rng: Value, a: Value, size: Value | None = None, replace: Value | None = None,
    p: Value | None = None, **more: Value,
) -> Value:  # fmt: skip
    a, size, p = e.not_none(a), given(size), given(p)
    item = None if is_whole(a.kind) else loops.item_kind(e, random_methods.drawable(e, a))
    if is_tuple(item) or is_list(item):
        raise Refusal("NumPy would make a table of these items. Use self.random.choice.")
    count = arithmetic.whole(e, a) if item is None else e.plain(items.length(e, a))
    if more or (replace and known(replace) is not True):
        named = {k: v for k, v in {"size": size, "replace": replace, "p": p}.items() if v} | more
        n_axes = len(making.shape_in(e, size)) if size else 0
        e.note_slow("rng.choice without replacement")
        kind = array_of(np.dtype(np.int64), n_axes) if n_axes else INT
        places = python_calls.call(e, np.random.Generator.choice, rng, count, result=kind, **named)
    else:
        places = _places(e, rng, count, size, p)
    if item is None:
        return places
    if is_number(item) or is_array(item):
        return items.read(e, conversion.as_array(e, a), places)
    source = lists.as_list(e, a)
    return (
        e.wrap(lists.picked(e, source, places), PythonType.SEQUENCE)
        if size
        else list_memory.at(e, source, places)
    )


def _shuffled(e: Emitter, rng: Value, size: Value) -> Value:
    places = memory.tabulate(e, [size], lambda _, place: place[0])
    with loops.each(e, e.native(range, e.native(operator.sub, size, 1), 0, -1)) as last:
        other = _draw(e, rng, "interval", INT, last)
        swapped = memory.at(e, places, [other]), memory.at(e, places, [last])
        memory.put(e, places, [last], swapped[0])
        memory.put(e, places, [other], swapped[1])
    return places


def _permutation(e: Emitter, rng: Value, x: Value) -> Value:
    if is_whole(x.kind):
        return _shuffled(e, rng, e.native(np.maximum, arithmetic.whole(e, x), 0))
    x = making.with_axes(e, x)
    return indexing.read(e, x, _shuffled(e, rng, items.length(e, x)))


def _shuffle(e: Emitter, rng: Value, x: Value) -> None:
    if is_list(x.kind):
        lists.rearrange(e, x, _shuffled(e, rng, items.length(e, x)))
    elif is_array(x.kind):
        storing.assign(e, x, _permutation(e, rng, x), is_apart=True)
    else:
        raise Refusal("only a list or an array is shuffled here.")


_METHODS: dict[str, Entry] = {
    "integers": _integers,
    "permutation": _permutation,
    "shuffle": _shuffle,
}


def method(e: Emitter, name: str, /, *values: Value, **keywords: Value) -> Value:
    """The first of `values` is the generator."""

    def compiled(e: Emitter) -> Value:
        if name in draws.ARE_VALID:
            return _distribution(e, name, *values, **keywords)
        if name not in _METHODS:
            raise Refusal("this draw is not compiled.")
        return e.enter(_METHODS[name], name, values, keywords)

    if name == "choice":
        return e.enter(_choice, name, values, keywords)
    return e.compiled_or(compiled, lambda e: python_calls.ask_method(e, name, *values, **keywords))
