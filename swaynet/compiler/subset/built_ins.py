"""Python's built-in functions."""

import collections
import operator
import sys
from collections.abc import Callable

import numpy as np
from numba import types

from swaynet._errors import InputError
from swaynet.compiler import captured, python_calls
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    BOOL,
    FLOAT,
    INT,
    NEVER,
    TEXT,
    PythonType,
    captured_value,
    describe,
    dtype_of,
    foreign_of,
    general,
    is_array,
    is_number,
    is_python_number,
    is_real,
    is_tuple,
    is_whole,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.runtime import numbers
from swaynet.compiler.subset import (
    arithmetic,
    attributes,
    dicts,
    families,
    items,
    lazy_iterators,
    list_memory,
    lists,
    loops,
    operators,
    ordering,
    sets,
)
from swaynet.compiler.subset.arrays import elementwise
from swaynet.compiler.values import Entry, Value, given, is_text, known

_TYPES = {BOOL: bool, INT: int, FLOAT: float}


def _sum(e: Emitter, values: Value, /, start: Value | None = None) -> Value:
    source, start = loops.iterator(e, values, in_any_order=True), e.not_none(start or e.constant(0))
    item = general(loops.item_kind(e, source))
    if item == NEVER:
        return start
    if is_array(item) and is_number(start.kind):
        parts = lists.as_list(e, source)
        empty = e.refusal("a sum of no arrays is a number. Give it a start, such as np.zeros(2).")
        e.fail_if(e.negated(operators.truth(e, parts)), empty)
        return e.call_runtime(numbers.total_of_some, parts, start)
    # Since 3.12, Python makes up for rounding in a sum of its own floats.
    is_careful = sys.version_info >= (3, 12) and not e.host.prefers_speed
    if item == FLOAT and is_python_number(start.kind) and is_careful:
        return e.call_runtime(numbers.careful_total, source, e.cast(start, FLOAT))
    return e.call_runtime(numbers.total, source, start)


def _int(e: Emitter, value: Value, /) -> Value:
    if not is_real((value := e.not_none(value)).kind):
        return _converted_by_python(e, int, value)
    return rounding(np.trunc)(e, value)


def _float(e: Emitter, value: Value, /) -> Value:
    if isinstance(text := known(value), str) and text.lstrip("+-") in ("inf", "nan"):
        return e.constant(float(text))
    if not is_real((value := e.not_none(value)).kind):
        return _converted_by_python(e, float, value)
    return arithmetic.real(e, value)


def _converted_by_python(e: Emitter, cls: type, value: Value) -> Value:
    if not (is_text(value) or is_array(value.kind)):
        raise Refusal(f"{cls.__name__} needs a number, not {describe(value.kind)}.")
    return python_calls.slowly(e, cls.__name__, cls, value, result=INT if cls is int else FLOAT)


def rounding(function: np.ufunc) -> Callable[[Emitter, Value], Value]:
    """To a whole number of Python's."""

    def entry(e: Emitter, value: Value, /) -> Value:
        if is_whole((value := e.not_none(value)).kind):
            return arithmetic.whole(e, value if value.kind == types.uint64 else e.cast(value, INT))
        return arithmetic.to_whole(e, e.native(function, arithmetic.real(e, value)))

    return entry


def _round(e: Emitter, number: Value, ndigits: Value | None = None) -> Value | None:
    if not (ndigits := given(ndigits)):
        return rounding(np.rint)(e, number)
    return _round_to(e, e.not_none(number), arithmetic.whole(e, ndigits, "round"))


@case_by_case
def _round_to(e: Emitter, number: Value, digits: Value) -> Value:
    """`round(number, digits)`"""
    if not is_real(number.kind):
        raise Refusal(f"round needs a number, not {describe(number.kind)}. Use np.round.")
    if not is_python_number(number.kind):
        return elementwise.rounded(e, number, digits)
    if is_whole(number.kind):
        return e.call_runtime(numbers.round_whole_to, e.cast(number, INT), digits)
    return (
        e.native(round, number, digits)
        if e.host.prefers_speed
        else e.call_runtime(numbers.round_to, number, digits)
    )


def _range(e: Emitter, first: Value, /, *more: Value) -> Value:
    return e.native(range, *(arithmetic.whole(e, each, "range") for each in (first, *more)))


def _enumerate(e: Emitter, iterable: Value, start: Value | None = None) -> Value:
    return loops.numbered(e, iterable, start and arithmetic.whole(e, start, "enumerate"))


def _zip(e: Emitter, first: Value, /, *more: Value, strict: Value | None = None) -> Value:
    sources = [first, *more]
    if strict and known(strict):
        sources = [each if is_array(each.kind) else lists.as_list(e, each) for each in sources]
        for each in sources[1:]:
            differ = e.native(operator.ne, items.length(e, each), items.length(e, sources[0]))
            error = ValueError("zip() arguments differ in length")
            e.fail_if(e.both(operators.truth(e, strict), differ), error)
    return loops.zipped(e, *sources)


def _reversed(e: Emitter, value: Value, /) -> Value:
    if families.is_set(e.content(value).kind) or python_type_of(value.kind) is PythonType.ITERATOR:
        raise Refusal("only a sequence can be reversed. Put list(...) around it.")
    e.call_runtime(runtime_lists.reverse, made := lists.copied(e, value))
    return loops.iterator(e, made)


def _next(e: Emitter, iterator: Value, default: Value | None = None, /) -> Value:
    if python_type_of(iterator.kind) is not PythonType.ITERATOR:
        raise Refusal(f"next needs what iter gives, not {describe(iterator.kind)}.")
    item, is_there = loops.advance(e, iterator)
    return e.branch(is_there, lambda e: item, lambda e: default or e.fail(StopIteration()))


