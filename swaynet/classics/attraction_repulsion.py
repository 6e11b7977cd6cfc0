"""Polarisation from two rules: whom I meet, and whether I can bear them."""

import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Actor(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        gap = speaker.traits.position - self.traits.position
        distance = np.linalg.norm(gap)
        if self.random.random() < 0.5 ** (distance / self.model.exposure):
            step = self.model.responsiveness * (gap if distance <= self.model.tolerance else -gap)
            self.traits.position = np.clip(self.traits.position + step, 0, 1)


class AttractionRepulsion(CustomModel):
    """I mostly meet those who are near. I move towards them, or away if they are too far off.

    Notice: a few actors are pushed to the edges, and there they wear down the moderate middle.
    From a tolerance of about 0.55 on, all converge. `polarisation` is the sum of the variances,
    and at most 0.25 for each dimension.

    Paper: Axelrod, Daymude and Forrest (2021), PNAS 118(50), e2102139118.

    Departures: the exposure is the same in all dimensions, and their self-interest and shocks
    are left out. A tick is one of their steps for each actor.
    """

    agent_class = Actor
    n_agents, network, ticks, ticks_per_step = 100, "complete", 10_000, 50
    dynamics, coupling, state = "pairwise", "in-degree", "position"
    model_reporters = {"polarisation": "polarisation"}

    tolerance = parameter(0.25, meaning="The distance up to which another attracts me.")
    exposure = parameter(0.1, low=0.001, meaning="The distance at which half of all meetings fail.",
                         live=True)  # fmt: skip
    responsiveness = parameter(0.25, low=0, high=1, meaning="My step, as a share of the distance.",
                               live=True)  # fmt: skip
    n_dimensions = parameter(1, low=1, high=100, meaning="How many issues there are.")

    def setup(self) -> None:
        positions = np.full((self.n_agents, self.n_dimensions), -1.0)
        while (outside := (positions < 0) | (positions > 1)).any():
            positions[outside] = self.rng.normal(0.5, 0.2, outside.sum())
        self.set_traits(position=positions)

    @property
    def polarisation(self) -> float:
        return float(self.get_trait("position").var(axis=0).sum())
