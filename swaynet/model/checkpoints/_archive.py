"""A checkpoint's file: a NumPy .npz archive of arrays and one JSON header. Nothing is pickled."""

import contextlib
import itertools
import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

import swaynet
from swaynet._errors import InputError, quote
from swaynet.engine.leaps import LADDER
from swaynet.io.atomic import atomic_write
from swaynet.model import _mesa
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.table import MAX_LINKS
from swaynet.parameters.values import Values
from swaynet.society.start import Start

if TYPE_CHECKING:
    from swaynet.model.checkpoints._checkpoint import Header

Arrays = dict[str, np.ndarray]

FORMAT = "swaynet-checkpoint"
VERSION = 5
MAX_BYTES = 40 * MAX_LINKS

_NODE_ARRAYS = ("out_degrees", "opinions", "goals", "active", "minority", "anchors")
_START_ARRAYS = (*_NODE_ARRAYS, "targets", "weights")


@dataclass
class Saved:
    """A checkpoint as read, upgraded and checked."""

    path: Path
    values: Values
    start: Start
    header: "Header"
    arrays: Arrays


def write(path: Path, header: "Header", arrays: Arrays, start: Start) -> None:
    """Add the society to the header and the arrays, and write the file whole or not at all."""
    labels = None if isinstance(start.labels, range) else list(start.labels)
    marks = {"format": FORMAT, "version": VERSION, "swaynet": swaynet.__version__}
    of_start = {"labels": labels, "traits": list(start.traits), "first_weight": start.first_weight}
    text = json.dumps(marks | header | of_start, default=_plain)
    arrays = arrays | {name: getattr(start, name) for name in _START_ARRAYS}
    numbers = []
    for place, values in enumerate(start.traits.values()):
        if isinstance(values, np.ma.MaskedArray):
            numbers.append(values.filled(np.nan))
        else:
            arrays[f"trait_{place}"] = values
    arrays["traits"] = np.array(numbers)
    with atomic_write(path) as file:
        np.savez(file, header=np.frombuffer(text.encode(), np.uint8), **arrays)  # type: ignore[arg-type]


def _plain(value: object) -> object:
    """For `json.dumps`, a value that it does not know."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise InputError(
        f"A checkpoint cannot hold {quote(value)}: node labels must be numbers, text, or tuples of "
        "those."
    )


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a missing or damaged file raises meanwhile into an InputError."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read the checkpoint {path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path} is cut short, damaged or not a swaynet checkpoint.") from error


def model_in(path: Path) -> list[str] | None:
    """The module and the name of the CustomModel that saved it, if one did."""
    with reading(path):
        return _open(path, only_header=True)[0].get("model")


def _open(path: Path, only_header: bool = False) -> tuple["Header", Arrays]:
    """The header and the arrays as stored, unless the file is too large or too new."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(f"{path} unpacks to more than {MAX_BYTES:,} bytes, the limit.")
    with np.load(path, allow_pickle=False) as archive:
        header = json.loads(archive["header"].tobytes())
        if header["format"] != FORMAT:
            raise ValueError("another kind of file")
        if header["version"] > VERSION:
            raise InputError(
                f"{path} has checkpoint format {header['version']}, and this swaynet reads "
                f"up to {VERSION}. Upgrade swaynet."
            )
        return header, {} if only_header else dict(archive)


def read(path: Path, cls: type) -> Saved:
    """A checkpoint of any version, for a model of this class."""
    with reading(path):
        header, arrays = _open(path)
        if header["version"] == 1:
            _upgrade_from_1(header, arrays)
        if header["version"] <= 2:
            _upgrade_from_2(header)
        if header["version"] <= 3:
            header.update(model=None, unkept=[], first_bounds=None)
        if header["version"] <= 4:
            _upgrade_from_4(header)
        if header["model"] and header["model"][1] != cls.__name__:
            name = header["model"][1]
            raise InputError(
                f"{path} is a run of {name}, not of {cls.__name__}. Open it with {name}.load, or "
                f"with --model FILE.py:{name}."
            )
        return _checked(path, header, arrays, catalogue_of(cls))


def _upgrade_from_1(header: "Header", arrays: Arrays) -> None:
    """Add what version 1 did not store."""
    rewiring = [header["parameters"][name] > 0 for name in ("rewires", "controller_rewires")]
    arrays.update(
        engine_keys=arrays["keys"], engine_steepness=np.array(1), engine_made=np.array(rewiring),
        anchors=arrays["opinions"], weights=np.empty(0), traits=np.empty(0),
    )  # fmt: skip
    header.update(
        time=header["steps"], events=None, node_classes=[], own_methods=[], model_attributes={},
        agent_attributes=[], replaced_collector=None, type_rows=[], tables={}, traits=[],
    )  # fmt: skip


def _upgrade_from_2(header: "Header") -> None:
    """Links could not come or go yet, and the rows had no measures of components."""
    header["first_weight"], rows = None, header["model_rows"]
    if header["parameters"].get("collect_network"):
        for name in ("largest_component", "n_components"):
            rows.setdefault(name, [None] * len(rows["link_gap"]))


