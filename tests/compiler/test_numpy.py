"""Compiled NumPy has NumPy's values, dtypes and errors, and says when it must call Python."""

import random
import warnings

import numpy as np
import pytest

from swaynet import EndogenousAgent, Listener, OpinionModel, compiled, verify
from swaynet.bindings import programs
from tests.compiler import expressions
from tests.compiler.rules import SMALL
from tests.helpers import slow_after

DICE = random.Random(1)
# A dtype for each shape of expression, and for each function of Numba's.
NUMBAS = {text.partition("(")[0]: text for text in expressions.numbas_functions()}
SAMPLE = [
    *(DICE.choice(list(expressions.filled(shape))) for shape in expressions.SHAPES),
    *NUMBAS.values(),
    *expressions.random_draws(),
]
N_PARTS = 12


@pytest.mark.same_on_any_mesa
@pytest.mark.parametrize("part", slow_after(1, reversed(range(N_PARTS))))
def test_generated_expressions_agree_with_numpy(part):
    assert expressions.differences(SAMPLE[part::N_PARTS], n_rounds=12) == {}


def test_the_comparison_notices_a_value_a_dtype_and_an_error():
    row = np.array([1, 2], np.int8)
    assert expressions.are_alike(row.copy(), row)
    for wrong in row + 1, row.astype(int), row[:1], [1, 2], ValueError():
        assert not expressions.are_alike(wrong, row)
    assert not expressions.are_alike(1, np.int64(1))
    assert not expressions.are_alike(IndexError(), ValueError())


def test_a_narrow_number_widens_beside_numpys_and_wraps_beside_pythons():
    class Sums(EndogenousAgent):
        @compiled
        def rewire(self):
            model, total = self.model, 0
            for item in model.small:
                total += item
            model.out[0], model.out[1] = model.small[1] - model.wide[0], total
            model.out[2], model.out[3] = model.single[0] * model.wide[0], model.single[0] * 300

    model = OpinionModel(**SMALL, agent_class=Sums)
    model.small, model.wide = np.array([200, 100], np.uint8), np.array([300])
    model.single, model.out = np.array([0.1], np.float32), np.zeros(4)
    model.run(1)
    tenth = float(np.float32(0.1))
    assert model.out.tolist() == [-200, 44, tenth * 300, float(np.float32(tenth * 300))]


def test_arrays_that_outgrow_the_stack_are_still_right():
    class Hoarding(EndogenousAgent):
        @compiled
        def rewire(self):
            rows = [np.full(size, self.opinion) * size for size in range(1, 400, 3)]
            self.goal = np.sin(sum([row[-1] for row in rows]) + np.median(np.concatenate(rows)))

    assert verify(Hoarding, **SMALL, attempts=20) == 20


def test_a_line_that_calls_python_is_named_once():
    class Spectral(EndogenousAgent):
        @compiled
        def accepts(self, move):
            print(f"{self.opinion}", end="")
            if self.opinion > 9:
                raise ValueError(f"{self.opinion} is too large")
            return np.linalg.det(np.eye(2) * self.opinion) > 0.5

    with warnings.catch_warnings(record=True, action="always") as caught:
        for _ in range(2):
            OpinionModel(**SMALL, agent_class=Spectral).run(5)
    (message,) = (str(each.message) for each in caught)
    line = Spectral.accepts.__code__.co_firstlineno + 5
    assert f"accepts calls Python at line {line} of" in message
    assert ": np.linalg.det cannot be compiled" in message


def test_argsort_leaves_ties_to_numpy_and_says_how_to_avoid_that():
    class Ranking(EndogenousAgent):
        @compiled
        def accepts(self, move):
            degrees = np.array([other.in_degree for other in self.model.agents])
            return np.argsort(degrees)[self.node] % 2 == 0

    with pytest.warns(UserWarning, match='argsort has met equal items.*kind="stable"'):
        assert verify(Ranking, **SMALL, attempts=50) == 50


@pytest.mark.parametrize("mark", [compiled, lambda method: method])
def test_a_next_opinion_that_writes_to_the_model_is_warned_of_and_still_runs(mark):
    class Tidy(Listener):
        @mark
        def next_opinion(self):
            own = self.model.seen.copy()
            own[self.node] += 1
            return self.opinion

    class Leaky(Listener):
        @mark
        def next_opinion(self):
            row = self.model.seen[self.node :]
            row[0] += 1
            return self.opinion

    for cls, n_warnings in (Tidy, 0), (Leaky, 1):
        model = OpinionModel(**SMALL, agent_class=cls)
        model.seen = np.zeros(30)
        with warnings.catch_warnings(record=True, action="always") as caught:
            model.run(3)
        assert ["should only read" in str(each.message) for each in caught] == [True] * n_warnings
        assert model.seen.tolist() == [3 * n_warnings] * 30


def test_a_python_newer_than_those_tested_is_named(monkeypatch):
    class Plain(EndogenousAgent):
        @compiled
        def accepts(self, move):
            return True

    monkeypatch.setattr(programs, "NEWEST_PYTHON", (3, 10))
    with pytest.warns(UserWarning, match=r"@compiled is unchecked on Python 3\.1"):
        OpinionModel(**SMALL, agent_class=Plain)
