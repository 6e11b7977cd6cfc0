"""Bounded confidence, with everyone updating at once."""

from swaynet import CustomModel, Listener, compiled, parameter


class Averager(Listener):
    @compiled
    def next_opinion(self) -> float:
        total, count = self.opinion, 1
        for other in self.sources:
            if abs(other.opinion - self.opinion) <= self.model.tolerance:
                total, count = total + other.opinion, count + 1
        return total / count


class HegselmannKrause(CustomModel):
    """Everyone takes the mean of all opinions within the tolerance, its own included.

    Notice: the edges fold inwards first, and soon a few clusters stand still. A lone agent
    between two of them can still pull them together.

    Paper: Hegselmann and Krause (2002), JASSS 5(3), 2.

    Departures: their opinions run from 0 to 1, so their confidence level is half our tolerance.
    """

    agent_class = Averager
    n_agents, network, ticks = 200, "complete", 30

    tolerance = parameter(0.3, high=2, meaning="The widest gap across which an opinion counts.")
