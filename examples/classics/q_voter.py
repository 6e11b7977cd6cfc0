"""I ask q of my sources, and give in only if they all agree."""

from swaynet import Listener, OpinionModel, compiled


class QVoter(Listener):
    @compiled
    def meet(self, speaker):
        others = self.random.choices(self.sources, k=self.model.q - 1)
        if all(other.opinion == speaker.opinion for other in others):
            self.opinion = speaker.opinion


def society(q=2, n=200, n_for=110, seed=1):
    model = OpinionModel(
        agent_class=QVoter, n_agents=n, mean_degree=n - 1, dynamics="voter", rate=1,
        opinions=[1] * n_for + [-1] * (n - n_for), rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
    model.q = q
    return model
