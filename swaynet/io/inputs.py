"""The one way in for a user's network and opinions, from Python, flags, specs and the app."""

import os
import sys
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Union

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import ALL_DEFAULTS, FILE_OPTIONS, NETWORKS, OPINIONS
from swaynet._values import Values
from swaynet.io import archives, edge_lists, frames, matrices, opinions, pajek, rows, shapes
from swaynet.io.graph_files import links_of_graph_file
from swaynet.io.network import Links, Network, clean, from_networkx
from swaynet.io.text import MAX_BYTES, Source, Upload, decode, read_bytes

if TYPE_CHECKING:
    from scipy.sparse import sparray

FilePath = str | os.PathLike[str]
NetworkLike = Union[FilePath, nx.Graph, pd.DataFrame, ArrayLike, "sparray", "Inputs", None]
OpinionsLike = Union[FilePath, ArrayLike, Mapping[Hashable, float], pd.DataFrame, "Inputs", None]

# Words in the formats for which an option means something.
_TABLES = ("list", "matrix", "relations", "DataFrame")
_APPLIES_TO = {
    "shape": _TABLES,
    "tie_column": ("edge list", "DataFrame", "DL"),
    "no_tie": (*_TABLES, "DL", "Matrix Market"),
    "part": ("zip", "Pajek", "DL", "GML", "GraphML", "GEXF"),
}


@dataclass(frozen=True)
class Inputs:
    """None stands for a part that the model generates."""

    network: Network | None
    opinions: np.ndarray | None
    warnings: tuple[str, ...] = ()


def is_data(value: object, generators: tuple[str, ...]) -> bool:
    return not (value is None or (isinstance(value, str) and value in generators))


def load_inputs(values: Values, limit: int = MAX_BYTES) -> Inputs:
    """Reads what the parameters point to, and says on standard error what it made of it."""
    # Sweeps and the app load data once, and hand it to each run in place of the original.
    for name in ("network", "opinions"):
        if isinstance(loaded := values[name], Inputs):
            return loaded
    inputs, given = read_inputs(values, limit), values["network"]
    report = inputs.network.report if inputs.network else ""
    # A graph that needed no repair is no news.
    if report and (not isinstance(given, nx.Graph) or " merged" in report or " dropped" in report):
        print(f"{as_source(given, NETWORKS) or 'network'}: {report}", file=sys.stderr)
    for warning in inputs.warnings:
        warnings.warn(warning, stacklevel=5)
    return inputs


def read_inputs(values: Values, limit: int = MAX_BYTES) -> Inputs:
    """The same in silence."""
    values = ALL_DEFAULTS | values
    _check_options(values)
    network, doubts = None, []
    if is_data(values["network"], NETWORKS):
        links = _read_links(values, limit)
        _check_all_honoured(values, links.form)
        network = clean(links, values["undirected"], values["reverse"], values["weights"])
        name = as_source(values["network"], NETWORKS) or "network"
        doubts += [f"{name}: {warning}" for warning in network.warnings]
    labels = network.labels if network else range(values["n_agents"])
    if (entries := _read_opinions(values, network, labels, limit)) is None:
        return Inputs(network, None, tuple(doubts))
    if network:
        entries = opinions.by_alias(entries, network)
    if network and values["add_isolated"]:
        network = network.with_isolated(opinions.unknown_nodes(entries, labels))
        labels = network.labels
    found = opinions.in_node_order(entries, labels, values)
    doubts += [f"{entries.source}: {doubt}" for doubt in opinions.doubts(found, values)]
    return Inputs(network, found, tuple(doubts))


def _check_all_honoured(values: Values, form: str) -> None:
    for name, forms in _APPLIES_TO.items():
        if values[name] is not None and not any(word in form for word in forms):
            raise InputError(f"{name} does not apply to this network, whose format is {form}.")


def _check_options(values: Values) -> None:
    if values["opinion_attribute"] and values["opinions"] is not None:
        raise InputError("Give opinions or opinion_attribute, not both.")
    if values["opinion_min"] == values["opinion_max"]:
        raise InputError("opinion_min and opinion_max must differ.")
    has_opinions = is_data(values["opinions"], OPINIONS) or values["opinion_attribute"]
    has_network = is_data(values["network"], NETWORKS)
    if isinstance(values["weights"], str) and not has_network:
        raise InputError("weights names a column of your own network, and none is given.")
    for name in FILE_OPTIONS:
        for_opinions = name.startswith(("opinion_", "node_"))
        for_either = name in ("encoding", "delimiter", "comments")
        used = has_opinions if for_opinions else has_network or (for_either and has_opinions)
        if values[name] != ALL_DEFAULTS[name] and not (
            used or (for_either and values["traits"] is not None)
        ):
            what = "opinions" if for_opinions else "network"
            raise InputError(f"{name} applies to your own {what}, and none is given.")


