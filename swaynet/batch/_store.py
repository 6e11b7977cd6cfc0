"""A sweep's folder: `manifest.json`, and Parquet files of whole runs under `runs/`.

A file appears whole or not at all, and is named after its own checksum.
"""

import contextlib
import hashlib
import logging
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import filelock
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from swaynet._errors import InputError
from swaynet.batch._manifest import Manifest, manifest_for, read_manifest, write_manifest
from swaynet.batch._opened_files import Files, merged
from swaynet.batch._plan import Plan, Run
from swaynet.batch._rows import IDLE, OPENED, RENAMED, UNKEPT, Row
from swaynet.batch._schema import Types, column_types, common_types, to_table, with_types
from swaynet.io.atomic import atomic_write
from swaynet.model.arguments import IdleSetting

FLUSH_SECONDS = 2
FLUSH_ROWS = 500

# Failed runs get files of their own, so that running again can drop and retry them. Their
# names sort last, because Parquet readers take the columns from the first file.
_FINISHED, _FAILED = "done", "failed"

log = logging.getLogger("swaynet")
pairing_log = log.getChild("pairing")


def parts(folder: Path) -> list[Path]:
    """The folder's files of runs, with the failed ones last."""
    return sorted(
        path for kind in (_FINISHED, _FAILED) for path in folder.glob(f"runs/{kind}-*.parquet")
    )


def open_part(path: Path) -> pq.ParquetFile | None:
    """None if the file is not what was written."""
    content = path.read_bytes()
    return (
        pq.ParquetFile(pa.BufferReader(content)) if path.stem.endswith(_checksum(content)) else None
    )


def _checksum(content: bytes | pa.Buffer) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


