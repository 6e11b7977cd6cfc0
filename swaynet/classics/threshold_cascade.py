"""How a handful of people can set off a whole network."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Joiner(Listener):
    @compiled
    def next_opinion(self) -> float:
        joined = sum(other.traits.joined for other in self.sources)
        is_swayed = joined > 0 and joined >= self.model.threshold * self.in_degree
        return 1 if is_swayed else self.traits.joined


class ThresholdCascade(CustomModel):
    """I join in, for good, once a large enough share of my sources has.

    Notice: the cascade takes almost everyone. Raise the mean degree to 8 and it seldom starts,
    since one neighbour among many is not enough.

    Paper: Watts (2002), PNAS 99, 5766.

    Departures: he starts from one agent and updates in random order. We start from three and
    update all at once. The order does not change who joins in the end.
    """

    agent_class = Joiner
    n_agents, network, mean_degree, mutual_ties = 1000, "erdos-renyi", 4, True
    state, ticks = "joined", 25
    model_reporters = {"cascade_size": "mean_opinion"}

    threshold = parameter(0.18, low=0, high=1, meaning="The share that sways me.", live=True)
    n_starters = parameter(3, low=0, meaning="How many have joined at the start.")

    def setup(self) -> None:
        ranks = self.rng.permutation(self.n_agents)
        self.set_traits(joined=np.where(ranks < self.n_starters, 1, 0))
