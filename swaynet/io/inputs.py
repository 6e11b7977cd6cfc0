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
from swaynet._values import Given, Values
from swaynet.io import opinions
from swaynet.io.cleaning import network_of
from swaynet.io.formats import frames, matrices, pajek
from swaynet.io.formats.graphs import from_networkx
from swaynet.io.network import Links, Network
from swaynet.io.parts import with_choice
from swaynet.io.reading.text import MAX_BYTES, Source, Upload, decode, read_bytes
from swaynet.io.recognising.files import is_binary_table, links_of_file, read_table

if TYPE_CHECKING:
    from scipy.sparse import sparray

FilePath = str | os.PathLike[str]
NetworkLike = Union[FilePath, nx.Graph, pd.DataFrame, ArrayLike, "sparray", "Inputs", None]
OpinionsLike = Union[FilePath, ArrayLike, Mapping[Hashable, float], pd.DataFrame, "Inputs", None]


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
    is_news = any(word in report for word in (" merged", " dropped", " negative", " kinds "))
    if report and (is_news or not isinstance(given, nx.Graph)):
        print(f"{as_source(given, NETWORKS) or 'network'}: {report}", file=sys.stderr)
    for warning in inputs.warnings:
        warnings.warn(warning, stacklevel=5)
    return inputs


def read_inputs(given_values: Given, limit: int = MAX_BYTES) -> Inputs:
    """The same in silence."""
    values = ALL_DEFAULTS | given_values
    _check_options(values)
    network, doubts = None, []
    if is_data(values["network"], NETWORKS):
        options = with_choice(values)
        network = network_of(_read_links(options, limit), options)
        name = as_source(values["network"], NETWORKS) or "network"
        doubts += [f"{name}: {warning}" for warning in network.warnings]
    labels = network.labels if network else range(values["n_agents"])
    if (entries := _read_opinions(values, network, labels, limit)) is None:
        return Inputs(network, None, tuple(doubts))
    if network:
        entries = opinions.by_alias(entries, network, values["match_by"])
    if network and values["add_isolated"]:
        network = network.with_isolated(opinions.unknown_nodes(entries, labels))
        labels = network.labels
    found = opinions.in_node_order(entries, labels, values)
    doubts += [f"{entries.source}: {doubt}" for doubt in opinions.doubts(found, values)]
    return Inputs(network, found, tuple(doubts))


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
        for_opinions = name.startswith(("opinion_", "node_", "match_"))
        for_either = name in ("encoding", "delimiter", "comments")
        for_traits = for_either or name in ("match_by", "node_column", "opinion_sheet")
        used = has_opinions if for_opinions else has_network or (for_either and has_opinions)
        if values[name] != ALL_DEFAULTS[name] and not (
            used or (for_traits and values["traits"] is not None)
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
        return matrices.links_of_matrix(given)
    if (source := as_source(given, NETWORKS)) is None:
        raise InputError(
            "network must be a file's path, a NetworkX graph, a DataFrame, a matrix "
            f"or one of {', '.join(NETWORKS)}, not {quote(given)}."
        )
    return replace(links_of_file(source, values, limit), is_from_file=True)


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
    if not is_binary_table(source.content, source):
        text, _ = decode(source.content, source, values["encoding"])
        if (clusters := pajek.partition(text, source.name)) is not None:
            return replace(opinions.entries_of_values(clusters, labels), source=source.name)
    table = read_table(source, values, limit, values["opinion_sheet"])
    return opinions.entries_of_rows(table, values, [*labels, *opinions.aliases(network)])
