"""Changing a whole society from Python: its traits, its links, and a CustomModel's `setup`."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeVar

import networkx as nx
import numpy as np

from swaynet._errors import InputError
from swaynet.agents._listening import weight_refusal
from swaynet.io.other_links import links_among
from swaynet.io.traits import read_trait
from swaynet.model import _settings
from swaynet.model._parts import Parts
from swaynet.model.arguments._idle import say_once
from swaynet.model.arguments._readers import Readers
from swaynet.parameters.table import ALL_DEFAULTS
from swaynet.society.traits import by_node

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Network = TypeVar("Network")

_OWN_MARK = "_from_the_model"


def set_up(model: "OpinionModel") -> None:
    """Run a `CustomModel`'s `setup`, and take what it leaves as the start of the run."""
    parts = model._swaynet
    parts.given_traits = (
        set(parts.society.traits.used) if "traits" in parts.arguments.given else set()
    )
    opinions, weights = parts.society.opinions.copy(), parts.society.edges()[2].copy()
    try:
        model.setup()
    finally:
        parts.given_traits = None
    _take_as_the_start(parts)
    if parts.arguments.is_new:
        _name_replaced_opinions(model, opinions)
        _name_replaced_weights(model, weights)


def _name_replaced_opinions(model: "OpinionModel", before: np.ndarray) -> None:
    """Warn if `setup` has overwritten opinions that the user asked for."""
    arguments = model._swaynet.arguments
    values, defaults = arguments.values, arguments.catalogue.defaults_for(arguments.values)
    names: list[str] = [
        name for name in ("opinions", "opinion_attribute") if name in arguments.given
    ]
    if values["n_opinions"] != defaults["n_opinions"] and not values["jump_rate"]:
        names.append("n_opinions")
    if not names or np.array_equal(before, model._swaynet.society.opinions):
        return
    code = Readers(model, values).code
    if "opinions" in code.assigned - code.attributes and not code.reads("n_opinions"):
        say_once(model, f"setup replaces the opinions that {names[0]} gave.")


def _name_replaced_weights(model: "OpinionModel", before: np.ndarray) -> None:
    """Warn if `setup` has overwritten the network's weights without reading them."""
    parts = model._swaynet
    if not len(before) or parts.roster.listening.has_given_a_weight:
        return
    after = parts.society.edges()[2]
    is_replaced = len(after) == len(before) and not np.any(after == before)
    if is_replaced and not Readers(model, parts.arguments.values).code.reads(
        "to_matrix", "to_networkx"
    ):
        say_once(model, "setup replaces the weights that the network gave.")


def _take_as_the_start(parts: Parts) -> None:
    """The divisor of mean-degree coupling is that of the links with which the run begins."""
    links = parts.society.links
    if links.first_weight != links.weight:
        links.first_weight = links.weight
        _settings.configure(parts.engine, parts.arguments.values)
        parts.engine.share_gain()


def get_trait(parts: Parts, name: str) -> np.ndarray:
    """A copy of the population's values."""
    if parts.given_traits:
        parts.given_traits.discard(name)  # so that `setup` may rescale what the user gave
    try:
        return parts.society.traits.column(name)[: parts.society.n_agents].copy()
    except AttributeError as error:
        raise InputError(str(error)) from None


def set_traits(model: "OpinionModel", traits: Mapping[str, object]) -> None:
    """In `setup` it gives defaults, which yield to the keyword `traits`."""
    parts = model._swaynet
    labels, n = parts.society.labels, parts.society.n_agents
    found = {
        name: by_node(name, read_trait(name, value, None, labels, n), model.rng, labels, n)
        for name, value in traits.items()
        if name not in (parts.given_traits or ())
    }
    parts.roster.actions.set_traits(found)


def marked_as_own(model: "OpinionModel", network: Network) -> Network:
    """So that `set_network` knows that its links already point the model's way."""
    setattr(network, _OWN_MARK, id(model))
    return network


def _links_in(model: "OpinionModel", network: object) -> tuple[np.ndarray, np.ndarray]:
    """The ends and the weights of a network's links, by the numbers of the model's nodes."""
    society, values = model._swaynet.society, model._swaynet.arguments.values
    population = society.labels[: society.n_agents]
    if getattr(network, _OWN_MARK, None) == id(model):
        if isinstance(network, nx.Graph):
            network = nx.restricted_view(network, society.labels[society.n_agents :], [])
        return links_among(network, population, ALL_DEFAULTS | {"weights": values["weights"]})
    if values["reverse"] and Readers(model, values).code.reads("to_matrix", "to_networkx"):
        say_once(model, "set_network turns these links round, as reverse is set.")
    return links_among(network, population, values)


def set_network(model: "OpinionModel", network: object) -> None:
    """Replace the links within the population. The controllers keep theirs."""
    parts = model._swaynet
    society, engine, values = parts.society, parts.engine, parts.arguments.values
    if parts.behaviours.is_running:
        raise InputError("An agent cannot call set_network. Call it in after_tick, or follow().")
    ends, weights = _links_in(model, network)
    unusual = weights[~((weights > 0) & (weights < np.inf))]
    if len(unusual):
        parts.behaviours.prepare_early()
        if not (engine.state.code.takes_any_weight and np.isfinite(weights).all()):
            raise weight_refusal(unusual[0])
    if parts.given_traits is not None and parts.arguments.given & {"network", "mean_degree"}:
        warnings.warn("setup replaces the links that network or mean_degree gave.", stacklevel=3)
    parts.has_read_weights |= len(weights) > 0
    engine.replace_links(society.with_links(ends, weights, values["mutual_ties"]))
    if parts.clock.tick == 0:
        _take_as_the_start(parts)
