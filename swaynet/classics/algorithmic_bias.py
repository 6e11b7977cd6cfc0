"""Bounded confidence behind a feed."""

from swaynet import CustomModel, Listener, compiled, parameter


class Scroller(Listener):
    @compiled
    def act(self) -> None:
        if others := self.sources:
            gaps = [max(abs(other.opinion - self.opinion), 2e-4) for other in others]
            partner = self.random.choices(others, [gap**-self.model.bias for gap in gaps])[0]
            if abs(partner.opinion - self.opinion) <= self.model.tolerance:
                self.opinion = partner.opinion = (self.opinion + partner.opinion) / 2


class AlgorithmicBias(CustomModel):
    """A feed picks my partner, and favours those who are close to me already.

    Notice: groups merge slowly, and more than one is left. With a bias of 0, the same tolerance
    gives one large group within twenty ticks.

    Paper: Sîrbu, Pedreschi, Giannotti and Kertész (2019), PLoS ONE 14(3), e0213246.

    Departures: their opinions run from 0 to 1, so their bound is half our tolerance.
    """

    agent_class = Scroller
    n_agents, network, dynamics, ticks = 100, "complete", "turns", 1500

    bias = parameter(1.5, low=0, high=5, meaning="γ: how much the near are favoured.", live=True)
    tolerance = parameter(0.64, high=2, meaning="The widest gap across which two still talk.")
