"""I move towards what friends say, and towards the opposite of what enemies say."""

import numpy as np

from swaynet import Listener, OpinionModel, compiled


class Signed(Listener):
    @compiled
    def next_opinion(self):
        pull = 0.0
        for other in self.sources:
            pull += self.model.signs[other.node, self.node] * other.opinion - self.opinion
        return self.opinion + self.model.rate * pull


def society(n=200, seed=1):
    model = OpinionModel(
        agent_class=Signed, n_agents=n, opinions="two-camps", mutual_ties=True, rate=0.01,
        noise=0, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
    model.camps = np.where(np.arange(n) < 0.3 * n, -1, 1)
    model.signs = np.outer(model.camps, model.camps)  # friends within a camp, enemies across
    return model
