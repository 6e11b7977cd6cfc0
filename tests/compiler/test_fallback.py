"""The models still run, and give the same, after a change in Numba that breaks the compiler."""

import json
import os
import subprocess
import sys

import pytest

SCRIPT = """
import json, sys, warnings
import swaynet
from swaynet import EndogenousAgent, Listener, OpinionModel, compiled
from swaynet.compiler.steps import reading

if sys.argv[1] == "broken":
    def takes_another_argument(self, function, flags): ...
    reading._Reader.__init__ = takes_another_argument

class Picky(EndogenousAgent):
    @compiled
    def accepts(self, move):
        return self.random.random() < 0.5

class Sluggish(Listener):
    @compiled
    def next_opinion(self):
        return (self.opinion + super().next_opinion()) / 2

class Linear(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap

cases = [{}, {"unfollow_rate": 0.3}, {"agent_class": Picky}, {"agent_class": Sluggish}]
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    ends = []
    for case in cases:
        model = OpinionModel(n_agents=30, seed=4, **case)
        model.run(300)
        ends.append([model.opinions.tolist(), sorted(model.to_networkx().edges)])
    try:
        OpinionModel(n_agents=30, seed=4, agent_class=Linear).run(1)
        refusal = None
    except swaynet.InputError as error:
        refusal = str(error)
warned = [str(each.message) for each in caught]
print(json.dumps({"ends": ends, "warnings": warned, "refusal": refusal}))
"""


def run(how, **variables):
    command = sys.executable, "-c", SCRIPT, how
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.slow
@pytest.mark.parametrize("cache", ["empty", "filled"])
def test_agents_act_in_python_after_one_warning(cache, tmp_path):
    whole = run("whole")
    assert (whole["warnings"], whole["refusal"]) == ([], None)
    variables = {"NUMBA_CACHE_DIR": str(tmp_path)} if cache == "empty" else {}
    broken = run("broken", **variables)
    assert broken["ends"] == whole["ends"]
    (warning,) = broken["warnings"]
    assert "run in Python" in warning
    assert "flags" in warning
    assert "Linear.pull only runs compiled" in broken["refusal"]
