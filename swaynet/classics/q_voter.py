"""A voter who gives in only to a united group."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Conformist(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        others = self.random.choices(self.sources, k=self.model.q - 1)
        if all(other.opinion == speaker.opinion for other in others):
            self.opinion = speaker.opinion


class QVoter(CustomModel):
    """I ask q of my sources, and give in only if they all agree.

    Notice: a small lead grows into a consensus. With q = 1, the plain voter model, the lead only
    wanders.

    Paper: Castellano, Muñoz and Pastor-Satorras (2009), Physical Review E 80, 041129.

    Departures: they also let me flip by chance if the q disagree. Here that chance is 0.
    """

    agent_class = Conformist
    n_agents, network, ticks = 200, "complete", 25
    dynamics, coupling = "voter", "in-degree"

    q = parameter(
        2, low=1, high=20, meaning="How many I ask, perhaps one of them twice.", live=True
    )
    support = parameter(0.55, low=0, high=1, meaning="The share who start at +1, without opinions.")

    def setup(self) -> None:
        if self.parameters["opinions"] is None and not self.opinion_attribute:
            ranks = self.rng.permutation(self.n_agents)
            self.opinions = np.where(ranks < round(self.support * self.n_agents), 1, -1)
