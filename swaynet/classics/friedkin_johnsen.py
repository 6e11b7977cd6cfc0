"""Averaging among people who never forget where they began."""

from swaynet import CustomModel, Listener, compiled, parameter


class Prejudiced(Listener):
    @compiled
    def next_opinion(self) -> float:
        heard = weights = 0.0
        for other in self.sources:
            weight = self.weight_from(other)
            heard, weights = heard + weight * other.opinion, weights + weight
        mean = heard / weights if weights else self.opinion
        return self.model.openness * mean + (1 - self.model.openness) * self.traits.prejudice


class FriedkinJohnsen(CustomModel):
    """Everyone mixes the mean of its sources with its own first opinion.

    Notice: opinions draw together but never meet. With an openness of 1 they do, and that is
    DeGroot's model.

    Paper: Friedkin and Johnsen (1990), Journal of Mathematical Sociology 15, 193.

    Departures: all agents are equally open, and none gives weight to its own present opinion.
    """

    agent_class = Prejudiced
    n_agents, mean_degree, ticks = 300, 4, 15

    openness = parameter(0.5, low=0, high=1, meaning="The weight of the sources.", live=True)

    def setup(self) -> None:
        self.set_traits(prejudice=self.opinions)
