"""An experiment's description, from a TOML file or a dictionary of the same shape."""

import math
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, cast

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.classics._names import find_model, split
from swaynet.io.inputs import is_data
from swaynet.io.reading.text import read_text
from swaynet.model import OpinionModel
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import NETWORKS, OPINIONS, SEED, TICKS

VERSION = 1
MAX_POINTS = 200_000
MAX_RUNS = 10_000_000
MAX_SPEC_BYTES = 20_000_000

KEEP = ("summary", "series", "opinions")
_KEYS = (
    "version",
    "model",
    "seed",
    "replicates",
    "ticks",
    "until_stationary",
    "keep",
    "paired",
    "interventions",
)
_SECTIONS = ("parameters", "grid", "cases")
_RANGE_KEYS = ("start", "stop", "num", "step", "log")

SpecLike = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Spec:
    """A spec that has been checked, with its grid and cases written out."""

    seed: int
    replicates: int
    keep: tuple[str, ...]
    paired: tuple[str, ...]
    points: list[dict[str, Any]]  # the arguments of each distinct model
    source: Mapping[str, Any]
    model_class: type[OpinionModel]


def read_spec(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A TOML spec as a dictionary, with the paths in it made absolute."""
    path = Path(path)
    try:
        spec = tomllib.loads(read_text(path, limit=MAX_SPEC_BYTES))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None

    def anchor(value: Any, generators: tuple[str, ...]) -> Any:
        if isinstance(value, list):
            return [anchor(item, generators) for item in value]
        if (
            isinstance(value, str)
            and is_data(value, generators)
            and not _is_traits(value, generators)
        ):
            return str((path.parent / Path(value).expanduser()).resolve())
        return value

    if isinstance(spec.get("model"), str) and (in_file := split(spec["model"])):
        file, class_name = in_file
        spec["model"] = anchor(file, NETWORKS)
        if class_name:
            spec["model"] += f":{class_name}"
    for table in (_table(spec, "parameters"), _table(spec, "grid"), *_cases(spec)):
        for name, generators in ("network", NETWORKS), ("opinions", OPINIONS):
            if name in table:
                table[name] = anchor(table[name], generators)
        if isinstance(table.get("traits"), str | list):
            table["traits"] = anchor(table["traits"], ())
    return spec


def _is_traits(text: str, generators: tuple[str, ...]) -> bool:
    """Whether it is traits written out, and so no path. Only traits have no generators."""
    return not generators and "=" in text


def parse_spec(given: SpecLike, model: object = None) -> Spec:
    """Check a spec's own keys and expand its grid. `Plan` checks the parameters."""
    spec = given if isinstance(given, Mapping) else read_spec(given)
    if not spec:
        raise InputError("The spec is empty.")
    if Parameter("version", int, VERSION, "", 1).check(spec.get("version", VERSION)) > VERSION:
        raise InputError(f"The spec has version {spec['version']}. Upgrade swaynet to read it.")
    model_class = _model_class(spec.get("model"), model)
    catalogue = catalogue_of(model_class)
    for key in spec:
        if key in catalogue and key not in _KEYS:
            raise InputError(f"{key} is a model parameter: put it under [parameters] or [grid].")
        _check_key(key, (*_KEYS, *_SECTIONS), "The spec")
    seed = SEED.check(spec.get("seed")) or 0
    replicates = Parameter("replicates", int, 1, "", 1, MAX_RUNS).check(spec.get("replicates", 1))
    keep = Parameter("keep", str, "", "", words=KEEP)
    kept = {"summary", *map(keep.check, _names(spec, "keep", ["series"]))}
    points = _expand(spec, catalogue)
    if len(points) * replicates > MAX_RUNS:
        raise InputError(
            f"The spec has {len(points) * replicates:,} runs; the limit is {MAX_RUNS:,}."
        )
    paired = sorted({_canonical(name) for name in _names(spec, "paired", [])})
    known = {*catalogue, *(name for point in points for name in point)}
    for name in paired:
        _check_key(name, sorted(known), "paired")
    in_order = tuple(part for part in KEEP if part in kept)
    return Spec(seed, replicates, in_order, tuple(paired), points, spec, model_class)


def _model_class(*given: object) -> type[OpinionModel]:
    """From the spec and from the caller, each a class, a name or nothing."""
    found = [
        find_model(m) if isinstance(m, str) else m for m in given if m not in (None, OpinionModel)
    ]
    for cls in found:
        if not (isinstance(cls, type) and issubclass(cls, OpinionModel)):
            raise InputError(f"model_class must subclass OpinionModel, not {quote(cls)}.")
    if len(found) == 2 and found[0] is not found[1]:
        raise InputError(f"The spec names the model {quote(given[0])}, so give no other.")
    return cast(type[OpinionModel], found[0]) if found else OpinionModel


def _check_key(key: str, known: Iterable[str], place: str) -> None:
    if key not in known:
        raise InputError(f"{place} has the unknown key {quote(key)}.{suggestion(key, known)}")


def _names(spec: Mapping[str, Any], key: str, default: list[str]) -> list[str]:
    """The names under a key, where one may stand for a list."""
    names = spec.get(key, default)
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)):
        raise InputError(f"{key} must be a list of names, not {quote(names)}.")
    return list(names)


