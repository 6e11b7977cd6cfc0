"""A feed picks my partner, and favours those who are close to me already."""

from swaynet import Listener, OpinionModel, compiled


class AlgorithmicBias(Listener):
    @compiled
    def meet(self, _):
        others = self.sources
        gaps = [max(abs(other.opinion - self.opinion), 2e-4) for other in others]
        partner = self.random.choices(others, [gap**-self.model.bias for gap in gaps])[0]
        if abs(partner.opinion - self.opinion) <= self.model.tolerance:
            self.opinion = partner.opinion = (self.opinion + partner.opinion) / 2


def society(bias=1.5, tolerance=0.64, n=100, seed=1):
    model = OpinionModel(
        agent_class=AlgorithmicBias, n_agents=n, mean_degree=n - 1, tolerance=tolerance,
        dynamics="pairwise", rate=0.5, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
    model.bias = bias
    return model
