"""`agent.traits`. One that has an array of its own reaches the code as the model's arrays do."""

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

import numpy as np

from swaynet._errors import suggestion
from swaynet.bindings import trait_kernels
from swaynet.bindings.rule import Environment, check_may_change, environment_of, rule_of
from swaynet.bindings.views import ENVIRONMENT, FOREIGN, TRAITS
from swaynet.compiler import captured
from swaynet.compiler.cases import case_by_case
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import FLOAT, INT, as_python_kind, dtype_of, is_array, is_real, is_whole
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import arithmetic
from swaynet.compiler.subset.arrays import conversion, making, memory
from swaynet.compiler.values import Value
from swaynet.parameters.traits import BUILT_IN, misfit
from swaynet.society.traits import TraitTable

if TYPE_CHECKING:
    from swaynet.compiler.translation import Translation

_ANSWER = "_next_state"  # where `programs.py` puts what next_opinion gives
_AN_ARRAY = -1  # in place of a trait's number
_ITEM_SIZE = 8


def _table(environment: Environment) -> TraitTable:
    return environment.society.traits


def state_of(translation: "Translation") -> str | None:
    return cast(
        str | None, translation.assume("state", lambda environment: _table(environment).state)
    )


def _number(e: Emitter, name: str) -> int:
    """A trait's place in the table, or _AN_ARRAY. The code then rests on that."""

    def number(environment: Environment) -> int | None:
        table = _table(environment)
        if name in table.arrays:
            return _AN_ARRAY
        return table.names.index(name) if name in table.names else None

    if (found := e.translation.assume(f"the trait {name}", number)) is None:
        hint = suggestion(name, _table(environment_of(e)).names, cutoff=0.75)
        raise Refusal(
            f"there is no trait {name}.{hint or f' Pass traits={{{name!r}: 0}}.'}", may_pass=True
        )
    return cast(int, found)


def _array(e: Emitter, traits: Value, name: str, is_answer: bool = False) -> Value:
    """The array with all agents' rows of a trait, or with their answers for the next tick."""

    def look(environment: Environment) -> np.ndarray:
        return _table(environment).next_state if is_answer else _table(environment).arrays[name]

    title = f"the next {name}" if is_answer else f"the trait {name}"
    array = captured.read(
        e,
        e.translation.source(title, title, look, is_of_environment=True),
        Value(ENVIRONMENT, traits.code),
    )
    if array.kind.ndim == 1:
        return array
    # With a constant width, the checks on a row's shape fall away.
    width = cast(int, e.translation.assume(f"the width of {name}", lambda m: look(m).shape[1]))
    shape = memory.shape(e, array)[0], memory.whole(e, width)
    strides = memory.whole(e, width * _ITEM_SIZE), memory.whole(e, _ITEM_SIZE)
    return memory.view(e, array, shape, strides)


def _is_kept(e: Emitter, traits: Value, name: str) -> Value | None:
    """Whether this is a zealot's state, which no hook changes. None if it never is."""
    if name != state_of(e.translation):
        return None
    has_zealots = e.translation.assume(
        "zealots", lambda environment: "zealot" in _table(environment).used
    )
    return e.call(trait_kernels.keeps_state, traits) if has_zealots else None


def read(e: Emitter, traits: Value, name: str) -> Value:
    """`traits.name`"""
    number = _number(e, name)
    if name in BUILT_IN:
        return e.call(trait_kernels.READERS[name], traits)
    if number != _AN_ARRAY:
        return e.call(trait_kernels.read_own, traits, e.constant(number - len(BUILT_IN)))
    own = memory.at(e, _array(e, traits, name), [e.call(trait_kernels.owner, traits)])
    if not is_array(own.kind):
        return e.cast(own, as_python_kind(own.kind))
    rule_of(e).reads_whole_rows |= is_whole(own.kind.dtype)
    if is_kept := _is_kept(e, traits, name):
        return e.branch(is_kept, lambda e: making.copy(e, own), lambda _: own)
    return own


def write(e: Emitter, traits: Value, name: str, value: Value) -> None:
    """`traits.name = value`"""
    if name == _ANSWER:
        _number(e, state := str(state_of(e.translation)))
        _put(e, traits, state, value, is_answer=True)
        return
    check_may_change(e, f"traits.{name} =")
    if rule_of(e).is_pull:
        raise Refusal(f"a pull cannot set {name}, or anything else.")
    if (number := _number(e, name)) != _AN_ARRAY:
        e.call(trait_kernels.write, traits, e.constant(number), arithmetic.real(e, value, name))
        return
    rule_of(e).writes_arrays = True
    with e.when(e.negated(_is_kept(e, traits, name) or e.constant(value=False))):
        _put(e, traits, name, value, is_answer=False)


def _put(e: Emitter, traits: Value, name: str, value: Value, is_answer: bool) -> None:
    """Writes an agent's row, if the value has the trait's shape and dtype."""
    array, owner = _array(e, traits, name, is_answer), e.call(trait_kernels.owner, traits)
    error = misfit(name, array.kind.ndim == 2, is_whole(array.kind.dtype), is_answer)
    shape = memory.shape(e, array)[1:]

    @case_by_case
    def put(e: Emitter, given: Value) -> None:
        given = conversion.as_operand(e, given)
        sizes = memory.shape(e, given) if is_array(given.kind) else []
        if len(sizes) != len(shape) and (sizes or is_answer):
            e.fail(error)
        for size, needed in zip(sizes, shape, strict=False):
            e.fail_if(e.native(operator.ne, size, needed), error)
        # A copy, so that a bad value changes nothing, and the row may be made from itself.
        checked = memory.mapped(e, _checker(dtype_of(array.kind), error), given)
        with memory.each_place(e, shape) as place:
            memory.put(e, array, [owner, *place], memory.at(e, checked, place))

    put(e, e.not_none(value, error))


def _checker(dtype: np.dtype, error: Exception) -> Callable[[Emitter, Value], Value]:
    """Makes an entry that converts one item, and raises `error` if it does not fit."""

    def check(e: Emitter, item: Value) -> Value:
        if not is_real(item.kind):
            e.fail(error)
        if is_whole(item.kind):
            return e.cast(item, INT if dtype.kind == "i" else FLOAT)
        e.fail_if(e.negated(e.native(math.isfinite, item := e.cast(item, FLOAT))), error)
        if dtype.kind == "f":
            return item
        e.fail_if(e.native(operator.ne, e.native(np.trunc, item), item), error)
        return arithmetic.to_whole(e, item)

    return check


class _Traits(Foreign):
    """`agent.traits`"""

    description = "the traits"

    def read_attribute(self, e: Emitter, value: Value, name: str, after: type | None) -> Value:
        return read(e, value, name)

    def write_attribute(self, e: Emitter, value: Value, name: str, new: Value) -> None:
        write(e, value, name, new)


FOREIGN[TRAITS.name] = _Traits()