def _table(spec: Mapping[str, Any], key: str) -> Any:
    if not isinstance(table := spec.get(key, {}), Mapping):
        raise InputError(f"{key} must be a table, written [{key}].")
    return table


def _cases(spec: Mapping[str, Any]) -> Any:
    cases = spec.get("cases", [])
    if not (isinstance(cases, list | tuple) and all(isinstance(case, Mapping) for case in cases)):
        raise InputError("cases must be a list of tables, each written [[cases]].")
    return cases


def _canonical(name: str) -> str:
    """The model's name for a parameter of the spec."""
    return "max_ticks" if name == "ticks" else name


def _arguments(table: Mapping[str, Any]) -> dict[str, Any]:
    """A section's entries by the model's names. Keys of the spec's top are refused."""
    for name in table:
        # A subclass of OpinionModel may have a keyword of its own that is called model.
        is_allowed = name in ("ticks", "until_stationary", "interventions", "model")
        if name in (*_KEYS, "rng") and not is_allowed:
            key = "seed" if name == "rng" else name
            raise InputError(f"{key} belongs at the top of the spec, above any [section].")
    return {_canonical(name): value for name, value in table.items()}


def _expand(spec: Mapping[str, Any], catalogue: Catalogue) -> list[dict[str, Any]]:
    """The grid's product, then the cases, each on top of the fixed parameters."""
    length = {"max_ticks": TICKS.check(spec["ticks"])} if "ticks" in spec else {}
    length |= {key: spec[key] for key in ("until_stationary", "interventions") if key in spec}
    fixed = _arguments(_table(spec, "parameters"))
    axes: dict[str, object] = {}
    for name, axis in _arguments(_table(spec, "grid")).items():
        is_nested = name == "traits" and isinstance(axis, Mapping)  # TOML's traits.goal = [...]
        if is_nested:
            axes |= {f"traits.{trait}": each for trait, each in axis.items()}
        else:
            axes[name] = axis
    grid = {name: _axis(name, axis, catalogue) for name, axis in axes.items()}
    if twice := sorted(fixed.keys() & grid.keys() | length.keys() & {*fixed, *grid}):
        raise InputError(f"The spec sets {twice[0]} in two places.")
    cases = [_arguments(case) for case in _cases(spec)]
    if (size := math.prod(map(len, grid.values())) + len(cases)) > MAX_POINTS:
        raise InputError(f"The spec has {size:,} parameter sets; the limit is {MAX_POINTS:,}.")
    crossed = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    if cases and not grid:
        crossed = []  # or the fixed parameters alone would be a point too
    return [_over(length | fixed, point) for point in crossed + cases]


def _over(fixed: dict[str, Any], point: dict[str, Any]) -> dict[str, Any]:
    """A case's traits add to the fixed ones."""
    merged = fixed | point
    if isinstance(fixed.get("traits"), Mapping) and isinstance(point.get("traits"), Mapping):
        merged["traits"] = {**fixed["traits"], **point["traits"]}
    return merged


def _axis(name: str, axis: Any, catalogue: Catalogue) -> list[Any]:
    """The values of one of the grid's parameters, from a list or a range."""
    if isinstance(axis, Mapping) and name != "interventions":
        values = _range(name, axis)
        if axis.get("log") and name in catalogue and catalogue[name].kind is int:
            return [round(value) for value in values]
        # Rounded, so that 0.1 + 0.2 is the same run as 0.3 when a grid grows.
        return [float(f"{round(value, 15):.12g}") + 0.0 for value in values]
    if (
        isinstance(axis, str | Mapping)
        or not isinstance(axis, Iterable)
        or not (values := list(axis))
    ):
        raise InputError(f"grid.{name} must be a list of values or a range, not {quote(axis)}.")
    return values


def _range(name: str, axis: Mapping[str, Any]) -> list[float]:
    """From start to stop inclusive, by `step` or in `num` values."""
    for key in axis:
        _check_key(key, _RANGE_KEYS, f"grid.{name}")
    if not {"start", "stop"} <= axis.keys() or ("num" in axis) == ("step" in axis):
        raise InputError(f"The range grid.{name} needs start, stop, and either num or step.")

    def checked(key: str, kind: type, *limits: int) -> Any:
        return Parameter(f"grid.{name}.{key}", kind, 0, "", *limits).check(axis.get(key, False))  # type: ignore[arg-type]

    start, stop, log = checked("start", float), checked("stop", float), checked("log", bool)
    if log and (start <= 0 or stop <= 0 or "step" in axis):
        raise InputError(f"The log range grid.{name} needs num, and a start and stop above 0.")
    if "num" in axis:
        spacing: Any = np.geomspace if log else np.linspace
        return spacing(start, stop, checked("num", int, 1, MAX_POINTS)).tolist()
    step = checked("step", float)
    if step == 0 or not 0 <= (stop - start) / step < MAX_POINTS:
        raise InputError(
            f"grid.{name}.step must lead from start to stop in under {MAX_POINTS:,} steps."
        )
    return [start + k * step for k in range(int((stop - start) / step + 1e-9) + 1)]
