"""From parameters and a seed to a society at tick 0."""

import zlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.engine.links.outlinks import starts_of
from swaynet.io.inputs import Inputs, load_inputs
from swaynet.io.network import Network, check_size
from swaynet.io.traits import Trait, read_traits
from swaynet.jit.structs import Stream
from swaynet.parameters.table import DEFAULTS, REGULAR_NETWORKS
from swaynet.parameters.targets import Lists, lists_of
from swaynet.parameters.values import Values
from swaynet.society import levels, mutual
from swaynet.society.generators import NETWORKS, add_links, draw_opinions, side_of_lattice, unlinked
from swaynet.society.traits import by_node, check_values


@dataclass
class Start:
    """All that a `Society` is built from.

    Arrays have an entry per node: the population, then the controllers.
    """

    n_agents: int
    labels: Sequence[Hashable]
    out_degrees: np.ndarray
    targets: np.ndarray
    opinions: np.ndarray
    goals: np.ndarray
    active: np.ndarray
    minority: np.ndarray
    anchors: np.ndarray
    weights: np.ndarray  # by link, or empty
    traits: dict[str, np.ndarray]  # see `io.traits.Trait`
    first_weight: float | None = None  # of all links at tick 0, if they have changed since
    is_undirected: bool = False  # the user's network had only links that go both ways


def check_sizes(values: Values, inputs: Inputs) -> tuple[int, int]:
    """Refuse degrees that do not fit. Returns the population and its links, minority aside."""
    if inputs.network is None and values["network"] in REGULAR_NETWORKS:
        n = values["n_agents"]
        n_links = n * (n - 1) if values["network"] == "complete" else 4 * (n - side_of_lattice(n))
    elif inputs.network is None:
        n, n_links = values["n_agents"], values["n_agents"] * values["mean_degree"]
        _at_most("mean_degree", values["mean_degree"], n - 1, "n_agents − 1")
    else:
        n, n_links = len(inputs.network.labels), len(inputs.network.targets)
    lists = _target_lists(values)
    if None in lists:
        _at_most("controller_degree", values["controller_degree"], n, "the number of agents")
    if values["async_updates"] is not None:
        _at_most("async_updates", values["async_updates"], n, "the number of agents")
    n_links += sum(controller_degrees(values))
    check_size(n, n_links, "With this n_agents, mean_degree and controller_degree, the network")
    return n, n_links


def _target_lists(values: Values) -> Lists:
    """For each controller its given targets, or None if it starts at random."""
    given = values["controller_targets"]
    return lists_of(given) if given else [None] * values["n_controllers"]


def controller_degrees(values: Values) -> list[int]:
    """Each controller's number of links."""
    usual, lists = values["controller_degree"], _target_lists(values)
    degrees = [usual if labels is None else len(labels) for labels in lists]
    if lists and usual not in (*degrees, DEFAULTS["controller_degree"]):
        raise InputError(
            f"controller_degree is {usual}, but controller_targets gives {degrees[0]}."
        )
    return degrees


def _first_targets(values: Values, labels: Sequence[Hashable]) -> list[list[int] | None]:
    """A label matches as it is, or else as text, which is all that a flag can give."""
    if not values["controller_targets"]:
        return []
    places: dict[Hashable, int] = {str(label): place for place, label in enumerate(labels)}
    places |= {label: place for place, label in enumerate(labels)}
    found = []
    for names in _target_lists(values):
        chosen = [places.get(name, places.get(str(name), -1)) for name in names or ()]
        if names and -1 in chosen:
            unknown = quote(names[chosen.index(-1)])
            raise InputError(f"controller_targets names {unknown}, who is not in the population.")
        if len(set(chosen)) < len(chosen):
            raise InputError("controller_targets gives one controller the same node twice.")
        found.append(None if names is None else chosen)
    return found


def _at_most(name: str, value: int, limit: int, meaning: str) -> None:
    if value > limit:
        raise InputError(f"{name} must be from 0 to {limit:,} ({meaning}), not {value:,}.")


def stream_for(seed: int, *purpose: int) -> np.random.Generator:
    """A stream for each purpose, so that runs with one seed differ only where they must."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=purpose))


def engine_keys(seed: int) -> Stream:
    """The keys of the engine's three streams: for noise, moves and turns."""
    return stream_for(seed, 5).integers(2**64, size=3, dtype=np.uint64)


