"""Traits as users give them: numbers, lists, mappings, tables, and distributions as text."""

import os
import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io import answers, distributions, inputs, matching
from swaynet.io.matching import BY_ORDER, Entries
from swaynet.io.network import Network
from swaynet.io.options import Text, group_of
from swaynet.io.reading.cells import is_missing, number
from swaynet.io.reading.rows import find_column
from swaynet.io.reading.text import MAX_BYTES, Upload
from swaynet.io.recognising.files import read_table
from swaynet.io.where import Where
from swaynet.parameters.table import OPINIONS
from swaynet.parameters.traits import BUILT_IN, RESERVED, check_name, misfit, refusal
from swaynet.parameters.values import Values

# An array has an entry for each node. It is masked where none was given, unless it holds rows or
# whole numbers.
Trait = float | str | np.ndarray
TraitsLike: TypeAlias = Mapping[str, object] | str | os.PathLike[str] | pd.DataFrame | None

_PAIR = r"\s*([^=;,()]+?)\s*=\s*(\w+\s*\([^()]*\)|[^=;,()]+?)\s*(?:[;,]|$)"


def is_text_form(given: object) -> TypeGuard[str]:
    return isinstance(given, str) and "=" in given and not os.path.exists(given)


def of_text(text: str) -> dict[str, object]:
    """As in `tolerance=uniform(0.3, 1.5); stubbornness=0.1`."""
    pairs = re.findall(_PAIR, text[:10_000])
    if not re.fullmatch(rf"(?>{_PAIR})+\s*", text[:10_000]) or len(dict(pairs)) < len(pairs):
        raise InputError(
            "traits must name each trait once, as in tolerance=uniform(0.3, 1.5); "
            f"stubbornness=0.1, not {quote(text)}."
        )
    return dict(pairs)


def as_text(traits: Mapping[str, object]) -> str | None:
    """The inverse, or None if there are values by node."""
    if not all(isinstance(value, str | int | float) for value in traits.values()):
        return None
    return "; ".join(f"{name}={value}" for name, value in traits.items())


def read_traits(
    values: Values, network: Network | None, labels: Sequence[Hashable], n_agents: int
) -> dict[str, Trait]:
    """`labels` has the controllers too. What this returns is itself a value for `traits`."""
    given = values["traits"]
    if is_text_form(given):
        given = of_text(given)
    elif isinstance(given, str | os.PathLike | pd.DataFrame | Upload):
        given = _of_table(given, values, network, labels, n_agents)
    if not isinstance(given, Mapping | None):
        raise InputError(f"traits must be a mapping by name or a table, not {quote(given)}.")
    return {
        check_name(name): read_trait(
            name, value, network, labels, n_agents, values["match_by"], name == values["state"]
        )
        for name, value in (given or {}).items()
    }


def read_trait(
    name: str,
    value: object,
    network: Network | None,
    labels: Sequence[Hashable],
    n_agents: int,
    match_by: str | None = None,
    keeps_whole: bool = True,
) -> Trait:
    if isinstance(value, pd.DataFrame):
        value = dict(zip(value.index, value.to_numpy(), strict=True))
    given = list(value.values()) if isinstance(value, Mapping) else value
    array = None if isinstance(given, str | np.ma.MaskedArray) else _as_array(name, given)
    is_whole = array is not None and array.dtype == np.int64 and name not in BUILT_IN
    is_whole &= keeps_whole
    # Floats by node go one by one, so that a bad one is named. An array in node order need not.
    is_plain = isinstance(value, np.ndarray) and np.size(value) == n_agents and keeps_whole
    if array is not None and array.ndim == 1 and is_plain and not is_whole:
        return np.ma.concatenate([array.astype(float), np.ma.masked_all(len(labels) - n_agents)])
    if array is None or (array.ndim == 1 and not is_whole):
        return _numbers(name, value, network, labels, n_agents, match_by)
    if name in BUILT_IN or array.ndim > 2 or not array.size:
        what = "a number" if name in BUILT_IN else "a number or a row"
        raise InputError(f"The trait {name} takes {what} for each agent, not {array.shape}.")
    if not np.isfinite(array).all():
        raise misfit(name, array.ndim == 2, is_whole=False)
    places: slice | list[int] = slice(len(array))
    if isinstance(value, Mapping | pd.Series):
        entries = matching.entries_of_values(value, labels, f"The trait {name}")
        places = list(
            matching.places_of(matching.in_network(entries, network, match_by), labels, "")
        )
    elif len(array) not in (n_agents, len(labels)):
        raise InputError(f"The trait {name} holds {len(array):,} values for {n_agents:,} agents.")
    found = np.zeros((len(labels), *array.shape[1:]), array.dtype)
    found[places] = array
    return found


