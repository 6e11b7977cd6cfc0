"""The functions of NumPy's that Numba has right, and for which arguments.

tests/compiler/test_numpy.py tries every form here with every dtype that it admits, and holds the
values, dtypes and errors against NumPy's. So a new function needs only a line.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.core import errors

from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import as_numpy_kind, dtype_of, is_array
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset.arrays import conversion, making
from swaynet.compiler.values import Value
from swaynet.jit.functions import cached_inline


class Takes(NamedTuple):
    """The arrays for which Numba's version of a function can be trusted."""

    ndim: int
    dtypes: str  # NumPy's letters


_SIGNED, _FLOATS, _WIDE = "bhiq", "fd", "qd"
_NUMERIC = _SIGNED + "BHIQ" + _FLOATS
ROW, TABLE = Takes(1, "?" + _NUMERIC), Takes(2, "?" + _NUMERIC)
NUMBERS, FLOATING, WIDE = Takes(1, _NUMERIC), Takes(1, _FLOATS), Takes(1, _WIDE)
FLOATS, WHOLES = Takes(1, "d"), Takes(1, "q")
WHOLE, FLOAT, NUMBER = Takes(0, "q"), Takes(0, "d"), Takes(0, _WIDE)

Form = dict[str, Takes]  # the arguments, in NumPy's order
FORMS: dict[Callable[..., object], list[Form]] = {
    np.allclose: [{"a": FLOATS, "b": each} for each in (FLOATS, FLOAT)],
    np.append: [{"arr": WIDE, "values": each} for each in (WIDE, NUMBER)],
    np.argwhere: [{"a": ROW}, {"a": TABLE}],
    np.array_equal: [{"a1": ROW, "a2": ROW}],
    np.convolve: [{"a": WIDE, "v": WIDE}],
    np.cumprod: [{"a": ROW}],
    np.cumsum: [{"a": ROW}, {"a": TABLE}],
    np.delete: [{"arr": ROW, "obj": WHOLE}],
    np.diag: [{"v": ROW}],
    np.diff: [{"a": NUMBERS}],
    np.digitize: [{"x": each, "bins": WIDE} for each in (NUMBER, WIDE)],
    np.eye: [{"N": WHOLE}],
    np.identity: [{"n": WHOLE}],
    np.interp: [{"x": each, "xp": FLOATS, "fp": FLOATS} for each in (FLOAT, FLOATS)],
    np.intersect1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    np.isclose: [{"a": a, "b": b} for a, b in ((FLOAT, FLOAT), (FLOATS, FLOAT), (FLOATS, FLOATS))],
    np.linspace: [{"start": NUMBER, "stop": NUMBER, "num": WHOLE}],
    np.nan_to_num: [{"x": FLOATING}],
    np.nonzero: [{"a": TABLE}],
    np.outer: [{"a": WIDE, "b": WIDE}],
    np.ptp: [{"a": WIDE}],
    np.repeat: [{"a": ROW, "repeats": WHOLE}],
    np.roll: [{"a": ROW, "shift": WHOLE}],
    np.setdiff1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    np.union1d: [{"ar1": WHOLES, "ar2": WHOLES}],
    **{each: [{"a": ROW}] for each in (np.min, np.max, np.argmin, np.argmax, np.any, np.all)},
    **{each: [{"a": ROW}] for each in (np.prod, np.count_nonzero)},
    **{each: [{"a": FLOATS}] for each in (np.nansum, np.nanmean, np.nanmin, np.nanmax)},
}

_GIVE_PYTHONS: list[object] = [np.allclose, np.array_equal]
if type(np.count_nonzero([0])) is int:  # which depends on NumPy's version
    _GIVE_PYTHONS.append(np.count_nonzero)


def _fits(takes: Takes, value: Value) -> bool:
    ndim = value.kind.ndim if is_array(value.kind) else 0
    return ndim == takes.ndim and dtype_of(value.kind) in map(np.dtype, takes.dtypes)


def call(e: Emitter, function: Callable[..., object], /, *given: Value, **named: Value) -> Value:
    for form in FORMS.get(function, ()):
        later = list(form)[len(given) :]
        if len(given) <= len(form) and {*later} == {*named}:
            values = [
                conversion.as_array(e, each) for each in (*given, *map(named.__getitem__, later))
            ]
            if all(map(_fits, form.values(), values)):
                return unchecked(e, function, *values)
    raise Refusal("Numba's version of this is not known to agree with NumPy's.")


def unchecked(e: Emitter, function: Callable[..., object], *values: Value) -> Value:
    try:
        packed = [making.packed(e, each) if is_array(each.kind) else each for each in values]
        found = e.call(_caller(function), e.pack(packed))
    except errors.NumbaError:
        raise Refusal("Numba has no version of this.") from None
    return found if function in _GIVE_PYTHONS else e.cast(found, as_numpy_kind(found.kind))


@functools.cache
def _caller(function: Callable[..., object]) -> Callable[..., object]:
    def call(arguments: tuple[object, ...]) -> object:
        return function(*arguments)

    # The cache on disk goes by the name.
    call.__name__ = call.__qualname__ = f"{function.__module__}.{function.__name__}".replace(
        ".", "_"
    )
    return cached_inline(call)
