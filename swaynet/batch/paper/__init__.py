"""The experiments of Brede 2019. Private: use `swaynet reproduce`.

Each experiment is a module. Its docstring's first line is its title, and the rest states
our choices. It has `measure(study)`, which returns data, `draw(data)` and `judge(data)`.
"""

from types import ModuleType

from swaynet.batch.paper import (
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
