"""New links among nodes that are there already. A model may ask for these in every tick.

They are read as the model's `network` is, with all of its options that fit them.
"""

import os
import warnings
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io import matching
from swaynet.io.formats.edge_lists import is_time_or_index, named_ends
from swaynet.io.inputs import is_data, read_network
from swaynet.io.network import Network, check_size
from swaynet.io.reading.rows import several
from swaynet.io.where import Where
from swaynet.parameters.table import ALL_DEFAULTS, NETWORKS
from swaynet.parameters.values import Values

Ends = np.ndarray  # sources above targets, as places among the labels
Found = tuple[Ends, np.ndarray | None]  # with the links' values, if they have any

_FOR_ANY = ("reverse", "undirected", "no_tie", "drop_negative")
_FOR_FILES = ("header", "sheet", "part", "delimiter", "comments", "encoding", "shape", "tie_column")
_ENDS = ("source_column", "target_column")


def links_among(
    given: object, labels: Sequence[Hashable], options: Values
) -> tuple[Ends, np.ndarray]:
    """The links in order, and any weights in use. `options` are the model's parameters."""
    n, weights = len(labels), options["weights"]
    if found := _by_place(given, labels):
        ends, values = _as_meant(*found, n, options)
    else:
        ends, values = _by_label(given, labels, options)
    check_size(n, ends.shape[1])
    if not weights and values is not None and np.any(values != 1):
        warnings.warn("set_network ignores the weights, unless weights is set.", stacklevel=4)
    is_proper = ends[0] != ends[1]
    codes = (ends[0].astype(np.int64) * n + ends[1])[is_proper]
    if not weights or values is None:
        return np.array(np.divmod(np.unique(codes), n)), np.empty(0)
    links, which = np.unique(codes, return_inverse=True)
    return np.array(np.divmod(links, n)), np.bincount(which, values[is_proper], len(links))


def _by_place(given: object, labels: Sequence[Hashable]) -> Found | None:
    """A matrix is in node order. So are pairs of numbers, where the nodes are 0 to N−1."""
    n, shape = len(labels), getattr(given, "shape", None)
    if hasattr(given, "tocoo"):
        if shape != (n, n):
            raise InputError(f"The matrix must have the shape {(n, n)}, not {shape}.")
        cells = given.tocoo()
        return np.array([cells.row, cells.col])[:, cells.data != 0], cells.data[cells.data != 0]
    if not isinstance(given, np.ndarray | list | tuple):
        return None
    if not len(array := np.asarray(given)):
        return np.zeros((2, 0), np.int64), None
    if array.shape == (n, n) and array.dtype.kind in "biuf":
        ends = np.nonzero(array)
        return np.array(ends), array[ends]
    are_pairs = isinstance(labels, range) and array.shape[1:] == (2,) and array.dtype.kind in "iu"
    return (array.T, None) if are_pairs and 0 <= array.min() <= array.max() < n else None


def _as_meant(ends: Ends, values: np.ndarray | None, n: int, options: Values) -> Found:
    """Apply the options that say what a link means. Without any, this takes no time."""
    chosen = {name: options[name] for name in _FOR_ANY if options[name] != ALL_DEFAULTS[name]}
    if not (chosen and ends.size):
        return ends, values
    from scipy.sparse import coo_array  # which takes a while to import

    cells = coo_array((np.ones(ends.shape[1]) if values is None else values, ends), shape=(n, n))
    return _ends_of(
        _read(cells, chosen | {"weights": values is not None and bool(options["weights"])})
    )


def _by_label(given: object, labels: Sequence[Hashable], options: Values) -> Found:
    if not is_data(given, NETWORKS):
        raise InputError(f"set_network takes a graph, a matrix or a table, not {quote(given)}.")
    chosen = {name: options[name] for name in (*_FOR_ANY, "weights", "where")}
    if isinstance(given, str | os.PathLike):
        chosen |= {name: options[name] for name in (*_FOR_FILES, *_ENDS)}
    elif isinstance(given, pd.DataFrame):
        chosen |= _for_frame(given, labels, options)
    elif isinstance(given, np.ndarray | list | tuple):
        chosen |= _for_array(np.shape(given), len(labels))
    network = _read(given, chosen)
    entries = matching.Entries("set_network", network.labels, network.labels)
    places = np.array(matching.places_of(entries, labels, "The nodes are fixed."))
    ends, values = _ends_of(network)
    return places[ends], values


def _for_array(shape: tuple[int, ...], n: int) -> dict[str, object]:
    if len(shape) == 2 and shape[0] == shape[1] > 3:
        raise InputError(f"The matrix must have the shape {(n, n)}, not {shape}.")
    return {"shape": "edges"} if shape[1:] in ((2,), (3,)) else {}


def _for_frame(
    frame: pd.DataFrame, labels: Sequence[Hashable], options: Values
) -> dict[str, object]:
    """The model's columns count where the table has them. It may have come from another one."""
    names = list(map(str, frame.columns))
    chosen: dict[str, object] = {}
    if options["tie_column"] in (*names, "none"):
        chosen["tie_column"] = options["tie_column"]
    wanted = several(options["target_column"], names) if options["target_column"] else []
    wanted += filter(None, [options["source_column"]])
    if wanted and all(name in names for name in wanted):
        return chosen | {name: options[name] for name in _ENDS}
    if len(names) == 2 or (len(names) == 3 and _starts_with_its_ends(frame, labels, options)):
        return chosen | {"shape": "edges"}
    is_unclear = len(names) != len(frame) and not named_ends(names)
    return chosen | {"shape": "edges"} if is_unclear and options["shape"] == "edges" else chosen


def _starts_with_its_ends(frame: pd.DataFrame, labels: Sequence[Hashable], options: Values) -> bool:
    """Of three columns: whether the last is plainly a value of the link, and no node."""
    first, _, last = map(str, frame.columns)
    if is_time_or_index(first):
        return False
    if isinstance(frame.columns, pd.RangeIndex) or last in ("weight", options["weights"]):
        return True
    return bool(matching.unknown_nodes(matching.Entries("", frame.iloc[:, 2].tolist(), ()), labels))


def _read(given: object, options: dict[str, object]) -> Network:
    values = ALL_DEFAULTS | options | {"network": given}
    network = read_network(values, Where(values["where"]), may_be_signed=True)
    for warning in network.warnings if isinstance(given, str | os.PathLike | pd.DataFrame) else ():
        warnings.warn(f"set_network: {warning}", stacklevel=6)
    return network


def _ends_of(network: Network) -> Found:
    sources = np.repeat(np.arange(len(network.labels)), network.out_degrees)
    return np.array([sources, network.targets]), network.weights