def set_up(values: Values, seed: int) -> Start:
    """Read or draw the network, the opinions and the traits, and add the controllers."""
    inputs = load_inputs(values)
    n, _ = check_sizes(values, inputs)
    for_opinions, for_network, for_links, for_goals, for_active = (
        stream_for(seed, purpose) for purpose in range(5)
    )
    opinions = inputs.opinions
    if opinions is None:
        opinions = draw_opinions(str(values["opinions"] or "uniform"), n, for_opinions)
        if values["dynamics"] == "voter":
            count = values["n_opinions"]
            opinions = levels.opinions_of(count)[_nearest(opinions, values, count)]
    threshold = values["minority_threshold"]
    minority = opinions > (np.inf if threshold is None else threshold)
    controllers = _controller_opinions(values)

    network, least_degree = inputs.network, 0
    if network is None and values["network"] in NETWORKS:
        network = NETWORKS[values["network"]](n, values["mean_degree"], for_network)
    elif network is None:
        network, least_degree = unlinked(n), values["mean_degree"]
    is_random = inputs.network is None and values["network"] not in REGULAR_NETWORKS
    if values["mutual_ties"] and is_random:
        network = Network(network.labels, *add_links(network, np.full(n, least_degree), for_links))
        network = mutual.with_mean_degree(network, values["mean_degree"], for_network)
        least_degree = 0
    degrees = np.where(minority, min(values["minority_degree"], n - 1), least_degree)
    degrees = np.maximum(degrees, network.out_degrees)
    degrees = np.append(degrees, np.array(controller_degrees(values), np.int64))
    first_targets = _first_targets(values, network.labels)
    check_size(n, degrees.sum(), "With this minority_threshold and minority_degree, the network")

    active = np.ones(len(degrees), np.bool_)
    if values["active_fraction"] < 1:
        active[for_active.permutation(n)[round(values["active_fraction"] * n) :]] = False
    labels = with_controllers(network.labels, len(controllers))
    opinions = np.append(opinions, controllers)
    if values["dynamics"] == "voter":
        opinions = levels.on_levels(opinions, values["n_opinions"], labels)
    (degrees, targets), weights = add_links(network, degrees, for_links), _weights(network, degrees)
    for start, chosen in zip(starts_of(degrees)[n:], first_targets, strict=False):
        if chosen:  # in place of random ones, so that the other controllers draw the same
            targets[start : start + len(chosen)] = chosen
    if values["mutual_ties"]:
        degrees, targets, weights = mutual.symmetric(n, degrees, targets, weights)
        check_size(n, len(targets), "With mutual_ties, the network")
    return Start(
        n,
        labels,
        degrees,
        targets,
        opinions=opinions,
        anchors=opinions,
        weights=weights,
        is_undirected=bool(inputs.network and len(targets) and mutual.is_symmetric(network)),
        traits=_draw_traits(
            values, read_traits(values, inputs.network, labels, n), labels, n, seed
        ),
        goals=for_goals.uniform(-1, 1, len(degrees)),
        active=active,
        minority=np.pad(minority, (0, len(controllers))),
    )


def _nearest(opinions: np.ndarray, values: Values, count: int) -> np.ndarray:
    """The number of the voters' level for each drawn opinion."""
    if values["opinions"] in (None, "uniform"):  # the two ends get their full share
        return np.minimum((opinions + 1) / 2 * count, count - 1).astype(np.intp)
    return levels.numbers_of(opinions, count)


def _weights(network: Network, degrees: np.ndarray) -> np.ndarray:
    """Each node's own links come first, and those generated after them weigh 1."""
    if network.weights is None:
        return np.empty(0)
    held = network.out_degrees
    added_before = starts_of(degrees)[: len(held)].astype(np.int64) - starts_of(held)[:-1]
    weights = np.ones(degrees.sum())
    weights[np.arange(held.sum()) + np.repeat(added_before, held)] = network.weights
    return weights


def check_traits(values: Values, traits: Mapping[str, Trait]) -> None:
    """Refuse a trait that a parameter sets too."""
    for name in ("active", "zealot"):
        if name in traits and values[f"{name}_fraction"] != DEFAULTS[f"{name}_fraction"]:
            raise InputError(f"Give {name}_fraction or the trait {name}, not both.")


def _draw_traits(
    values: Values, traits: dict[str, Trait], labels: Sequence[Hashable], n: int, seed: int
) -> dict[str, np.ndarray]:
    """Each trait by node, from a random stream of its own."""
    check_traits(values, traits)
    if values["zealot_fraction"]:
        traits = traits | {"zealot": f"share({values['zealot_fraction']!r})"}
    drawn = {}
    for name, trait in traits.items():
        stream = stream_for(seed, 6, zlib.crc32(name.encode()))
        drawn[name] = by_node(name, trait, stream, labels, n, keeps_whole=name == values["state"])
        check_values(name, drawn[name], labels, values["dynamics"] != "averaging")
    return drawn


def _controller_opinions(values: Values) -> np.ndarray:
    if values["controller_opinions"] is not None:
        return np.array(values["controller_opinions"])
    position = values["controller_position"]
    return np.linspace(position, -position, values["n_controllers"])


def with_controllers(labels: Sequence[Hashable], n_controllers: int) -> Sequence[Hashable]:
    """The population's labels, followed by unused ones for the controllers."""
    if n_controllers == 0:
        return labels
    if isinstance(labels, range) or list(labels) == list(range(len(labels))):
        return range(len(labels) + n_controllers)
    taken = set(labels)
    names = (name for number in count(1) if (name := f"controller-{number}") not in taken)
    return [*labels, *islice(names, n_controllers)]
