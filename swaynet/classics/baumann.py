"""Radicalisation on a network that is drawn afresh in every tick."""

import math

import numpy as np
from scipy import sparse

from swaynet import CustomModel, Listener, compiled, parameter


class User(Listener):
    @compiled
    def next_opinion(self) -> float:
        model, heard = self.model, 0.0
        for other in self.sources:
            heard += math.tanh(model.controversy * other.traits.conviction)
        mine = self.traits.conviction
        return mine + model.time_step * (model.strength * heard - mine)


class Baumann(CustomModel):
    """Convictions fade unless they are fed, and active users feed those who are like them.

    Notice: two camps form that hardly talk to each other, and the most active users go farthest.
    Without homophily all go to one side, and with a controversy of 0.05 all convictions fade to 0.

    Paper: Baumann, Lorenz-Spreen, Sokolov and Starnini (2020), Physical Review Letters 124, 048301.

    Departures: we take plain Euler steps. Activities follow their power law of 2.1 from 0.01 to 1.
    """

    agent_class = User
    n_agents, mean_degree, state, ticks_per_step = 1000, 0, "conviction", 10
    model_reporters = {"assortativity": "assortativity"}

    controversy = parameter(3.0, low=0, meaning="α: how fast a conviction gains weight.", live=True)
    homophily = parameter(3.0, low=0, high=10, meaning="β: how much the near are preferred.",
                          live=True)  # fmt: skip
    strength = parameter(3.0, low=0, meaning="K: how much a contact counts.", live=True)
    reciprocity = parameter(0.5, low=0, high=1, meaning="The chance of an answer.", live=True)
    n_contacts = parameter(10, low=1, meaning="How many others an active user reaches.", live=True)
    time_step = parameter(0.01, low=0, high=1, meaning="The length of a tick.")

    def setup(self) -> None:
        activity = self.rng.uniform(1, 0.01**-1.1, self.n_agents) ** (-1 / 1.1)
        self.set_traits(conviction=self.opinions, activity=activity)
        self.after_tick()

    def after_tick(self) -> None:
        convictions, n = self.get_trait("conviction"), self.n_agents
        active = np.flatnonzero(self.rng.random(n) < self.get_trait("activity"))
        # A race that the near tend to win is a draw by gap ** -homophily, without repeats.
        times = np.abs(convictions[active, None] - convictions) + 1e-12
        times **= self.homophily
        times *= self.rng.standard_exponential(times.shape)
        times[np.arange(len(active)), active] = np.inf
        count = min(self.n_contacts, n - 1)
        reached = np.argpartition(times, count)[:, :count]
        links = np.column_stack([np.repeat(active, count), reached.ravel()])
        answers = links[self.rng.random(len(links)) < self.reciprocity, ::-1]
        ends = np.concatenate([links, answers]).T
        contacts = sparse.coo_array((np.ones(ends.shape[1]), ends), shape=(n, n))
        self.set_network(contacts.T if self.reverse else contacts)  # which would turn them round
