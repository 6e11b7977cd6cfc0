"""The About tab."""

from reacton.core import Element

from swaynet.server._sidebar import tag

_MODEL = [
    "Every agent holds an opinion from −1 to +1. An arrow from a to b means that b listens to a. "
    "In each tick, agents drift towards those they listen to, unless the gap is wider than their "
    "tolerance δ. X is the mean opinion, and r the spread around it.",
    "Then one agent considers pointing one of its links at someone else. It looks one tick ahead, "
    "and its rule decides.",
    "With an unfollow rate, listeners also leave speakers who are too far off. With a horizon, "
    "agents weigh what a move will do much later.",
    "Under the pairwise and voter dynamics, agents meet one at a time instead. The listener moves "
    "part of the way, or copies the speaker.",
]
_RULES = {
    "influence": "moves if X then comes closer to its own opinion.",
    "goal": "does the same for a fixed goal.",
    "optimal": "moves if the spread then falls.",
    "homophily": "moves to whoever is more alike.",
    "random": "always moves.",
    "none": "never moves.",
}
_TRY = [
    "Be an agent among the dozen. Is your best listener a friend, or a stranger just in reach?",
    "In Polarisation, compare with random, and watch the in-degrees. Who is courted?",
    "Once two camps have formed, raise the tolerance slowly. When do they merge?",
    "In Voters, set the coupling to in-degree. Does one side still run away with it?",
]
_CITATION = (
    "The model is from M. Brede, “How does active participation effect consensus: Adaptive "
    "network model of opinion dynamics and influence maximizing rewiring”, Complexity 2019, "
    "article 1486909. Voters, zealots, homophily, listeners and horizons are swaynet's additions."
)


def about_tab() -> list[Element]:
    return [
        tag("h2", "The model"),
        *(tag("p", text) for text in _MODEL),
        tag("h2", "The rules"),
        tag("ul", *(tag("li", tag("b", name), f" {text}") for name, text in _RULES.items())),
        tag("h2", "Things to try"),
        tag("ol", *(tag("li", text) for text in _TRY)),
        tag("h2", "Citation"),
        tag("p", _CITATION),
    ]
