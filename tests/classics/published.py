"""Three published models that are not in the library, written as docs/own-model.md says."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Ant(Listener):
    @compiled
    def act(self):
        if self.random.random() < self.model.whim:
            self.traits.source = 1 - self.traits.source
        else:
            self.traits.source = self.random.choice(self.sources).traits.source


class Kirman(CustomModel):
    """Ants recruit each other to one of two sources of food (Kirman 1993)."""

    agent_class = Ant
    n_agents, network, dynamics, state = 10, "complete", "turns", "source"
    traits = "source=choice(0, 1)"

    whim = parameter(0.05, low=0, high=1, meaning="The chance of a change without a meeting.")


class Learner(Listener):
    def choice(self):
        best = int(np.argmax(self.traits.values))
        return 1 - best if self.random.random() < self.model.exploration else best

    @compiled
    def meet(self, speaker):
        said = self.choice()
        reward = 1 if said == np.argmax(speaker.traits.values) else -1
        self.traits.values[said] += self.model.learning * (reward - self.traits.values[said])


class BanischOlbrich(CustomModel):
    """People learn which opinion pays in their own circle (Banisch and Olbrich 2019)."""

    agent_class = Learner
    n_agents, network = 100, "two-communities"
    dynamics, coupling, state = "pairwise", "in-degree", "values"

    learning = parameter(0.05, low=0, high=1)
    exploration = parameter(0.1, low=0, high=1, live=True)

    def setup(self):
        self.set_traits(values=self.rng.uniform(-0.5, 0.5, (self.n_agents, 2)))


class Galam(CustomModel):
    """Small groups take their majority's view, and a tie goes against the reform (Galam 2002)."""

    n_agents, mean_degree, dynamics, state, ticks = 12_000, 0, "turns", "vote", 10
    model_reporters = {"support": "mean_opinion"}

    group_size = parameter(4, choices=[2, 3, 4, 6], meaning="How many sit at a table.")
    first_support = parameter(0.7, low=0, high=1)

    def setup(self):
        self.set_traits(vote=self.rng.random(self.n_agents) < self.first_support)

    def after_tick(self):
        votes = self.get_trait("vote")
        tables = self.rng.permutation(self.n_agents).reshape(-1, self.group_size)
        votes[tables] = votes[tables].mean(axis=1, keepdims=True) > 0.5
        self.set_traits(vote=votes)
        self.running = 0 < votes.mean() < 1
