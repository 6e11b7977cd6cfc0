"""The one way in for a user's network and opinions, from Python, flags, specs and the app."""

import os
import sys
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Union

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import ALL_DEFAULTS, FILE_OPTIONS, NETWORKS, OPINIONS, Values
from swaynet.io import edge_lists, opinions, rows
from swaynet.io.graph_files import links_of_graph_file, links_of_matrix
from swaynet.io.network import Links, Network, clean, from_networkx
from swaynet.io.text import MAX_BYTES, Source, Upload, decode, read_bytes

if TYPE_CHECKING:
    from scipy.sparse import sparray

Options = Values
FilePath = str | os.PathLike[str]
NetworkLike = Union[FilePath, nx.Graph, pd.DataFrame, "sparray", "Inputs", None]
OpinionsLike = Union[FilePath, ArrayLike, Mapping[Hashable, float], pd.DataFrame, "Inputs", None]


@dataclass(frozen=True)
class Inputs:
    """None stands for a part that the model generates."""

    network: Network | None
    opinions: np.ndarray | None


def is_data(value: object, generators: tuple[str, ...]) -> bool:
    return not (value is None or (isinstance(value, str) and value in generators))


def load_inputs(values: Options, limit: int = MAX_BYTES) -> Inputs:
    """Reads what the parameters point to, and says on standard error what it made of it."""
    values = {**ALL_DEFAULTS, **values}
    # Sweeps and the app load data once, and hand it to each run in place of the original.
    for name in ("network", "opinions"):
        if isinstance(values[name], Inputs):
            return values[name]
    _check_options(values)
    network = None
    if is_data(values["network"], NETWORKS):
        network = clean(_read_links(values, limit), values["undirected"], values["reverse"])
    labels = network.labels if network else range(values["n_agents"])
    entries = _read_opinions(values, network, labels, limit)
    if network and entries and values["add_isolated"]:
        network = network.with_isolated(opinions.unknown_nodes(entries, labels))
        labels = network.labels
    scale = values["opinion_min"], values["opinion_max"]
    result = Inputs(network, opinions.in_node_order(entries, labels, scale) if entries else None)
    given = values["network"]
    # A graph that needed no repair is no news.
    if network and (
        not isinstance(given, nx.Graph)
        or " merged" in network.report
        or " dropped" in network.report
    ):
        print(f"{_as_source(given, NETWORKS) or 'network'}: {network.report}", file=sys.stderr)
    return result


def _check_options(values: Options) -> None:
    if values["opinion_attribute"] and values["opinions"] is not None:
        raise InputError("Give opinions or opinion_attribute, not both.")
    if values["opinion_min"] == values["opinion_max"]:
        raise InputError("opinion_min and opinion_max must differ.")
    has_opinions = is_data(values["opinions"], OPINIONS) or values["opinion_attribute"]
    has_network = is_data(values["network"], NETWORKS)
    for name in FILE_OPTIONS:
        for_opinions = name.startswith(("opinion_", "node_"))
        for_either = name in ("encoding", "delimiter", "comments")
        used = has_opinions if for_opinions else has_network or (for_either and has_opinions)
        if values[name] != ALL_DEFAULTS[name] and not used:
            what = "opinions" if for_opinions else "network"
            raise InputError(f"{name} applies to your own {what}, and none is given.")


def _as_source(given: object, generators: tuple[str, ...]) -> Source | None:
    if not isinstance(given, str | os.PathLike):
        return given if isinstance(given, Upload) else None
    path = Path(os.path.expanduser(given))
    if not os.path.exists(path):
        hint = "" if path.suffix else suggestion(given, generators)
        raise InputError(f"There is no file {quote(os.fspath(given))}.{hint}")
    return path


def _read_links(values: Options, limit: int) -> Links:
    given = values["network"]
    if isinstance(given, nx.Graph):
        return from_networkx(given)
    if isinstance(given, pd.DataFrame):
        return edge_lists.links_of_frame(given, values)
    if hasattr(given, "tocoo"):
        return links_of_matrix(given)
    if (source := _as_source(given, NETWORKS)) is None:
        raise InputError(
            "network must be a file's path, a NetworkX graph, a DataFrame, a SciPy sparse matrix "
            f"or one of {', '.join(NETWORKS)}, not {quote(given)}."
        )
    content, name = read_bytes(source, limit), str(source)
    if rows.is_workbook(content, source):
        table = rows.rows_of_workbook(
            content, name, limit, values["sheet"], "sheet (--sheet)", edge_lists.has_named_ends
        )
        return edge_lists.links_of_rows(table, values)
    text, note = decode(content, name, values["encoding"])
    del content
    if (links := links_of_graph_file(text, name)) is None:
        directed = edge_lists.stated_direction(text, name)
        table = rows.rows_of_text(text, name, values["delimiter"], values["comments"])
        del text
        links = edge_lists.links_of_rows(table, values, directed)
    return replace(links, notes=[*links.notes, *filter(None, [note])])


def _read_opinions(
    values: Options, network: Network | None, labels: Sequence[Hashable], limit: int
) -> opinions.Entries | None:
    if values["opinion_attribute"]:
        return opinions.entries_of_attribute(network, values["opinion_attribute"])
    given = values["opinions"]
    if not is_data(given, OPINIONS):
        return None
    if isinstance(given, pd.DataFrame):
        given = Upload(
            "opinions",
            given.to_csv(index=given.index.name is not None or given.shape[1] == 1).encode(),
        )
    if (source := _as_source(given, OPINIONS)) is None:
        return opinions.entries_of_values(given, labels)
    content, name = read_bytes(source, limit), str(source)
    if rows.is_workbook(content, source):
        option = "opinion_sheet (--opinion-sheet)"
        table = rows.rows_of_workbook(
            content, name, limit, values["opinion_sheet"], option, opinions.has_opinion_column
        )
    else:
        text, _ = decode(content, name, values["encoding"])
        table = rows.rows_of_text(text, name, values["delimiter"], values["comments"])
    return opinions.entries_of_rows(table, values, labels)
