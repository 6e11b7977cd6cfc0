"""The data files that a user's code reads during a run, so that a sweep notices if one changes.

Python announces each file that it opens. A library that opens one from C, as h5py does, is missed.
"""

import contextlib
import functools
import hashlib
import os
import stat
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType

import pyarrow.parquet as pq

from swaynet._errors import InputError
from swaynet._ownership import is_installed, is_library

# By the path as the code gives it, a checksum. None marks a file that the code writes to itself.
Files = dict[str, str | None]

_WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/")
# These read code, fonts and caches for ends of their own.
_HOUSEKEEPERS = (
    "importlib", "linecache", "tokenize", "numba", "swaynet.jit", "matplotlib.font_manager",
)  # fmt: skip


@dataclass
class _Notes:
    files: Files = field(default_factory=dict)
    may_be_written: set[str] = field(default_factory=set)  # as a database or a memory map may


_notes: ContextVar[_Notes | None] = ContextVar("notes", default=None)


@contextlib.contextmanager
def noting_files(is_needed: bool) -> Iterator[Files]:
    """Yields the files that this thread opens meanwhile. They are complete afterwards."""
    if is_needed:
        _listen()
    notes = _Notes()
    token = _notes.set(notes if is_needed else None)
    try:
        yield notes.files
    finally:
        _notes.reset(token)
    for name in notes.may_be_written & notes.files.keys():
        if checksum_of(name) != notes.files[name]:
            notes.files[name] = None


@functools.cache
def _listen() -> None:
    """Python never lets go of such a hook, so it is added once, and only where it is needed."""
    sys.addaudithook(_on_event)
    read_table = pq.read_table

    @functools.wraps(read_table)
    def read_and_note(source: object, *arguments: object, **keywords: object) -> object:
        _note(source, os.O_RDONLY)
        return read_table(source, *arguments, **keywords)

    pq.read_table = read_and_note  # which pandas uses too, and which Python does not announce


def _on_event(event: str, arguments: tuple) -> None:
    """Python's audit hook."""
    if event == "open":
        _note(arguments[0], flags=arguments[2])
    elif event == "sqlite3.connect":
        _note(arguments[0], os.O_RDWR)


def _note(path: object, flags: int) -> None:
    """Take a file's checksum if the run reads it as data, or mark it as written."""
    notes = _notes.get()
    if notes is None or not isinstance(path, str | bytes | os.PathLike):
        return
    if not _is_data(name := os.fsdecode(path)):
        return
    if flags & _WRITING:
        notes.files[name] = None
        return
    if flags & os.O_RDWR:
        notes.may_be_written.add(name)
    token = _notes.set(None)  # taking the checksum opens it too
    try:
        if name not in notes.files and (content := checksum_of(name)):
            notes.files[name] = content
    finally:
        _notes.reset(token)


def _is_data(name: str) -> bool:
    """As opposed to what the system or a library needs for itself."""
    path = os.path.abspath(name)
    if path.startswith(_SYSTEM_FOLDERS) or is_installed(Path(path)):
        return False
    frame: FrameType | None = sys._getframe()
    while frame and is_library(module := str(frame.f_globals.get("__name__"))):
        if module.startswith(_HOUSEKEEPERS):
            return False
        frame = frame.f_back
    return True


def checksum_of(name: str) -> str | None:
    """None unless it is a plain file that can be read."""
    with contextlib.suppress(OSError, ValueError):
        about = os.stat(name)
        if stat.S_ISREG(about.st_mode):
            version = about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns
            return _checksum(os.path.abspath(name), version)
    return None


@functools.lru_cache(maxsize=1024)
def _checksum(path: str, version: tuple[int, ...]) -> str:
    """`version` only keys the cache, so that a changed file is read again."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def changed_file(known: Files) -> str | None:
    """The first that is no longer as it was. One that is gone may be on a cluster's workers."""
    for name, then in known.items():
        if then and checksum_of(name) not in (then, None):
            return name
    return None


def merged(known: Files, opened: Files, folder: Path) -> Files:
    """Add what one more run has opened. It is an error if that has read another version."""
    news: Files = {}
    for name, now in opened.items():
        then = known.get(name, now)
        if then and now and then != now:
            raise InputError(
                f"The file {name}, which the sweep's code reads, has changed since the earlier "
                f"runs in {folder}. They are kept. Restore the file, or use a new folder."
            )
        # A run's own scratch files would fill the manifest, so a written one only replaces.
        if name in known or now:
            news[name] = then and now
    return known if news.items() <= known.items() else known | news
