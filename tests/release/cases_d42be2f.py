"""What d42be2f added: models of one's own, a state, turns, and the classics.

It still called itself 0.3.0, so it goes by its commit.
"""

import numpy as np

from swaynet import CustomModel, Listener, classics, compiled, parameter
from tests.release import cases_0_3

PACKAGES = (*cases_0_3.PACKAGES, ".classics")
disturbed = cases_0_3.disturbed


class Watcher(Listener):
    @compiled
    def meet(self, speaker):
        says_yes = speaker.traits.belief > 0
        self.traits.belief += self.model.evidence if says_yes else -self.model.evidence


class Coda(CustomModel):
    agent_class = Watcher
    n_agents, network = 36, "lattice"
    dynamics, coupling, state = "pairwise", "in-degree", "belief"
    evidence = parameter(0.25, low=0, high=5, live=True)

    def setup(self):
        self.set_traits(belief=self.rng.uniform(-1, 1, self.n_agents))


class Trusting(Listener):
    @compiled
    def meet(self, speaker):
        gap = speaker.opinion - self.opinion
        self.opinion += 0.01 * gap
        self.set_weight(speaker, max(1 - abs(gap), 0.01))


class Trust(CustomModel):
    """Its weights change, and with them the number of meetings in a tick."""

    agent_class, n_agents, dynamics = Trusting, 40, "pairwise"


class Wanderer(Listener):
    def act(self):
        row = self.traits.place
        row[self.random.randrange(2)] += self.random.choice([-1, 1])


class Wandering(CustomModel):
    agent_class, n_agents, mean_degree = Wanderer, 8, 2
    dynamics, state = "turns", "place"

    def setup(self):
        self.set_traits(place=np.zeros((self.n_agents, 2), int))


class Reshuffled(CustomModel):
    n_agents, mean_degree, rate = 30, 3, 0.001

    def after_tick(self):
        if self.tick % 100 == 0:
            self.set_network(self.rng.integers(self.n_agents, size=(90, 2)))


def _small(name, **parameters):
    return {"model_class": getattr(classics, name), "n_agents": 36, **parameters}


CASES = {
    **{name: _small(name) for name in classics.__all__},
    "Deffuant, narrow, with zealots": _small("Deffuant", tolerance=0.1, zealot_fraction=0.1),
    "Deffuant with a controller": _small("Deffuant", n_controllers=1, controller_degree=5),
    "FriedkinJohnsen, asynchronous": _small("FriedkinJohnsen", async_updates=5),
    "HegselmannKrause with noise": _small("HegselmannKrause", noise=0.02),
    "CoevolvingVoter by link": _small("CoevolvingVoter", coupling="mean-degree", n_opinions=5),
    "a state of one number": {"model_class": Coda},
    "weights that a hook changes": {"model_class": Trust},
    "turns in Python, on rows of whole numbers": {"model_class": Wandering},
    "a new network now and then": {"model_class": Reshuffled},
}


def facts(model, rows):
    state = model.parameters["state"]
    return [*cases_0_3.facts(model, rows), state and model.get_trait(state).tolist()]
