"""With the chance w I leave a neighbour who is too far off. Else we compromise, if we can."""

from swaynet import Listener, OpinionModel, compiled


class Adaptive(Listener):
    @compiled
    def meet(self, speaker):
        is_close = abs(speaker.opinion - self.opinion) <= self.model.tolerance
        if self.random.random() >= self.model.w:
            if is_close:
                self.opinion = speaker.opinion = (self.opinion + speaker.opinion) / 2
        elif not is_close and (other := self.recommend("random")) is not None:
            self.unfollow(speaker)
            self.follow(other)


def society(w=0.9, tolerance=0.54, n=1000, seed=1):
    model = OpinionModel(
        agent_class=Adaptive, n_agents=n, network="erdos-renyi", mean_degree=10, mutual_ties=True,
        dynamics="pairwise", coupling="in-degree", tolerance=tolerance, rate=0.5, rewires=0,
        ticks_per_step=1, rng=seed,
    )  # fmt: skip
    model.w = w
    return model
