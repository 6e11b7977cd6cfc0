"""Calling Python itself from a compiled rule.

This is how most of NumPy, `print` and text work there: they *are* Python's, at Python's speed. What
kind of value comes back is found by trying the call on samples, and is checked every time.
"""

import contextlib
import copy
import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import boxing, cgutils, registry
from numba.extending import box
from numba.np.numpy_support import as_dtype

from swaynet.agents._moves import Lookahead
from swaynet.compiling.emitter import Emitter, Value
from swaynet.compiling.kinds import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    NEVER,
    NONE,
    NUMBERS,
    TEXT,
    Kind,
    Wrapped,
    describe,
    general,
    is_mutable,
    is_tuple,
    tuple_of,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.views import RNG, STATE, VIEWS, View
from swaynet.engine.jit.calls import emit_python_call

Function = Callable[..., object]


def call(e: Emitter, function: Function, *arguments: Value, result: Kind = NONE) -> Value:
    values = [_boxable(e, each) for each in arguments]
    kinds = [value.kind for value in values]
    for kind in kinds:
        if isinstance(kind, types.IteratorType) or getattr(kind, "role", "") in ("method", "super"):
            raise Refusal(f"{describe(kind)} cannot be used here. Make a list of it, or call it.")
    lists = [place for place, kind in enumerate(kinds) if is_mutable(kind)]
    lost = e.refusal("this would change a list in place. Use an array there.")
    other = e.refusal(f"this gives something other than {describe(result)} here.")

    def answer(*boxed: object) -> object:
        given = list(map(_revived, kinds, boxed))
        before = [copy.copy(given[place]) for place in lists]
        found = function(*given)
        if lists and before != [given[place] for place in lists]:
            raise copy.copy(lost)
        if result != NONE and not _fits(found, result):
            raise copy.copy(other)
        return found

    return e.make_new(result, lambda: _write_call(e, e.translation.keep(answer), values, result))


def _boxable(e: Emitter, value: Value) -> Value:
    if not isinstance(value.kind, types.RangeType):
        return e.plain(value)
    bounds = [e.make(INT, partial(_field, e, value, place)) for place in range(3)]
    return e.wrap(e.pack(bounds), "range")


def _field(e: Emitter, whole: Value, place: int) -> ir.Value:
    return e.builder.extract_value(whole.code, place)


def check(e: Emitter, is_unusual: Value, function: Function, *numbers: Value) -> None:
    """In an unusual case, let a Python function raise the right error, or pass."""
    with e.when(is_unusual, is_rare=True):
        if e.builder:
            address = e.context.get_constant(INT, id(e.translation.keep(function)))
            given = [(general(number.kind), number.code) for number in numbers]
            emit_python_call(e.context, e.builder, address, given)


def ask(
    e: Emitter, name: str, function: Function, /, *arguments: Value, **keywords: Value
) -> Value:
    """Call a function whose result's kind is not known beforehand."""
    values, n_given, names = [*arguments, *keywords.values()], len(arguments), list(keywords)

    def with_keywords(*given: object) -> object:
        return function(*given[:n_given], **dict(zip(names, given[n_given:], strict=True)))

    result = _tried(with_keywords, [value.kind for value in values])
    result = result or _as_numba_has_it(function, arguments, keywords)
    if result is None:
        what = " and ".join(describe(value.kind) for value in values) or "no arguments"
        raise Refusal(f"{name} is not available for {what}.")
    return call(e, with_keywords if keywords else function, *values, result=result)


def ask_for_items(e: Emitter, function: Function, *arguments: Value) -> Value:
    """A list of the items of what a function gives."""
    waiting: list[object] = []

    def start(*given: object) -> int:
        waiting[:] = reversed([*cast(Iterable[object], function(*given))])
        return len(waiting)

    item = _tried(lambda *given: start(*given) and waiting.pop(), [v.kind for v in arguments])
    if item is None:
        raise Refusal(f"this is not available for {describe(arguments[0].kind)}.")
    made = e.new_list(item)
    with e.each(e.native(range, call(e, start, *arguments, result=INT))):
        e.append(made, call(e, waiting.pop, result=item))
    return made


def _tried(function: Function, kinds: Sequence[Kind]) -> Kind | None:
    quiet = warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO())
    with quiet[0], quiet[1], np.errstate(all="ignore"):
        for size, whole in (1, 1), (2, 1), (3, 0), (3, 3):
            with contextlib.suppress(Exception):  # a sample may not suit it
                return _kind_of(function(*(_sample(kind, size, whole) for kind in kinds)))
    return None


def _as_numba_has_it(
    function: Function, arguments: Sequence[Value], keywords: dict[str, Value]
) -> Kind | None:
    """For a call such as reshape, which no sample suits."""
    registry.cpu_target.target_context.refresh()  # loads what Numba knows of NumPy
    typing = registry.cpu_target.typing_context
    kinds = [general(value.kind) for value in arguments]
    kinds = [kind.copy(layout="C") if isinstance(kind, types.Array) else kind for kind in kinds]
    with contextlib.suppress(Exception):
        if method := getattr(function, "method", None):
            callee = typing.resolve_getattr(kinds.pop(0), method)
        else:
            callee = typing.resolve_value_type(function)
        named = {name: general(value.kind) for name, value in keywords.items()}
        kind = typing.resolve_function_type(callee, kinds, named).return_type
        return _kind_of(_sample(kind, 1, 1))
    return None


