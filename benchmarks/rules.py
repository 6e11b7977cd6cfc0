"""Users' own rules against the built-in one, which each of them spells out."""

import subprocess
import sys

import numpy as np

from benchmarks.timing import interleaved, report
from swaynet import EndogenousAgent, OpinionModel, compiled

ROUNDS = 40
FIRST_USE = """
import time
from benchmarks.rules import *
OpinionModel(rng=1).step()
began = time.perf_counter()
OpinionModel(agent_class={}, rng=1).step()
print(time.perf_counter() - began)
"""


class InPython(EndogenousAgent):
    def accepts(self, move):
        return move.new_target.in_degree < 1000 and self.lookahead(move).accepted


class Compiled(EndogenousAgent):
    @compiled
    def accepts(self, move):
        return move.new_target.in_degree < 1000 and self.lookahead(move).accepted


class Pulling(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap if abs(gap) <= self.model.tolerance else 0.0


def against_built_in(cls, tolerance, leap):
    models = {
        each: OpinionModel(agent_class=each, tolerance=tolerance, leap=leap, rng=1)
        for each in (cls, None)
    }
    ticks = 1000 if leap == 1 else 20_000
    times = interleaved({each: lambda m=m: m.run(ticks) for each, m in models.items()}, ROUNDS)
    return f"{np.median(times[cls] / times[None]):.2f}×"


def main():
    for title, cls, leap, target in [
        ("compiled accepts, leap=50", Compiled, 50, "must 1.2×, aim 1.1×"),
        ("Python accepts, exact", InPython, 1, "must 8×, aim 4×"),
        ("compiled pull, exact", Pulling, 1, "must 8×, aim 2×"),
    ]:
        ratios = [against_built_in(cls, tolerance, leap) for tolerance in (0.5, 1.5)]
        report(f"{title}, at tolerance 0.5 and 1.5", ", ".join(ratios), target)
    for cls in Compiled, Pulling:
        command = [sys.executable, "-c", FIRST_USE.format(cls.__name__)]
        wait = np.median([float(subprocess.check_output(command)) for _ in range(3)])
        report(f"compiling {cls.__name__} in a new process", f"{wait:.2f} s", "must 5 s, aim 1 s")
