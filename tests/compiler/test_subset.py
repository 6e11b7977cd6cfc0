"""Each expression has the value that Python gives it, or Python's error."""

import heapq
import math
import signal
import subprocess
import sys
import time
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

from swaynet import EndogenousAgent, InputError, OpinionModel, compiled, verify
from tests.compiler.random_rules import hook_for, verdicts
from tests.compiler.rules import SMALL, Drawer, Grandparent, Parent
from tests.helpers import slow_after, snapshot


@dataclass(frozen=True)
class Taste:
    reach: float
    picky: bool = True

    def likes(self, gap):
        return abs(gap) < self.reach


MIXED, PRICES, TASTE = [1, 0.5], {"endogenous": 2, "minority": 0.5}, Taste(0.5)
TIES = np.array([1.0, 0.0] * 20)


def factorial(n):
    return 1 if n < 2 else n * factorial(n - 1)


def fill(items, *, value):
    items.append(value)


# In a ring in which node 0 speaks to 1, 2 and 3, whose opinions are 0.5, -0.25 and 0.5.
VALUES = {
    "(1 + self.in_degree) ** -1": 0.25,
    "2 ** -self.in_degree": 0.125,
    "super(Parent, self).level()": 1,
    "super(Child, self).level() + super().level()": 4,
    "round(0.15, 1) + round(2.5) + round(0.25, 1)": 0.1 + 2 + 0.2,
    "sum([0.1] * 10)": sum([0.1] * 10),
    "min(self.targets, key=lambda t: t.opinion).node": 2,
    "max(self.targets, key=lambda t: t.opinion - self.opinion).node": 1,
    "sorted(self.targets, key=lambda t: t.opinion, reverse=True)[1].node": 3,
    "max(3, -4, key=abs)": -4,
    "sum(t.opinion for t in self.targets if t.node > 1)": 0.25,
    "any(1 / t.node > 0 for t in [*self.targets, self])": True,  # it stops before the 0
    "all(t.opinion > 0 for t in self.targets)": False,
    "min(t.opinion for t in self.targets) + max(t.node for t in self.targets)": 2.75,
    "len(set(self.targets) & set(self.targets[0].targets))": 2,
    "len({t.opinion for t in self.targets}) + len({t.kind for t in self.targets})": 3,
    "self.is_positive(-1) is None and self.is_positive(1)": True,
    "Grandparent.level(self) + Grandparent.CONSTANT": 2,
    "self.shifted(1) + self.shifted(1, by=100)": 112,
    "self.constant() + Parent.constant()": 8,
    "MIXED[1] + PRICES[self.kind] + PRICES.get('x', 4)": 6.5,
    "TASTE.picky and TASTE.likes(TASTE.reach / 2)": True,
    "math.isclose(0.1 + 0.2, 0.3) and not math.isclose(1, 1.1, rel_tol=0.01)": True,
    "factorial(self.in_degree + 2)": 120,
    "(y := self.in_degree) + y * 2": 9,
    "-7 // 2 + -7 % 2 + int(-2.5)": -5,
    "len(f'{self.opinion:.3f} {self!r}')": len("0.000 <Child 0>"),
    "[t for t in range(3)][-1] + (xs := []).count(0) + (fill(xs, value=0.5) or xs[0])": 2.5,
}
RARITIES = {
    "np.array(range(2, 9, 3))[1] + range(2, 9).start": 7,
    "isinstance(self.targets[0].opinion, float) + isinstance(self.targets[0], Parent)": 1,
    "abs(complex(3, 0) + 4j) + (1j * 1j).real": 4,
    "sum(ord(letter) for letter in 'ab') + len(self.kind.split('o'))": 198,
    "sum(map(factorial, filter(None, [0, 3, 4])))": 30,
    "next(iter(self.targets)).node + next(iter(range(0)), 5)": 6,
    "(heapq.heappush(heap := [1, 2], 0.5) or heapq.heappop(heap)) + heap[0]": 1.5,
    "sum([a * b for a, b in np.ndindex(2, 3)]) + np.iinfo(np.int8).max": 130,
}
NUMPYS = {
    "list(set([8, 1, 0]))[1]": 1,
    "np.argsort(TIES)[7]": np.argsort(TIES)[7],
    "np.clip(self.in_degree, 0, 2) + np.clip(1.5, -1, 1)": 3,
    "np.mean([t.opinion for t in self.targets])": 0.25,
    "np.sum(np.arange(1, 300) / 7)": np.sum(np.arange(1, 300) / 7),
    "np.arange(6).reshape(2, 3)[1, self.in_degree - 1]": 5,
    "(TIES > 0).sum() + np.median(TIES)": 20.5,
}


def evaluating(expressions):
    """As at the prompt, it has no source."""
    lines = "".join(f"        self.model.out[{k}] = {text}\n" for k, text in enumerate(expressions))
    space = globals() | {"math": math, "heapq": heapq, "Parent": Parent, "Grandparent": Grandparent}
    head = "class Child(Parent):\n    CONSTANT = 7\n    def level(self): return 3\n"
    exec(f"{head}    @compiled\n    def rewire(self):\n{lines}", space)
    return space["Child"]


def results(cls, count):
    ring = nx.DiGraph((a, (a + step) % 8) for a in range(8) for step in (1, 2, 3))
    model = OpinionModel(
        network=ring, opinions=[0, 0.5, -0.25, 0.5, 0, 0, 0, 0], rate=0, noise=0,
        traits={"active": [True] + [False] * 7}, agent_class={0: cls},
    )  # fmt: skip
    model.out = np.full(count, np.nan)
    model.run(1)
    return model.out.tolist()


