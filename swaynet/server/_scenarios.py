"""Ready-made set-ups. The tests check that each shows what its text promises."""

from typing import NamedTuple


class Scenario(NamedTuple):
    """Parameters to start from, with a text that says what to watch for."""

    title: str
    text: str
    speed: int  # ticks per frame
    parameters: dict[str, object]
    reasons: tuple[tuple[str, str], ...] = ()  # questions and their answers


_CONTROLLERS = {"n_agents": 998, "mean_degree": 9, "n_controllers": 2}
_CAMPAIGN = {
    "mean_degree": 2,
    "tolerance": 2.0,
    "noise": 0.0,
    "rewires": 0,
    "n_controllers": 1,
    "controller_degree": 3,
}
RACE, RACE_TICKS = "race", 100_000

SCENARIOS = {
    "dozen": Scenario(
        "A dozen agents",
        "An arrow means influence. In each tick one agent may move one link, to draw the mean "
        "opinion X towards its own. Step through it, then be an agent and choose for yourself.",
        1,
        {"n_agents": 12, "mean_degree": 2, "tolerance": 0.8, "rate": 0.01, "noise": 0.0, "leap": 1},
    ),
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
        (
            (
                "Why outwards?",
                "An agent to the right of X gains most from a listener to its left. So on that "
                "side everyone hears voices more extreme than their own, and is pulled outwards; "
                "the left does the same. Compare with random, where the pull points inwards.",
            ),
            (
                "Why talk to a camp that cannot hear?",
                "A link to someone more extreme in your own camp would pull them back, against "
                "your aim. A link that nobody hears at least does no harm.",
            ),
        ),
    ),
    "echo-chambers": Scenario(
        "Echo chambers",
        "As in Polarisation, but listeners now leave speakers who are too far off, and are "
        "offered similar ones. Watch the far corners of who-talks-to-whom stay empty. The camps "
        "form all the same: it is the speakers who drive them apart.",
        1000,
        {"tolerance": 0.5, "unfollow_rate": 1e-3, "recommender": "similar"},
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
        "A few radicals, drawn as diamonds, have ten times as many links as the rest. Agents left "
        "of X aim their links at them, as those right of X do at the far left: watch the "
        "in-degrees rise at both ends. That reins the radicals in, and X moves only a few "
        "hundredths their way.",
        100,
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
    "campaign": Scenario(
        "Far-sighted campaign",
        "An outsider at +1, drawn as a square, has three links and looks 50,000 ticks ahead. Watch "
        "it settle on agents who are heard but hear few, and X climb. Then set its horizon to 1, "
        "reset, and see how much less it achieves.",
        1000,
        _CAMPAIGN | {"n_agents": 80, "controller_horizon": 50_000},
    ),
    RACE: Scenario(
        "Beat the planner",
        "You are an outsider at +1, drawn as a square, and may talk to a few agents. An arrow "
        "runs from a speaker to a listener. Whom would you choose, to draw the mean opinion X "
        "furthest your way? Click them, then race them against the planner's choice.",
        1000,
        _CAMPAIGN | {"n_agents": 30, "controller_rewires": 0},
    ),
    "voters": Scenario(
        "Voters",
        "There are two opinions, and a listener copies a speaker. The larger side has more links "
        "to aim at the other. Watch a chance lead snowball, then compare with the random rule.",
        2000,
        {"dynamics": "voter", "tolerance": 2.0, "noise": 0.0},
    ),
    "zealots": Scenario(
        "Zealots",
        "One voter in ten, drawn as a square, never changes its mind. Watch one side take most of "
        "the rest, but never all: the other side's zealots keep winning some back.",
        2000,
        {"dynamics": "voter", "tolerance": 2.0, "noise": 0.0, "zealot_fraction": 0.1},
    ),
}
LANDING = "dozen"  # for a bare address
DEFAULT_SCENARIO = "polarisation"  # for parameters that come without a scenario

OWN = "own"  # the scenario of a user's model, which only such a model has
OWN_SCENARIO = Scenario(
    "Your model", "The model as it was given, with the defaults for the rest.", 400, {}
)
