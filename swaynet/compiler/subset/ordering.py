"""min, max and sorted. Among equals the first wins, and sorting keeps their order.

No `key=` function is called here. `steps/inlining.py` has already applied it to every item, and
passes the list of results under the keyword `KEYS`. A *place* is an index into a list.
"""

import operator
import sys
from collections.abc import Callable, Mapping

from swaynet.compiler import captured
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    NEVER,
    NONE,
    PythonType,
    python_type_of,
)
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.runtime import lists as runtime_lists
from swaynet.compiler.steps.inlining import KEYS
from swaynet.compiler.subset import (
    arithmetic,
    families,
    list_memory,
    lists,
    operators,
    sets,
)
from swaynet.compiler.values import Entry, Value


def _tie(e: Emitter) -> Exception:
    """The error for equal keys among the members of a set that has no order."""
    advice = e.host.advice
    return e.refusal(
        f"two {advice.objects} of a set tie for this key, and such a set has no order to settle "
        f"that.{advice.on_tie}"
    )


def _keys_from(keywords: Mapping[str, Value]) -> Value | None:
    """The list of keys, or None without `key=`. Any other keyword is refused."""
    for name, value in keywords.items():
        if name != KEYS and (name, value.kind) != ("key", NONE):
            hint = " Call the function by its own name." if name == "key" else ""
            raise Refusal(f"{name}= is not available here.{hint}")
    return keywords.get(KEYS)


def extreme(
    e: Emitter, beats: Callable[..., object], *given: Value, default: Value | None = None,
    **keywords: Value,
) -> Value:  # fmt: skip
    """`min` or `max`. The operator `beats` says which."""
    if not given or (default and len(given) > 1):
        raise Refusal("the arguments do not fit min or max.")
    own_keys = _keys_from(keywords)
    best = given[0]
    for value in given[1:]:
        best = e.choose(operators.ordered(e, beats, value, best), value, best)
    if len(given) > 1:
        return best
    candidates = lists.as_list(e, given[0], in_any_order=True)
    keys = own_keys or candidates

    def best_candidate(e: Emitter) -> Value:
        if NEVER in (candidates.kind.dtype, keys.kind.dtype):
            return e.blank(NEVER)
        place = e.plain(e.call_runtime(runtime_lists.place_of_best, keys, captured.fixed(e, beats)))
        if python_type_of(given[0].kind) is PythonType.UNORDERED:
            n_equal = e.call_runtime(runtime_lists.count, keys, list_memory.at(e, keys, place))
            e.fail_if(e.native(operator.ne, n_equal, 1), _tie(e))
        return list_memory.at(e, candidates, place)

    error = ValueError(f"{'min' if beats is operator.lt else 'max'}() of an empty sequence")
    has_items = operators.truth(e, candidates)
    return e.branch(has_items, best_candidate, lambda e: default or e.fail(error))


def _sorted_places(e: Emitter, keys: Value, reverse: Value | None) -> Value:
    """The indices of the keys, in the order that sorts them."""
    e.fail_if(
        e.plain(e.call_runtime(runtime_lists.has_nan, keys)),
        e.refusal("NaN has no place in an order."),
    )
    if reverse and sys.version_info < (3, 12):  # later versions ask only whether it is true
        reverse = arithmetic.whole(e, reverse, "reverse")
    falling = operators.truth(e, reverse or e.constant(value=False))
    return e.call_runtime(
        runtime_lists.sorted_places, keys, captured.fixed(e, operator.lt), falling
    )


def sort(e: Emitter, self: Value, /, *, reverse: Value | None = None, **keywords: Value) -> None:
    """The entry for `list.sort`."""
    lists.rearrange(e, self, _sorted_places(e, _keys_from(keywords) or self, reverse))


def in_order(
    e: Emitter, value: Value, /, *, reverse: Value | None = None, **keywords: Value
) -> Value:
    """The entry for `sorted`."""
    source = lists.as_list(e, value, in_any_order=True)
    keys = _keys_from(keywords) or source
    places = _sorted_places(e, keys, reverse)
    if python_type_of(value.kind) is PythonType.UNORDERED:
        e.fail_if(e.plain(e.call_runtime(runtime_lists.has_ties, keys, places)), _tie(e))
    return lists.picked(e, source, places)


def items_for_a_key(e: Emitter, value: Value) -> Value:
    """A list of the items that a `key=` is to be applied to.

    Those from a set without an order, such as one of agents, are marked so that a tie can be
    refused.
    """
    found = lists.copied(e, value, in_any_order=True)
    is_unordered = families.is_set(e.content(value).kind) and not sets.has_order(found.kind.dtype)
    return e.wrap(found, PythonType.UNORDERED) if is_unordered else found


# The method of lists that belongs here.
IN_PLACE: dict[str, Entry] = {"sort": lambda e, self, /, **keywords: sort(e, self, **keywords)}
