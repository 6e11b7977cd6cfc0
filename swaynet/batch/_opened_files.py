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
from pathlib import Path
from types import FrameType

from swaynet._errors import InputError
from swaynet._ownership import is_installed

# By the path as the code gives it, a checksum. None marks a file that the code writes to itself.
Files = dict[str, str | None]

_WRITING = os.O_WRONLY | os.O_RDWR
_SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/")
# These read code, fonts and caches for ends of their own.
_HOUSEKEEPERS = (
    "importlib", "linecache", "tokenize", "numba", "swaynet.jit", "matplotlib.font_manager",
)  # fmt: skip

_opened: ContextVar[Files | None] = ContextVar("opened", default=None)


@contextlib.contextmanager
def noting_files(is_needed: bool) -> Iterator[Files]:
    """Yields the files that this thread opens meanwhile."""
    if is_needed:
        _listen()
    files: Files = {}
    token = _opened.set(files if is_needed else None)
    try:
        yield files
    finally:
        _opened.reset(token)


@functools.cache
def _listen() -> None:
    """Python never lets go of such a hook, so it is added once, and only where it is needed."""
    sys.addaudithook(_on_event)


def _on_event(event: str, arguments: tuple) -> None:
    if event != "open" or (files := _opened.get()) is None:
        return
    path, _, flags = arguments
    if isinstance(path, int) or not _is_data(name := os.fsdecode(path)):
        return
    if flags & _WRITING:
        files[name] = None
    elif name not in files:
        token = _opened.set(None)  # taking the checksum opens it too
        try:
            if content := checksum_of(name):
                files[name] = content
        finally:
            _opened.reset(token)


def _is_data(name: str) -> bool:
    path = os.path.abspath(name)
    if path.startswith(_SYSTEM_FOLDERS) or is_installed(Path(path)):
        return False
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__") != "swaynet.batch._job":
        if str(frame.f_globals.get("__name__")).startswith(_HOUSEKEEPERS):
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
