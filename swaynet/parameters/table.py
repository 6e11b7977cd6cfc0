"""Every parameter of ours, declared once.

The constructor's checks, the flags, sweep specs, the app's controls and the table in the
docs all come from here.
"""

import json
import numbers
from collections.abc import Mapping
from dataclasses import replace

from swaynet.parameters import targets
from swaynet.parameters.parameter import Parameter
from swaynet.parameters.values import Values

MAX_AGENTS = 10_000_000
MAX_LINKS = 100_000_000
MAX_GROWN_LINKS = 20_000_000  # a rule that only ever follows stops here, at under 2 GB
MAX_TICKS = 10**12
MAX_SEED = 2**128 - 1
STATIONARY_CAP = 2_000_000

# The engine numbers rules, couplings, dynamics and recommenders by their place in these.
RULES = ("influence", "goal", "optimal", "random", "homophily", "none")
COUPLINGS = ("mean-degree", "sum", "in-degree", "in-tolerance")
DYNAMICS = ("averaging", "pairwise", "voter", "turns")
RECOMMENDERS = ("random", "similar", "friends", "popular")
RANDOM_NETWORKS = (
    "fixed-out-degree",
    "erdos-renyi",
    "scale-free",
    "small-world",
    "two-communities",
)
REGULAR_NETWORKS = ("complete", "lattice")
NETWORKS = (*RANDOM_NETWORKS, *REGULAR_NETWORKS)
SHAPES = ("edges", "matrix", "adjacency", "contacts", "relations")
OPINIONS = ("uniform", "normal", "two-camps")


def _group(title: str, *parameters: Parameter) -> dict[str, Parameter]:
    """The parameters by name, marked with their heading in the help and the docs."""
    return {p.name: replace(p, group=title) for p in parameters}


def _place(value: object) -> object:
    """Of a column or a part, which may be given by its number."""
    return str(value) if isinstance(value, numbers.Integral) and type(value) is not bool else value


def _places(value: object) -> object:
    """Like `_place`, for one column or several."""
    is_several = isinstance(value, list | tuple) and len(value) > 0
    return ",".join(map(str, value)) if is_several else _place(value)  # type: ignore[call-overload]


def _conditions(value: object) -> object:
    """The value of `where` as text."""
    if isinstance(value, Mapping):
        return json.dumps({str(key): each for key, each in value.items()}, default=str)
    if isinstance(value, list | tuple):
        return "; ".join(str(_conditions(each)) for each in value)
    return value


def _numbers_by_name(value: object) -> object:
    """The value of `opinion_map` as text."""
    if isinstance(value, Mapping):
        return json.dumps({str(key): str(number) for key, number in value.items()})
    return value


