"""New links among nodes that are there already. A model may ask for these in every tick."""

import warnings
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io import matching
from swaynet.io.inputs import is_data, read_inputs
from swaynet.io.network import check_size
from swaynet.parameters.table import NETWORKS


def links_among(
    given: object, labels: Sequence[Hashable], weights: bool | str
) -> tuple[np.ndarray, np.ndarray]:
    """Sources above targets, as places in `labels` and in order, and any weights in use."""
    n = len(labels)
    ends, values = _by_place(given, labels) or _by_label(given, labels, weights)
    check_size(n, ends.shape[1])
    if not weights and values is not None and np.any(values != 1):
        warnings.warn("set_network ignores the weights, unless weights is set.", stacklevel=4)
    is_proper = ends[0] != ends[1]
    codes = (ends[0].astype(np.int64) * n + ends[1])[is_proper]
    if not weights or values is None:
        return np.array(np.divmod(np.unique(codes), n)), np.empty(0)
    links, which = np.unique(codes, return_inverse=True)
    return np.array(np.divmod(links, n)), np.bincount(which, values[is_proper], len(links))


def _by_place(
    given: object, labels: Sequence[Hashable]
) -> tuple[np.ndarray, np.ndarray | None] | None:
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


def _by_label(
    given: object, labels: Sequence[Hashable], weights: bool | str
) -> tuple[np.ndarray, np.ndarray | None]:
    if not is_data(given, NETWORKS):
        raise InputError(f"set_network takes a graph, a matrix or a table, not {quote(given)}.")
    values: dict[str, object] = {"network": given, "weights": weights}
    if isinstance(given, pd.DataFrame | np.ndarray | list | tuple):
        shape = np.shape(given)
        if len(shape) == 2 and shape[0] == shape[1] > 3 and not isinstance(given, pd.DataFrame):
            raise InputError(f"The matrix must have the shape {(len(labels),) * 2}, not {shape}.")
        values |= {"shape": "edges"} if shape[1:] in ((2,), (3,)) else {}
    network = read_inputs(values, may_be_signed=True).network
    assert network
    entries = matching.Entries("set_network", network.labels, network.labels)
    places = np.array(matching.places_of(entries, labels, "The nodes are fixed."))
    return np.array(
        [np.repeat(places, network.out_degrees), places[network.targets]]
    ), network.weights
