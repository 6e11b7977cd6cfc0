"""The one way in for a user's network and opinions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from swaynet._errors import InputError, quote
from swaynet._parameters import NETWORKS, OPINIONS
from swaynet.io.network import Network, clean, from_networkx
from swaynet.io.opinions import opinions_from_values


@dataclass(frozen=True)
class Inputs:
    """None stands for a part that the model generates."""

    network: Network | None
    opinions: np.ndarray | None


def is_data(value: Any, generators: tuple[str, ...]) -> bool:
    return not (value is None or (isinstance(value, str) and value in generators))


def load_inputs(values: Mapping[str, Any]) -> Inputs:
    # A sweep loads its data once, and hands it to every run in place of the original.
    for name in ("network", "opinions"):
        if isinstance(values[name], Inputs):
            return values[name]
    network = opinions = None
    if is_data(values["network"], NETWORKS):
        if not isinstance(values["network"], nx.Graph):
            raise InputError(f"network must be a NetworkX graph, not {quote(values['network'])}.")
        network = clean(from_networkx(values["network"]))
    if is_data(values["opinions"], OPINIONS):
        labels = network.labels if network else range(values["n_agents"])
        opinions = opinions_from_values(values["opinions"], labels)
    return Inputs(network, opinions)