P = Parameter
# fmt: off
PARAMETERS = {
    **_group(
        "Society",
        P("n_agents", int, 1000, "Size of the population, without controllers.",
          1, MAX_AGENTS, symbol="N"),
        P("mean_degree", int, 10, "Out-links per agent; at most n_agents − 1.",
          0, MAX_AGENTS - 1, symbol="⟨k⟩"),
        P("network", object, None, "Who influences whom at the start. Without it, "
          "fixed-out-degree.", words=NETWORKS),
        P("opinions", object, None, "The opinions at the start, or a distribution such as "
          "uniform(0.2, 0.6). Without it, uniform.",
          words=OPINIONS),
        P("traits", object, None, "What differs between agents: a table by node, or text such as "
          "tolerance=uniform(0.3, 1.5); stubbornness=0.1."),
        P("zealot_fraction", float, 0.0, "Share of the agents whose opinions never change.",
          0, 1),
        P("weights", str, False, "Whether to use the links' weights, or the name of their column "
          "or attribute."),
    ),
    **_group(
        "Opinion update",
        P("dynamics", str, "averaging", "How opinions change: as in the paper, in meetings, or "
          "in turns that a hook fills.", words=DYNAMICS),
        P("state", str, None, "The trait that agents think, in place of an opinion. It has no "
          "bounds, and hooks change it."),
        P("tolerance", float, 1.5, "Agents ignore opinions farther from their own than this. For "
          "voters the default is 2.",
          0, symbol="δ", live=True),
        P("rate", float, 1e-4, "How fast opinions follow their neighbours. Under turns, the "
          "turns per agent and tick, by default 1.", 0, 1, symbol="α", live=True),
        P("noise", float, 1e-3, "Standard deviation of an opinion's random step in a tick. "
          "In meetings the default is 0.",
          0, 10, symbol="Δ", live=True),
        P("coupling", str, "mean-degree", "What the summed pull on an agent is divided by.",
          words=COUPLINGS),
        P("async_updates", int, None, "Only this many random agents update in a tick. "
          "Without it, all do.", 0, MAX_AGENTS),
    ),
    **_group(
        "Meetings",
        P("compromise", float, 0.5, "Under pairwise, how much of the gap a listener closes.",
          1e-9, 1, symbol="μ", live=True),
        P("n_opinions", int, 2, "Under voter, the number of opinions, evenly spaced from −1 to 1.",
          2, 100),
        P("jump_rate", float, 0.0, "The chance per agent and tick of a fresh uniform opinion.",
          0, 1, live=True),
        P("mutual", bool, False, "The speaker moves too."),
    ),
    **_group(
        "Rewiring",
        P("rewires", int, 1, "Attempts to move a link, per tick, over the whole population.",
          0, 100_000, symbol="m", live=True),
        P("rewire_rate", float, None, "Attempts per tick and movable link, instead of rewires. "
          "The paper has 1e-4.", 0, 10, live=True),
        P("rule", str, "influence", "When an agent accepts a move.", words=RULES, live=True),
        P("horizon", int, 1, "How many ticks ahead the rules influence and goal look.",
          1, MAX_TICKS, symbol="h", live=True),
        P("active_fraction", float, 1.0, "Share of the agents that rewire.", 0, 1, symbol="ρ"),
    ),
    **_group(
        "Listeners",
        P("unfollow_rate", float, 0.0, "Listeners' attempts to leave a speaker, per tick and link.",
          0, 10, symbol="u", live=True),
        P("unfollow_gap", float, None, "The widest gap that a listener puts up with. Without it, "
          "its tolerance, or 0 for voters.", 0, live=True),
        P("recommender", str, "random", "Whom a listener follows instead.",
          words=RECOMMENDERS, live=True),
        P("mutual_ties", bool, False, "Every link within the population has its reverse, and the "
          "two come, go and move together."),
    ),
    **_group(
        "Minority",
        P("minority_threshold", float, None, "Agents that start above this opinion form a "
          "well-connected minority.", -1, 1, symbol="x_extr"),
        P("minority_degree", int, 100, "Out-links of a minority agent, capped at n_agents − 1.",
          0, MAX_AGENTS, symbol="k_extr"),
    ),
    **_group(
        "Controllers",
        P("n_controllers", int, 0, "Outsiders whose opinions never change.", 0, 1_000_000),
        P("controller_position", float, 1.0, "Controllers' opinions are evenly spaced from "
          "this down to minus this.", -1, 1, symbol="d"),
        P("controller_opinions", tuple, None, "Controllers' opinions one by one, instead; "
          "as text, 1,-0.5.", -1, 1),
        P("controller_degree", int, 509, "Out-links of a controller; at most n_agents.",
          0, MAX_AGENTS, symbol="k_ext"),
        P("controller_rule", str, "influence", "When a controller accepts a move.",
          words=RULES, live=True),
        P("controller_rewires", int, 1, "Attempts per tick, over all controllers.",
          0, 100_000, live=True),
        P("controller_horizon", int, 1, "How many ticks ahead the controllers look.",
          1, MAX_TICKS, live=True),
        P("controller_targets", str, None, "A list of nodes for each controller, instead of random "
          "ones; as text, a,b;c,d.", in_words=targets.in_words),
    ),
    **_group(
        "Running",
        P("ticks_per_step", int, 1000, "Ticks in a Mesa step, and so between collected rows.",
          1, MAX_TICKS, live=True),
        P("leap", int, 1, "Ticks done as one: 1 is exact, more is a faster approximation.",
          1, 1000, words=("auto",), live=True),
        P("until_stationary", bool, False, "Stop once r and X have both settled.", live=True),
        P("max_ticks", int, None, f"Stop at this tick. With until_stationary the default is "
          f"{STATIONARY_CAP:,}.", 0, MAX_TICKS, live=True),
        P("interventions", str, None, "Parameters to change at set ticks; as text, "
          "50000:rule=random; 80000:tolerance=0.9."),
        P("collect_agents", bool, False, "Also collect each node's opinion and in-degree "
          "at every step."),
        P("collect_network", bool, False, "Also collect the measures of the network, such as "
          "link_gap and n_components, at every step."),
    ),
    **_group(
        "Your data",
        P("undirected", bool, False, "Count each link both ways."),
        P("reverse", bool, False, "Turn each link around, as follower data needs."),
        P("shape", str, None, "What kind of table the network is, where that is unclear.",
          words=SHAPES),
        P("source_column", str, None, "The edge list's column of influencers: a name, or a "
          "number from 1.", in_words=_place),
        P("target_column", str, None, "Its column of those influenced, or several; as text, "
          "friend1,friend2.", in_words=_places),
        P("tie_column", str, None, "Its column in which 0 means no link, or none.",
          in_words=_place),
        P("no_tie", tuple, None, "Values besides 0 that mean no link, such as codes for missing "
          "answers; as text, 9,10."),
        P("drop_negative", bool, False, "Leave out ties below 0, such as dislike or distrust."),
        P("header", bool, None, "Whether the table has a header, where that is unclear."),
        P("sheet", str, None, "The workbook's sheet of links."),
        P("part", str, None, "Which network, relation or wave, in a file that holds several: a "
          "name, or a number from 1.", in_words=_place),
        P("where", str, None, "Keep only the rows, links or nodes with these values, as in "
          "class=B,wave=2.", in_words=_conditions),
        P("delimiter", str, None, "What separates cells, where that is unclear: a character, "
          "tab or space."),
        P("comments", bool, None, "Whether lines that start with # or % are comments, where "
          "that is unclear."),
        P("encoding", str, None, "The code page of files that are not Unicode, such as cp1250."),
        P("opinion_attribute", str, None, "Take opinions from this attribute of the nodes."),
        P("node_column", str, None, "The opinion table's column of node ids.", in_words=_place),
        P("match_by", str, None, "The attribute by which tables name the nodes, or id, where that "
          "is unclear; or order, for values without ids."),
        P("opinion_column", str, None, "Its column of opinions.", in_words=_place),
        P("opinion_sheet", str, None, "The sheet of opinions, or their table in an R file."),
        P("opinion_map", str, None, "The number for each category, as in left=-1,right=1.",
          in_words=_numbers_by_name),
        P("opinion_combine", str, None, "How to make one opinion of several rows for a node.",
          words=("mean", "median", "first", "last")),
        P("opinion_min", float, -1.0, "The value in your data that stands for the opinion −1."),
        P("opinion_max", float, 1.0, "The value that stands for +1."),
        P("missing_opinions", str, "error", "What becomes of a node that has no opinion: it stops "
          "the run, leaves the network, or gets the mean.", words=("error", "drop", "mean")),
        P("add_isolated", bool, False, "Nodes that have an opinion but are not in the network "
          "join it without links."),
    ),
}
# fmt: on
FILE_OPTIONS = [name for name, parameter in PARAMETERS.items() if parameter.group == "Your data"]
DATA_PARAMETERS = ["network", "opinions", "weights", *FILE_OPTIONS]  # all that `io` looks at
ALL_DEFAULTS = Values({name: parameter.default for name, parameter in PARAMETERS.items()})
# The model's own, which its signature shows.
DEFAULTS = {name: value for name, value in ALL_DEFAULTS.items() if name not in FILE_OPTIONS}
SEED = P("seed", int, None, "All randomness comes from this.", 0, MAX_SEED)
TICKS = P("ticks", int, 100_000, "Length of the run.", 0, MAX_TICKS)
