"""`verify` passes rounding, and names anything else."""

import numpy as np
import pytest

from benchmarks.researchers import RULES, Society, class_for
from swaynet import EndogenousAgent, InputError, Listener, OpinionModel, compiled, verify
from tests.compiler.rules import SMALL, Drawer, Parent
from tests.helpers import slow_after


def test_verify_names_the_first_attempt_that_differs():
    class Widened(EndogenousAgent):
        """The list holds floats when compiled, which the manual lists as a difference."""

        @compiled
        def accepts(self, move):
            return self.model.tick >= 2 and f"{[1, 0.5][0]}" == "1"

    with pytest.raises(AssertionError, match=r"attempt 7, by <Widened \d+> at tick 2 .* the links"):
        verify(Widened, **SMALL)


def test_verify_refuses_to_compare_nothing():
    with pytest.raises(InputError, match="no Parent with a compiled attempt"):
        verify(Parent, **SMALL)
    with pytest.raises(InputError, match="no Drawer ever makes an attempt"):
        verify(Drawer, **SMALL | {"rewires": 0}, max_ticks=10)


@pytest.mark.filterwarnings("error:.*calls Python")
@pytest.mark.parametrize("name", slow_after(3, RULES))
def test_researchers_rules_compile_whole_and_agree_with_python(name):
    assert verify(class_for(name, is_compiled=True), model_class=Society, attempts=300) == 300


def test_a_class_with_two_hooks_passes():
    class Both(Listener):
        @compiled
        def next_opinion(self):
            return 0.9 * self.opinion

        @compiled
        def reconsider(self, speaker):
            super().reconsider(speaker)

    assert verify(Both, **SMALL, unfollow_rate=0.05, attempts=300) == 300


class Remembering(OpinionModel):
    def __init__(self, nudge, **parameters):
        self.memories, self.nudge = np.full(30, 0.3), nudge
        super().__init__(**parameters)


class Chaotic(EndogenousAgent):
    """The two differ by the nudge, and its map would double that at every attempt."""

    @compiled
    def accepts(self, move):
        x, is_compiled = self.model.memories[0], f"{[1, 0.5][0]}" != "1"
        self.model.memories[0] = 3.99 * x * (1 - x) + self.model.nudge * is_compiled
        return x > 0.5


@pytest.mark.filterwarnings("ignore:.*calls Python")
def test_rounding_passes_and_anything_larger_is_measured():
    assert verify(Chaotic, model_class=Remembering, nudge=2e-16, **SMALL, attempts=500) == 500
    with pytest.raises(AssertionError, match=r"attempt 1,.* model.memories \(by up to 1e-07\)"):
        verify(Chaotic, model_class=Remembering, nudge=1e-7, **SMALL)
