"""We compromise on both topics, if we are close enough on the two together."""

import math

from swaynet import Listener, OpinionModel, compiled


class TwoTopics(Listener):
    @compiled
    def meet(self, speaker):
        first, second = speaker.opinion - self.opinion, speaker.traits.topic - self.traits.topic
        if math.sqrt(first**2 + second**2) <= self.model.tolerance:
            self.opinion += self.model.compromise * first
            self.traits.topic += self.model.compromise * second


def society(tolerance=0.5, n=300, seed=1):
    return OpinionModel(
        agent_class=TwoTopics, n_agents=n, mean_degree=n - 1, traits="topic=uniform(-1, 1)",
        dynamics="pairwise", tolerance=tolerance, rate=0.5, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
