"""Bounded confidence in pairs: the model with which most newcomers begin."""

from swaynet import CustomModel, Listener, compiled, parameter


class Compromiser(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        gap = speaker.opinion - self.opinion
        if abs(gap) < self.model.tolerance:
            self.opinion += self.model.compromise * gap
            speaker.opinion -= self.model.compromise * gap


class Deffuant(CustomModel):
    """Two who meet both give way, but only if they are close already.

    Notice: the number of large camps is about 1 / tolerance, rounded down. A few agents are left
    behind at the edges, with nobody near enough to talk to.

    Paper: Deffuant, Neau, Amblard and Weisbuch (2000), Advances in Complex Systems 3, 87.

    Departures: their opinions run from 0 to 1, so their threshold is half our tolerance.
    """

    agent_class = Compromiser
    n_agents, network, dynamics, ticks = 500, "complete", "pairwise", 60

    tolerance = parameter(0.4, high=2, meaning="The widest gap across which two still talk.")
    compromise = parameter(0.5, high=0.5, meaning="How much of the gap each of them closes.")