def _sample(kind: Kind, size: int, whole: int) -> object:
    if isinstance(kind, types.Literal):
        return kind.literal_value
    if isinstance(kind, types.Optional):
        return _sample(kind.type, size, whole)
    if isinstance(kind, types.Array):
        array = np.full(
            (size,) * kind.ndim, whole if kind.dtype != FLOAT else 1 / size, as_dtype(kind.dtype)
        )
        array.flags.writeable = kind.mutable
        return array
    if isinstance(kind, types.List):
        return [_sample(kind.dtype, size, whole) for _ in range(size)]
    if is_tuple(kind):
        return tuple(_sample(part, size, whole) for part in kind)
    if isinstance(kind, Wrapped):
        if kind.role == "outside":
            return kind.detail.value  # type: ignore[attr-defined]
        return _dressed(kind, _sample(kind.base, size, whole))
    if isinstance(kind, types.RangeType):
        return range(size)
    if kind == RNG:
        return np.random.default_rng(0)
    usual = {
        BOOL: True,
        INT: whole,
        FLOAT: 1 / size,
        COMPLEX: 1j,
        NEVER: 1.0,
        TEXT: "1",
        NONE: None,
    }
    return usual[kind] if kind in usual else as_dtype(kind).type(1)


def _kind_of(value: object) -> Kind:
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        if value.ndim == 0:
            return from_dtype(value.dtype)
        return types.Array(
            from_dtype(value.dtype), value.ndim, "A", readonly=not value.flags.writeable
        )
    if isinstance(value, np.bool_ | np.integer | np.floating):
        return from_dtype(value.dtype)
    if type(value) is tuple:
        return tuple_of(map(_kind_of, value))
    return {bool: BOOL, int: INT, float: FLOAT, complex: COMPLEX, str: TEXT, type(None): NONE}[
        type(value)
    ]


def _fits(value: Any, kind: Kind) -> bool:
    if isinstance(kind, types.Array):
        is_same = type(value) is np.ndarray and (value.dtype, value.ndim) == (
            as_dtype(kind.dtype),
            kind.ndim,
        )
        return is_same and (value.flags.writeable or not kind.mutable)
    if isinstance(kind, types.Optional):
        return value is None or _fits(value, kind.type)
    if is_tuple(kind):
        return isinstance(value, tuple) and len(value) == len(kind) and all(map(_fits, value, kind))
    try:
        found = _kind_of(value)
    except KeyError:
        return False
    if found in NUMBERS and kind in NUMBERS:
        return NUMBERS.index(found) <= NUMBERS.index(kind) and (
            found != INT or abs(int(value)) < 2**63
        )
    return found == kind


# From compiled values to Python's


def _revived(kind: Kind, boxed: Any) -> object:
    if isinstance(kind, types.Optional):
        return None if boxed is None else _revived(kind.type, boxed)
    if isinstance(kind, types.List):
        return boxed if kind.dtype in NUMBERS else [_revived(kind.dtype, item) for item in boxed]
    if is_tuple(kind):
        return getattr(getattr(kind, "instance_class", None), "_make", tuple)(
            map(_revived, kind, boxed)
        )
    if isinstance(kind, Wrapped):
        return _dressed(kind, _revived(kind.base, boxed))
    if isinstance(kind, types.Number) and kind not in (*NUMBERS, COMPLEX):
        return as_dtype(kind).type(boxed)
    return boxed


def _dressed(kind: Wrapped, base: Any) -> object:
    items = base.tolist() if isinstance(base, np.ndarray) else base
    ways: dict[str, Callable[[], object]] = {
        "outside": lambda: kind.detail.look(base),  # type: ignore[attr-defined]
        "error": lambda: kind.detail(*base),  # type: ignore[operator]
        "agents": lambda: base.agents,
        "lookahead": lambda: Lookahead(*base),
        "range": lambda: range(*base),
        "slice": lambda: slice(*base),
        "tuple": lambda: tuple(items),
        "set": lambda: set(items),
        "outside set": lambda: set(items),
        "dict": lambda: dict(zip(*base, strict=True)),
        "dict view": lambda: getattr(dict(zip(*base, strict=True)), str(kind.detail))(),
    }
    return ways.get(kind.role, lambda: list(items))()


@box(Wrapped)
def _box_wrapped(kind: Wrapped, value: ir.Value, c: "boxing._BoxContext") -> ir.Value:
    return c.box(kind.base, c.builder.extract_value(value, 0))


@box(View)
def _box_view(kind: View, value: ir.Value, c: "boxing._BoxContext") -> ir.Value:
    state, index = (c.builder.extract_value(value, place) for place in range(2))
    code = c.context.get_getattr(STATE, "code")(c.context, c.builder, STATE, state, "code")
    of_code = STATE.struct._fields["code"].compiled
    hook = c.context.get_getattr(of_code, "object_of")(
        c.context, c.builder, of_code, code, "object_of"
    )
    numbers = [
        c.box(INT, c.context.get_constant(INT, VIEWS.index(kind))),
        c.box(types.uint32, index),
    ]
    found = c.pyapi.call_function_objargs(c.builder.inttoptr(hook, c.pyapi.pyobj), numbers)
    for number in numbers:
        c.pyapi.decref(number)
    return found


def _write_call(e: Emitter, function: Function, values: Sequence[Value], result: Kind) -> ir.Value:
    context, builder = e.context, e.builder
    python = context.get_python_api(builder)
    lock, boxed = python.gil_ensure(), []
    for kind, code, _ in values:
        context.nrt.incref(builder, kind, code)  # boxing takes a reference
        boxed.append(python.from_native_value(kind, code, context.get_env_manager(builder)))
    address = context.get_constant(INT, id(function)).inttoptr(python.pyobj)
    answer = python.call_function_objargs(address, boxed)
    for each in boxed:
        python.decref(each)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, answer)):
        python.gil_release(lock)
        context.call_conv.return_exc(builder)
    found = python.to_native_value(result, answer).value
    python.decref(answer)
    python.gil_release(lock)
    return found
