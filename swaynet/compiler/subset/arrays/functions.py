"""NumPy's functions, and the attributes and methods of its arrays and numbers."""

import functools
import operator
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from swaynet.compiler import captured, python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import PythonType, captured_value, dtype_of, is_array, is_number
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import arithmetic, items
from swaynet.compiler.subset.arrays import (
    conversion,
    elementwise,
    from_numba,
    indexing,
    making,
    memory,
    reducing,
    storing,
)
from swaynet.compiler.values import Entry, Value

Function = Callable[..., object]

# They read or write files, or change how NumPy behaves.
_NOT_FOR_RULES = re.compile(
    r"(save|load|from(?!buffer)|gen|set(?!diff|xor)|memmap|tofile|dump|resize|info|test|show).*"
)
_NEED_PYTHON = ("cross", "frombuffer", "nditer")  # no sample tells what these give
_WRITING_FUNCTIONS = ("at", "copyto", "fill_diagonal", "place", "put", "putmask")
_WRITING_METHODS = ("fill", "partition", "put", "sort")
# Past so many items, NumPy's own is the quicker, even with a call to Python.
_LONGEST: dict[object, int] = {
    **dict.fromkeys([np.sort, np.argsort, np.median, np.unique, np.percentile, np.quantile], 300),
    **dict.fromkeys([np.dot, np.matmul, np.isin], 2000),
}


def _where(e: Emitter, condition: Value, /, *choices: Value) -> Value | None:
    entry: Entry = elementwise.where if choices else reducing.nonzero
    return e.enter(entry, "np.where", [condition, *choices], {})


def _limits(cls: type) -> Entry:
    def entry(e: Emitter, dtype: Value, /) -> Value:
        if captured_value(dtype.kind) is None:
            raise Refusal(f"np.{cls.__name__} needs a type, such as float.")
        return captured.read_part(e, dtype, f"'s {cls.__name__}", cls)

    return entry


@functools.cache
def _entries() -> dict[object, Entry]:
    """Made at the first use, since these modules import each other."""
    numbers = {np.dtype(letter).type for letter in "?bBhHiIlLqQfdFD"}
    return {
        np.arange: making.arange,
        np.argsort: reducing.argsort,
        np.around: elementwise.rounded,
        np.array: making.copy,
        np.asarray: making.array_from,
        np.ascontiguousarray: making.packed,
        np.bincount: reducing.bincount,
        np.clip: elementwise.clip,
        np.concatenate: making.joined,
        np.copy: lambda e, a: making.copy(e, a),
        np.dot: reducing.matmul,
        np.dtype: lambda e, dtype: making.as_value(e, making.dtype_in(dtype)),
        np.empty: making.empty,
        np.empty_like: making.like_but_filled_with(0.0),
        np.finfo: _limits(np.finfo),
        np.flatnonzero: reducing.flatnonzero,
        np.flip: lambda e, m: indexing.backwards(e, _an_array(e, m)),
        np.full: making.full,
        np.full_like: making.full_like,
        np.hstack: making.joined,
        np.iinfo: _limits(np.iinfo),
        np.isin: reducing.isin,
        np.linalg.norm: reducing.norm,
        np.matmul: reducing.matmul,
        np.nonzero: reducing.nonzero,
        np.ones: making.filled_with(1.0),
        np.ones_like: making.like_but_filled_with(1.0),
        np.percentile: reducing.quantile(100.0),
        np.quantile: reducing.quantile(1.0),
        np.ravel: lambda e, a: making.reshaped(e, a, e.constant(-1)),
        np.reshape: lambda e, a, shape: making.reshaped(e, a, shape),
        np.round: elementwise.rounded,
        np.searchsorted: reducing.searchsorted,
        np.shape: lambda e, a: e.pack(memory.shape(e, _an_array(e, a))),
        np.size: lambda e, a: memory.product(e, memory.shape(e, _an_array(e, a))),
        np.sort: reducing.sort,
        np.stack: lambda e, arrays: making.copy(e, arrays),
        np.take: lambda e, a, indices: indexing.read(e, making.as_row(e, a), _places(e, indices)),
        np.transpose: making.transposed,
        np.unique: reducing.unique,
        np.where: _where,
        np.zeros: making.filled_with(0.0),
        np.zeros_like: making.like_but_filled_with(0.0),
        **{function: reducing.along_axis(entry) for function, entry in reducing.OF_A_ROW.items()},
        **{cls: making.number_of_type(cls) for cls in numbers},
    }


def _an_array(e: Emitter, value: Value) -> Value:
    if not is_array((value := conversion.as_array(e, value)).kind):
        raise Refusal("an array needs an axis here.")
    return value


def _places(e: Emitter, indices: Value) -> Value:
    if dtype_of((places := conversion.as_array(e, indices)).kind).kind not in "iu":
        raise Refusal("only whole numbers are places here.")
    return places


def _compiled(
    e: Emitter, function: Function, given: Sequence[Value], named: Mapping[str, Value]
) -> Value | None:
    """A function of NumPy's in compiled code, if we have that."""
    if function in _entries():
        entry = _entries()[function]
    elif isinstance(function, np.ufunc) and hasattr(np, function.__name__):
        entry = lambda e, *values, out=None: elementwise.apply(e, function, *values, out=out)  # noqa: E731
    elif e.host.prefers_speed and not named:
        return from_numba.unchecked(e, function, *given)
    else:
        return from_numba.call(e, function, *given, **named)
    arrays = [value for value in given if is_array(value.kind)]
    if function not in _LONGEST or not arrays:
        return e.enter(entry, "this", given, named)
    size = functools.reduce(
        functools.partial(e.native, np.maximum),
        (memory.product(e, memory.shape(e, a)) for a in arrays),
    )
    result = e.trial(Emitter.enter, entry, "this", given, named)
    return e.branch(
        e.native(operator.gt, size, _LONGEST[function]),
        lambda e: python_calls.call(e, function, *given, result=result, **named),
        lambda e: e.enter(entry, "this", given, named),
    )


