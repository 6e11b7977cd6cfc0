"""Our own experiments, in the form of those in `batch/paper`. Private: use `swaynet reproduce`."""

from types import ModuleType

from swaynet.batch.findings import discrete, theory, time_scales

EXPERIMENTS: dict[str, ModuleType] = {
    "theory": theory,
    "discrete": discrete,
    "time-scales": time_scales,
}
