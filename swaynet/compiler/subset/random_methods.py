"""`random.Random`. Each method draws just what it draws in Python."""

import operator
import random
from collections.abc import Callable
from types import FunctionType

from swaynet.compiler import twister
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import FLOAT, PythonType, describe, is_array, python_type_of
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import (
    arithmetic,
    callables,
    families,
    items,
    list_memory,
    lists,
    loops,
    operators,
)
from swaynet.compiler.subset.arrays import indexing, storing
from swaynet.compiler.values import Entry, Value, given

# The standard library has these in plain Python, on top of `random()`.
_IN_PLAIN_PYTHON = (
    "betavariate", "expovariate", "gammavariate", "lognormvariate", "normalvariate",
    "paretovariate", "uniform", "vonmisesvariate", "weibullvariate",
)  # fmt: skip


def drawable(e: Emitter, value: Value) -> Value:
    kind = (value := e.not_none(value)).kind
    if (
        families.is_set(kind)
        or families.is_dict(kind)
        or python_type_of(kind) in (PythonType.ITERATOR, PythonType.DICT_VIEW)
    ):
        raise Refusal(f"one cannot draw from {describe(kind)}. Make a list of it.")
    return value


def _draw(e: Emitter, function: Callable[..., object], self: Value, *arguments: Value) -> Value:
    return e.call(function, self.kind.foreign.generator_address(e, self), *arguments)


def _randrange(
    e: Emitter, self: Value, start: Value, stop: Value | None = None, step: Value | None = None
) -> Value:
    bounds = [start, stop, step or e.constant(1)] if stop else [e.constant(0), start, e.constant(1)]
    first, last, stride = (arithmetic.whole(e, each, "randrange") for each in bounds)
    arithmetic.binary(e, operator.sub, last, first)  # which must fit
    return _draw(e, twister.randrange, self, first, last, stride)


def _randint(e: Emitter, self: Value, a: Value, b: Value) -> Value:
    stop = arithmetic.binary(e, operator.add, arithmetic.whole(e, b, "randint"), e.constant(1))
    return _randrange(e, self, a, stop)


def _choice(e: Emitter, self: Value, seq: Value) -> Value:
    size = items.length(e, seq := drawable(e, seq))
    e.fail_if(e.native(operator.eq, size, 0), IndexError("Cannot choose from an empty sequence"))
    return items.read(e, seq, _draw(e, twister.below, self, size))


def _shuffle(e: Emitter, self: Value, x: Value) -> None:
    is_row = is_array((x := e.not_none(x)).kind) and x.kind.ndim == 1
    if not is_row:
        lists.check_changeable(x, "shuffle")
    places = _draw(e, twister.shuffled, self, items.length(e, x))
    if is_row:
        storing.assign(e, x, indexing.read(e, x, places), is_apart=True)
    else:
        lists.rearrange(e, x, places)


def _sample(e: Emitter, self: Value, population: Value, k: Value) -> Value:
    if is_array((source := drawable(e, population)).kind):
        raise Refusal("sample does not take an array. Make a list of it.")
    count = arithmetic.whole(e, k, "sample")
    return lists.picked(e, source, _draw(e, twister.sample, self, items.length(e, source), count))


def _choices(
    e: Emitter, self: Value, population: Value, weights: Value | None = None, *,
    cum_weights: Value | None = None, k: Value | None = None,
) -> Value:  # fmt: skip
    source = drawable(e, population)
    size, count = items.length(e, source), arithmetic.whole(e, k or e.constant(1))
    if not (odds := given(weights) or given(cum_weights)):
        return lists.picked(e, source, _draw(e, twister.choices, self, size, count))
    if given(weights) and given(cum_weights):
        e.fail(TypeError("Cannot specify both weights and cumulative weights"))
    floats, are_sums = list_memory.new_exactly(e, FLOAT), e.constant(odds is cum_weights)
    with loops.each(e, odds) as weight:
        list_memory.push(e, floats, arithmetic.real(e, weight, "a weight"))
    return lists.picked(
        e, source, _draw(e, twister.weighted_choices, self, size, count, floats, are_sums)
    )


def _gauss(e: Emitter, self: Value, mu: Value | None = None, sigma: Value | None = None) -> Value:
    away = operators.binary(
        e, operator.mul, _draw(e, twister.gauss, self), sigma or e.constant(1.0)
    )
    return operators.binary(e, operator.add, mu or e.constant(0.0), away)


def _as_in_the_library(method: FunctionType) -> Entry:
    return lambda e, *values, **keywords: callables.call_function(e, method, values, keywords)


RANDOM_METHODS: dict[str, Entry] = {
    "random": lambda e, self: _draw(e, twister.random, self),
    "randrange": _randrange,
    "randint": _randint,
    "choice": _choice,
    "choices": _choices,
    "sample": _sample,
    "shuffle": _shuffle,
    "gauss": _gauss,
    **{name: _as_in_the_library(getattr(random.Random, name)) for name in _IN_PLAIN_PYTHON},
}
