"""`self.random` and `self.rng`. Each method draws just what it draws in Python."""

import operator
from collections.abc import Callable

import numpy as np
from numba import types

from swaynet.compiling import python_calls, twister
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import FLOAT, INT, NONE, common, describe, is_number, is_whole, role_of
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import arithmetic, arrays, containers, items, loops
from swaynet.compiling.subset.arithmetic import real, test, whole

Method = Callable[..., Value | None]


def _population(e: Emitter, value: Value) -> Value:
    value = e.sure(value)
    if (
        role_of(value.kind) in loops.SETS
        or loops.is_dict(value.kind)
        or isinstance(value.kind, types.IteratorType)
    ):
        raise Refusal(f"one cannot draw from {describe(value.kind)}. Make a list of it.")
    return value


def _picked(e: Emitter, population: Value, places: Value) -> Value:
    source = loops.as_list(e, population)
    made = e.new_list(common([source.kind.dtype, containers.wanted_item(e)]))
    with e.each(places) as place:
        e.append(made, e.at(source, place))
    return made


def _given(value: Value | None) -> Value | None:
    return value if value and value.kind != NONE else None


def _randrange(
    e: Emitter, self: Value, start: Value, stop: Value | None = None, step: Value | None = None
) -> Value:
    bounds = [start, stop, step or e.constant(1)] if stop else [e.constant(0), start, e.constant(1)]
    first, last, stride = (whole(e, each, "randrange") for each in bounds)
    arithmetic.binary(e, operator.sub, last, first)  # which must fit
    return e.call(twister.randrange, self, first, last, stride)


def _randint(e: Emitter, self: Value, a: Value, b: Value) -> Value:
    return _randrange(
        e, self, a, arithmetic.binary(e, operator.add, whole(e, b, "randint"), e.constant(1))
    )


def _choice(e: Emitter, self: Value, seq: Value) -> Value:
    size = items.length(e, seq := _population(e, seq))
    e.fail_if(test(e, operator.eq, size, 0), IndexError("Cannot choose from an empty sequence"))
    return items.read(e, seq, e.call(twister.below, self, size))


def _shuffle(e: Emitter, self: Value, x: Value) -> None:
    if isinstance((x := e.sure(x)).kind, types.Array) and x.kind.ndim == 1:
        shuffled = arrays.read(e, x, e.call(twister.shuffled, self, e.native(len, x)))
        arrays.write(e, x, e.wrap(e.pack([e.constant(None)] * 2), "slice"), shuffled)
        return
    containers.check_changeable(x, "shuffle")
    containers.keep_where(e, x, e.call(twister.shuffled, self, e.length(x)))


def _sample(e: Emitter, self: Value, population: Value, k: Value) -> Value:
    if isinstance((population := _population(e, population)).kind, types.Array):
        raise Refusal("sample does not take an array. Make a list of it.")
    return _picked(
        e,
        population,
        e.call(twister.sample, self, items.length(e, population), whole(e, k, "sample")),
    )


def _choices(
    e: Emitter,
    self: Value,
    population: Value,
    weights: Value | None = None,
    *,
    cum_weights: Value | None = None,
    k: Value | None = None,
) -> Value:
    size, count = (
        items.length(e, population := _population(e, population)),
        whole(e, k or e.constant(1)),
    )
    if not (given := _given(weights) or _given(cum_weights)):
        return _picked(e, population, e.call(twister.choices, self, size, count))
    if _given(weights) and _given(cum_weights):
        e.fail(TypeError("Cannot specify both weights and cumulative weights"))
    floats, are_sums = e.new_list(FLOAT), e.constant(given is cum_weights)
    with e.each(loops.iterable(e, given)) as weight:
        e.append(floats, real(e, weight, "a weight"))
    return _picked(
        e, population, e.call(twister.weighted_choices, self, size, count, floats, are_sums)
    )


RANDOM_METHODS: dict[str, Method] = {
    "random": lambda e, self: e.call(twister.random, self),
    "uniform": lambda e, self, a, b: e.call(twister.uniform, self, real(e, a), real(e, b)),
    "randrange": _randrange,
    "randint": _randint,
    "choice": _choice,
    "choices": _choices,
    "sample": _sample,
    "shuffle": _shuffle,
    "gauss": lambda e, self, mu=None, sigma=None: e.call(
        twister.gauss, self, real(e, mu or e.constant(0)), real(e, sigma or e.constant(1))
    ),
    "expovariate": lambda e, self, lambd=None: e.call(
        twister.expovariate, self, real(e, lambd or e.constant(1))
    ),
}


def rng_method(
    e: Emitter, name: str, self: Value, /, *given: Value, **keywords: Value
) -> Value | None:
    """The most common draws are compiled, and NumPy itself makes the others."""
    e.translation.uses_numpy = True
    if (
        name == "choice"
        and given
        and not (is_whole(given[0].kind) or isinstance(given[0].kind, types.Array))
    ):
        return _rng_choice(e, self, *given, **keywords)
    if name == "shuffle" and len(given) == 1 and isinstance(given[0].kind, types.List):
        places = arrays.method(e, "permutation", self, e.length(given[0]))
        containers.keep_where(e, given[0], places)
        return e.constant(None)
    if not keywords and all(is_number(value.kind) for value in given):
        if name == "random" and not given:
            return e.call(twister.rng_random, self)
        if (
            name == "integers"
            and len(given) in (1, 2)
            and all(is_whole(value.kind) for value in given)
        ):
            return e.call(
                twister.rng_integers, self, *(e.cast(v, INT) for v in (e.constant(0), *given)[-2:])
            )
        if name in ("normal", "uniform") and len(given) in (0, 2):
            first, second = (real(e, each) for each in given or (e.constant(0), e.constant(1)))
            return e.call(
                twister.rng_normal if name == "normal" else twister.rng_uniform, self, first, second
            )
    return arrays.method(e, name, self, *given, **keywords)


def _rng_choice(
    e: Emitter, self: Value, population: Value, *more: Value, **keywords: Value
) -> Value:
    """From a list, of which NumPy would first make an array."""
    population = loops.as_list(e, _population(e, population))
    if is_number(population.kind.dtype) and (more or "size" in keywords):
        return arrays.method(e, "choice", self, population, *more, **keywords)
    if isinstance(population.kind.dtype, types.BaseTuple | types.List):
        raise Refusal("NumPy would make a table of these items. Use self.random.choice.")
    if not (more or keywords):
        return e.at(
            population, e.call(twister.rng_integers, self, e.constant(0), e.length(population))
        )
    many = more or "size" in keywords

    def choose(rng: np.random.Generator, size: int, *given: object) -> object:
        return rng.choice(
            size, *given[: len(more)], **dict(zip(keywords, given[len(more) :], strict=True))
        )  # type: ignore[call-overload]

    result = types.Array(INT, 1, "A") if many else INT
    places = python_calls.call(
        e, choose, self, e.length(population), *more, *keywords.values(), result=result
    )
    return e.wrap(_picked(e, population, places), "sequence") if many else e.at(population, places)
