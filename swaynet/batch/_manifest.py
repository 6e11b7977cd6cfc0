"""`manifest.json`: which sweep a folder holds, and whether another may continue it."""

import importlib.metadata
import json
import logging
import platform
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

import swaynet
from swaynet._errors import InputError
from swaynet.batch._identity import describe, digest
from swaynet.batch._opened_files import changed_file
from swaynet.batch._plan import Plan
from swaynet.io.atomic import atomic_write

Manifest = dict[str, Any]  # JSON

FORMAT = "swaynet-sweep"
VERSION = 2

log = logging.getLogger("swaynet")


def read_manifest(folder: Path) -> Manifest:
    """The folder's, or an InputError if it is missing, damaged or too new."""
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


def write_manifest(folder: Path, manifest: Manifest) -> None:
    with atomic_write(folder / "manifest.json") as file:
        file.write(json.dumps(manifest, indent=1, default=_name_of).encode())


def manifest_for(plan: Plan, folder: Path, old: Manifest | None) -> Manifest:
    """Refuses a plan that does not continue the old one. It may rename the plan's points."""
    inherited = _inherit_ids(plan, old) if old else {}
    packages = ("mesa", "numba", "numpy", "networkx", "pyarrow")
    versions = {name: importlib.metadata.version(name) for name in packages}
    versions |= {"swaynet": swaynet.__version__, "python": platform.python_version()}
    manifest: Manifest = {
        "format": FORMAT,
        "version": VERSION,
        "packages": [versions],
        "seed": plan.spec.seed,
        "keep": list(plan.spec.keep),
        "paired": list(plan.spec.paired),
        "model_class": f"{plan.model_class.__name__} {digest(describe(plan.model_class))}",
        # Code from a version 1 folder that cannot be looked into stays as trusted as it was.
        "model_code": None if old and _trusts(old) and plan.fingerprint.opaque else plan.model_code,
        "modules": plan.modules,
        "files": old.get("files", {}) if old else {},  # which the runs add to
        "replicates": plan.spec.replicates,
        "varied": plan.varied(),
        "own_parameters": plan.catalogue.own_names,
        "measures": plan.own_measures(),
        "spec": plan.spec.source,
        "points": list(plan.points),
        "order": plan.order,
        "inherited": inherited,
    }
    if old is None:
        return manifest
    if difference := _difference(old, manifest):
        if opaque := plan.fingerprint.opaque:
            difference = f"its code holds a {opaque[0]}, so there is no telling if it is the same"
        elif old["packages"][-1]["python"][:4] != versions["python"][:4]:
            difference += f"; code is compared within a version of Python ({versions['python']})"
        raise InputError(
            f"{folder} holds the results of another spec: {difference}. A sweep may "
            "only grow, so use a new folder."
        )
    if old["packages"][-1]["swaynet"] != versions["swaynet"]:
        log.warning("%s was begun with swaynet %s.", folder, old["packages"][0]["swaynet"])
    return manifest | {"packages": [*(v for v in old["packages"] if v != versions), versions]}


def _trusts(old: Manifest) -> bool:
    """Whether the folder has no fingerprint of its code, which is then taken on trust."""
    return old.get("model_code") is None


def _inherit_ids(plan: Plan, old: Manifest) -> dict[str, str]:
    """Version 1 knew less of users' code. Its ids stay in use wherever they are unambiguous."""
    inherited, stored = dict(old.get("inherited", {})), set(old["points"])
    if _trusts(old):
        claims = Counter(point.first_id for point in plan.points.values())
        inherited |= {
            point.id: point.first_id
            for point in plan.points.values()
            if point.id != point.first_id in stored and claims[point.first_id] == 1
        }
    plan.rename(inherited)
    return inherited


def _difference(old: Manifest, new: Manifest) -> str:
    """Why the new sweep does not continue the old one, or nothing if it does."""
    for key in ("seed", "keep", "paired", "model_class"):
        if old[key] != new[key]:
            return f"its {key} is {old[key]}, not {new[key]}"
    if not _trusts(old) and old["model_code"] != new["model_code"]:
        return "the code of its model_class differs, or something that this code uses"
    for name, content in old.get("modules", {}).items():
        if new["modules"].get(name, content) != content:
            return f"the module {name}, which its code holds, has changed"
    if name := changed_file(new["files"]):
        return f"the file {name}, which its code reads, has changed"
    if old["replicates"] > new["replicates"]:
        return f"it has {old['replicates']} replicates, not {new['replicates']}"
    if lost := len(set(old["points"]) - set(new["points"])):
        return (
            f"{lost} of its {len(old['points'])} parameter sets are not in this one "
            "(a value, the run length, the data or a class's code differs)"
        )
    return ""


def _name_of(value: object) -> object:
    """For `json.dumps`, a value of the spec that it does not know."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Path | range):
        return str(value)
    return f"<{getattr(value, '__name__', type(value).__name__)}>"
