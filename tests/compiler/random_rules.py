"""Random rules from the subset's grammar, each run in Python and compiled.

    python -m tests.compiler.random_rules FIRST_SEED COUNT

A rule is a method of a few statements that notes what it works out in an array of the model. Each
ten seeds belong to one hook.
"""

import re
import sys
import warnings
from collections import Counter

import numpy as np

from swaynet import InputError, OpinionModel
from tests.compiler.grammar import PRELUDE, Writer
from tests.helpers import snapshot

# How each hook calls a rule, how it ends, and the model in which it is called.
MEETINGS = {"dynamics": "pairwise", "rate": 0.1, "rewires": 0}
HOOKS = {
    "rewire(self)": ("self.targets[1]", "None", {}),
    "accepts(self, move)": ("move.old_target", "self.model.notes[0] > 0", {}),
    "meet(self, speaker)": ("speaker", "None", MEETINGS),
    "reconsider(self, speaker)": (
        "speaker",
        "super().reconsider(speaker)",
        {"unfollow_rate": 0.03, "rewires": 0},
    ),
    "next_opinion(self)": (
        "self.targets[1]",
        "super().next_opinion()",
        {"async_updates": 2, "rewires": 0},
    ),
}


def hook_for(seed):
    return list(HOOKS)[seed // 10 % len(HOOKS)]


def class_for(seeds, decorator):
    """Several rules share a class, which saves most of the compiler's time. None has source."""
    hook = hook_for(seeds[0])
    other, result, _ = HOOKS[hook]
    only_reads = hook.startswith("next_opinion")
    methods = "".join(Writer(seed, only_reads).method(f"rule_{seed}") for seed in seeds)
    body = [
        *(f"if self.model.which == {s}: self.rule_{s}({other})" for s in seeds),
        f"return {result}",
    ]
    space = {"__name__": "generated"}
    with warnings.catch_warnings(action="ignore"):
        exec(
            f"{PRELUDE}{methods}    {decorator}\n    def " + "\n        ".join([f"{hook}:", *body]),
            space,
        )
    return space["Rule"]


ARRAYS = ("notes", "views", "cultures", "flags", "bytes", "shorts", "singles")


class Model(OpinionModel):
    def __init__(self, cls, which):
        self.which, self.k, self.seen = which, 2, np.zeros((12, 12), np.int64)
        self.notes, self.count = np.zeros(64), np.zeros(1, np.int64)
        rng, shape = np.random.default_rng(which), (12, 3)
        self.views, self.cultures = rng.normal(size=shape), rng.integers(-1, 3, shape)
        self.flags, self.bytes = rng.random(shape) < 0.5, rng.integers(0, 256, shape, np.uint8)
        self.shorts, self.singles = (
            rng.integers(-128, 128, shape, np.int8),
            rng.random(shape, np.float32),
        )
        usual = {
            "n_agents": 12, "mean_degree": 3, "rate": 0.01, "minority_threshold": 0.6,
            "minority_degree": 4, "traits": {"memory": 0.25},
        }  # fmt: skip
        with warnings.catch_warnings(action="ignore"):
            super().__init__(**usual | HOOKS[hook_for(which)][2], agent_class=cls, rng=which)


def course(cls, seed):
    """What is there after each attempt, and the error that ended it, if any."""
    model = Model(cls, seed)
    for _ in range(10):
        error = None
        try:
            with warnings.catch_warnings(action="ignore"):
                model.run(1)
        except Exception as caught:
            error = caught
        dice = model.random.getstate(), model.rng.bit_generator.state
        counts = model.count[0], model.seen.tolist()
        memories = [agent.traits.memory for agent in model.agents]
        yield (
            error,
            (snapshot(model)[2], dice, counts),
            np.concatenate(
                [*(getattr(model, a).ravel() for a in ARRAYS), model.opinions, memories]
            ),
        )


def verdict(seed, in_python, fast):
    found = "the same"
    for (error, exact, floats), (fast_error, fast_exact, fast_floats) in zip(
        course(in_python, seed), course(fast, seed), strict=True
    ):
        gave_up = "cannot go on in compiled code" in str(fast_error)
        if gave_up:
            return f"refused while running: {str(fast_error).partition(': ')[2][:40]}"
        if not isinstance(fast_error, type(error)):
            return f"DIFFERENT: {error!r} against {fast_error!r}"
        if exact != fast_exact or not np.allclose(
            floats, fast_floats, 1e-12, 1e-15, equal_nan=True
        ):
            return "DIFFERENT"
        if not np.array_equal(floats, fast_floats, equal_nan=True):
            found = "the same but for the last bits"
    return found


def verdicts(seeds):
    try:
        Model(fast := class_for(seeds, "@compiled"), seeds[0]).run(0)
    except InputError as error:
        culprit = re.search(r"rule_(\d+) cannot", str(error))
        if len(seeds) == 1 or culprit:
            seed = int(culprit[1]) if culprit else seeds[0]
            rest = [other for other in seeds if other != seed]
            return {seed: f"refused: {str(error).partition(': ')[2].partition(' Change')[0]}"} | (
                verdicts(rest) if rest else {}
            )
        return {seed: found for each in seeds for seed, found in verdicts([each]).items()}
    in_python = class_for(seeds, "")
    return {seed: verdict(seed, in_python, fast) for seed in seeds}


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    tally = Counter()
    for start in range(first, first + count, 10):
        for seed, found in verdicts(list(range(start, start + 10))).items():
            tally[found.partition(":")[0]] += 1
            if found != "the same":
                print(seed, found, flush=True)
    print(dict(tally))
