"""What swaynet 0.3.0 (a4f00bf) added: listeners, horizons, interventions and most of NumPy.

Where NumPy's last bits depend on the processor, a rule here only compares the result with a
threshold, so that the trajectory does not.
"""

import math

import numpy as np

from swaynet import EndogenousAgent, Listener, Move, OpinionModel, compiled
from tests.release import cases_0_2
from tests.release.cases_0_1 import COUPLINGS, OUTSIDERS, SMALL
from tests.release.cases_0_2 import PAIRWISE, TRAITS, VOTERS, weighted

PACKAGES = (*cases_0_2.PACKAGES, ".labs")
RECOMMENDERS = ("random", "similar", "friends", "popular")
LEAVING = {"unfollow_rate": 0.002, "unfollow_gap": 0.3}
disturbed = cases_0_2.disturbed


class WithArrays(OpinionModel):
    def __init__(self, **parameters):
        rng = np.random.default_rng(0)
        self.places, self.cultures = rng.random((60, 2)), rng.integers(0, 9, (60, 5))
        self.memories, self.appeal = np.zeros((60, 3)), rng.random((60, 60), np.float32)
        self.strikes = np.zeros(60, np.uint8)
        super().__init__(**parameters)


class Averaging(Listener):
    @compiled
    def next_opinion(self):
        heard = [s.opinion for s in self.sources if abs(s.opinion - self.opinion) < 0.4]
        return 0.99 * self.opinion + 0.01 * np.mean([self.opinion, *heard])


class Doubting(Listener):
    @compiled
    def meet(self, speaker):
        second = self.random.choice(self.sources)
        if all(other.opinion == speaker.opinion for other in (speaker, second)):
            super().meet(speaker)


class Fickle(Listener):
    @compiled
    def reconsider(self, speaker):
        other = self.recommend("friends")
        if other is not None and self.rng.random() < abs(speaker.opinion - self.opinion):
            self.unfollow(speaker)
            self.follow(other)


class Slow(Listener):
    def meet(self, speaker):
        self.opinion += 0.1 * self.random.random() * (speaker.opinion - self.opinion)


class Cultured(Listener):
    @compiled
    def meet(self, speaker):
        mine, theirs = self.model.cultures[self.node], self.model.cultures[speaker.node]
        differ = np.flatnonzero(mine != theirs)
        if len(differ) and self.random.random() >= len(differ) / len(mine):
            feature = self.random.choice(differ)
            mine[feature] = theirs[feature]


class TwoTopics(Listener):
    @compiled
    def meet(self, speaker):
        gap = self.model.places[speaker.node] - self.model.places[self.node]
        if np.linalg.norm(gap) < 0.3:
            self.model.places[self.node] += 0.1 * gap


class Remembering(EndogenousAgent):
    @compiled
    def accepts(self, move):
        model, new = self.model, move.new_target
        model.memories[self.node] *= 0.9
        model.memories[self.node, 0] += new.opinion
        model.memories[self.node, 1:] += np.clip(model.places[new.node], 0.2, 0.7)
        model.strikes[self.node] += 11
        shared = (model.cultures[self.node] == model.cultures[new.node]).sum()
        is_near = round(new.opinion, 1) == round(self.opinion, 1)
        return is_near or shared > 1 or model.appeal[self.node, new.node] * 2 > 1.5


class Weighing(EndogenousAgent):
    @compiled
    def rewire(self):
        gaps = np.array([abs(target.opinion - self.opinion) for target in self.targets])
        odds = np.exp(3 * gaps)
        place = min(np.searchsorted(np.cumsum(odds / odds.sum()), self.random.random()), 4)
        luck = self.rng.beta(2.0, 5.0) + self.rng.poisson(0.5) + self.rng.choice(2, p=[0.9, 0.1])
        bar = math.hypot(np.median(gaps), np.dot(gaps, gaps) / 5) + np.sort(gaps)[0]
        if luck > bar and np.where(gaps > 0.5, 1, 0).sum() > 1:
            self.apply(Move(self.targets[place], self.propose().new_target))


class Counting(EndogenousAgent):
    @compiled
    def accepts(self, move):
        reach = {other.node for target in self.targets for other in target.targets}
        counts, sides = np.zeros(4), {}
        for node in reach:
            side = min(int((self.model.agent(node).opinion + 1) * 2), 3)
            counts[side] += 1
            sides.setdefault(side, node)
        return counts.max() > 6 and min(sides.values()) + move.new_target.node not in reach


def _with_arrays(cls, parameters):
    return parameters | {"model_class": WithArrays, "agent_class": cls}


STEERED = SMALL | OUTSIDERS | {"controller_horizon": 500}
CASES = {
    **{f"leaving, {how}": SMALL | LEAVING | {"recommender": how} for how in RECOMMENDERS},
    **{f"voters leave, {how}": VOTERS | LEAVING | {"recommender": how} for how in RECOMMENDERS},
    **{f"leaving, {each}": PAIRWISE | LEAVING | {"coupling": each} for each in COUPLINGS},
    "leaving, leaping": {"unfollow_rate": 1e-4, "tolerance": 0.5, "leap": "auto"},
    "leaving, with weights and traits": weighted() | LEAVING | {"traits": TRAITS},
    "mutual ties": SMALL | LEAVING | {"mutual_ties": True, "rule": "homophily"},
    "voters on mutual ties": VOTERS | LEAVING | {"mutual_ties": True, "rewires": 0},
    **{f"a horizon, {each}": SMALL | {"horizon": 200, "coupling": each} for each in COUPLINGS},
    "a horizon, goals": SMALL | {"horizon": 200, "rule": "goal", "traits": TRAITS},
    "a horizon, leaping": {"horizon": 5000, "leap": "auto"},
    "a horizon, controllers": STEERED,
    "a horizon, weights": weighted() | STEERED,
    "chosen targets": SMALL | {"n_controllers": 2, "controller_targets": [[1, 2, 3], [3, 40]]},
    "interventions": SMALL | {"interventions": "250:rule=random; 800:noise=0,rewires=9"},
    "interventions, leaping": {"leap": "auto", "interventions": {333: {"unfollow_rate": 1e-4}}},
    "compiled next_opinion": SMALL | {"agent_class": Averaging},
    "compiled meet": VOTERS | {"agent_class": Doubting},
    "compiled reconsider": SMALL | LEAVING | {"agent_class": Fickle},
    "Python meet": PAIRWISE | {"agent_class": Slow},
    "NumPy: cultures": _with_arrays(Cultured, PAIRWISE),
    "NumPy: two topics": _with_arrays(TwoTopics, PAIRWISE),
    "NumPy: rows changed in place": _with_arrays(Remembering, SMALL),
    "NumPy: sums, sorting and draws": SMALL | {"agent_class": Weighing},
    "NumPy: counts over a set": SMALL | {"agent_class": Counting},
}


def facts(model, rows):
    arrays = [value.tolist() for value in vars(model).values() if isinstance(value, np.ndarray)]
    return [*cases_0_2.facts(model, rows), arrays, model.random.random(), model.rng.random()]