@pytest.mark.parametrize(
    "table", slow_after(1, [VALUES, RARITIES, NUMPYS]), ids=["Python", "rare", "NumPy"]
)
def test_values(table):
    assert dict(zip(table, results(evaluating(table), len(table)), strict=True)) == table


class Failing(EndogenousAgent):
    @compiled
    def rewire(self):
        slip, big = self.model.slip, 2**40 + self.node
        if slip < 0:
            late = 1
        if slip == 0:
            self.goal = late
        elif slip == 1:
            factorial(10**6)
        elif slip == 2:
            self.goal = PRICES[self.rule]
        elif slip == 3:
            self.goal = max(t.opinion for t in self.targets if t is self)
        elif slip == 4:
            self.goal = 1 / (big * big)
        elif slip == 5:
            self.goal = (-1 - self.goal**2) ** 0.5
        elif slip == 6:
            self.goal = 2 ** (self.in_degree - 100)


@pytest.mark.parametrize(
    ("slip", "error", "words"),
    [
        (0, UnboundLocalError, "'late'"),
        (1, RecursionError, "depth"),
        (2, KeyError, "influence"),
        (3, ValueError, "empty"),
        (4, InputError, r"at line \d+ .* outgrown 64 bits"),
        (5, InputError, "complex number"),
        (6, InputError, r"Put float\(\) around the base"),
    ],
)
def test_an_error_is_pythons_or_a_refusal_by_line(slip, error, words):
    model = OpinionModel(**SMALL, agent_class=Failing)
    model.slip = slip
    with pytest.raises(error, match=words):
        model.run(1)


class Counter(EndogenousAgent):
    @compiled
    def accepts(self, move):
        self.model.seen[self.node, move.new_target.node] += 1
        return self.model.appeal[move.new_target.node] > self.model.bar[0]


class Counting(OpinionModel):
    def __init__(self, dtype=float, **parameters):
        self.seen, self.appeal, self.bar = np.zeros((30, 30), dtype), np.zeros(30), [0.0]
        super().__init__(**parameters)

    def step(self):
        self.appeal, self.bar = self.rng.random(30), [self.random.random()]
        super().step()


@pytest.mark.parametrize("dtype", [float, np.int32])
def test_a_models_arrays_are_used_in_place_and_never_compile_again(dtype):
    model = Counting(dtype, **SMALL, agent_class=Counter, ticks_per_step=1)
    code = model._swaynet.engine.state.code
    address = code.attempts_at[0]
    model.run(40)
    assert model.seen.sum() == 120 and code.attempts_at[0] == address != 0
    assert (
        verify(Counter, model_class=Counting, dtype=dtype, **SMALL, ticks_per_step=5, attempts=60)
        == 60
    )


def test_print_shows_what_python_shows(capsys):
    class Chatty(EndogenousAgent):
        @compiled
        def accepts(self, move):
            print(move, self.targets, self.lookahead(move), self.traits, [1.5], None, sep="|")
            return False

    verify(Chatty, **SMALL, attempts=2)
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == lines[2:] and lines[0].startswith("Move(old_target=<Chatty")


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_endless_loop_can_be_stopped(stop):
    code = """
import signal, swaynet
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGTERM, signal.default_int_handler)
class Stuck(swaynet.EndogenousAgent):
    @swaynet.compiled
    def rewire(self):
        print("looping", flush=True)
        while self.opinion < 2:
            pass
swaynet.OpinionModel(agent_class=Stuck).step()
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as process:
        try:
            assert process.stdout.readline() == "looping\n"
            time.sleep(0.2)
            process.send_signal(stop)
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_draws_are_pythons():
    assert verify(Drawer, **SMALL, attempts=100) == 100


@pytest.mark.parametrize("first", slow_after(1, range(0, 50, 10)), ids=hook_for)
def test_generated_rules_give_pythons_results(first):
    seeds = range(first, first + 8)
    assert verdicts(list(seeds)) == dict.fromkeys(seeds, "the same")


# What would otherwise pass in silence


@pytest.mark.parametrize("decorate", [compiled, lambda method: method])
def test_an_accepts_that_returns_nothing_is_named(decorate):
    class Forgetful(EndogenousAgent):
        @decorate
        def accepts(self, move):
            self.lookahead(move).accepted  # noqa: B018

    with pytest.warns(UserWarning, match="Forgetful.accepts never returns a value"):
        OpinionModel(**SMALL, agent_class=Forgetful)


def test_a_pull_without_the_decorator_is_named_unless_the_class_uses_it(recwarn):
    class Plain(EndogenousAgent):
        def pull(self, gap):
            return -gap

    class Using(Plain):
        def accepts(self, move):
            return self.pull(move.new_target.opinion) > 0 or None

    OpinionModel(**SMALL, agent_class=Using)
    assert not recwarn
    OpinionModel(**SMALL, agent_class=Plain)
    assert "Plain.pull does not reach the model" in str(recwarn.pop().message)


def test_changing_the_graph_that_was_given_is_named(recwarn):
    model, twin = (OpinionModel(network=nx.path_graph(5, nx.DiGraph), rng=1) for _ in range(2))
    model.network.nodes[0]["colour"] = "red"
    model.run(5)
    assert not recwarn
    model.network.add_edge(0, 4)
    model.run(5)
    assert "model.network has changed" in str(recwarn.pop().message)
    twin.run(10)
    assert snapshot(model) == snapshot(twin)