def _as_array(name: str, given: object) -> np.ndarray | None:
    """Of floats or whole numbers, if it is one."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"The rows of the trait {name} differ in length.") from None
    if array.dtype.kind not in "biuf" or not array.ndim:
        return None
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64, copy=False)


def _numbers(
    name: str,
    value: object,
    network: Network | None,
    labels: Sequence[Hashable],
    n_agents: int,
    match_by: str | None,
) -> Trait:
    if isinstance(value, np.ma.MaskedArray) and len(value) == len(labels):
        return value
    if (single := number(value)) is not None:
        return single
    source = f"The trait {name}"
    if (attribute := distributions.attribute_in(value)) is not None:
        value = matching.entries_of_attribute(network, attribute)
    elif isinstance(value, str):
        distributions.draw(source, value, np.random.default_rng(0), 1)
        return value
    if not isinstance(value, Entries):
        size = len(value) if isinstance(value, Sequence | np.ndarray) else None
        orders = [
            labels,
            *([network.before_dropping] if network and network.before_dropping else []),
        ]
        order = next((each for each in orders if len(each) == size), labels[:n_agents])
        value = matching.entries_of_values(value, order, source)
    entries = matching.in_network(value, network, match_by)
    places, found = matching.places_of(entries, labels, ""), np.ma.masked_all(len(labels))
    for entry in np.flatnonzero(pd.Index(places).duplicated())[:1]:
        raise entries.error(entry, "is given twice.")
    numbers = [number(cell) for cell in entries.values]
    is_blank = [isinstance(cell, str) and is_missing(cell) for cell in entries.values]
    for entry, found_number in enumerate(numbers):
        if not is_blank[entry] and (problem := refusal(name, found_number)):
            raise entries.error(entry, f"has {quote(entries.values[entry])}, but {problem}")
    kept = ~np.array(is_blank, np.bool_)
    found[np.array(places, np.intp)[kept]] = np.array(numbers, float)[kept]
    return found


def _of_table(
    given: object,
    values: Values,
    network: Network | None,
    labels: Sequence[Hashable],
    n_agents: int,
) -> dict[str, Entries]:
    if isinstance(given, pd.DataFrame):
        has_ids = answers.has_node_column(list(map(str, given.columns)))
        given = Upload("traits", given.to_csv(index=not has_ids, index_label="node").encode())
    source = inputs.as_source(given, ())
    assert source is not None
    # Options for the opinions' table are this one's if there is no other, or it is the same file.
    is_theirs = not inputs.is_data(values["opinions"], OPINIONS) or (
        isinstance(given, str | os.PathLike) and str(given) == str(values["opinions"])
    )
    sheet = values["opinion_sheet"] if is_theirs else None
    rows = read_table(source, group_of(Text, values), MAX_BYTES, sheet)
    head = rows.head()[: answers.MAX_TITLE_ROWS]
    top = next((place for place, row in enumerate(head) if sum(map(bool, row)) > 1), 0)
    header, rows = (rows.remark, rows) if rows.remark else (head[top], rows.after(top + 1))
    if any(number(name) is not None for name in header) or len({*header}) < len(header):
        raise InputError(f"{rows.name} needs a header that names each trait once.")
    if any(any(row[len(header) :]) for row in rows.head()):
        raise InputError(f"{rows.name} has more cells than its header has names.")
    where = Where(values["where"])
    rows, picking = where.of_rows(rows, header), where.among(header).values()
    known = {*map(matching.spelling, [*labels, *matching.aliases(network)])}
    key: int | None = answers.column_of_nodes(rows, header, known, [*range(len(header))]) or 0
    if is_theirs and (wanted := values["node_column"]):
        key = find_column(rows, header, wanted, "node_column")
    nodes: Sequence[Hashable] = rows.ids(rows.column(key or 0))
    if values["match_by"] == BY_ORDER and (is_theirs or not answers.has_node_column(header)):
        key, nodes = None, (network and network.before_dropping) or labels[:n_agents]
        if len(nodes) != len(rows):
            raise InputError(f"{rows.name} has {len(rows):,} rows for {len(nodes):,} agents.")
    ids, found = Entries(rows.name, nodes, [], rows.lines), {}
    for place, title in enumerate(header):
        cells, name = rows.column(place).to_pylist(), title.lower()
        if place == key or not title or title in picking or name in RESERVED:
            continue
        if name in BUILT_IN or any(number(cell) is not None for cell in cells):
            found[name if name in BUILT_IN else title] = replace(ids, values=cells)
        else:
            warnings.warn(
                f"{rows.name}: {quote(title)} has no numbers, so it is no trait.", stacklevel=1
            )
    if not found:
        raise InputError(f"{rows.name} needs a column of node ids and a column for each trait.")
    return found
