"""What stops a rule that would never end: Ctrl-C in a loop, and Python's limit on recursion."""

import contextlib
import sys
from collections.abc import Iterator

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir
from numba.core import cgutils

from swaynet.jit.structs import Builder, Context

TURNS_BETWEEN_LOOKS = 2**16

_WORD = ir.IntType(64)
_TURNS, _DEPTH = "swaynet.turns", "swaynet.depth"
# Threads share these without a lock. A miscount only moves the moment at which they act.
_counters = np.zeros(2, np.int64)
llvm.add_symbol(_TURNS, _counters[0:].ctypes.data)
llvm.add_symbol(_DEPTH, _counters[1:].ctypes.data)


def _add(builder: Builder, name: str, change: int) -> ir.Value:
    counter = builder.module.globals.get(name) or ir.GlobalVariable(builder.module, _WORD, name)
    count = builder.add(builder.load(counter), _WORD(change))
    builder.store(count, counter)
    return count


def look_for_signals(context: Context, builder: Builder) -> None:
    """At the end of each turn of a loop."""
    turn = builder.urem(_add(builder, _TURNS, 1), _WORD(TURNS_BETWEEN_LOOKS))
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, turn)):
        python, kind = context.get_python_api(builder), ir.FunctionType(ir.IntType(32), [])
        lock = python.gil_ensure()
        failed = builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "PyErr_CheckSignals"), []
        )
        python.gil_release(lock)
        with builder.if_then(cgutils.is_not_null(builder, failed)):
            context.call_conv.return_exc(builder)


@contextlib.contextmanager
def one_level_deeper(context: Context, builder: Builder, is_recursive: bool) -> Iterator[None]:
    """Around a call. In a recursion it keeps Python's limit, and lets Ctrl-C through."""
    if is_recursive:
        limit = _WORD(min(sys.getrecursionlimit(), 5000))
        with cgutils.if_unlikely(
            builder, builder.icmp_signed(">", _add(builder, _DEPTH, 1), limit)
        ):
            context.call_conv.return_user_exc(
                builder, RecursionError, ("maximum recursion depth exceeded",)
            )
        look_for_signals(context, builder)
    yield
    if is_recursive:
        _add(builder, _DEPTH, -1)


def start_afresh() -> None:
    """An error leaves the depth where it was."""
    _counters[1] = 0
