"""The decorators that hand a function to Numba."""

import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_SUFFIX = f"_{zlib.crc32(b''.join(path.read_bytes() for path in _SOURCES)):08x}"


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        # Numba's cache notices edits to a function's own file but not to what it calls.
        function.__qualname__ += _SUFFIX
        # No fastmath: it would let results depend on the processor.
        jit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)
        return cast(Function, jit(function))

    return decorate


class _Notice(event.Listener):
    """Explains the wait, once, to someone who is watching."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and _SUFFIX in started.data["dispatcher"].py_func.__qualname__:
            self.given = True
            if sys.stderr and sys.stderr.isatty():
                print("Compiling the engine. This happens once.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())

# Callable from Python, and free to allocate arrays.
compiled = _compiler(cache=True, nogil=True)
# Callable from Python. It allocates nothing, so Numba need not count references.
kernel = _compiler(cache=True, nogil=True, _nrt=False)
# A piece of a kernel. Calling it from Python would crash.
inline = _compiler(forceinline=True, no_cpython_wrapper=True, _nrt=False)
