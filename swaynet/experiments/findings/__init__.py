"""Our own experiments."""

from types import ModuleType

from swaynet.experiments.findings import discrete, foresight, listeners, theory, time_scales

EXPERIMENTS: dict[str, ModuleType] = {
    "theory": theory,
    "discrete": discrete,
    "time-scales": time_scales,
    "listeners": listeners,
    "foresight": foresight,
}
