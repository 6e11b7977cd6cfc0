"""A compiled rule may call a helper on another agent, whose own class then answers."""

import pytest

from swaynet import InputError, Listener, OpinionModel, compiled
from tests.helpers import snapshot

MEETINGS = {"n_agents": 20, "dynamics": "pairwise", "rate": 0.5, "rewires": 0, "rng": 1}


def classes(mark):
    class Calm(Listener):
        volume = 0.5

        def voiced(self, to):
            return self.volume * self.opinion + 0.1 * to.opinion

        @property
        def mood(self):
            return self.volume**2

        @mark
        def meet(self, speaker):
            self.opinion = 0.5 * speaker.voiced(to=self) + 0.1 * speaker.mood - 0.1 * speaker.volume

    class Loud(Calm):
        volume = 1

        def voiced(self, to):
            return -super().voiced(to) / 2

    return Calm, Loud


def test_each_agent_answers_with_its_own_class():
    runs = []
    for mark in compiled, lambda method: method:
        calm, loud = classes(mark)
        model = OpinionModel(**MEETINGS, agent_class=lambda node, both=(calm, loud): both[node % 2])
        model.run(3)
        model.agent(0).__class__ = loud
        model.run(3)
        runs.append(snapshot(model))
    assert runs[0] == runs[1]


def test_an_agent_without_the_helper_raises_as_in_python():
    model = OpinionModel(**MEETINGS, agent_class={0: classes(compiled)[0]})
    with pytest.raises(AttributeError, match="'EndogenousAgent' object has no attribute 'voiced'"):
        model.run(100)


@pytest.mark.filterwarnings("ignore:Agents of")
def test_an_agent_that_differs_from_its_class_is_named():
    model = OpinionModel(**MEETINGS, agent_class=classes(compiled)[0])
    model.run(1)
    model.agent(3).volume = 0.1
    with pytest.raises(InputError, match=r"<Calm 3> has its own volume.*traits"):
        model.run(1)
