"""Opinions are stretches, and a confident speaker whose stretch overlaps mine sways me most."""

from swaynet import Listener, OpinionModel, compiled


class RelativeAgreement(Listener):
    @compiled
    def meet(self, speaker):
        mine, theirs = self.traits.uncertainty, speaker.traits.uncertainty
        overlap = min(self.opinion + mine, speaker.opinion + theirs)
        overlap -= max(self.opinion - mine, speaker.opinion - theirs)
        if overlap > theirs:
            share = self.model.compromise * (overlap / theirs - 1)
            self.opinion += share * (speaker.opinion - self.opinion)
            self.traits.uncertainty += share * (theirs - mine)


def society(n=200, seed=1):
    model = OpinionModel(
        agent_class=RelativeAgreement, n_agents=n, mean_degree=n - 1, traits={"uncertainty": 1.2},
        dynamics="pairwise", compromise=0.5, rate=0.5, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
    for extremist in model.agents.select(lambda agent: abs(agent.opinion) > 0.8):
        extremist.traits.uncertainty = 0.1
    return model
