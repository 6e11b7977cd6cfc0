"""Ready-made set-ups. The tests check that each shows what its text promises."""

from typing import Any, NamedTuple


class Scenario(NamedTuple):
    title: str
    text: str
    speed: int  # ticks per frame
    parameters: dict[str, Any]


_CONTROLLERS = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2}

SCENARIOS = {
    "compromise": Scenario(
        "Compromise",
        "Agents listen to almost anyone, and each moves its links to pull society its own way. "
        "Watch the efforts cancel out into one narrow peak in the middle.",
        400,
        {"tolerance": 1.5},
    ),
    "polarisation": Scenario(
        "Polarisation",
        "Agents only listen to views close to their own, so each seeks out people it can just "
        "reach. Watch the middle empty and two camps form at the edges.",
        1000,
        {"tolerance": 0.5},
    ),
    "winner-takes-most": Scenario(
        "Winner takes most",
        "At a middling tolerance a large moderate group forms between two fringes. Watch one "
        "fringe drag it to its own edge; another seed may pick the other side.",
        2000,
        {"tolerance": 0.7},
    ),
    "fragmentation": Scenario(
        "Fragmentation",
        "Agents hear only nearly equal views, seek their own kind, and feel little noise. "
        "Watch society break into separate bands that no longer hear each other.",
        1000,
        {"tolerance": 0.15, "rule": "homophily", "mean_degree": 30, "rate": 3e-4, "noise": 2e-4},
    ),
    "minority": Scenario(
        "Influential minority",
        "A few radicals, drawn as diamonds, have ten times as many links as the rest. Watch "
        "everyone target them in the in-degree plot, then compare with the random rule.",
        1000,
        {"tolerance": 2.0, "minority_threshold": 0.95, "noise": 0.0, "rate": 1e-5, "rewires": 100},
    ),
    "controllers": Scenario(
        "Two controllers",
        "Two outsiders at −1 and +1, drawn as squares, never change their minds, and only they "
        "rewire. Watch one of them win over nearly everyone; above tolerance 1.2 they cancel out.",
        4000,
        _CONTROLLERS | {"tolerance": 0.9, "rewires": 0},
    ),
    "mixed": Scenario(
        "Mixed",
        "The population and two controllers all compete for influence at once. Watch a tight "
        "consensus form, then lower the tolerance to 0.9 and see whether it holds.",
        400,
        _CONTROLLERS | {"tolerance": 1.5},
    ),
}
FIRST = "polarisation"
