"""min, max and sorted. Among equals the first wins, and sorting keeps their order."""

import operator
from collections.abc import Mapping

from swaynet.compiling.emitter import Cell, Emitter, Value
from swaynet.compiling.kinds import INT, NEVER, NONE, common, role_of
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.steps.inlining import KEYS
from swaynet.compiling.subset import containers, loops, operators
from swaynet.compiling.subset.arithmetic import Operator, both, negated, test

_TIE = "two items of a set tie for this key, and a set has no order to settle that."


def keys_from(keywords: Mapping[str, Value]) -> Value | None:
    if unknown := [
        name
        for name, value in keywords.items()
        if name != KEYS and (name, value.kind) != ("key", NONE)
    ]:
        hint = " Call the function by its own name." * (unknown[0] == "key")
        raise Refusal(f"{unknown[0]}= is not available here.{hint}")
    return keywords.get(KEYS)


def extreme(
    e: Emitter, beats: Operator, *given: Value, default: Value | None = None, **keywords: Value
) -> Value:
    if not given or (default and len(given) > 1):
        raise Refusal("the arguments do not fit min or max.")
    keys = keys_from(keywords)
    if len(given) > 1:
        kind = common(value.kind for value in given)
        best = given[0]
        for value in given[1:]:
            best = e.choose(
                operators.ordered(e, beats, value, best), e.cast(value, kind), e.cast(best, kind)
            )
        return best
    items = loops.as_list(e, given[0], in_any_order=True)
    keys, kind = keys or items, common([items.kind.dtype, default.kind if default else NEVER])
    size, found = e.length(items), Cell(e, e.cast(default, kind) if default else e.blank(kind))
    if default is None:
        name = "min" if beats is operator.lt else "max"
        e.fail_if(test(e, operator.eq, size, 0), ValueError(f"{name}() of an empty sequence"))
    if NEVER in (items.kind.dtype, keys.kind.dtype):
        return found.result()
    with e.when(test(e, operator.gt, size, 0)):
        best_place = Cell(e, e.constant(0))
        with e.each(e.native(range, e.constant(1), size)) as place:
            is_better = operators.ordered(e, beats, e.at(keys, place), e.at(keys, best_place.get()))
            best_place.set(e.choose(is_better, place, best_place.get()))
        if role_of(given[0].kind) == "unordered":
            n_equal = containers.count(e, keys, e.at(keys, best_place.get()))
            e.fail_if(test(e, operator.ne, n_equal, 1), e.refusal(_TIE))
        found.set(e.at(items, best_place.get()))
    return found.result()


def order(e: Emitter, keys: Value, reverse: Value | None) -> Value:
    """The places of a list of keys, in sorted order. It merges runs of 1, 2, 4 and so on."""
    size, places = e.length(keys), loops.copied(e, e.native(range, e.length(keys)))
    if keys.kind.dtype == NEVER:
        return places
    with e.each(keys) as key:
        e.fail_if(
            negated(e, operators.equal(e, key, key)), e.refusal("NaN has no place in an order.")
        )
    falling = operators.truth(e, reverse or e.constant(value=False))
    width = Cell(e, e.constant(1))
    with e.each(e.native(range, e.constant(40))), e.when(test(e, operator.lt, width.get(), size)):
        before, double = loops.copied(e, places), e.native(operator.add, width.get(), width.get())
        with e.each(e.native(range, e.constant(0), size, double)) as start:
            _merge(e, keys, before, places, start, width.get(), falling)
        width.set(double)
    return places


def _merge(
    e: Emitter,
    keys: Value,
    before: Value,
    places: Value,
    start: Value,
    width: Value,
    falling: Value,
) -> None:
    def plus(place: Value, more: Value) -> Value:
        total, size = e.native(operator.add, place, more), e.length(before)
        return e.choose(test(e, operator.lt, total, size), total, size)

    middle, one = plus(start, width), e.cast(e.constant(1), INT)
    end, left, right = plus(middle, width), Cell(e, start), Cell(e, middle)
    with e.each(e.native(range, start, end)) as place:
        has_right = test(e, operator.lt, right.get(), end)
        takes_right = Cell(e, test(e, operator.ge, left.get(), middle))
        with e.when(both(e, has_right, negated(e, takes_right.get()))):
            a, b = (e.at(keys, e.at(before, side.get())) for side in (left, right))
            takes_right.set(
                operators.ordered(e, operator.lt, e.choose(falling, a, b), e.choose(falling, b, a))
            )
        taken = e.choose(takes_right.get(), right.get(), left.get())
        e.put(places, place, e.at(before, taken))
        right.set(e.choose(takes_right.get(), plus(taken, one), right.get()))
        left.set(e.choose(takes_right.get(), left.get(), plus(taken, one)))


def in_order(
    e: Emitter, value: Value, /, *, reverse: Value | None = None, **keywords: Value
) -> Value:
    items, keys = (
        loops.copied(e, value, containers.wanted_item(e), in_any_order=True),
        keys_from(keywords),
    )
    if keys and role_of(value.kind) == "unordered":
        with e.each(keys) as key:
            e.fail_if(test(e, operator.ne, containers.count(e, keys, key), 1), e.refusal(_TIE))
    containers.keep_where(e, items, order(e, keys or items, reverse))
    return items
