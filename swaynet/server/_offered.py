"""Which of the model's parameters the app offers, and within what limits."""

from dataclasses import replace

from swaynet.io import traits
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.table import (
    FILE_OPTIONS,
    PARAMETERS,
    REGULAR_NETWORKS,
    SEED,
)

MAX_NODES, MAX_LINKS = 20_000, 200_000
MAX_UPLOAD, MAX_UNPACKED = 5_000_000, 20_000_000
SIZES = ("n_agents", "mean_degree")  # which a network of one's own decides
READING = ("weights", *FILE_OPTIONS)  # how it is read

# Upper limits that are lower in the app than in Python.
CAPS = {
    "n_agents": 5000,
    "rewires": 200,
    "controller_rewires": 200,
    "n_controllers": 10,
    "unfollow_rate": 0.1,
    "horizon": 100_000,
    "controller_horizon": 100_000,
}
_HIDDEN = (
    "ticks_per_step",
    "until_stationary",
    "max_ticks",
    "collect_agents",
    "collect_network",
    "interventions",
    "state",
    "controller_targets",
)

_NOT_OFFERED = ("turns", *REGULAR_NETWORKS)


def _as_offered(parameter: Parameter) -> Parameter:
    """The parameter with the app's narrower limits and choices."""
    words = tuple(word for word in parameter.words if word not in _NOT_OFFERED)
    if parameter.kind is object:
        return replace(parameter, kind=str, words=words, default=words[0] if words else None)
    return replace(parameter, words=words, high=CAPS.get(parameter.name, parameter.high))


# The model's parameters as far as the app offers them. The network and the opinions become
# plain choices, and traits are text, so that nothing a visitor types can name a file on the server.
OFFERED: dict[str, Parameter] = {
    name: _as_offered(p) for name, p in PARAMETERS.items() if name not in _HIDDEN
} | {"seed": replace(SEED, default=1, high=2**48)}
NOT_IN_LINKS = (*_HIDDEN, "agent_class", "controller_class", "model_class", "rng", "ticks")


def is_for_a_control(name: str, value: object) -> bool:
    """Whether a control can show this value. A graph or an array, say, has none."""
    if name == "traits":
        return value is None or traits.is_text_form(value)
    if name in ("network", "opinions"):
        return value is None or (isinstance(value, str) and value in OFFERED[name].words)
    return name in OFFERED and not (isinstance(value, str) and value in _NOT_OFFERED)
