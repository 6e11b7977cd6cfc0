"""How a few confident extremists capture an uncertain majority."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Uncertain(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        mine, theirs = self.traits.uncertainty, speaker.traits.uncertainty
        overlap = min(self.opinion + mine, speaker.opinion + theirs)
        overlap -= max(self.opinion - mine, speaker.opinion - theirs)
        if overlap > theirs:
            share = self.model.compromise * (overlap / theirs - 1)
            self.opinion += share * (speaker.opinion - self.opinion)
            self.traits.uncertainty += share * (theirs - mine)


class RelativeAgreement(CustomModel):
    """An opinion is a stretch, and a speaker sways me by how much of its stretch overlaps mine.

    Notice: the moderates end at the extremes. Lower their uncertainty to 0.4, and most of them
    stay in the middle. `extremism` is the paper's y: 0 if no moderate has turned extreme, 0.5 if
    they have split between both extremes, and 1 if all have gone to one.

    Paper: Deffuant, Amblard, Weisbuch and Faure (2002), JASSS 5(4), 1.

    Departures: only the listener of a pair moves. A moderate has turned extreme once it is within
    0.1 of where the extremists began.
    """

    agent_class = Uncertain
    n_agents, network, dynamics, ticks = 200, "complete", "pairwise", 100
    model_reporters = {"extremism": "extremism"}

    uncertainty = parameter(1.2, low=0.01, high=2, meaning="Half a moderate's first stretch.")
    extremists = parameter(0.2, low=0, high=0.9, meaning="The share whose uncertainty is 0.1.")

    def setup(self) -> None:
        self.is_moderate = np.abs(self.opinions) <= 1 - self.extremists
        self.set_traits(uncertainty=np.where(self.is_moderate, self.uncertainty, 0.1))

    @property
    def extremism(self) -> float:
        moderates, edge = self.opinions[self.is_moderate], 0.9 - self.extremists
        counts = np.array([np.sum(moderates > edge), np.sum(moderates < -edge)])
        return float(np.sum((counts / max(len(moderates), 1)) ** 2))
