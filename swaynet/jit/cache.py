"""Compiled code on disk, so that it is compiled once.

Numba's own cache trusts what it reads, takes no lock, and notices edits to a function's own file
only. Here an entry is an index file (.nbi), named for all that the code depends on, which holds
the checksum of a data file (.nbc). Whatever fails that check is compiled again. Files appear whole
and data never changes under its name, so any number of processes and machines can share a folder.
"""

import atexit
import contextlib
import functools
import hashlib
import importlib
import os
import pickle
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import llvmlite
import numba
import numpy as np
from numba.core import base, caching, compiler, registry, serialize, sigutils

from swaynet.jit.pieces import PieceLibrary

LONGEST_WAIT = 60  # seconds for another process to compile one kernel; it may be suspended
KEPT_DAYS = 7  # what other versions of the source have left

_LENT_FOLDER = "SWAYNET_TEMPORARY_CACHE"


class Form(NamedTuple):
    """How one of Numba's results becomes plain data, and back."""

    pack: Callable[[compiler.CompileResult], tuple]
    unpack: Callable[..., compiler.CompileResult]


def _pack_piece(result: compiler.CompileResult) -> tuple:
    """An inline function's result as plain data, without the types of its variables."""
    result.fndesc.typemap = result.fndesc.calltypes = None
    return result.library.bitcode(), result.fndesc, result.environment, result.signature


def _unpack_piece(
    target: base.BaseContext,
    bitcode: bytes,
    description: object,
    environment: object,
    signature: object,
) -> compiler.CompileResult:
    library = PieceLibrary.of_bitcode(target, bitcode)
    return compiler.compile_result(
        target_context=target, library=library, fndesc=description, signature=signature,
        entry_point=target.get_executable(library, description, environment),
        environment=environment, objectmode=False, lifted=(),
    )  # fmt: skip


MACHINE_CODE = Form(compiler.CompileResult._reduce, compiler.CompileResult._rebuild)
BITCODE = Form(_pack_piece, _unpack_piece)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


@functools.cache
def _version_of(package: str) -> str:
    """A package that has kernels lists, in `KERNEL_SOURCES`, those that their code comes from."""
    names = sys.modules[f"swaynet.{package}"].KERNEL_SOURCES
    folders = [importlib.import_module(f"swaynet.{name}").__path__[0] for name in names]
    paths = sorted(path for folder in folders for path in Path(folder).rglob("*.py"))
    return f"swaynet-{package}-{_digest(b''.join(path.read_bytes() for path in paths))}"


@functools.cache
def folder() -> Path:
    """Numba's choice: NUMBA_CACHE_DIR, beside the package, or in the user's home."""
    with contextlib.suppress(RuntimeError):  # none can be written to, as in some containers
        return Path(caching.FunctionCache(_digest).cache_path)
    if not os.path.isdir(os.environ.get(_LENT_FOLDER, "")):
        with contextlib.suppress(OSError):
            os.environ[_LENT_FOLDER] = tempfile.mkdtemp()  # for a sweep's workers too
            atexit.register(shutil.rmtree, os.environ[_LENT_FOLDER], ignore_errors=True)
    return Path(os.environ.get(_LENT_FOLDER, os.devnull))


def is_temporary() -> bool:
    """Whether the cache ends with this process, since no lasting folder can be written to."""
    return str(folder()) == os.environ.get(_LENT_FOLDER, os.devnull)


def last_compiled() -> float:
    """When any process last began to compile a kernel into this cache."""
    with contextlib.suppress(OSError):
        return (folder() / "swaynet-compiling").stat().st_mtime
    return 0.0


class FunctionEntries(caching.NullCache):
    """One function's part of the cache, in the form that Numba's dispatchers take."""

    def __init__(self, function: Callable[..., object], form: Form) -> None:
        self._module, self._name, self._form = function.__module__, function.__name__, form

    def _index(self, signature: object) -> Path:
        """Relative to a cache's folder."""
        processor = registry.cpu_target.target_context.codegen().magic_tuple()
        versions = sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__
        arguments = sigutils.normalize_signature(signature)[0]
        key = _digest(
            repr((self._module, arguments, processor, versions, int(numba.config.OPT))).encode()
        )
        return Path(_version_of(self._module.split(".")[1]), f"{self._name}-{key}.nbi")

    def _read(self, signature: object) -> bytes | None:
        """The entry's data, or None if it is missing or fails its checksum."""
        # An administrator may have filled the cache of an installation that is read-only.
        is_chosen = numba.config.CACHE_DIR or os.environ.get("NUMBA_CACHE_LOCATOR_CLASSES")
        installed = [] if is_chosen else [Path(__file__).with_name("__pycache__")]
        for root in folder(), *installed:
            index = root / self._index(signature)
            with contextlib.suppress(OSError, ValueError):
                checksum = index.read_text("ascii")
                content = index.with_name(f"{self._name}-{checksum}.nbc").read_bytes()
                if _digest(content) == checksum:
                    return content
        return None

    def load_overload(
        self, signature: object, target: base.BaseContext
    ) -> compiler.CompileResult | None:
        target.refresh()
        content = self._read(signature)
        return self._form.unpack(target, *pickle.loads(content)) if content else None

    def save_overload(self, signature: object, result: compiler.CompileResult) -> None:
        if result.library.has_dynamic_globals:  # an address, which NUMBA_OPT=0 leaves in the code
            return
        content, index = serialize.dumps(self._form.pack(result)), folder() / self._index(signature)
        # A full disk costs the next start its time, but not this run its result.
        with contextlib.suppress(OSError):
            _make_room(index.parent)
            _write(index.with_name(f"{self._name}-{_digest(content)}.nbc"), content)
            _write(index, _digest(content).encode())

    @contextlib.contextmanager
    def taking_turns(self, signature: object, on_miss: Callable[[], None]) -> Iterator[None]:
        """If the entry is missing, one process compiles it while the others wait for that."""
        with contextlib.ExitStack() as held:
            if self._read(signature) is None:
                import filelock

                on_miss()
                index = folder() / self._index(signature)
                # Without a lock, as on some network drives, only work is lost.
                with contextlib.suppress(OSError, NotImplementedError):
                    _make_room(index.parent)
                    (folder() / "swaynet-compiling").touch()
                    held.enter_context(filelock.FileLock(f"{index}.lock", timeout=LONGEST_WAIT))
            yield


def _make_room(version: Path) -> None:
    """Make a version's folder, and delete those of long unused versions."""
    if not version.is_dir():
        for other in version.parent.glob(f"{version.name.rpartition('-')[0]}-*"):
            if time.time() - other.stat().st_mtime > KEPT_DAYS * 24 * 3600:
                shutil.rmtree(other, ignore_errors=True)
        version.mkdir(parents=True, exist_ok=True)


def _write(path: Path, content: bytes) -> None:
    """The file appears whole or not at all."""
    draft = path.with_name(f"{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
