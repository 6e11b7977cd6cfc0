"""Rules as researchers write them, with NumPy, `math`, sets and dictionaries.

Each is an `accepts`. The benchmark times them, and the tests hold them against Python.
"""

import math
import statistics
from collections import Counter, defaultdict
from types import FunctionType

import numpy as np

from swaynet import EndogenousAgent, OpinionModel, compiled

N = 200
RULES = {}


class Society(OpinionModel):
    def __init__(self, **parameters):
        rng = np.random.default_rng(0)
        self.places, self.cultures = rng.random((N, 2)), rng.integers(0, 3, (N, 5))
        self.views, self.memories = rng.normal(size=(N, 10)), np.zeros((N, 3))
        self.appeal, self.votes = (
            rng.random((N, N), np.float32),
            rng.integers(0, 4, (N, 9), np.int8),
        )
        self.strikes, self.limits = np.zeros(N, np.uint8), np.full(N, 3)
        self.worth = dict(zip(range(0, 900, 3), rng.random(300).tolist(), strict=True))
        super().__init__(n_agents=N, rewires=100, tolerance=0.3, **parameters)


def rule(function):
    RULES[function.__name__.replace("_", " ")] = function
    return function


def class_for(name, is_compiled):
    accepts = FunctionType(RULES[name].__code__, globals())
    body = {"accepts": compiled(accepts) if is_compiled else accepts}
    return type(name.title().replace(" ", ""), (EndogenousAgent,), body)


@rule
def distance(self, move):
    places = self.model.places
    return np.sqrt(np.sum((places[self.node] - places[move.new_target.node]) ** 2)) < 0.4


@rule
def norm(self, move):
    places = self.model.places
    return np.linalg.norm(places[self.node] - places[move.new_target.node]) < 0.4


@rule
def overlap(self, move):
    return (self.model.cultures[self.node] == self.model.cultures[move.new_target.node]).sum() > 1


@rule
def cosine(self, move):
    mine, theirs = self.model.views[self.node], self.model.views[move.new_target.node]
    return mine @ theirs / math.sqrt(np.dot(mine, mine) * theirs.dot(theirs)) > 0.1


@rule
def histogram(self, move):
    counts = np.zeros(4)
    for target in self.targets:
        counts[min(int((target.opinion + 1) * 2), 3)] += 1
    return counts.max() > 3


@rule
def softmax(self, move):
    odds = np.exp(3 * np.array([abs(t.opinion - self.opinion) for t in self.targets]))
    place = np.searchsorted(np.cumsum(odds / odds.sum()), self.random.random())
    return self.targets[min(place, 9)] is move.old_target


@rule
def weighted_choice(self, move):
    odds = np.abs(self.model.views[self.node])
    return self.rng.choice(10, p=odds / odds.sum()) < 5


@rule
def draws(self, move):
    return self.rng.beta(2.0, 5.0) + self.rng.normal(scale=0.1) > self.rng.poisson(0.4)


@rule
def rounding(self, move):
    return round(move.new_target.opinion, 1) == round(self.opinion, 1)


@rule
def single_precision(self, move):
    return self.model.appeal[self.node, move.new_target.node] * 2 > 1


@rule
def decay(self, move):
    self.model.memories[self.node] *= 0.9
    self.model.memories[self.node, 0] += move.new_target.opinion
    return self.model.memories[self.node, 0] > 0


@rule
def masks_and_slices(self, move):
    mine, theirs = self.model.views[self.node], self.model.views[move.new_target.node]
    is_near = np.abs(mine - theirs) < 0.5
    mine[is_near] += 0.01 * (theirs - mine)[is_near]
    mine[:3] = np.clip(np.where(is_near[:3], mine[:3], mine[:3] * 0.99), -1, 1)
    return is_near.any()


@rule
def sorting(self, move):
    views = self.model.views[move.new_target.node]
    return np.sort(views)[2] + np.median(views) + np.argsort(views)[0] / 5 > views.std()


@rule
def majority(self, move):
    votes = self.model.votes
    values, counts = np.unique(votes[self.node], return_counts=True)
    return values[counts.argmax()] == np.bincount(votes[move.new_target.node]).argmax()


@rule
def mean_of_rows(self, move):
    heard = self.model.places[[target.node for target in self.targets]]
    return np.linalg.norm(heard.mean(axis=0) - self.model.places[move.new_target.node]) < 0.3


@rule
def special_functions(self, move):
    chance = 0.5 * (1 + math.erf(move.new_target.opinion)) * math.hypot(self.opinion, 0.5)
    return self.random.random() < chance


@rule
def sign(self, move):
    side = (self.opinion > 0) - (self.opinion < 0)
    return self.rng.random() < 0.5 + 0.4 * side * move.new_target.opinion


@rule
def strikes(self, move):
    self.model.strikes[self.node] += 1
    return self.model.strikes[self.node] - self.model.limits[self.node] > 0


@rule
def large_set(self, move):
    reach = {u.node for t in self.targets for s in t.targets for u in s.targets}
    return move.new_target.node not in reach


@rule
def common_friends(self, move):
    return len(set(self.targets) & set(move.new_target.targets)) > 0


@rule
def commonest_vote(self, move):
    votes = [round(2 * target.opinion) for target in self.targets]
    return max(set(votes), key=votes.count) == round(2 * move.new_target.opinion)


@rule
def large_dictionary(self, move):
    paths = Counter(s.node for t in self.targets for s in t.targets)
    return paths[move.new_target.node] + self.model.worth.get(3 * self.node, 0) > 1


@rule
def groups(self, move):
    sides = defaultdict(list)
    for target in self.targets:
        sides[target.opinion > 0].append(target.opinion)
    return any(statistics.mean(s) < statistics.median(s) for s in sides.values())
