"""Python that few rules need. Most of it is answered by Python itself, at Python's speed."""

import cmath
import heapq
import operator
from collections.abc import Callable

import numpy as np
from numba import types

from swaynet._errors import InputError
from swaynet.compiling import outside, python_calls
from swaynet.compiling.emitter import Cell, Emitter, Value, known
from swaynet.compiling.kinds import BOOL, INT, NONE, common, describe, is_scalar, role_of
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.steps.step import Call
from swaynet.compiling.subset import attributes, calls, containers, loops, operators
from swaynet.compiling.subset.arithmetic import negated

Entry = Callable[..., Value | None]


def _in_python(function: Callable[..., object]) -> Entry:
    return lambda e, *values: python_calls.ask(e, function.__name__, function, *values)


def _as_items(function: Callable[..., object]) -> Entry:
    return lambda e, *values: e.native("getiter", python_calls.ask_for_items(e, function, *values))


def _isinstance(e: Emitter, value: Value, classes: Value, /) -> Value:
    translation = e.translation
    unsure = str(e.refusal("a number may have been widened, so its type cannot be told."))

    def test(given: object, wanted: type) -> bool:
        forms = [given]
        if isinstance(given, float) and given.is_integer():
            forms.append(int(given))
        if type(given) in (bool, int, float) and translation.uses_numpy:
            forms.append(np.array(given)[()])
        if type(given) in (int, float) and given in (0, 1):
            forms.append(bool(given))
        if len({isinstance(form, wanted) for form in forms}) > 1:
            raise InputError(unsure)
        return isinstance(given, wanted)

    if role_of(e.content(value).kind) == "sequence":
        raise Refusal("this may be a list or a tuple, and compiled code cannot tell which.")
    return python_calls.call(e, test, value, classes, result=BOOL)


def _getattr(e: Emitter, owner: Value, name: Value, /) -> Value:
    if not isinstance(text := known(name), str):
        raise Refusal("getattr needs a name that is written out.")
    return attributes.read(e, text, owner)


def _hash(e: Emitter, value: Value, /) -> Value:
    if not is_scalar(e.sure(value).kind):
        raise Refusal(f"the hash of {describe(value.kind)} may differ from one run to the next.")
    return python_calls.call(e, hash, value, result=INT)


def _limits(cls: type) -> Entry:
    def entry(e: Emitter, dtype: Value, /) -> Value:
        if role_of(dtype.kind) != "outside":
            raise Refusal(f"np.{cls.__name__} needs a type, such as float.")
        return outside.read_part(e, dtype, f"'s {cls.__name__}", cls)

    return entry


# Iterators


def _next(e: Emitter, iterator: Value, default: Value | None = None, /) -> Value:
    if not isinstance(iterator.kind, types.IteratorType):
        raise Refusal(f"next needs what iter gives, not {describe(iterator.kind)}.")
    item, is_there = e.parts(e.next(iterator))
    if default is None:
        e.fail_if(negated(e, is_there), StopIteration())
        return item
    kind = common([item.kind, default.kind])
    found = Cell(e, e.cast(default, kind))
    with e.when(is_there):
        found.set(item)
    return found.result()


def _iter(e: Emitter, items: Value, /) -> Value:
    return e.native("getiter", loops.item_by_item(e, items))


def _deferred(role: str) -> Entry:
    return lambda e, function, items: e.wrap(e.pack([function, _iter(e, items)]), role)


def worked_out(e: Emitter, deferred: Value) -> Value:
    """All that a map or a filter gives, for what goes through it to the end."""
    function, iterator = e.parts(e.unwrap(deferred))
    is_map = role_of(deferred.kind) == "map"

    def applied(e: Emitter, item: Value) -> Value:
        if function.kind == NONE and not is_map:
            return item
        return calls.call_step(e, Call(), function, item) or e.constant(None)

    trial = Emitter(e.routine, e.line, e.wanted, context=None, builder=None)
    item = loops.item_kind(e, iterator)
    made = e.new_list(applied(trial, Value(item)).kind if is_map else item)
    with e.each(iterator) as each:
        if is_map:
            e.append(made, applied(e, each))
        else:
            with e.when(operators.truth(e, applied(e, each))):
                e.append(made, each)
    return made


# Heaps, for which Numba has Python's algorithm


def _heap(function: Callable[..., object]) -> Entry:
    def entry(e: Emitter, heap: Value, *item: Value) -> Value:
        if not isinstance(heap.kind, types.List):
            raise Refusal(f"a heap must be a list of the rule's own, not {describe(heap.kind)}.")
        if item:  # it widens the list if need be
            containers.append(e, heap, *item)
            e.drop_last(heap)
        if function in (heapq.heappop, heapq.heapreplace):
            e.fail_if(negated(e, operators.truth(e, heap)), IndexError("index out of range"))
        return e.native(function, heap, *(e.cast(each, heap.kind.dtype) for each in item))

    return entry


def _operator(function: Callable[..., object]) -> Entry:
    return lambda e, left, right: operators.binary(e, function, left, right)


_HEAPS = heapq.heappush, heapq.heappop, heapq.heapify, heapq.heappushpop, heapq.heapreplace
_OPERATORS = "add sub mul truediv floordiv mod pow lt le eq ne ge gt and_ or_ xor"
_ASKED: list[Callable[..., object]] = [complex, ord, chr]
_ASKED += [each for name, each in vars(cmath).items() if callable(each) and name[0] != "_"]

FUNCTIONS: dict[object, Entry] = {
    filter: _deferred("filter"),
    getattr: _getattr,
    hasattr: lambda e, owner, name: python_calls.call(e, hasattr, owner, name, result=BOOL),
    hash: _hash,
    isinstance: _isinstance,
    iter: _iter,
    map: _deferred("map"),
    next: _next,
    np.finfo: _limits(np.finfo),
    np.iinfo: _limits(np.iinfo),
    np.ndenumerate: _as_items(np.ndenumerate),
    np.ndindex: _as_items(np.ndindex),
    operator.neg: lambda e, value: operators.unary(e, operator.neg, value),
    **{function: _in_python(function) for function in _ASKED},
    **{function: _heap(function) for function in _HEAPS},
    **{getattr(operator, name): _operator(getattr(operator, name)) for name in _OPERATORS.split()},
}