def _upgrade_from_4(header: "Header") -> None:
    """Nothing was shared yet, and the rows were plain JSON."""
    header["shared"] = []
    for rows in filter(None, (header, header["replaced_collector"])):
        for columns in rows["model_rows"], *rows["tables"].values():
            columns.update({n: [_packed(v, "list") for v in cells] for n, cells in columns.items()})
        agent_rows = [by_step for _, by_step in rows["agent_rows"]]
        agent_rows += [each for _, by_type in rows["type_rows"] for each in by_type.values()]
        for row in itertools.chain.from_iterable(agent_rows):
            row[:] = [_packed(cell, "tuple") for cell in row]


def _packed(cell: object, sequence: str) -> object:
    """A cell of format 4 as `_packing.py` would write it. Its lists stand for `sequence`."""
    if isinstance(cell, list):
        return [sequence, [_packed(item, sequence) for item in cell]]
    if isinstance(cell, dict):
        return ["dict", [[key, _packed(item, "list")] for key, item in cell.items()]]
    return cell


def _checked(path: Path, header: "Header", arrays: Arrays, catalogue: Catalogue) -> Saved:
    """Put the society together, and refuse arrays that do not fit each other."""
    values = catalogue.check_all(header["parameters"])
    n, n_nodes = values["n_agents"], values["n_agents"] + values["n_controllers"]
    labels = range(n_nodes) if header["labels"] is None else _mesa.as_tuples(header["labels"])
    numbers = list(map(np.ma.masked_invalid, arrays["traits"]))
    traits = {
        name: arrays[f"trait_{place}"] if f"trait_{place}" in arrays else numbers.pop(0)
        for place, name in enumerate(header["traits"])
    }
    of_start = {name: arrays[name] for name in _START_ARRAYS}
    start = Start(
        n, labels, **of_start, traits=traits, first_weight=header["first_weight"],
        is_undirected=False,
    )  # fmt: skip
    # The kernels do not check their indices.
    is_sound = (
        _are_nodes_sound(start, n_nodes)
        and _are_links_sound(start, arrays)
        and _is_engine_sound(start, arrays, values)
        and header["leap_ceiling"] in (LADDER if values["leap"] == "auto" else [values["leap"]])
    )
    if not is_sound:
        raise ValueError("arrays that do not fit together")
    return Saved(path, values, start, header, arrays)


def _are_nodes_sound(start: Start, n_nodes: int) -> bool:
    """Whether every array by node has an entry for each, of a kind that the kernels take."""
    traits = start.traits.values()
    return (
        all(len(getattr(start, name)) == n_nodes for name in (*_NODE_ARRAYS, "labels"))
        and bool(np.all(np.abs(start.opinions) <= 1))
        and all(len(each) == n_nodes and each.ndim < 3 for each in traits)
        and all(each.dtype in (np.int64, np.float64) for each in traits)
    )


def _are_links_sound(start: Start, arrays: Arrays) -> bool:
    """Whether the links' arrays agree in length, and point to agents and links that exist."""
    n_links = len(start.targets)
    return bool(
        np.all(start.out_degrees >= 0)
        and len(start.weights) in (0, n_links)
        and start.out_degrees.sum() == n_links
        and _are_indices(arrays["targets"], below=start.n_agents)
        and _are_indices(arrays["engine_free_targets"], below=start.n_agents)
        and _are_indices(arrays["engine_moved"], below=n_links)
        and arrays["engine_n_moved"] == len(arrays["engine_moved"])
    )


def _are_indices(array: np.ndarray, below: int) -> bool:
    return array.dtype == np.uint32 and bool(np.all(array < below))


def _is_engine_sound(start: Start, arrays: Arrays, values: Values) -> bool:
    """Whether its counters are in range, and so are its rows of links where it has any."""
    if not 0 <= arrays.get("engine_n_asked", 0) <= start.n_agents:
        return False
    has_rows = (
        values["dynamics"] != "averaging" or values["state"] or "engine_link_numbers" in arrays
    )
    if not has_rows:
        return True
    return bool(
        _are_rows_sound(start, arrays)
        and 0 <= arrays["engine_dissenter"] < start.n_agents
        and arrays["engine_until_jump"] >= -1
    )


def _are_rows_sound(start: Start, arrays: Arrays) -> bool:
    """Whether the stored orders list every link once, and by its listener."""
    every, n_own = np.arange(len(start.targets)), start.out_degrees[: start.n_agents].sum()
    in_order, numbers = arrays["engine_in_order"], arrays.get("engine_link_numbers", every)
    if not all(np.array_equal(np.sort(each), every) for each in (in_order, numbers)):
        return False
    listeners = start.targets[np.argsort(numbers)][in_order].astype(np.int64)
    return bool(np.all(np.diff(listeners) >= 0) and np.all(numbers[:n_own] < n_own))
