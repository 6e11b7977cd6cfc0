"""Opinions given by the user, checked and put in node order."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote


def opinions_from_values(given: Any, labels: Sequence[Hashable]) -> np.ndarray:
    """From a sequence in node order, or a mapping (or Series) by node."""
    if isinstance(given, Mapping | pd.Series):
        given = dict(given.items())
        known = set(labels)
        if strangers := [node for node in given if node not in known]:
            raise InputError(f"opinions names the node {quote(strangers[0])}, which is unknown.")
        if missing := [node for node in labels if node not in given]:
            raise InputError(f"opinions has no value for the node {quote(missing[0])}.")
        given = [given[node] for node in labels]
    if not isinstance(given, Iterable) or isinstance(given, str | Set):
        raise InputError(f"opinions must be a sequence or a mapping by node, not {quote(given)}.")
    values = list(given)
    if len(values) != len(labels):
        raise InputError(f"opinions holds {len(values):,} values for {len(labels):,} agents.")
    for node, value in zip(labels, values, strict=True):
        if not (isinstance(value, numbers.Real) and -1 <= float(value) <= 1):
            raise InputError(
                f"opinions must be numbers from -1 to 1, but node {quote(node)} has {quote(value)}."
            )
    return np.array(values, np.float64)
