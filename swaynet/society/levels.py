"""The few opinions that voters can hold."""

from collections.abc import Hashable, Sequence

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.jit.structs import Floats


def opinions_of(count: int) -> Floats:
    """The levels: this many opinions, evenly spaced from −1 to 1."""
    return (2 * np.arange(count) - (count - 1)) / (count - 1)


def numbers_of(opinions: Floats, count: int) -> np.ndarray:
    """The number of the level that is nearest to each opinion."""
    return np.rint((opinions + 1) / 2 * (count - 1)).astype(np.intp)


def on_levels(opinions: Floats, count: int, labels: Sequence[Hashable]) -> Floats:
    """The opinions put exactly on their levels. More than rounding is an error."""
    nearest = opinions_of(count)[numbers_of(opinions, count)]
    off_level = np.flatnonzero(np.abs(nearest - opinions) > 1e-6)
    if len(off_level):
        place = off_level[0]
        shown = ", ".join(f"{level:.6g}" for level in opinions_of(count)[:7])
        if count > 7:
            shown += ", …"
        raise InputError(
            f"The node {quote(labels[place])} has the opinion {opinions[place]:g}, but a voter "
            f"with n_opinions={count} holds one of {shown}."
        )
    return nearest


def shares_of(opinions: Floats, count: int) -> Floats:
    """The share of the agents on each level."""
    return np.bincount(numbers_of(opinions, count), minlength=count) / len(opinions)