class Store:
    """A plan's folder: which runs it holds, and the writing of new ones."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self.n_failed = 0
        self.first_error = ""
        self._places = {point: place for place, point in enumerate(plan.points)}
        self._done = np.zeros((len(plan.points), plan.spec.replicates), np.bool_)
        self._types = column_types(plan)
        self._stored: Types = {}  # what all the folder's files have
        self._waiting: list[Row] = []
        self._leap_by_seed: dict[int, int] = {}
        self._is_unpaired = False
        self._renamed: set[str] = set()
        self._unkept: set[str] = set()
        self._idle_notes: set[str] = set()
        self._manifest: Manifest = {}
        self._files: Files = {}  # that the user's code has read
        self._flushed = time.monotonic()

    @property
    def n_done(self) -> int:
        return int(self._done.sum())

    def pending(self) -> Iterator[Run]:
        """The runs that the folder lacks, or that have failed."""
        done = self._done
        return (r for r in self.plan.runs() if not done[self._places[r.point.id], r.replicate])

    def survey(self) -> tuple[Manifest, list[Path]]:
        """Note what is done, changing nothing. Returns the new manifest and any damaged files."""
        is_new = not (self.folder / "manifest.json").exists() and not parts(self.folder)
        old = None if is_new else read_manifest(self.folder)
        manifest, damaged = manifest_for(self.plan, self.folder, old), []
        self._places = {point: place for place, point in enumerate(self.plan.points)}
        for path in parts(self.folder):
            if not path.name.startswith(_FINISHED):
                continue
            if (part := open_part(path)) is None:
                damaged.append(path)
                continue
            for row in part.read(["point", "replicate"]).to_pylist():
                if row["point"] not in self._places or row["replicate"] >= self._done.shape[1]:
                    raise InputError(f"{path} holds runs of another spec. Move it away.")
                self._done[self._places[row["point"]], row["replicate"]] = True
        return manifest, damaged

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the folder, and on the way out write whatever has arrived."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(self.folder / ".lock").acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(
                f"Another sweep is writing to {self.folder}. Wait for it to end."
            ) from None
        except (PermissionError, FileExistsError, NotADirectoryError) as error:
            raise InputError(
                f"Cannot write to the folder {self.folder}: {error.strerror}."
            ) from None
        with lock:
            self._manifest, damaged = self.survey()
            self._files = self._manifest["files"]
            write_manifest(self.folder, self._manifest)
            (self.folder / "runs").mkdir(exist_ok=True)
            for path in damaged:
                log.warning("%s is cut short or damaged, so its runs are computed again.", path)
                path.replace(self.folder / f"{path.name}.damaged")
            for pattern in ("runs/.*.tmp", f"runs/{_FAILED}-*.parquet"):
                for path in self.folder.glob(pattern):
                    path.unlink()
            self._agree_on_types([])
            self._check_pairing(self.plan.uneven_leaps)
            try:
                yield
            finally:
                self._flush()

    def add(self, rows: list[Row]) -> None:
        """Take rows as they arrive. They are written once there are many, or after a while."""
        for row in rows:
            self._files = merged(self._files, row.pop(OPENED, {}), self.folder)
            self._mention_news(row)
            self._waiting.append(row)
            if self.plan.spec.paired and (leap := row.get("leap_used")):
                self._check_pairing(
                    sorted({leap, self._leap_by_seed.setdefault(row["seed"], leap)})
                )
            if row.get("error"):
                usual = self.plan.catalogue.defaults_for(row)
                row |= {n: v for n, v in usual.items() if n not in row and np.isscalar(v)}
                self.n_failed += 1
                self.first_error = self.first_error or row["error"]
        if len(self._waiting) >= FLUSH_ROWS or time.monotonic() - self._flushed > FLUSH_SECONDS:
            self._flush()

    def _mention_news(self, row: Row) -> None:
        """Warn of what a run has found, the first time that one does."""
        for name in {name for name in row if name.startswith(RENAMED)} - self._renamed:
            log.warning("A sweep has a %s of its own, so yours is %s.", name[len(RENAMED) :], name)
            self._renamed.add(name)
        for name in {*row.pop(UNKEPT, ())} - self._unkept:
            log.warning("Only the last %s is kept: a series needs a number or text a row.", name)
            self._unkept.add(name)
        for note in sorted({*row.pop(IDLE, ())} - self._idle_notes):
            self._idle_notes.add(note)
            warnings.warn(note, IdleSetting, stacklevel=1)

    def _check_pairing(self, leaps: list[int]) -> None:
        """Warn, once, if runs that share a seed have these different leaps."""
        if len(leaps) > 1 and not self._is_unpaired:
            self._is_unpaired = True
            pairing_log.warning(
                "Paired runs leap by %d and by %d ticks, so they share their start but not their "
                "noise. To pair them fully, set leap = %d.", leaps[0], leaps[-1], leaps[0],
            )  # fmt: skip

    def _flush(self) -> None:
        """Write the rows that are waiting."""
        waiting, self._waiting, self._flushed = self._waiting, [], time.monotonic()
        if self._files != self._manifest["files"]:  # before the runs that have read them
            self._manifest["files"] = self._files
            write_manifest(self.folder, self._manifest)
        for kind in (_FINISHED, _FAILED):
            if rows := [row for row in waiting if bool(row.get("error")) == (kind == _FAILED)]:
                table = to_table(rows, self._types)
                if common_types([pa.schema(self._stored), table.schema]) != self._stored:
                    self._agree_on_types([table.schema])
                self._write(kind, with_types(table, self._stored, adds_missing=True))

    def _write(self, kind: str, table: pa.Table) -> None:
        sink = pa.BufferOutputStream()
        pq.write_table(table, sink, compression="zstd")
        content = sink.getvalue()
        name = f"{kind}-{_checksum(content)}.parquet"
        try:
            with atomic_write(self.folder / "runs" / name) as file:
                file.write(content)
        except OSError as error:
            advice = "The runs written so far are safe: fix this and run the sweep again."
            raise OSError(error.errno, f"{error.strerror}. {advice}", error.filename) from error

    def _agree_on_types(self, coming: list[pa.Schema]) -> None:
        """A column may hold only None at first, and text later. Other readers need one type.

        So the older files change before the newer one is written, as the sweep may stop any time.
        """
        schemas = {path: pq.read_schema(path) for path in parts(self.folder)}
        self._stored = common_types([*schemas.values(), *coming])
        for path, schema in schemas.items():
            if common_types([schema]) != self._stored:
                table = with_types(pq.read_table(path), self._stored, adds_missing=True)
                self._write(path.name.partition("-")[0], table)
                path.unlink()  # readers drop the repeats that a crash just before this would leave