def as_source(given: object, generators: tuple[str, ...]) -> Source | None:
    if not isinstance(given, str | os.PathLike):
        return given if isinstance(given, Upload) else None
    path = Path(os.path.expanduser(given))
    if not os.path.exists(path):
        hint = "" if path.suffix else suggestion(given, generators)
        raise InputError(f"There is no file {quote(os.fspath(given))}.{hint}")
    return path


def _read_links(values: Values, limit: int) -> Links:
    given = values["network"]
    if isinstance(given, nx.Graph):
        return from_networkx(given)
    if isinstance(given, pd.DataFrame):
        return frames.links_of_frame(given, values)
    if isinstance(given, np.ndarray | list | tuple):
        return frames.links_of_array(given, values)
    if hasattr(given, "tocoo"):
        return matrices.links_of_matrix(given, values)
    if (source := as_source(given, NETWORKS)) is None:
        raise InputError(
            "network must be a file's path, a NetworkX graph, a DataFrame, a matrix "
            f"or one of {', '.join(NETWORKS)}, not {quote(given)}."
        )
    return _links_of_file(source, values, limit)


def _links_of_file(source: Source, values: Values, limit: int, may_be_zip: bool = True) -> Links:
    content, name = read_bytes(source, limit), str(source)
    if may_be_zip and archives.is_zip(content):
        of_links, of_nodes = archives.unzip(content, name, values["part"], limit)
        links = _links_of_file(of_links, values | {"part": None}, limit, may_be_zip=False)
        links.form = f"zip with {links.form}"
        if of_nodes:
            links = archives.with_node_table(links, read_table(of_nodes, values, limit))
        return links
    if _is_binary_table(content, source):
        sheet = values["sheet"], "sheet (--sheet)", edge_lists.has_named_ends
        return shapes.links_of_rows(_binary_table(content, name, limit, *sheet), values)
    text, note = decode(content, name, values["encoding"])
    del content
    if found := links_of_graph_file(text, name, values):
        links = found
    else:
        directed = edge_lists.stated_direction(text, name)
        table = rows.rows_of_text(text, name, values["delimiter"], values["comments"])
        del text
        links = shapes.links_of_rows(table, values, directed)
    return replace(links, notes=[*links.notes, *filter(None, [note])])


def _is_binary_table(content: bytes, source: Source) -> bool:
    return rows.is_workbook(content, source) or content[:4] == content[-4:] == b"PAR1"


def _binary_table(
    content: bytes, name: str, limit: int, sheet: str | None, option: str, fits: rows.Fits
) -> rows.Rows:
    if content.startswith(b"PAR1"):
        return archives.rows_of_parquet(content, name, limit)
    return rows.rows_of_workbook(content, name, limit, sheet, option, fits)


def read_table(source: Source, values: Values, limit: int, sheet: str | None = None) -> rows.Rows:
    """A table with a row for each node."""
    content, name = read_bytes(source, limit), str(source)
    if _is_binary_table(content, source):
        option = "opinion_sheet (--opinion-sheet)"
        return _binary_table(content, name, limit, sheet, option, opinions.has_opinion_column)
    text, _ = decode(content, name, values["encoding"])
    return rows.rows_of_text(text, name, values["delimiter"], values["comments"])


def _read_opinions(
    values: Values, network: Network | None, labels: Sequence[Hashable], limit: int
) -> opinions.Entries | None:
    if values["opinion_attribute"]:
        return opinions.entries_of_attribute(network, values["opinion_attribute"])
    given = values["opinions"]
    if not is_data(given, OPINIONS):
        return None
    if isinstance(given, pd.DataFrame):
        has_ids = given.index.name is not None or given.shape[1] == 1
        given = Upload("opinions", given.to_csv(index=has_ids).encode())
    if (source := as_source(given, OPINIONS)) is None:
        return opinions.entries_of_values(given, labels)
    source = Upload(str(source), read_bytes(source, limit))
    if not _is_binary_table(source.content, source):
        text, _ = decode(source.content, source, values["encoding"])
        if (clusters := pajek.partition(text, source.name)) is not None:
            return replace(opinions.entries_of_values(clusters, labels), source=source.name)
    table = read_table(source, values, limit, values["opinion_sheet"])
    return opinions.entries_of_rows(table, values, [*labels, *opinions.aliases(network)])
