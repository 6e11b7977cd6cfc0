"""Every model parameter, declared once.

The constructor's checks, the flags, sweep specs, the app's controls and the table in the
docs all come from here.
"""

import importlib
import json
import math
import numbers
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from swaynet import _dynamics, _targets
from swaynet._errors import InputError, quote, suggestion
from swaynet._values import Given, Values

Kind = TypeVar("Kind")

MAX_AGENTS = 10_000_000
MAX_LINKS = 100_000_000
MAX_GROWN_LINKS = 20_000_000  # a rule that only ever follows stops here, at under 2 GB
MAX_TICKS = 10**12
MAX_SEED = 2**128 - 1
STATIONARY_CAP = 2_000_000
SHORT_RUN = 10_000

# The engine numbers rules, couplings, dynamics and recommenders by their place in these.
RULES = ("influence", "goal", "optimal", "random", "homophily", "none")
COUPLINGS = ("mean-degree", "sum", "in-degree", "in-tolerance")
DYNAMICS = ("averaging", "pairwise", "voter")
RECOMMENDERS = ("random", "similar", "friends", "popular")
NETWORKS = ("fixed-out-degree", "erdos-renyi", "scale-free", "small-world", "two-communities")
SHAPES = ("edges", "matrix", "adjacency", "contacts", "relations")
OPINIONS = ("uniform", "normal", "two-camps")
# Structures that a flag, a table and a checkpoint must all hold, and the modules that read them.
_KEPT_AS_TEXT = {
    "interventions": "swaynet._interventions",
    "controller_targets": "swaynet._targets",
}


@dataclass(frozen=True)
class Parameter(Generic[Kind]):
    name: str
    kind: type[
        Kind
    ]  # int, float, bool, str, tuple (of floats), or object for data checked at set-up
    default: object
    help: str
    low: float = -math.inf
    high: float = math.inf
    words: tuple[str, ...] = ()  # the choices of a str, or what a number may be instead
    symbol: str = ""
    live: bool = False  # may change in mid-run
    group: str = "Model"

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def allowed(self) -> str:
        words = ", ".join(self.words)
        if self.kind is bool or self.default is False:
            return "true or false" if self.kind is bool else "true, false or a name"
        if self.kind is str:
            return f"one of {words}" if words else "text"
        if self.kind is object:
            return f"a file's path or {f'one of {words}' if words else 'text'}"
        noun = {int: "a whole number", float: "a number", tuple: "a list of numbers"}[self.kind]
        if self.high < math.inf:
            noun += f" from {self.low:,} to {self.high:,}"
        elif self.low > -math.inf:
            noun += f" of at least {self.low}"
        return f"{noun}, or {words}" if words else noun

    def check(self, value: object) -> Kind:
        """The value as a plain Python one, or an InputError.

        Its `words` pass as they are, and so does None if that is the default.
        """
        return cast(Kind, self._checked(value))

    def _checked(self, value: object) -> object:
        if self.kind is object or (value is None and self.default is None):
            return value
        if self.name in _KEPT_AS_TEXT:
            return importlib.import_module(_KEPT_AS_TEXT[self.name]).in_words(value)
        if getattr(value, "shape", None) == ():
            value = value.item()  # type: ignore[attr-defined]
        if self.default is False and self.kind is str:  # a switch that also takes a name
            value = str(value).lower() if isinstance(value, bool | None) else value
            switch = {"true": True, "false": False, "none": False}.get(str(value).lower())
            if switch is not None or type(value) is int:
                return str(value) if switch is None else switch
        if isinstance(value, str) and (value in self.words or (self.kind, self.words) == (str, ())):
            return value
        if self.name.endswith(("_column", "part")) and type(value) is int:
            return str(value)
        if self.name == "target_column" and isinstance(value, list | tuple) and value:
            return ",".join(map(str, value))
        if self.name == "where" and isinstance(value, Mapping):
            return json.dumps({str(key): each for key, each in value.items()}, default=str)
        if self.name == "where" and isinstance(value, list | tuple):
            return "; ".join(str(self._checked(each)) for each in value)
        if self.name == "opinion_map" and isinstance(value, Mapping):
            return json.dumps({str(key): str(number) for key, number in value.items()})
        if self.kind is bool and isinstance(value, numbers.Real) and value in (0, 1):
            return bool(value)
        if self.kind in (int, float) and self._in_range(value):
            return self.kind(value)  # type: ignore[call-arg]
        if self.kind is tuple and isinstance(value, str):
            return self.parse(value)
        if self.kind is tuple and not isinstance(value, Mapping):
            items = list(value) if isinstance(value, Iterable) else [cast(float, value)]
            if items and all(map(self._in_range, items)):
                return tuple(map(float, items))
        raise self._refusal(value)

    def parse(self, text: str) -> Kind:
        """Like `check`, for a value typed on a command line or in a URL."""
        if self.kind in (str, object) or text in self.words:
            return self.check(text)
        if self.default is None and text.lower() == "none":
            return self.check(None)
        if self.kind is bool:
            return self.check({"true": True, "false": False}.get(text.lower(), text))
        try:
            if self.kind is tuple:
                value: object = [float(part) for part in text.split(",")]
            else:
                value = int(text) if text.lstrip("+-").isdecimal() else float(text)
        except ValueError:
            raise self._refusal(text) from None
        return self.check(value)

    def _in_range(self, value: object) -> bool:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return False
        number = cast(float, value)
        if not (self.low <= number <= self.high and abs(number) < 10**300):
            return False
        return self.kind is not int or number == int(number)

    def _refusal(self, value: object) -> InputError:
        hint = suggestion(value, self.words) if isinstance(value, str) else ""
        return InputError(f"{self.name} must be {self.allowed}, not {quote(value)}.{hint}")


