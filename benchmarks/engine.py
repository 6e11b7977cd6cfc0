"""Ticks and attempts at the paper's size, against the baselines."""

import numba
import numpy as np

from benchmarks.baselines import NumpyLoop, PlainMesa, simple_link_pass
from benchmarks.timing import interleaved, report, seconds
from swaynet import OpinionModel
from swaynet.engine.pulls import sum_pulls
from swaynet.engine.randomness import fill_normal
from swaynet.model._parts import parts_of

ROUNDS = 60


@numba.njit(_nrt=False)
def repeat_link_pass(state, first, stop, times):
    for _ in range(times):
        sum_pulls(state, first, stop)


@numba.njit(_nrt=False)
def repeat_normals(state, times):
    for position in range(times):
        fill_normal(state.chance.normals, state.chance.bits, state.chance.noise_key[0], position)


def ticks(tolerance):
    exact, leaping = (OpinionModel(tolerance=tolerance, leap=leap, rng=1) for leap in (1, 50))
    loop, plain, state = NumpyLoop(exact), PlainMesa(exact), parts_of(exact).engine.state
    ends, rng = (loop.sources.astype(np.uint32), loop.targets.astype(np.uint32)), loop.rng
    works = {
        "NumPy loop": (50, lambda: loop.run(50)),
        "plain Mesa": (1, plain.step),
        "exact": (1000, exact.step),
        "leap=50": (10_000, lambda: [leaping.step() for _ in range(10)]),
        "simple link pass alone": (200, lambda: simple_link_pass(*ends, loop.x, tolerance, 200)),
        "NumPy's normals alone": (200, lambda: rng.standard_normal(200_000)),
        "our link pass alone": (200, lambda: repeat_link_pass(state, 0, 1, 200)),
        "our normals alone": (200, lambda: repeat_normals(state, 200)),
    }
    times = interleaved({name: work for name, (_, work) in works.items()}, ROUNDS)
    per_tick = {name: times[name] / count for name, (count, _) in works.items()}
    for name, cost in per_tick.items():
        ratio = np.median(per_tick["NumPy loop"] / cost)
        target = {"exact": "must 15×, aim 20×", "leap=50": "must 400×, aim 600×"}.get(name, "")
        report(
            f"tolerance {tolerance}: {name}",
            f"{np.median(cost) * 1e6:.2f} µs, {ratio:.3g}×",
            target,
        )


def attempts(tolerance):
    controllers = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2, "rewires": 0}
    cases = {
        "10 links": ("rewires", {}),
        "100 links": ("rewires", {"minority_degree": 100}),
        "a 509-link controller": ("controller_rewires", controllers),
        "998 links": ("rewires", {"minority_degree": 998}),
        "999 links": ("rewires", {"minority_degree": 999}),
    }
    for name, (rewires, parameters) in cases.items():
        busy, idle = (_attempting(tolerance, parameters | {rewires: m}) for m in (100, 0))
        loop = NumpyLoop(OpinionModel(tolerance=tolerance, rng=1))
        times = interleaved(
            {"busy": busy.step, "idle": idle.step, "loop": lambda loop=loop: loop.run(50)}, 25
        )
        cost = (times["busy"] - times["idle"]) / 100_000
        ratio = np.median(times["loop"] / 50) / np.median(cost)
        value = f"{np.median(cost) * 1e9:.0f} ns, 1/{ratio:.0f}"
        if ratio < 0:
            value = "lost in the noise"
        report(f"tolerance {tolerance}: an attempt by {name}", value, "must 1/1000, aim 1/3000")


def _attempting(tolerance, parameters):
    """With a minority, a model in which only that minority rewires."""
    minority = {"minority_threshold": 0.99} if "minority_degree" in parameters else {}
    model = OpinionModel(tolerance=tolerance, rng=1, **parameters, **minority)
    if minority:
        society, engine = parts_of(model).society, parts_of(model).engine
        society.nodes.active[:] = society.nodes.minority
        engine.enlist()
    return model


def main():
    for tolerance in (0.5, 1.5):
        ticks(tolerance)
        attempts(tolerance)
    model = OpinionModel(tolerance=0.5, rng=1)
    loop = NumpyLoop(model)
    ours, theirs = seconds(lambda: model.run(400_000)), 20 * seconds(lambda: loop.run(20_000))
    report(
        "400,000 exact ticks (NumPy loop: 20 × 20,000)",
        f"{ours:.1f} s, {theirs / ours:.1f}×",
        "must 4×",
    )
