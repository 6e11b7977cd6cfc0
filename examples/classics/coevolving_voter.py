"""With the chance phi I swap a speaker for another, and else I give in."""

from swaynet import Listener, OpinionModel, compiled


class Coevolving(Listener):
    @compiled
    def meet(self, speaker):
        if self.random.random() >= self.model.phi:
            self.opinion = speaker.opinion
        elif speaker.opinion != self.opinion or self.model.moves_agreeing_ties:
            other = self.recommend()
            if other is not None:
                self.unfollow(speaker)
                self.follow(other)


def society(phi=0.5, version="Vazquez", n=1000, seed=1):
    coupling, recommender, n_opinions = {
        "Holme-Newman": ("in-degree", "similar", n // 10),
        "Vazquez": ("in-degree", "similar", 2),
        "Durrett": ("mean-degree", "random", 2),
    }[version]
    model = OpinionModel(
        agent_class=Coevolving, n_agents=n, network="erdos-renyi", mean_degree=4, mutual_ties=True,
        dynamics="voter", n_opinions=n_opinions, coupling=coupling, recommender=recommender,
        rate=1, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
    model.phi, model.moves_agreeing_ties = phi, version == "Holme-Newman"
    return model
