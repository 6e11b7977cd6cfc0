"""Each self-check refuses a plausible wrong answer. The solutions give it the right one."""

import pytest

from swaynet import EndogenousAgent, Listener
from swaynet.labs import check
from swaynet.labs._exercises import EXERCISES
from swaynet.model import Campaign

pytestmark = pytest.mark.same_on_any_mesa


class Backwards(EndogenousAgent):
    def accepts(self, move):
        return move.new_target.in_degree > move.old_target.in_degree


class Leaving(Listener):
    def reconsider(self, speaker):
        if abs(speaker.opinion - self.opinion) < 0.2:
            self.unfollow(speaker)


class Stepping(Listener):
    def next_opinion(self):
        return 0.01 * (sum(s.opinion for s in self.sources) / len(self.sources) - self.opinion)


WRONG = {
    "1.1": dict.fromkeys([0.4, 0.5, 0.6, 0.1 * 7, 0.8, 0.9, 1.0], "polarised"),
    "1.2": [0.7, -0.7] * 4,
    "1.3": {"influence": 0.89, "random": 0.89, "none": 0.89},
    "2.1": {"influence": 0, "random": 1, "optimal": 0},
    "2.2": {"paired": 0, "unpaired": 0.0007},
    "2.3": {0.5: 0.03, 0.6: 0.07, 0.7: 0.2, 0.8: 0.02, 0.9: 0.01},
    "3.1": Backwards,
    "3.2": EndogenousAgent,
    "3.3": {"random": [1] * 6, "influence": [1] * 6},
    "4.1": {1: -1, 0: 100},
    "4.2": {"influence": 2, "none": 1},
    "5.1": [0.25] * 200,
    "5.2": {250: 1, 1000: 1.5, 4000: 2},
    "5.3": [0.5] * 2000,
    "6.1": dict.fromkeys(["random", "similar", "friends", "popular"], 0.4),
    "6.2": Leaving,
    "6.3": Stepping,
    "7.1": [0, 1, 2],
    "7.2": [0, 1, 2],
    "7.3": {1000: [0, 1, 2], 300_000: [0, 1, 2]},
}


@pytest.mark.parametrize("number", EXERCISES)
def test_a_wrong_answer_is_shown_with_a_hint(number, capsys):
    for answer in WRONG[number], "something else":
        with pytest.raises(AssertionError, match=r"^Not yet\. I got .+\. Hint: \w+"):
            check(number, answer)
    check(number, None)
    assert capsys.readouterr().out == "There is no answer yet.\n"


class Setting(Listener):
    def next_opinion(self):
        heard = [source.opinion for source in self.sources] or [self.opinion]
        self.opinion += 0.01 * (sum(heard) / len(heard) - self.opinion)
        return self.opinion


class Hasty(Listener):
    def reconsider(self, speaker):
        if abs(speaker.opinion - self.opinion) < 0.2:
            self.unfollow(speaker)
            self.follow(self.recommend())


LATE = ["polarised"] * 4 + ["winner-takes-most"] + ["consensus"] * 2


@pytest.mark.parametrize(
    ("number", "answer", "hint"),
    [
        ("1.1", dict(zip(WRONG["1.1"], LATE, strict=True)), "Try rng=1"),
        ("6.2", Hasty, "before it unfollows"),
        ("6.3", Setting, "only return the new opinion"),
        ("7.1", [(2, 6), (19, 6), (38, 6)], "without their degrees"),
        ("7.3", dict.fromkeys([1000, 300_000], Campaign([1, 2, 3], 0, [], 0)), "only its targets"),
    ],
)
def test_a_natural_slip_gets_the_hint_that_fits(number, answer, hint):
    with pytest.raises(AssertionError, match=hint):
        check(number, answer)