def _group(title: str, *parameters: Parameter) -> dict[str, Parameter]:
    return {p.name: Parameter(**{**vars(p), "group": title}) for p in parameters}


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
        P("dynamics", str, "averaging", "How opinions change: as in the paper, or in meetings.",
          words=DYNAMICS),
        P("tolerance", float, 1.5, "Agents ignore opinions farther from their own than this. For "
          "voters the default is 2.",
          0, symbol="δ", live=True),
        P("rate", float, 1e-4, "How fast opinions follow their neighbours.",
          0, 1, symbol="α", live=True),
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
          "ones; as text, a,b;c,d."),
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
          "number from 1."),
        P("target_column", str, None, "Its column of those influenced, or several; as text, "
          "friend1,friend2."),
        P("tie_column", str, None, "Its column in which 0 means no link, or none."),
        P("no_tie", tuple, None, "Values besides 0 that mean no link, such as codes for missing "
          "answers; as text, 9,10."),
        P("drop_negative", bool, False, "Leave out ties below 0, such as dislike or distrust."),
        P("header", bool, None, "Whether the table has a header, where that is unclear."),
        P("sheet", str, None, "The workbook's sheet of links."),
        P("part", str, None, "Which network, relation or wave, in a file that holds several: a "
          "name, or a number from 1."),
        P("where", str, None, "Keep only the rows, links or nodes with these values, as in "
          "class=B,wave=2."),
        P("delimiter", str, None, "What separates cells, where that is unclear: a character, "
          "tab or space."),
        P("comments", bool, None, "Whether lines that start with # or % are comments, where "
          "that is unclear."),
        P("encoding", str, None, "The code page of files that are not Unicode, such as cp1250."),
        P("opinion_attribute", str, None, "Take opinions from this attribute of the nodes."),
        P("node_column", str, None, "The opinion table's column of node ids."),
        P("match_by", str, None, "The attribute by which tables name the nodes, or id, where that "
          "is unclear; or order, for values without ids."),
        P("opinion_column", str, None, "Its column of opinions."),
        P("opinion_sheet", str, None, "The sheet of opinions, or their table in an R file."),
        P("opinion_map", str, None, "The number for each category, as in left=-1,right=1."),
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


def lookup(name: str) -> Parameter:
    if name not in PARAMETERS:
        raise InputError(f"There is no parameter {quote(name)}.{suggestion(name, PARAMETERS)}")
    return PARAMETERS[name]


def defaults_for(values: Given) -> Values:
    """A few depend on the dynamics."""
    return ALL_DEFAULTS | _dynamics.OWN_DEFAULTS.get(str(values.get("dynamics")), {})


def check_all(given: Given) -> Values:
    """Every parameter, each checked on its own, with defaults for those not given."""
    checked = {name: lookup(name).check(value) for name, value in given.items()}
    values = defaults_for(checked) | checked
    if values["controller_opinions"] is not None:
        count = len(values["controller_opinions"])
        if values["n_controllers"] not in (0, count):
            raise InputError(
                f"controller_opinions holds {count} opinions, "
                f"but n_controllers is {values['n_controllers']}."
            )
        values["n_controllers"] = count
    if values["controller_targets"] is not None:
        count = len(_targets.lists_of(values["controller_targets"]))
        if values["n_controllers"] not in (0, count):
            raise InputError(
                f"controller_targets has lists for {count} of the {values['n_controllers']} "
                "controllers. Give None for one that starts at random."
            )
        values["n_controllers"] = count
    if values["rewire_rate"] is not None and values["rewires"] != DEFAULTS["rewires"]:
        raise InputError("rewires and rewire_rate both set the number of attempts: give only one.")
    _dynamics.check(values, defaults_for(values))
    return values


def with_run_length(given: Given) -> dict[str, object]:
    """The defaults of commands and sweeps: a run has an end, and a short one has enough rows."""
    values = dict(given)
    if not values.get("until_stationary") and values.get("max_ticks") is None:
        values["max_ticks"] = TICKS.default
    if length := _length_if_short(values):
        values.setdefault("ticks_per_step", max(length // 100, 1))
    return values


def _length_if_short(values: Given) -> int | None:
    length = PARAMETERS["max_ticks"].check(values.get("max_ticks"))
    return length if length and length < SHORT_RUN else None


def last_tick(parameters: Given) -> int | None:
    """The tick at which a model with these checked parameters stops, at the latest."""
    values = cast(Values, parameters)
    unbounded = values["max_ticks"] is None and values["until_stationary"]
    return STATIONARY_CAP if unbounded else values["max_ticks"]


def as_text(value: object) -> str:
    """The inverse of `Parameter.parse`."""
    if isinstance(value, tuple | list):
        return ",".join(map(repr, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def command_for(values: Given, seed: int) -> str:
    """The `swaynet run` command for these parameters, quoted for a POSIX shell."""
    words, defaults = ["swaynet", "run"], defaults_for(values)
    for name, parameter in PARAMETERS.items():
        value = values.get(name, defaults[name])
        flag = "--ticks" if name == "max_ticks" else parameter.flag
        # `run` would collect a short run more often than the default.
        short = name == "ticks_per_step" and _length_if_short(values)
        if value == defaults[name] and not short:
            continue
        if parameter.kind is bool:
            words.append(flag if value else f"--no-{flag[2:]}")
        else:
            words += [flag, as_text(value)]
    return shlex.join([*words, "--seed", str(seed)])
