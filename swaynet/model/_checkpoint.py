"""Checkpoints: a NumPy .npz archive of arrays and one JSON header. Nothing is pickled."""

import json
import os
import zipfile
import zlib
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

import swaynet
from swaynet._errors import InputError, quote
from swaynet._parameters import MAX_LINKS, PARAMETERS, Value, check_all
from swaynet.engine.leaps import LADDER
from swaynet.io.atomic import atomic_write
from swaynet.model import _mesa
from swaynet.model._parts import parts_of
from swaynet.model._start import Start

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Model = TypeVar("Model", bound="OpinionModel")
Header = dict[str, Any]  # JSON
Arrays = dict[str, np.ndarray]

FORMAT = "swaynet-checkpoint"
VERSION = 2
MAX_BYTES = 40 * MAX_LINKS

_NODE_ARRAYS = ("out_degrees", "opinions", "goals", "active", "minority")


@dataclass
class Saved:
    values: dict[str, Value]
    seed: int
    start: Start


# Loading calls the class as usual, so that a subclass's own __init__ runs.
# This carries the saved society past it to OpinionModel.__init__.
_loading: ContextVar[Saved | None] = ContextVar("loading", default=None)


def claim() -> Saved | None:
    saved = _loading.get()
    _loading.set(None)
    return saved


def save(model: "OpinionModel", path: Path) -> None:
    society, engine, _, history, clock = parts_of(model)
    start, (rows, film) = society.save(), history.save()
    header = {
        "format": FORMAT,
        "version": VERSION,
        "swaynet": swaynet.__version__,
        "parameters": stored_parameters(model),
        "seed": model.seed,
        "labels": None if isinstance(start.labels, range) else list(start.labels),
        "classes": _custom_classes(model),
        "counters": asdict(clock) | {"running": model.running},
        "steps": model.steps,
        # Stored, because another release may choose its automatic leaps differently.
        "leap_ceiling": engine.state.settings.leap,
        "rng": model.rng.bit_generator.state,
        "random": model.random.getstate(),
        **rows,
    }
    arrays = {name: getattr(start, name) for name in (*_NODE_ARRAYS, "targets")} | {"film": film}
    arrays |= {f"engine_{name}": array for name, array in engine.save().items()}
    arrays["header"] = np.frombuffer(json.dumps(header, default=_plain).encode(), np.uint8)
    with atomic_write(path) as file:
        np.savez(file, **arrays)  # type: ignore[arg-type]


def stored_parameters(model: "OpinionModel") -> dict[str, Value]:
    """The parameters as plain values. Data given as Python objects is only named."""
    values = model.parameters
    for name in ("network", "opinions"):
        if isinstance(values[name], os.PathLike):
            values[name] = os.fspath(values[name])
        elif not isinstance(values[name], str | None):
            values[name] = f"<{type(values[name]).__name__}>"
    return values


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise InputError(
        f"A checkpoint cannot hold {quote(value)}: node labels and reporters' values must be "
        "numbers, text, or lists or tuples of those."
    )


def _custom_classes(model: "OpinionModel") -> list[str]:
    classes = {type(model), *map(type, parts_of(model).roster.made)}
    return sorted(cls.__name__ for cls in classes if not cls.__module__.startswith("swaynet."))


def load(cls: type[Model], path: Path, arguments: dict[str, Value]) -> Model:
    if fixed := sorted(arguments.keys() & {*PARAMETERS, "rng", "seed"}):
        raise InputError(f"{fixed[0]} comes from the checkpoint. Change it after loading.")
    header, arrays, saved = _read(path)
    _loading.set(saved)
    try:
        model = cls(**arguments)
    finally:
        _loading.set(None)
    collector = model.datacollector
    for what, then, now in [
        ("classes", header["classes"], _custom_classes(model)),
        ("model columns", list(header["model_rows"]), list(collector.model_vars)),
        ("agent columns", header["agent_columns"], list(collector.agent_reporters)),
    ]:
        if set(then) != set(now):
            raise InputError(
                f"{path} was saved with other {what}: {sorted(set(then) ^ set(now))} differ. "
                "Pass the same classes and reporters to load()."
            )
    _restore(model, header, arrays, saved)
    return model


def _read(path: Path) -> tuple[Header, Arrays, Saved]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(f"{path} unpacks to more than {MAX_BYTES:,} bytes, the limit.")
        with np.load(path, allow_pickle=False) as archive:
            arrays = dict(archive)
        header = json.loads(arrays["header"].tobytes())
        if header["format"] != FORMAT:
            raise ValueError("another kind of file")
        if header["version"] > VERSION:
            raise InputError(
                f"{path} has checkpoint format {header['version']}, and this swaynet reads "
                f"up to {VERSION}. Upgrade swaynet."
            )
        _upgrade(header, arrays)
        return header, arrays, _saved_society(header, arrays)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read the checkpoint {path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is cut short, damaged or not a swaynet checkpoint.") from error


def _saved_society(header: Header, arrays: Arrays) -> Saved:
    values = check_all(header["parameters"])
    n, n_nodes = values["n_agents"], values["n_agents"] + values["n_controllers"]
    labels = range(n_nodes) if header["labels"] is None else _mesa.as_tuples(header["labels"])
    start = Start(n, labels, **{name: arrays[name] for name in (*_NODE_ARRAYS, "targets")})
    # The kernels do not check their indices.
    sound = (
        all(len(getattr(start, name)) == n_nodes for name in (*_NODE_ARRAYS, "labels"))
        and np.all(np.abs(start.opinions) <= 1)
        and np.all(start.out_degrees >= 0)
        and start.out_degrees.sum() == len(start.targets)
        and all(
            arrays[name].dtype == np.uint32 and np.all(arrays[name] < limit)
            for name, limit in [
                ("targets", n),
                ("engine_free_targets", n),
                ("engine_moved", len(start.targets)),
            ]
        )
        and arrays["engine_n_moved"] == len(arrays["engine_moved"])
        and header["leap_ceiling"] in (LADDER if values["leap"] == "auto" else [values["leap"]])
    )
    if not sound:
        raise ValueError("arrays that do not fit together")
    return Saved(values, header["seed"], start)


def _upgrade(header: Header, arrays: Arrays) -> None:
    """Add what older versions did not store."""
    if header["version"] == 1:
        arrays["engine_keys"] = arrays["keys"]
        added = {"open_leap": 0, "steepness": 1, "next_probe": 0, "due": [0, 0]}
        arrays.update({f"engine_{name}": np.array(value) for name, value in added.items()})


def _restore(model: "OpinionModel", header: Header, arrays: Arrays, saved: Saved) -> None:
    society, engine, _, history, clock = parts_of(model)
    society.restore(saved.start)
    engine.state.settings.leap = header["leap_ceiling"]
    engine.restore({name.removeprefix("engine_"): array for name, array in arrays.items()})
    _mesa.skip_steps(model, header["steps"])
    model.running = header["counters"].pop("running")
    vars(clock).update(header["counters"])
    model.rng.bit_generator.state = header["rng"]
    model.random.setstate(_mesa.as_tuples(header["random"]))
    history.restore(header, arrays["film"])
