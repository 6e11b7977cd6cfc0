"""The decorators that hand a function to Numba."""

import contextlib
import functools
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., object])

_PACKAGE = Path(__file__).parent.parent
_MARK = "_swaynet_"
_EVERY_TIME = "Compiling the engine. To do so only once, set NUMBA_CACHE_DIR to a writable folder."


@functools.cache
def _checksum(package: str) -> int:
    paths = sorted({*_PACKAGE.glob("engine/*.py"), *_PACKAGE.glob(f"{package}/**/*.py")})
    return zlib.crc32(b"".join(path.read_bytes() for path in paths))


class _Cache(caching.FunctionCache):
    """A full disk costs the next start its time, but not this run its result."""

    def save_overload(self, signature: object, result: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)


def _compiler(cache: bool = False, **options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        # Numba's cache notices edits to a function's own file but not to what it calls.
        function.__qualname__ += f"{_MARK}{_checksum(function.__module__.split('.')[1]):08x}"
        # No fastmath: it would let results depend on the processor.
        jit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, boundscheck=False, **options)
        result = jit(function)
        try:
            result._cache = _Cache(function) if cache else result._cache
        except RuntimeError:  # there is no folder to write to, as in some containers
            _Notice.text = _EVERY_TIME
        return cast(Function, result)

    return decorate


class _Notice(event.Listener):
    """Explains the wait, once, to someone who is watching."""

    given, text = False, "Compiling the engine. This happens once."

    def on_start(self, started: event.Event) -> None:
        name = started.data["dispatcher"].py_func.__qualname__
        if not self.given and _MARK in name:
            self.given = True
            if sys.stderr and (sys.stderr.isatty() or self.text == _EVERY_TIME):
                print(self.text, file=sys.stderr)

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
