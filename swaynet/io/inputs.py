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
from swaynet._streams import tolerant
from swaynet.io import answers, distributions, matching, opinions
from swaynet.io.cleaning import network_of
from swaynet.io.formats import frames, matrices, pajek
from swaynet.io.formats.graphs import from_networkx
from swaynet.io.network import Network, RawLinks, counted
from swaynet.io.options import Layout, Meaning, Scale, Text, group_of
from swaynet.io.parts import Choice
from swaynet.io.reading.text import MAX_BYTES, Source, Upload, decode, read_bytes
from swaynet.io.recognising.files import Reading, is_binary_table, links_of_file, read_table
from swaynet.io.where import Where
from swaynet.parameters.table import (
    ALL_DEFAULTS,
    FILE_OPTIONS,
    NETWORKS,
    OPINIONS,
    REGULAR_NETWORKS,
)
from swaynet.parameters.values import Given, Values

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
    note: str = ""  # on missing opinions, where there is no network whose report could say it


def is_data(value: object, generators: tuple[str, ...]) -> bool:
    if not isinstance(value, str):
        return value is not None
    is_drawn = (
        generators is OPINIONS and distributions.CALL.fullmatch(value) and not os.path.exists(value)
    )
    # A file of such a name was read before there were these networks.
    is_file = value in REGULAR_NETWORKS and os.path.isfile(value)
    return is_file or not (is_drawn or value in generators)


def load_inputs(values: Values, limit: int = MAX_BYTES) -> Inputs:
    """Reads what the parameters point to, and says on standard error what it made of it."""
    # Sweeps and the app load data once, and hand it to each run in place of the original.
    for name in ("network", "opinions"):
        if isinstance(loaded := values[name], Inputs):
            return loaded
    inputs, given = read_inputs(values, limit), values["network"]
    report = inputs.network.report if inputs.network else ""
    # A graph that needed no repair is no news.
    is_news = any(
        word in report for word in (" merged", " dropped", " negative", " kinds ", " missing")
    )
    if report and (is_news or not isinstance(given, nx.Graph)):
        print(f"{as_source(given, NETWORKS) or 'network'}: {report}", file=tolerant(sys.stderr))
    if inputs.note:
        print(f"opinions: {inputs.note}", file=tolerant(sys.stderr))
    for warning in inputs.warnings:
        warnings.warn(warning, stacklevel=5)
    return inputs


def read_inputs(given_values: Given, limit: int = MAX_BYTES) -> Inputs:
    """The same in silence."""
    values = ALL_DEFAULTS | given_values
    if attribute := distributions.attribute_in(values["opinions"]):
        values |= {"opinions": values["opinion_attribute"], "opinion_attribute": attribute}
    _check_options(values)
    network, doubts, where = None, [], Where(values["where"])
    if is_data(values["network"], NETWORKS):
        network = read_network(values, where, limit)
        name = as_source(values["network"], NETWORKS) or "network"
        doubts += [f"{name}: {warning}" for warning in network.warnings]
    labels = network.labels if network else range(values["n_agents"])
    entries = _read_opinions(values, network, labels, where, limit)
    where.check_used()
    if entries is None:
        return Inputs(network, None, tuple(doubts))
    entries, scale = (
        matching.in_network(entries, network, values["match_by"]),
        group_of(Scale, values),
    )
    if network and values["add_isolated"]:
        network = network.with_isolated(matching.unknown_nodes(entries, labels))
        labels = network.labels
    found = opinions.in_node_order(entries, labels, scale)
    doubts += [
        f"{entries.source}: {doubt}" for doubt in opinions.doubts(found[found == found], scale)
    ]
    return _made_whole(Inputs(network, found, tuple(doubts)), scale.missing_opinions)


def read_network(
    values: Values, where: Where, limit: int = MAX_BYTES, may_be_signed: bool = False
) -> Network:
    text, layout = group_of(Text, values), group_of(Layout, values)
    how = Reading(text, layout, values["sheet"], Choice(values["part"]), where, limit)
    links = _read_links(values["network"], how)
    return network_of(links, how.choice, where, group_of(Meaning, values), may_be_signed)


