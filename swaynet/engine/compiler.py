"""The decorators that hand a function to Numba."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_FINGERPRINT = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))


def _compiler(**options: bool) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        # Numba's cache notices edits to a function's own file but not to what it calls.
        function.__qualname__ += f"_{_FINGERPRINT:08x}"
        # No fastmath: it would let results depend on the processor.
        jit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)
        return cast(Function, jit(function))

    return decorate


# Callable from Python, and free to allocate arrays.
compiled = _compiler(cache=True, nogil=True)
# Callable from Python. It allocates nothing, so Numba need not count references.
kernel = _compiler(cache=True, nogil=True, _nrt=False)
# A piece of a kernel. Calling it from Python would crash.
inline = _compiler(forceinline=True, no_cpython_wrapper=True, _nrt=False)
