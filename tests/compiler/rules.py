"""Settings and agent classes that several modules of tests share."""

import inspect
import math
import types

from swaynet import EndogenousAgent, compiled

SMALL = {"n_agents": 30, "mean_degree": 4, "rate": 0.003, "rewires": 3, "rng": 2}


class Grandparent(EndogenousAgent):
    CONSTANT = 1

    def level(self):
        return 1


class Parent(Grandparent):
    def level(self):
        return 2

    def shifted(self, x, *, by=10):
        return x + by

    @classmethod
    def constant(cls):
        return cls.CONSTANT

    def is_positive(self, x):
        if x > 0:
            return True


class Drawer(EndogenousAgent):
    @compiled
    def rewire(self):
        dice, rng, everyone = self.random, self.rng, self.model.agents
        met = [dice.choice(everyone), rng.choice(self.targets), *dice.sample(self.targets, 2)]
        met += dice.choices(met, [1, 2, 3, 0.5], k=2) + dice.choices(met)
        numbers = dice.sample(range(500), 7) + dice.sample(range(20), 7) + [rng.integers(3)]
        numbers += [rng.choice(5), rng.choice([4, 9], p=[0.3, 0.7]), rng.poisson(2.0)]
        self.goal = math.sin(sum(t.node * k for k, t in enumerate(met)) + sum(numbers))


def in_python(cls):
    """The same class with its decorators taken away."""
    bare = {
        name: types.FunctionType(f.__code__, f.__globals__, name, f.__defaults__, f.__closure__)
        for name in ("accepts", "rewire")
        if inspect.isfunction(f := vars(cls).get(name))
    }
    return type(cls.__name__, (cls,), bare)


class Choosy(EndogenousAgent):
    @compiled
    def rewire(self):
        best, gain = None, 0.0
        for _ in range(4):
            move = self.propose()
            if move is not None and (change := self.lookahead(move).distance_change) < gain:
                best, gain = move, change
        if best is not None:
            self.apply(best)


class Repelled(EndogenousAgent):
    @compiled
    def pull(self, gap):
        return gap if abs(gap) <= 1 - abs(self.opinion) / 2 else -gap / 2
