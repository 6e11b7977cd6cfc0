"""Traits as users give them: numbers, lists, mappings, tables, and distributions as text."""

import os
import re
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import OPINIONS
from swaynet._traits import BUILT_IN, RESERVED, check_name, refusal
from swaynet._values import Values
from swaynet.io import inputs, opinions
from swaynet.io.network import Network
from swaynet.io.opinions import Entries
from swaynet.io.reading.cells import is_missing, number
from swaynet.io.reading.rows import find_column
from swaynet.io.reading.text import MAX_BYTES, Upload
from swaynet.io.recognising.files import read_table

# An array has an entry for each node, masked where none was given.
Trait = float | str | np.ma.MaskedArray
TraitsLike: TypeAlias = Mapping[str, object] | str | os.PathLike[str] | pd.DataFrame | None

_CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")
_PAIR = r"\s*([^=;,()]+?)\s*=\s*(\w+\s*\([^()]*\)|[^=;,()]+?)\s*(?:[;,]|$)"


def _share(rng: np.random.Generator, share: float, size: int) -> np.ndarray:
    if not 0 <= share <= 1:
        raise ValueError
    return rng.permutation(size) < round(share * size)


def _uniform(rng: np.random.Generator, low: float, high: float, size: int) -> np.ndarray:
    if low > high:
        raise ValueError
    return rng.uniform(low, high, size)


_Generator = np.random.Generator
_DISTRIBUTIONS: dict[str, tuple[str, Callable[..., np.ndarray]]] = {
    "uniform": ("low, high", _uniform),
    "normal": ("mean, sd", _Generator.normal),
    "lognormal": ("mean, sd", _Generator.lognormal),
    "beta": ("a, b", _Generator.beta),
    "exponential": ("mean", _Generator.exponential),
    "choice": ("one, another, …", lambda rng, *values, size: rng.choice(values, size)),
    "bernoulli": ("p", lambda rng, p, size: rng.binomial(1, p, size)),
    "share": ("p", _share),
}


def draw(name: str, text: str, rng: np.random.Generator, size: int) -> np.ndarray:
    call = _CALL.fullmatch(text)
    if not call or call[1] not in _DISTRIBUTIONS:
        forms = ", ".join(f"{kind}({takes})" for kind, (takes, _) in _DISTRIBUTIONS.items())
        raise InputError(
            f"The trait {name} has {quote(text)}, which is none of {forms}, attribute(name) or a "
            f"number.{suggestion(call[1] if call else text, _DISTRIBUTIONS)}"
        )
    takes, function = _DISTRIBUTIONS[call[1]]
    arguments = [number(part) for part in call[2].split(",")]
    try:
        if None in arguments or ("…" not in takes and len(arguments) != len(takes.split(","))):
            raise ValueError
        return function(rng, *arguments, size=size).astype(float)
    except (ValueError, OverflowError):
        raise InputError(
            f"The trait {name} has {quote(text)}, which does not fit {call[1]}({takes})."
        ) from None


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
        given = _of_table(given, values, network, labels)
    if not isinstance(given, Mapping | None):
        raise InputError(f"traits must be a mapping by name or a table, not {quote(given)}.")
    return {
        check_name(name): _trait(name, value, network, labels, n_agents, values["match_by"])
        for name, value in (given or {}).items()
    }


def _trait(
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
    if isinstance(value, str) and (call := _CALL.fullmatch(value)) and call[1] == "attribute":
        value = opinions.entries_of_attribute(network, call[2].strip())
    elif isinstance(value, str):
        draw(name, value, np.random.default_rng(0), 1)
        return value
    if not isinstance(value, Entries):
        is_for_all = isinstance(value, Sequence | np.ndarray) and len(value) == len(labels)
        value = opinions.entries_of_values(
            value, labels if is_for_all else labels[:n_agents], source
        )
    entries = opinions.by_alias(value, network, match_by) if network else value
    places, found = opinions.places_of(entries, labels, ""), np.ma.masked_all(len(labels))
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
    given: object, values: Values, network: Network | None, labels: Sequence[Hashable]
) -> dict[str, Entries]:
    if isinstance(given, pd.DataFrame):
        has_ids = opinions.node_column(list(map(str, given.columns))) is not None
        given = Upload("traits", given.to_csv(index=not has_ids, index_label="node").encode())
    source = inputs.as_source(given, ())
    assert source is not None
    # Options for the opinions' table are this one's if there is no other, or it is the same file.
    is_theirs = not inputs.is_data(values["opinions"], OPINIONS) or (
        isinstance(given, str | os.PathLike) and str(given) == str(values["opinions"])
    )
    rows = read_table(source, values, MAX_BYTES, values["opinion_sheet"] if is_theirs else None)
    head = rows.head()[: opinions.MAX_TITLE_ROWS]
    top = next((place for place, row in enumerate(head) if sum(map(bool, row)) > 1), 0)
    header, rows = (rows.remark, rows) if rows.remark else (head[top], rows.after(top + 1))
    if any(number(name) is not None for name in header) or len({*header}) < len(header):
        raise InputError(f"{rows.name} needs a header that names each trait once.")
    if any(any(row[len(header) :]) for row in rows.head()):
        raise InputError(f"{rows.name} has more cells than its header has names.")
    key = opinions.node_column(header) or opinions.column_of_nodes(rows, labels) or 0
    if is_theirs and (wanted := values["node_column"]):
        key = find_column(rows, header, wanted, "node_column")
    ids, found = Entries(rows.name, rows.ids(rows.column(key)), [], rows.lines), {}
    for place, title in enumerate(header):
        cells, name = rows.column(place).to_pylist(), title.lower()
        if place == key or not title or name in RESERVED:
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
