"""Voters who would rather change their friends than their minds."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Chooser(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        if self.random.random() >= self.model.phi:
            self.opinion = speaker.opinion
        elif speaker.kind == "controller":
            return  # nobody can leave one
        elif speaker.opinion != self.opinion or self.model.moves_any_tie:
            other = self.recommend()
            if other is not None:
                self.unfollow(speaker)
                self.follow(other)


class CoevolvingVoter(CustomModel):
    """With the chance phi I swap a speaker for one who agrees, and else I give in.

    Notice: the gap across links vanishes while both opinions survive, so the network has split.
    Below a phi of about 0.38 it reaches a consensus first.

    Paper: Vazquez, Eguíluz and San Miguel (2008), Physical Review Letters 100, 108702. For Holme
    and Newman (2006), Physical Review E 74, 056108, set `moves_any_tie` and `n_opinions=100`. For
    Durrett and others (2012), PNAS 109, 3682, set `coupling="mean-degree"` and
    `recommender="random"`.

    Departures: Vazquez and others start with equal degrees. Holme and Newman allow loops and
    repeated ties. Durrett and others draw only ties that disagree, which changes just the clock.
    """

    agent_class = Chooser
    n_agents, network, mean_degree, mutual_ties = 1000, "erdos-renyi", 4, True
    dynamics, coupling, recommender, ticks = "voter", "in-degree", "similar", 150
    model_reporters = {"link_gap": "link_gap", "largest_group": "largest_group"}

    phi = parameter(0.5, low=0, high=1, meaning="The chance that I move the tie.", live=True)
    moves_any_tie = parameter(default=False, meaning="Also move a tie to someone who agrees.")

    @property
    def largest_group(self) -> float:
        return float(np.unique(self.opinions, return_counts=True)[1].max() / self.n_agents)
