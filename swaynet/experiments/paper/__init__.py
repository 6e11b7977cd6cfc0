"""The experiments of Brede 2019."""

from types import ModuleType

from swaynet.experiments.paper import (
    beyond,
    controller_distance,
    endogenous_outcomes,
    endogenous_tolerance,
    exogenous_outcomes,
    exogenous_tolerance,
    fixed_goals,
    intensity,
    minorities,
    participation,
    robustness,
)

EXPERIMENTS: dict[str, ModuleType] = {
    module.__name__.rpartition(".")[2].replace("_", "-"): module
    for module in (
        endogenous_outcomes,
        endogenous_tolerance,
        intensity,
        fixed_goals,
        participation,
        minorities,
        exogenous_outcomes,
        exogenous_tolerance,
        controller_distance,
        robustness,
        beyond,
    )
}
