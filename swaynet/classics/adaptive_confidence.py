"""Bounded confidence on a network that people can leave."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Leaver(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        is_close = abs(speaker.opinion - self.opinion) <= self.model.tolerance
        if self.random.random() >= self.model.leaving:
            if is_close:
                self.opinion = speaker.opinion = (self.opinion + speaker.opinion) / 2
        elif not is_close and speaker.kind != "controller":  # whom nobody can leave
            other = self.recommend()
            if other is not None:
                self.unfollow(speaker)
                self.follow(other)


class AdaptiveConfidence(CustomModel):
    """Now and then I leave a neighbour who is too far off. Else we compromise, if we can.

    Notice: two camps form, at a tolerance that would give a consensus if nobody left.

    Paper: Kozma and Barrat (2008), Physical Review E 77, 016102.

    Departures: their opinions run from 0 to 1, so their tolerance is half of ours.
    """

    agent_class = Leaver
    n_agents, network, mutual_ties = 1000, "erdos-renyi", True
    dynamics, coupling, ticks = "pairwise", "in-degree", 600
    model_reporters = {"largest_group": "largest_group"}

    leaving = parameter(0.9, low=0, high=1, meaning="The chance w that I try to leave.", live=True)
    tolerance = parameter(0.54, high=2, meaning="The widest gap across which two still talk.")

    @property
    def largest_group(self) -> float:
        """The largest share of the agents that lies within 0.1."""
        opinions = np.sort(self.opinions)
        within = np.searchsorted(opinions, opinions + 0.1) - np.arange(self.n_agents)
        return float(within.max() / self.n_agents)
