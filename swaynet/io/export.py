"""Writing a network for Gephi, igraph, or swaynet again."""

import re
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io.atomic import atomic_write
from swaynet.io.writing import write_csv, write_parquet

GRAPH_WRITERS = {".graphml": nx.write_graphml, ".gexf": nx.write_gexf}


def as_names(labels: Sequence[Hashable]) -> list[str]:
    names = list(map(str, labels))
    if len(set(names)) < len(names):
        raise InputError(
            "Two nodes have labels that read the same as text, so no file can hold both."
        )
    return names


def edge_table(
    labels: Sequence[Hashable], sources: np.ndarray, targets: np.ndarray, weights: np.ndarray
) -> pd.DataFrame:
    ends = {"source": sources, "target": targets}
    if not isinstance(labels, range):
        names = as_names(labels)
        ends = {
            end: pd.Categorical.from_codes(codes.astype(np.int32), names)
            for end, codes in ends.items()
        }
    return pd.DataFrame(ends | ({"weight": weights} if len(weights) else {}))


def write_network(
    path: Path, links: Callable[[], pd.DataFrame], graph: Callable[[], nx.DiGraph]
) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(links(), path)
    elif path.suffix.lower() == ".parquet":
        write_parquet(links(), path)
    elif path.suffix.lower() in GRAPH_WRITERS:
        _write_graph(graph(), path)
    else:
        raise InputError(f"{path} must end in .graphml, .gexf, .csv or .parquet.")


def _write_graph(graph: nx.DiGraph, path: Path) -> None:
    for name in as_names(list(graph)):
        if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", name):
            raise InputError(f"XML cannot hold the control character in node {quote(name)}.")
    with atomic_write(path) as file:
        GRAPH_WRITERS[path.suffix.lower()](graph, file)
