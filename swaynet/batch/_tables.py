"""Reading a sweep's folder."""

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from swaynet._errors import InputError
from swaynet.batch._manifest import read_manifest
from swaynet.batch._schema import STANDARD, common_types, with_types
from swaynet.batch._store import open_part, parts
from swaynet.model.measures import NAMES as MEASURES
from swaynet.parameters.giving_way import NEWER_PARAMETERS
from swaynet.parameters.table import ALL_DEFAULTS, PARAMETERS

Folder = str | os.PathLike[str]


def read_table(folder: Folder, with_list: Callable[[str], bool]) -> pd.DataFrame:
    """Runs in the spec's order, with those list columns whose names pass `with_list`."""
    manifest = read_manifest(Path(folder))
    tables = [_read_part(path, with_list) for path in parts(Path(folder))]
    if not tables:
        raise InputError(f"{folder} holds no runs yet.")
    runs = _joined(tables).drop_duplicates(["point", "replicate"])
    runs["leap"] = runs["leap"].map(lambda leap: leap if leap == "auto" else int(leap))
    runs = _with_newer_defaults(runs)
    places = runs["point"].map({point: place for place, point in enumerate(manifest["points"])})
    runs = runs.iloc[np.lexsort([runs["replicate"], places])].reset_index(drop=True)
    runs.attrs["varied"] = manifest["varied"]
    runs.attrs["own_parameters"] = manifest.get("own_parameters", [])
    return runs


def _read_part(path: Path, with_list: Callable[[str], bool]) -> pa.Table:
    """One file's runs, without the list columns that are not wanted."""
    if (part := open_part(path)) is None:
        raise InputError(f"{path} is cut short or damaged. Run the sweep again to replace it.")
    names = []
    for field in part.schema_arrow:
        is_long = field.name.startswith(("series_", "final_")) and pa.types.is_list(field.type)
        if not is_long or with_list(field.name):
            names.append(field.name)
    return part.read(names)


def _joined(tables: list[pa.Table]) -> pd.DataFrame:
    """One table, in which each column has a type that suits all the files."""
    # Version 1 stored a reporter that gave only None as numbers.
    tables = [_with_empty_columns_untyped(table) for table in tables]
    types = common_types(table.schema for table in tables)
    types |= {name: STANDARD[name] for name in types.keys() & STANDARD.keys()}
    tables = [with_types(table, types) for table in tables]
    return pa.concat_tables(tables, promote_options="permissive").to_pandas()


def _with_newer_defaults(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs stored before a parameter existed had its default."""
    for name in NEWER_PARAMETERS:
        if ALL_DEFAULTS[name] is not None and name in runs and runs[name].isna().any():
            runs[name] = runs[name].astype(object).fillna(ALL_DEFAULTS[name]).infer_objects()
    return runs.assign(**{name: value for name, value in ALL_DEFAULTS.items() if name not in runs})


def _with_empty_columns_untyped(table: pa.Table) -> pa.Table:
    """So that a reporter's type in other files decides."""
    for place, field in enumerate(table.schema):
        is_reported = (
            field.name not in (*STANDARD, *PARAMETERS, *MEASURES) and field.type == pa.float64()
        )
        if is_reported and table[place].null_count == len(table):
            table = table.set_column(place, field.name, pa.nulls(len(table)))
    return table


def in_case_order(table: pd.DataFrame, points: Sequence[str], folder: Folder) -> pd.DataFrame:
    """The rows of each entry of the spec, repeats included. `points` has each row's point."""
    if (order := read_manifest(Path(folder)).get("order")) is None:
        raise InputError(f"{folder} does not know its cases' order. Run the sweep again to add it.")
    cases = pd.DataFrame({"case": range(len(order)), "point": order})
    rows = pd.DataFrame({"point": list(points), "row": range(len(table))})
    pairs = cases.merge(rows, how="left").fillna({"row": -1})
    # A case that has no result yet keeps its place, as an empty row.
    ordered = table.reset_index(drop=True).reindex(pairs["row"].astype(int)).reset_index(drop=True)
    ordered.insert(0, "case", pairs["case"], allow_duplicates=True)
    return ordered


def load_runs(folder: Folder, *, by_case: bool = False) -> pd.DataFrame:
    """A row per run: its parameters, seed and results.

    Equal parameter sets are run once. With `by_case`, each has its rows all the same, in the
    spec's order, and the column `case` numbers them.
    """
    runs = read_table(folder, lambda name: False)
    return in_case_order(runs, runs["point"], folder) if by_case else runs


def load_series(folder: Folder) -> pd.DataFrame:
    """A row per run and collected tick."""
    runs = kept_runs(folder, "series", "series_")
    return _unfold(runs, "series_", "series_tick").astype({"tick": int})


def load_opinions(folder: Folder) -> pd.DataFrame:
    """A row per run and agent, with its final opinion, or under `state` with that trait."""
    runs = kept_runs(folder, "opinions", "final_")
    runs["final_nodes"] = [
        np.arange(n_agents) if nodes is None else nodes
        for nodes, n_agents in zip(runs["final_nodes"], runs["n_agents"].astype(int), strict=True)
    ]
    table = _unfold(runs, "final_", "final_nodes")
    return table.rename(columns={"opinions": "opinion", "nodes": "node"})


def kept_runs(folder: Folder, what: str, prefix: str) -> pd.DataFrame:
    """The runs that succeeded, with the list columns of one thing that the spec keeps."""
    if what not in read_manifest(Path(folder))["keep"]:
        raise InputError(f'{folder} has no {what}: its spec does not list "{what}" under keep.')
    return succeeded(read_table(folder, lambda name: name.startswith(prefix)), folder)


def succeeded(runs: pd.DataFrame, folder: Folder) -> pd.DataFrame:
    """The runs without an error. It is an error if there are none."""
    if runs["error"].notna().all():
        raise InputError(f"Every run in {folder} failed. The first error: {runs['error'].iloc[0]}")
    return runs[runs["error"].isna()].copy()


def _unfold(runs: pd.DataFrame, prefix: str, complete: str) -> pd.DataFrame:
    """A row for each entry of the list columns. Every run has the column `complete`."""
    lengths = runs[complete].map(len).to_numpy()
    keys = [name for name in runs.attrs["varied"] if name != "opinions"]
    table = runs[["point", *keys, "replicate", "seed"]].iloc[np.repeat(range(len(runs)), lengths)]
    table = table.reset_index(drop=True)
    for name in runs:
        if name.startswith(prefix) and runs[name].notna().any():
            pairs = zip(runs[name], lengths, strict=True)
            filled = [np.full(n, np.nan) if values is None else values for values, n in pairs]
            cells = np.concatenate(filled)
            is_mixed = prefix == "series_" and cells.dtype == object
            table[name.removeprefix(prefix)] = (
                list(map(_number_or_text, cells)) if is_mixed else cells
            )
    return table


def _number_or_text(cell: object) -> object:
    """A series with any text in it is stored as text, and its numbers as Python writes floats."""
    with contextlib.suppress(ValueError):
        if isinstance(cell, str) and repr(float(cell)) == cell:
            return float(cell)
    return cell
