"""A sweep's traits: read once, named in rows, and swept one by one as `traits.tolerance`."""

import os
from collections.abc import Mapping

import numpy as np

from swaynet._errors import InputError
from swaynet.batch._identity import describe, digest
from swaynet.io.inputs import Inputs
from swaynet.io.traits import Trait, as_text, read_traits
from swaynet.parameters.traits import refusal
from swaynet.parameters.values import Given, Values
from swaynet.society.start import check_traits, with_controllers

PREFIX = "traits."


def resolve(values: Values, inputs: Inputs, singles: Given) -> dict[str, Trait]:
    """A point's traits, read and checked. Those given singly replace the others."""
    labels = inputs.network.labels if inputs.network else range(values["n_agents"])
    nodes = with_controllers(labels, values["n_controllers"])
    traits: dict[str, Trait] = {}
    for given in values["traits"], {name.removeprefix(PREFIX): v for name, v in singles.items()}:
        traits |= read_traits(values | {"traits": given}, inputs.network, nodes, len(labels))
    check_traits(values, traits)
    for name, trait in traits.items():
        if isinstance(trait, float) and (problem := refusal(name, trait)):
            raise InputError(f"All nodes have {trait:g}, but {problem}")
    return traits


def identity(traits: Mapping[str, Trait]) -> dict[str, object]:
    """By content, and whatever the order."""
    filled = {
        n: t.filled(np.nan) if isinstance(t, np.ma.MaskedArray) else t for n, t in traits.items()
    }
    return describe(filled)


def label(given: object, traits: Mapping[str, Trait], has_singles: bool) -> str:
    """The traits as a row shows them: written out, as their file's path, or as a checksum."""
    if (text := as_text(traits)) is not None:
        return text
    if isinstance(given, str | os.PathLike) and not has_singles:
        return os.fspath(given)
    return f"<data {digest(identity(traits))[:8]}>"
