"""What cannot be compiled gets one message, with the method, the line and what to do."""

import inspect
import random
import warnings
from collections import defaultdict

import numpy as np
import pytest

from swaynet import Controller, EndogenousAgent, InputError, OpinionModel, compiled, verify

SEEN, PRICES = [], object()
BYTES, TALLY = np.array([1, 4], np.uint8), defaultdict(int, {3: 1})


def helper(agent):
    return agent.mood  # here


def per_agent(self, move):
    return self.threshold > 0  # here


def typo(self, move):
    near = self.opinion > 0
    return near and move.new_target.opinon > 0  # here


def in_a_helper(self, move):
    return helper(self)


def counts(self, move):
    self.count = 1  # here
    return True


def appends(self, move):
    SEEN.append(self.opinion)  # here
    return True


def unknown_object(self, move):
    return PRICES > 0  # here


def unseeded(self, move):
    return random.random() < 0.5  # here


def unseeded_numpy(self, move):
    return np.random.rand() < 0.5  # here  # noqa: NPY002


def generator(self, move):
    return next(other.opinion for other in self.targets) > 0  # here


def regime(self, move):
    return self.model.regime == "consensus"  # here


def library(self, move):
    return inspect.isclass(self)  # here


def wrong_rule(self, move):
    return self.lookahead(move, "infuence").accepted  # here


def wrong_field(self, move):
    return self.lookahead(move).profit > 0  # here


def mixed_types(self, move):
    return self.opinion + "a"  # here


def rare_draw(self, move):
    return self.random.getrandbits(2) > 1  # here


def tries(self, move):
    try:  # here
        return self.targets[9].active
    except IndexError:
        return False


def appends_to_targets(self, move):
    self.targets.append(move.new_target)  # here


def two_kinds(self, move):
    best = 0
    if self.opinion > 0:
        best = move.new_target  # here
    return best == self


def first_of_a_set(self, move):
    for other in set(self.targets):  # here
        return other.opinion > 0


def half_precision(self, move):
    return np.sqrt(BYTES)[0] > 1  # here


def makes_up_values(self, move):
    return TALLY[self.node] > 1  # here


def narrow_list(self, move):
    for row in [[0], [1]]:  # here
        row.append(0.5)
    return True


@pytest.mark.parametrize(
    ("method", "reason"),
    [
        (per_agent, "has no threshold. Make it a class constant, or a trait"),
        (typo, "Did you mean 'opinion'"),
        (in_a_helper, "has no mood"),
        (counts, "count"),
        (appends, "append would change it"),
        (unknown_object, "PRICES is of the type object"),
        (unseeded, "Use self.random"),
        (unseeded_numpy, "would not follow the seed"),
        (generator, "Build a list instead"),
        (regime, "model's regime is not available"),
        (library, "inspect.isclass is not available"),
        (wrong_rule, "rule must be one of influence"),
        (wrong_field, "a lookahead has no profit"),
        (mixed_types, "not available for a float and text"),
        (rare_draw, "random has no getrandbits in compiled code, only random, randrange"),
        (tries, "try and with are not available"),
        (appends_to_targets, "a tuple has no append"),
        (two_kinds, "best would hold both a whole number and an agent"),
        (first_of_a_set, r"order of this set.*sorted"),
        (half_precision, r"float16. Convert with .astype\(float\)"),
        (makes_up_values, "Use its get method"),
        (narrow_list, "made for a whole number cannot take a float"),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_the_message(method, reason):
    cls = type("Mine", (EndogenousAgent,), {"accepts": compiled(method)})
    with pytest.raises(InputError, match=reason) as caught:
        OpinionModel(n_agents=20, agent_class=cls).step()
    culprit = helper if method is in_a_helper else method
    lines, first = inspect.getsourcelines(culprit)
    line = next(number for number, text in enumerate(lines, first) if "# here" in text)
    message = str(caught.value)
    assert message.startswith(f"{culprit.__name__} cannot be compiled at line {line} of ")
    assert "remove @compiled" in message and message.count("\n") == 1 and len(message) < 600


def followed(self, move):
    """Each line is what one refusal advises."""
    total = next(iter([other.opinion for other in self.targets]))
    for other in sorted(set(self.targets), key=lambda agent: agent.node):
        total = total / 2 + other.opinion
    total += min(set(self.targets), key=lambda agent: (agent.in_degree, agent.node)).opinion
    for row in [[0.0], [1.0]]:
        row.append(0.5)
    total += np.sqrt(BYTES.astype(float))[1] + float(self.in_degree + 1) ** (self.in_degree - 9)
    total += sum([BYTES[:2] / 2 for _ in self.targets[:0]], np.zeros(2))[0]
    total += self.random.choice(list({1, 9, 17})) + self.random.sample(list(BYTES), 1)[0]
    total += list(reversed(list(map(abs, [-1, 2]))))[0] + TALLY.get(self.node, 0)  # noqa: RUF015
    return total % 1 < 0.5


def test_a_refusals_advice_works():
    cls = type("Mine", (EndogenousAgent,), {"accepts": compiled(followed)})
    assert verify(cls, n_agents=20, attempts=50) == 50


def test_a_decorator_that_would_do_nothing_is_named():
    class Misspelt(EndogenousAgent):
        @compiled
        def accept(self, move):
            return True

    class Deaf(Controller):
        @compiled
        def pull(self, gap):
            return gap

    class Half(EndogenousAgent):
        def rewire(self):
            super().rewire()

        @compiled
        def accepts(self, move):
            return True

    with pytest.raises(InputError, match=r"Nothing would call Misspelt\.accept.*'accepts'"):
        OpinionModel(agent_class=Misspelt)
    with pytest.raises(InputError, match="controllers do not listen"):
        OpinionModel(n_controllers=1, controller_class=Deaf)
    with pytest.warns(UserWarning, match=r"Half\.accepts runs in Python.*rewire is not compiled"):
        OpinionModel(agent_class=Half)
    with pytest.raises(InputError, match="directly above a method"):
        compiled(Half)


def test_another_class_may_not_change_what_a_compiled_rule_reads_from_it():
    class Snob(EndogenousAgent):
        @compiled
        def accepts(self, move):
            return move.new_target.kind != "troll"

    class Troll(EndogenousAgent):
        kind = "troll"

    with warnings.catch_warnings(action="error"):
        OpinionModel(agent_class={0: Snob})
    with pytest.raises(InputError, match="Troll has its own kind"):
        OpinionModel(agent_class={0: Snob, 1: Troll})
