"""The keywords of `OpinionModel`, for editors and `help`. `parameters/table.py` describes them."""

import inspect
from collections.abc import Hashable, Mapping, Sequence
from typing import TypedDict

import numpy as np

from swaynet.agents._roster import ClassChoice
from swaynet.io.inputs import NetworkLike, OpinionsLike
from swaynet.io.traits import TraitsLike
from swaynet.model.measures._history import Reporters
from swaynet.parameters.table import DEFAULTS, FILE_OPTIONS

SeedLike = int | str | np.random.Generator | np.random.BitGenerator | np.random.SeedSequence | None


class Keywords(TypedDict, total=False):
    n_agents: int
    mean_degree: int
    network: NetworkLike
    opinions: OpinionsLike
    traits: TraitsLike
    zealot_fraction: float
    weights: bool | str
    dynamics: str
    state: str | None
    tolerance: float
    rate: float
    noise: float
    coupling: str
    async_updates: int | None
    compromise: float
    n_opinions: int
    jump_rate: float
    mutual: bool
    rewires: int
    rewire_rate: float | None
    rule: str
    horizon: int
    active_fraction: float
    unfollow_rate: float
    unfollow_gap: float | None
    recommender: str
    mutual_ties: bool
    minority_threshold: float | None
    minority_degree: int
    n_controllers: int
    controller_position: float
    controller_opinions: Sequence[float] | str | None
    controller_degree: int
    controller_rule: str
    controller_rewires: int
    controller_horizon: int
    controller_targets: Sequence[Sequence[Hashable] | None] | str | None
    ticks_per_step: int
    leap: int | str
    until_stationary: bool
    max_ticks: int | None
    interventions: Mapping[int, Mapping[str, object]] | str | None
    collect_agents: bool
    collect_network: bool
    agent_class: ClassChoice
    controller_class: ClassChoice
    model_reporters: Reporters | None
    agent_reporters: Reporters | None
    rng: SeedLike
    seed: SeedLike
    scenario: object
    # How to read files
    undirected: bool
    reverse: bool
    shape: str | None
    source_column: str | int | None
    target_column: Sequence[str | int] | str | int | None
    tie_column: str | int | None
    no_tie: Sequence[float] | str | None
    drop_negative: bool
    header: bool | None
    sheet: str | None
    part: str | int | None
    where: Mapping[str, object] | Sequence[str] | str | None
    delimiter: str | None
    comments: bool | None
    encoding: str | None
    opinion_attribute: str | None
    node_column: str | int | None
    match_by: str | None
    opinion_column: str | int | None
    opinion_sheet: str | None
    opinion_map: Mapping[Hashable, float] | str | None
    opinion_combine: str | None
    opinion_min: float
    opinion_max: float
    missing_opinions: str
    add_isolated: bool


def signature() -> inspect.Signature:
    """That of `OpinionModel.__init__`. The options for files are left to `**kwargs`."""
    P = inspect.Parameter
    shown = [
        P(name, P.KEYWORD_ONLY, default=DEFAULTS.get(name), annotation=kind)
        for name, kind in Keywords.__annotations__.items()
        if name not in FILE_OPTIONS
    ]
    # SolaraViz takes any other name than kwargs for a required argument.
    whole = [P("self", P.POSITIONAL_OR_KEYWORD), *shown, P("kwargs", P.VAR_KEYWORD)]
    return inspect.Signature(whole, return_annotation=None)
