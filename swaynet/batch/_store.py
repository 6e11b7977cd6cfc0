"""A sweep's folder: `manifest.json`, and Parquet files of whole runs under `runs/`.

A file appears whole or not at all, and is named after its own checksum.
"""

import contextlib
import hashlib
import importlib.metadata
import json
import logging
import platform
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import filelock
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from swaynet._errors import InputError
from swaynet.batch._identity import describe, digest
from swaynet.batch._job import Row
from swaynet.batch._plan import Plan, Run
from swaynet.batch._schema import column_types, to_table
from swaynet.io.atomic import atomic_write

FORMAT = "swaynet-sweep"
VERSION = 1
FLUSH_SECONDS = 2
FLUSH_ROWS = 500

# Failed runs get files of their own, so that running again can drop and retry them. Their
# names sort last, because Parquet readers take the columns from the first file.
_FINISHED, _FAILED = "done", "failed"

log = logging.getLogger("swaynet")


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / "manifest.json"
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] != FORMAT:
            raise ValueError("another kind of file")
        newer = manifest["version"] > VERSION
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a sweep's folder: it has no manifest.json.") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or not a sweep's manifest.") from None
    if newer:
        raise InputError(f"{folder} has sweep format {manifest['version']}. Upgrade swaynet.")
    return manifest


def parts(folder: Path) -> list[Path]:
    return sorted(
        path for kind in (_FINISHED, _FAILED) for path in folder.glob(f"runs/{kind}-*.parquet")
    )


def open_part(path: Path) -> pq.ParquetFile | None:
    """None if the file is not what was written."""
    content = path.read_bytes()
    return (
        pq.ParquetFile(pa.BufferReader(content)) if path.stem.endswith(_checksum(content)) else None
    )


def _checksum(content: Any) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


class Store:
    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self.n_failed = 0
        self.first_error = ""
        self._places = {point: place for place, point in enumerate(plan.points)}
        self._done = np.zeros((len(plan.points), plan.spec.replicates), np.bool_)
        self._types = column_types(plan.spec.keep, [p.labels for p in plan.points.values()])
        self._waiting: list[Row] = []
        self._flushed = time.monotonic()

    @property
    def n_done(self) -> int:
        return int(self._done.sum())

    def pending(self) -> Iterator[Run]:
        done = self._done
        return (r for r in self.plan.runs() if not done[self._places[r.point.id], r.replicate])

    def survey(self) -> tuple[dict[str, Any], list[Path]]:
        """Note what is done, changing nothing. Returns the new manifest and any damaged files."""
        manifest, damaged = self._merged_manifest(), []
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
            manifest, damaged = self.survey()
            with atomic_write(self.folder / "manifest.json") as file:
                file.write(json.dumps(manifest, indent=1, default=_name_of).encode())
            (self.folder / "runs").mkdir(exist_ok=True)
            for path in damaged:
                log.warning("%s is cut short or damaged, so its runs are computed again.", path)
                path.replace(self.folder / f"{path.name}.damaged")
            for pattern in ("runs/.*.tmp", f"runs/{_FAILED}-*.parquet"):
                for path in self.folder.glob(pattern):
                    path.unlink()
            try:
                yield
            finally:
                self._flush()

    def add(self, rows: list[Row]) -> None:
        self._waiting += rows
        for row in rows:
            if row.get("error"):
                self.n_failed += 1
                self.first_error = self.first_error or row["error"]
        if len(self._waiting) >= FLUSH_ROWS or time.monotonic() - self._flushed > FLUSH_SECONDS:
            self._flush()

    def _flush(self) -> None:
        waiting, self._waiting, self._flushed = self._waiting, [], time.monotonic()
        for kind in (_FINISHED, _FAILED):
            if rows := [row for row in waiting if bool(row.get("error")) == (kind == _FAILED)]:
                sink = pa.BufferOutputStream()
                pq.write_table(to_table(rows, self._types), sink, compression="zstd")
                content = sink.getvalue()
                self._write(f"{kind}-{_checksum(content)}.parquet", content)

    def _write(self, name: str, content: Any) -> None:
        try:
            with atomic_write(self.folder / "runs" / name) as file:
                file.write(content)
        except OSError as error:
            advice = "The runs written so far are safe: fix this and run the sweep again."
            raise OSError(error.errno, f"{error.strerror}. {advice}", error.filename) from error

    def _merged_manifest(self) -> dict[str, Any]:
        plan, spec = self.plan, self.plan.spec
        packages = ("swaynet", "mesa", "numba", "numpy", "networkx", "pyarrow")
        versions = {name: importlib.metadata.version(name) for name in packages}
        versions["python"] = platform.python_version()
        manifest: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "packages": [versions],
            "seed": spec.seed,
            "keep": list(spec.keep),
            "paired": list(spec.paired),
            "model_class": f"{plan.model_class.__name__} {digest(describe(plan.model_class))}",
            "replicates": spec.replicates,
            "varied": plan.varied(),
            "spec": spec.source,
            "points": list(plan.points),
        }
        if not (self.folder / "manifest.json").exists() and not parts(self.folder):
            return manifest
        old = read_manifest(self.folder)
        if difference := _difference(old, manifest):
            raise InputError(
                f"{self.folder} holds the results of another spec: {difference}. A sweep may "
                "only grow, so use a new folder."
            )
        if old["packages"][-1]["swaynet"] != versions["swaynet"]:
            log.warning("%s was begun with swaynet %s.", self.folder, old["packages"][0]["swaynet"])
        return manifest | {"packages": [*(v for v in old["packages"] if v != versions), versions]}


def _difference(old: dict[str, Any], new: dict[str, Any]) -> str:
    for key in ("seed", "keep", "paired", "model_class"):
        if old[key] != new[key]:
            return f"its {key} is {old[key]}, not {new[key]}"
    if old["replicates"] > new["replicates"]:
        return f"it has {old['replicates']} replicates, not {new['replicates']}"
    if lost := len(set(old["points"]) - set(new["points"])):
        return (
            f"{lost} of its {len(old['points'])} parameter sets are not in this one "
            "(a value, the run length, the data or a class's code differs)"
        )
    return ""


def _name_of(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Path | range):
        return str(value)
    return f"<{getattr(value, '__name__', type(value).__name__)}>"