def _list(e: Emitter, value: Value | None = None, /) -> Value:
    return lists.copied(e, value or e.pack([]), list_memory.wanted_item(e))


def _tuple(e: Emitter, value: Value | None = None, /) -> Value:
    if value is None or is_tuple(value.kind):
        return e.pack(e.parts(value) if value else [])
    return e.wrap(_list(e, value), PythonType.TUPLE)


def _type(e: Emitter, value: Value, /) -> Value:
    kind = value.kind
    if (foreign := foreign_of(kind)) and (cls := foreign.class_of(e, value)):
        return captured.fixed(e, cls)
    if is_number(kind) and python_type_of(kind) is not PythonType.EITHER:
        return captured.fixed(e, _TYPES.get(general(kind), dtype_of(kind).type))
    reason = f"type works on self and on numbers only.{e.host.advice.on_type}"
    raise Refusal(reason, once_ran=is_number(kind))


def _isinstance(e: Emitter, value: Value, classes: Value, /) -> Value:
    cls, kind = captured_value(classes.kind), value.kind
    is_numpys = (
        is_number(kind)
        and not is_python_number(kind)
        and python_type_of(kind) is not PythonType.EITHER
    )
    if is_numpys and isinstance(cls, type):
        return e.constant(issubclass(dtype_of(kind).type, cls))
    if python_type_of(e.content(value).kind) is PythonType.SEQUENCE:
        raise Refusal("this may be a list or a tuple, and compiled code cannot tell which.")
    unsure = str(e.refusal("a number may have been widened, so its type cannot be told."))

    def test(found: object, wanted: type) -> bool:
        forms = [found]
        if type(found) is float and found.is_integer():
            forms.append(int(found))
        if type(found) in (int, float) and found in (0, 1):
            forms.append(bool(found))
        if len({isinstance(form, wanted) for form in forms}) > 1:
            raise InputError(unsure)
        return isinstance(found, wanted)

    return python_calls.slowly(e, "isinstance", test, value, classes, result=BOOL)


def _getattr(e: Emitter, owner: Value, name: Value, /) -> Value:
    if not isinstance(text := known(name), str):
        raise Refusal("getattr needs a name that is written out.")
    return attributes.read(e, text, owner)


def _hash(e: Emitter, value: Value, /) -> Value:
    parts = value.kind if is_tuple(value.kind) else [e.content(value).kind]
    if not (e.routine.is_trusted or all(map(is_real, parts))):
        reason = f"the hash of {describe(value.kind)} may differ from one run to the next."
        raise Refusal(reason, once_ran=is_text(value))
    return sets.hash_of(e, value)


def _print(e: Emitter, *values: Value, **keywords: Value) -> None:
    python_calls.call(e, print, *values, **keywords)
    e.excuse_slowness()


def _as_text(function: Callable[..., str]) -> Entry:
    def entry(e: Emitter, value: Value, /, *more: Value) -> Value:
        if function is str and is_text(value):
            return value
        return python_calls.slowly(e, function.__name__, function, value, *more, result=TEXT)

    return entry


def _divmod(e: Emitter, a: Value, b: Value, /) -> Value:
    return e.pack([operators.binary(e, each, a, b) for each in (operator.floordiv, operator.mod)])


def _slice(e: Emitter, first: Value, /, *more: Value) -> Value:
    return e.wrap(e.pack([first, *more] if more else [e.constant(None), first]), PythonType.SLICE)


def _testing(replacement: Callable[..., bool]) -> Entry:
    return lambda e, values, /: e.call_runtime(
        replacement, loops.iterator(e, values, in_any_order=True)
    )


def entries() -> dict[object, Entry]:
    """The entry for each built-in function that a rule may call."""
    return {
        abs: lambda e, value, /: operators.unary(e, abs, value),
        all: _testing(runtime_lists.all_true),
        any: _testing(runtime_lists.any_true),
        bool: lambda e, value=None, /: operators.truth(e, value or e.constant(0)),
        dict: dicts.made_from,
        dict.fromkeys: dicts.from_keys,
        divmod: _divmod,
        enumerate: _enumerate,
        filter: lazy_iterators.filtered,
        float: lambda e, value=None, /: _float(e, value or e.constant(0)),
        format: _as_text(format),
        getattr: _getattr,
        hasattr: lambda e, *both: python_calls.slowly(e, "hasattr", hasattr, *both, result=BOOL),
        hash: _hash,
        int: lambda e, value=None, /: _int(e, value or e.constant(0)),
        isinstance: _isinstance,
        iter: lambda e, value, /: loops.iterator(e, value),
        len: items.length,
        list: _list,
        map: lazy_iterators.mapped,
        max: lambda e, *values, **keywords: ordering.extreme(e, operator.gt, *values, **keywords),
        min: lambda e, *values, **keywords: ordering.extreme(e, operator.lt, *values, **keywords),
        next: _next,
        pow: lambda e, base, exp: operators.binary(e, operator.pow, base, exp),
        print: _print,
        range: _range,
        repr: _as_text(repr),
        reversed: _reversed,
        round: _round,
        set: lambda e, value=None, /: sets.made_from(e, value),
        slice: _slice,
        sorted: ordering.in_order,
        str: _as_text(str),
        sum: _sum,
        tuple: _tuple,
        type: _type,
        zip: _zip,
        collections.Counter: dicts.counter,
        collections.defaultdict: dicts.with_default,
    }
