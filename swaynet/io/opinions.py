"""From the user's answers to opinions: checked, made whole, and rescaled if asked."""

import json
import re
from collections.abc import Callable, Hashable, Sequence

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet._shell import for_any_shell
from swaynet.io.matching import Entries, places_of
from swaynet.io.options import Scale
from swaynet.io.reading.cells import is_missing, number, number_or_nan
from swaynet.io.reading.text import composed
from swaynet.io.where import flag_for

_PAIR = r"([^=]*)=([^,=]+)(?:,|$)"
_AS_THEY_ARE = Scale()
_IF_MISSING = (
    "Set missing_opinions to drop such nodes, or give them the mean (--missing-opinions drop)."
)


def in_node_order(
    entries: Entries, labels: Sequence[Hashable], options: Scale = _AS_THEY_ARE
) -> np.ndarray:
    """On the scale from −1 to 1. NaN is for a missing answer, where those are allowed."""
    scale, combine = (options.opinion_min, options.opinion_max), options.opinion_combine
    places = places_of(entries, labels, "If it has no links, set add_isolated (--add-isolated).")
    values = _numbers(entries, options)
    opinions, (low, high) = np.full(len(labels), np.nan), sorted(scale)
    for entry in np.flatnonzero(pd.Index(places).duplicated() & (combine is None))[:1]:
        advice = "To make one of several, set opinion_combine (--opinion-combine mean)."
        if entries.group:
            advice = (
                f"Pick one {entries.group[0]} with where ({flag_for(*entries.group)}). {advice}"
            )
        raise entries.error(entry, f"is given twice. {advice}")
    for entry in np.flatnonzero((values < low) | (values > high))[:1]:
        raise entries.error(
            entry,
            f"has {quote(entries.values[entry])}, outside {low:g} to {high:g}. "
            + _rescaling(np.nanmin(values), np.nanmax(values)),
        )
    if combine:
        combined = pd.Series(values).groupby(np.array(places)).agg(combine)
        places, values = combined.index, combined.to_numpy()
    opinions[places] = values
    missing = np.flatnonzero(np.isnan(opinions))
    if len(missing) == len(labels):
        raise InputError(f"{entries.source} has no value for any node.")
    if len(missing) and options.missing_opinions == "error":
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        raise InputError(
            f"{entries.source} has no value for the node {quote(labels[missing[0]])}{others}. "
            + _IF_MISSING
        )
    if scale == (-1, 1):
        return opinions
    return (2 * (opinions - scale[0]) / (scale[1] - scale[0]) - 1).clip(-1, 1)


def _rescaling(low: float, high: float) -> str:
    return (
        f"If your scale runs from {low:g} to {high:g}, as the values do, set opinion_min and "
        f"opinion_max (--opinion-min {low:g} --opinion-max {high:g})."
    )


def doubts(opinions: np.ndarray, options: Scale) -> list[str]:
    is_scaled = (options.opinion_min, options.opinion_max) != (-1, 1) or options.opinion_map
    if is_scaled or len(opinions) < 3 or np.unique(opinions).tolist() != [0, 1]:
        return []
    return [f"the opinions are all 0 or 1, and 0 is the middle of −1 to 1. {_rescaling(0, 1)}"]


def reader(options: Scale) -> Callable[[object], float | None]:
    """It gives an answer's number, NaN if the map says that it is missing, or else None."""
    if not options.opinion_map:
        return number
    meanings = _meanings(options.opinion_map)
    return lambda answer: meanings.get(_category(answer))


def _numbers(entries: Entries, options: Scale) -> np.ndarray:
    """NaN for an answer that is missing, where that can be made up for."""
    read, values = reader(options), np.empty(len(entries.values))
    may_miss = options.opinion_combine or options.missing_opinions != "error"
    for entry, value in enumerate(entries.values):
        found = read(value)
        values[entry] = np.nan if found is None else found
        if found is None and not is_missing(value):
            kinds = list(dict.fromkeys(str(x) for x in entries.values if not is_missing(x)))
            problem = "opinion_map does not name" if options.opinion_map else "is not a number"
            example = quote(",".join(f"{kind}=…" for kind in kinds[:7]))[1:-1]
            raise entries.error(
                entry,
                f"has {quote(value)}, which {problem}. Give each category a number, or NA, with "
                f"opinion_map (--opinion-map {for_any_shell(example)}).",
            )
        if np.isnan(values[entry]) and not may_miss:
            raise entries.error(entry, f"has {quote(value)}, which is not a number. {_IF_MISSING}")
    return values


def _category(value: object) -> Hashable:
    as_number = number(value)
    return composed(str(value)).strip().casefold() if as_number is None else as_number


def _meanings(text: str) -> dict[Hashable, float]:
    """From `left=-1,right=1`, or from a dictionary in JSON. A category may hold commas."""
    try:
        pairs = list(json.loads(text).items()) if text.startswith("{") else []
    except json.JSONDecodeError:
        pairs = []
    if not pairs and re.fullmatch(f"(?:{_PAIR})+", text):
        pairs = re.findall(_PAIR, text)
    meanings = {_category(name): number_or_nan(value) for name, value in pairs}
    are_valid = all(number(value) is not None or is_missing(value) for _, value in pairs)
    if not pairs or len(meanings) < len(pairs) or not are_valid:
        raise InputError(
            "opinion_map must give each category one number, as in left=-1,right=1, "
            f"not {quote(text)}."
        )
    return meanings