def _made_whole(inputs: Inputs, how: str) -> Inputs:
    network, found = inputs.network, np.asarray(inputs.opinions)
    if not (is_missing := np.isnan(found)).any():
        return inputs
    note = counted(int(is_missing.sum()), "missing opinion")
    if how == "drop" and network:
        network, found = network.only(~is_missing), found[~is_missing]
        left = f"{counted(len(found), 'node')} and {counted(len(network.targets), 'link')}"
        note += f", so those nodes were dropped, which leaves {left}"
    else:
        note += f" set to the mean, {np.nanmean(found):.3g}"
        found = np.where(is_missing, np.nanmean(found), found)
    if network:
        return Inputs(replace(network, report=f"{network.report}; {note}"), found, inputs.warnings)
    return Inputs(None, found, inputs.warnings, note)


def _check_options(values: Values) -> None:
    if values["opinion_attribute"] and values["opinions"] is not None:
        raise InputError("Give opinions or opinion_attribute, not both.")
    if values["opinion_min"] == values["opinion_max"]:
        raise InputError("opinion_min and opinion_max must differ.")
    has_opinions = is_data(values["opinions"], OPINIONS) or values["opinion_attribute"]
    has_network = is_data(values["network"], NETWORKS)
    if isinstance(values["weights"], str) and not has_network:
        raise InputError("weights names a column of your own network, and none is given.")
    if values["missing_opinions"] == "drop" and has_opinions and not has_network:
        raise InputError("missing_opinions='drop' needs your own network. Here, use 'mean'.")
    for name in FILE_OPTIONS:
        for_opinions = name.startswith(("opinion_", "node_", "match_", "missing_"))
        for_either = name in ("encoding", "delimiter", "comments", "where")
        for_traits = name in (
            "encoding",
            "delimiter",
            "comments",
            "match_by",
            "node_column",
            "opinion_sheet",
        )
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


def _read_links(given: object, how: Reading) -> RawLinks:
    links = _links_in(given, how)
    is_table = any(word in links.form for word in ("list", "matrix", "relations", "DataFrame"))
    if how.layout.shape and not is_table:
        raise InputError(f"shape does not apply to this network, whose format is {links.form}.")
    return links


def _links_in(given: object, how: Reading) -> RawLinks:
    if isinstance(given, nx.Graph):
        return from_networkx(given)
    if isinstance(given, pd.DataFrame):
        return frames.links_of_frame(given, how.layout)
    if isinstance(given, np.ndarray | list | tuple):
        return frames.links_of_array(given, how.layout)
    if hasattr(given, "tocoo"):
        return matrices.links_of_matrix(given)
    if (source := as_source(given, NETWORKS)) is None:
        raise InputError(
            "network must be a file's path, a NetworkX graph, a DataFrame, a matrix "
            f"or one of {', '.join(NETWORKS)}, not {quote(given)}."
        )
    return replace(links_of_file(source, how), is_from_file=True)


def _read_opinions(
    values: Values, network: Network | None, labels: Sequence[Hashable], where: Where, limit: int
) -> matching.Entries | None:
    if values["opinion_attribute"]:
        return matching.entries_of_attribute(network, values["opinion_attribute"])
    given, is_by_order = values["opinions"], values["match_by"] == matching.BY_ORDER
    if not is_data(given, OPINIONS):
        return None
    if isinstance(given, pd.DataFrame):
        has_ids = not is_by_order and (given.index.name is not None or given.shape[1] == 1)
        given = Upload("opinions", given.to_csv(index=has_ids, na_rep="NA").encode())
    if isinstance(given, pd.Series) and is_by_order:
        given = given.tolist()
    if (source := as_source(given, OPINIONS)) is None:
        return matching.entries_of_values(given, labels)
    source = Upload(str(source), read_bytes(source, limit))
    if not is_binary_table(source.content, source):
        text, _ = decode(source.content, source, values["encoding"])
        if (clusters := pajek.partition(text, source.name)) is not None:
            return replace(matching.entries_of_values(clusters, labels), source=source.name)
    table = read_table(source, group_of(Text, values), limit, values["opinion_sheet"])
    read = opinions.reader(group_of(Scale, values))
    wanted = answers.Wanted(
        values["node_column"], values["opinion_column"], lambda cell: read(cell) is not None
    )
    if is_by_order:
        return answers.entries_in_order(table, wanted, where, labels)
    names = [*labels, *matching.aliases(network), *(network.left_out if network else ())]
    return answers.entries_of_rows(table, wanted, where, names)
