"""Averaging among friends and enemies."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Partisan(Listener):
    @compiled
    def next_opinion(self) -> float:
        pull = strength = 0.0
        for other in self.sources:
            weight = self.weight_from(other)
            pull += weight * other.opinion - abs(weight) * self.opinion
            strength += abs(weight)
        return self.opinion + self.model.rate * pull / max(self.model.rate * strength, 1)


class SignedTies(CustomModel):
    """I move towards what friends say, and towards the opposite of what enemies say.

    Notice: those who start on one side of 0 are friends, and enemies of the rest. Such camps end
    at opposite opinions. Flip a tenth of the signs, and every opinion fades to 0.

    Paper: Altafini (2013), IEEE Transactions on Automatic Control 58, 935.

    Departures: his time is continuous, and ours goes in steps of `rate`. A hub that would overshoot
    takes a shorter step.
    """

    agent_class = Partisan
    n_agents, mutual_ties, ticks = 200, True, 80

    rate = parameter(0.01, meaning="The length of a step in time.")
    flipped = parameter(0.0, low=0, high=1, meaning="The share of ties with the wrong sign.")

    def setup(self) -> None:
        self.set_traits(camp=np.where(self.opinions < 0, -1, 1))
        for agent in self.agents:
            for other in agent.sources:
                if other.kind == "controller":  # a friend to all
                    continue
                sign = agent.traits.camp * other.traits.camp
                sign *= -1 if self.random.random() < self.flipped else 1
                agent.set_weight(other, sign * abs(agent.weight_from(other)))
