"""I join in, for good, once a large enough share of my sources has."""

from swaynet import Listener, OpinionModel, compiled


class Threshold(Listener):
    @compiled
    def next_opinion(self):
        joined = sum(other.opinion > 0 for other in self.sources)
        is_swayed = joined > 0 and joined >= self.traits.threshold * self.in_degree
        return 1.0 if is_swayed else self.opinion


def society(threshold=0.18, degree=4, n=1000, seed=1):
    return OpinionModel(
        agent_class=Threshold, n_agents=n, network="erdos-renyi", mean_degree=degree,
        mutual_ties=True, opinions=[1] * 3 + [-1] * (n - 3), traits={"threshold": threshold},
        noise=0, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