def call(e: Emitter, function: Function, written: str, /, *given: Value, **named: Value) -> Value:
    """`written` is the rule's own name for the function."""
    name = getattr(function, "__name__", "")
    if _NOT_FOR_RULES.fullmatch(name) or name in _NEED_PYTHON:
        raise Refusal(f"{written} is not available.", once_ran=name in _NEED_PYTHON)

    def in_python(e: Emitter) -> Value:
        _note_writing(e, given[: name in _WRITING_FUNCTIONS], named)
        return python_calls.ask(e, written, function, *given, **named)

    return e.compiled_or(lambda e: _compiled(e, function, given, named), in_python)


def _note_writing(e: Emitter, changed: Sequence[Value], named: Mapping[str, Value]) -> None:
    for array in *changed, *filter(None, [named.get("out")]):
        if is_array(array.kind):
            storing.before_writing(e, array)


def operate(e: Emitter, written: Function, *operands: Value) -> Value:
    """An operator that meets an array or one of NumPy's numbers."""
    function = arithmetic.IN_PLACE.get(written, written)
    in_place = written is not function and is_array(operands[0].kind)

    def compiled(e: Emitter) -> Value | None:
        if function is operator.matmul and not in_place:
            return _compiled(e, np.matmul, operands, {})
        if function not in elementwise.UFUNCS:
            raise Refusal("this operator is not compiled.")
        ufunc = elementwise.UFUNCS[function]
        return elementwise.apply(e, ufunc, *operands, out=operands[0] if in_place else None)

    def in_python(e: Emitter) -> Value:
        _note_writing(e, operands[:in_place], {})
        return python_calls.ask(e, "this operator", written, *operands)

    return e.compiled_or(compiled, in_python)


# Attributes and methods


def attribute(e: Emitter, array: Value, name: str) -> Value:
    """Of an array, or of a number."""
    dtype = dtype_of(array.kind)
    sizes = memory.shape(e, array) if is_array(array.kind) else []
    known: dict[str, Callable[[], Value]] = {
        "T": lambda: making.transposed(e, array),
        "dtype": lambda: making.as_value(e, dtype),
        "flat": lambda: e.wrap(making.with_axes(e, array), PythonType.FLAT),
        "itemsize": lambda: e.constant(dtype.itemsize),
        "nbytes": lambda: memory.product(e, sizes, dtype.itemsize),
        "ndim": lambda: e.constant(len(sizes)),
        "shape": lambda: e.pack(sizes),
        "size": lambda: memory.product(e, sizes),
        "strides": lambda: e.pack(memory.strides(e, array) if sizes else []),
    }
    if name in known:
        return known[name]()
    if name in ("real", "imag"):
        return call(e, getattr(np, name), name, array)
    is_method = callable(getattr(np.ndarray if sizes else dtype.type, name, None))
    if name.startswith("_") or not is_method or _NOT_FOR_RULES.fullmatch(name):
        raise Refusal(f"{'an array' if sizes else 'a number'} has no {name} in compiled code.")
    return e.wrap(array, PythonType.METHOD, name)


def _item(e: Emitter, self: Value, *place: Value) -> Value:
    if len(place) > 1:
        return making.to_list(e, indexing.read(e, self, e.pack(place)))
    row = making.as_row(e, self)
    if not place:
        error = ValueError("can only convert an array of size 1 to a Python scalar")
        e.fail_if(e.native(operator.ne, items.length(e, row), 1), error)
    return making.to_list(e, indexing.read(e, row, place[0] if place else e.constant(0)))


def _fill(e: Emitter, self: Value, value: Value) -> None:
    if not is_number(value.kind):
        raise Refusal("only a number fills an array here.")
    storing.assign(e, _an_array(e, self), value)


_METHODS: dict[str, Entry] = {
    "astype": lambda e, self, dtype: conversion.astype(e, self, making.dtype_in(dtype)),
    "fill": _fill,
    "flatten": lambda e, self: making.copy(e, making.as_row(e, self)),
    "item": _item,
    "reshape": lambda e, self, *shape: making.reshaped(e, self, *shape),
    "sort": lambda e, self: storing.assign(e, self, call(e, np.sort, "sort", self), is_apart=True),
    "tolist": lambda e, self: making.to_list(e, self),
}
# These do what the function of their name does.
_LIKE_FUNCTIONS = (
    "all any argmax argmin argsort clip conj conjugate copy cumprod cumsum dot max mean min "
    "nonzero prod ravel repeat round searchsorted std sum take transpose var"
)


def method(e: Emitter, name: str, /, *given: Value, **named: Value) -> Value:
    """The first of `given` is the array or the number."""

    def compiled(e: Emitter) -> Value | None:
        if name in _LIKE_FUNCTIONS.split():
            return _compiled(e, getattr(np, name), given, named)
        if name not in _METHODS:
            raise Refusal("this method is not compiled.")
        return e.enter(_METHODS[name], name, given, named)

    def in_python(e: Emitter) -> Value:
        _note_writing(e, given[: name in _WRITING_METHODS], named)
        return python_calls.ask_method(e, name, *given, **named)

    return e.compiled_or(compiled, in_python)
