"""The decorators that hand a function to Numba."""

import functools
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., object])

_PACKAGE = Path(__file__).parent.parent
_MARK = "_swaynet_"


@functools.cache
def _checksum(package: str) -> int:
    paths = sorted({*_PACKAGE.glob("engine/*.py"), *_PACKAGE.glob(f"{package}/**/*.py")})
    return zlib.crc32(b"".join(path.read_bytes() for path in paths))


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        # Numba's cache notices edits to a function's own file but not to what it calls.
        function.__qualname__ += f"{_MARK}{_checksum(function.__module__.split('.')[1]):08x}"
        # No fastmath: it would let results depend on the processor.
        jit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, boundscheck=False, **options)
        return cast(Function, jit(function))

    return decorate


class _Notice(event.Listener):
    """Explains the wait, once, to someone who is watching."""

    given = False

    def on_start(self, started: event.Event) -> None:
        name = started.data["dispatcher"].py_func.__qualname__
        if not self.given and name.startswith(f"run{_MARK}"):
            self.given = True
            if sys.stderr and sys.stderr.isatty():
                print("Compiling the engine. This happens once.", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Notice())

# Callable from Python, and free to allocate arrays.
allocating = _compiler(cache=True, nogil=True, _nrt=True, forceinline=False)
# Callable from Python. It allocates nothing, so Numba need not count references.
kernel = _compiler(cache=True, nogil=True, _nrt=False, forceinline=False)
# The same for a moment's work, which is not worth letting go of Python's lock.
brief = _compiler(cache=True, _nrt=False, forceinline=False)
# A piece of a kernel. Calling it from Python would crash.
inline = _compiler(forceinline=True, no_cpython_wrapper=True, _nrt=False)
# A piece of a user's rule, cached so that the rule compiles quickly.
piece = _compiler(cache=True, forceinline=True, no_cpython_wrapper=True, _nrt=True)
