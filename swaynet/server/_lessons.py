"""The steps of the guided visit. The tests check that each run bears its answer out."""

from typing import NamedTuple

import networkx as nx

from swaynet.model import OpinionModel

FRAMES = 60  # of a step's run


class Lesson(NamedTuple):
    """A question with choices, and a run that shows which of them is `right`."""

    title: str
    question: str
    choices: tuple[str, ...]
    right: str
    answer: str
    speed: int  # ticks per frame
    parameters: dict[str, object]

    def build(self, seed: int = 1) -> OpinionModel:
        return OpinionModel(**self.parameters, ticks_per_step=self.speed, rng=seed)  # type: ignore[arg-type]


def _few(opinions: dict[str, float], listeners: list[str], **more: object) -> dict[str, object]:
    """The parameters of a tiny society in which one speaker talks to `listeners`."""
    network = nx.DiGraph()
    network.add_nodes_from(opinions)
    network.add_edges_from(("speaker", listener) for listener in listeners)
    usual = {"rate": 0.08, "coupling": "sum", "noise": 0, "tolerance": 0.5, "rewires": 0}
    return {"network": network, "opinions": opinions} | usual | more


_CROWD = {"n_agents": 80, "mean_degree": 3, "noise": 3e-4, "leap": "auto"}
_FATES = ("They agree", "Moderate camps", "Camps near the edges")

LESSONS = [
    Lesson(
        "One speaker, one listener",
        "Each dot is an agent, placed by its opinion. An arrow runs from a speaker to a listener. "
        "Where will the listener end up?",
        ("Where it is", "Halfway", "At the speaker"),
        "At the speaker",
        "A listener drifts towards whoever it hears. The speaker hears nobody, and so stays put.",
        1,
        _few({"speaker": 0.8, "listener": -0.4}, ["listener"], tolerance=2),
    ),
    Lesson(
        "Tolerance",
        "These listeners have narrow minds: they ignore anyone more than 0.5 away. That limit is "
        "their tolerance. Who will move?",
        ("Both", "Only the near one", "Only the far one"),
        "Only the near one",
        "The far one does not hear the speaker at all, so that arrow is faint.",
        1,
        _few({"near": 0.35, "speaker": 0.8, "far": -0.4}, ["near", "far"]),
    ),
    Lesson(
        "Choosing a listener",
        "The speaker has one link, and may move it. It wants to draw the mean opinion its way. "
        "Whom will it talk to first?",
        ("The friend", "The doubter", "The opponent"),
        "The doubter",
        "The friend nearly agrees already, and the opponent cannot hear. The best listener is as "
        "far away as can still be reached.",
        1,
        _few(
            {"friend": 0.75, "speaker": 0.8, "doubter": 0.35, "opponent": -0.6},
            ["friend"],
            rewires=1,
            rate=0.03,
        ),
    ),
    Lesson(
        "Open minds",
        "Now there are 80 agents, and all of them move their links to gain influence. They have "
        "open minds, and hear almost anyone. How does it end?",
        _FATES,
        "They agree",
        "The two sides can hear each other. Each pulls the other, and the efforts cancel out.",
        700,
        _CROWD | {"tolerance": 1.5},
    ),
    Lesson(
        "Narrow minds",
        "The same agents now have a tolerance of 0.4. Nobody seeks influence: they move their "
        "links at random. How does it end?",
        _FATES,
        "Moderate camps",
        "Narrow minds are enough to split a society. But those at the edges hear only people who "
        "are more moderate, and are drawn inwards.",
        3000,
        _CROWD | {"tolerance": 0.4, "rule": "random"},
    ),
    Lesson(
        "Narrow minds that seek influence",
        "The tolerance is still 0.4, but everyone seeks influence again. Watch the red arrows, "
        "which pull a listener outwards. How does it end?",
        _FATES,
        "Camps near the edges",
        "Each agent talks to doubters, who are nearer the middle than itself. So everyone hears "
        "voices more extreme than their own, and the camps move outwards. A few may be stranded.",
        1000,
        _CROWD | {"tolerance": 0.4},
    ),
]
