"""Random rules from the subset's grammar, each run in Python and compiled.

    python -m tests.compiling.random_rules FIRST_SEED COUNT

A rule is a method of a few statements that notes what it works out in an array of the model.
"""

import re
import sys
import warnings
from collections import Counter

import numpy as np

from swaynet import InputError, OpinionModel
from tests.compiling.grammar import PRELUDE, Writer
from tests.helpers import snapshot


def class_for(seeds, decorator):
    """Several rules share a class, which saves most of the compiler's time. None has source."""
    methods = "".join(Writer(seed).method(f"rule_{seed}") for seed in seeds)
    choice = "".join(f"        if self.model.which == {s}: self.rule_{s}()\n" for s in seeds)
    space = {"__name__": "generated"}
    with warnings.catch_warnings(action="ignore"):
        exec(f"{PRELUDE}{methods}    {decorator}\n    def rewire(self):\n{choice}", space)
    return space["Rule"]


class Model(OpinionModel):
    def __init__(self, cls, which):
        self.which, self.k, self.seen = which, 2, np.zeros((12, 12), np.int64)
        self.notes, self.count = np.zeros(64), np.zeros(1, np.int64)
        super().__init__(
            n_agents=12, mean_degree=3, rate=0.01, minority_threshold=0.6, minority_degree=4,
            traits={"memory": 0.25}, agent_class=cls, rng=which,
        )  # fmt: skip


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
            np.array([*model.notes, *model.opinions, *memories]),
        )


def verdict(seed, in_python, fast):
    found = "the same"
    for (error, exact, floats), (fast_error, fast_exact, fast_floats) in zip(
        course(in_python, seed), course(fast, seed), strict=True
    ):
        gave_up = re.search("cannot go on in compiled code|cannot tell which", str(fast_error))
        if gave_up and not isinstance(error, ArithmeticError):
            return "refused while running"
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
