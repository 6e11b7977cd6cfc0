"""Bounded confidence on more than one topic."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Debater(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        gap = speaker.traits.views - self.traits.views
        if np.linalg.norm(gap) <= self.model.tolerance:
            self.traits.views += self.model.compromise * gap


class TwoTopics(CustomModel):
    """I give way on all topics, if we are close enough on them together.

    Notice: the square breaks into clusters that lie more than a tolerance apart. One topic alone
    would not show them all.

    Paper: Fortunato, Latora, Pluchino and Rapisarda (2005), International Journal of Modern
    Physics C 16, 1535.

    Departures: they average over all within the circle, and our agents meet in pairs. Their
    square is half as wide, and so is their bound.
    """

    agent_class = Debater
    n_agents, network, ticks = 300, "complete", 150
    dynamics, state = "pairwise", "views"

    tolerance = parameter(0.5, meaning="The radius within which I listen.")
    n_topics = parameter(2, low=1, high=100, meaning="How many topics there are.")

    def setup(self) -> None:
        self.set_traits(views=self.rng.uniform(-1, 1, (self.n_agents, self.n_topics)))
