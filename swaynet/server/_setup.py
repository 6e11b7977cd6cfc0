"""What a visitor has chosen, and its form in a URL."""

from dataclasses import dataclass, field, replace
from urllib.parse import parse_qsl, urlencode

from swaynet._errors import InputError, quote, suggestion
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.dynamics import unused_by
from swaynet.parameters.parameter import Parameter, as_text
from swaynet.parameters.table import (
    ALL_DEFAULTS,
    RULES,
    SEED,
)
from swaynet.parameters.targets import in_words
from swaynet.parameters.values import Given, Values
from swaynet.replay._recording import MAX_RUNS
from swaynet.server._offered import (
    CAPS,
    MAX_LINKS,
    NOT_IN_LINKS,
    OFFERED,
    READING,
    SIZES,
    is_for_a_control,
)
from swaynet.server._scenarios import (
    DEFAULT_SCENARIO,
    OWN,
    OWN_SCENARIO,
    RACE,
    RACE_TICKS,
    SCENARIOS,
    Scenario,
)
from swaynet.server._user_model import PAPERS_MODEL, UserModel

_SCENARIO = Parameter("scenario", str, DEFAULT_SCENARIO, "", words=tuple(SCENARIOS))


def _start_of(scenario: Scenario, user_model: UserModel = PAPERS_MODEL) -> Values:
    """The values of the controls before the visitor changes any."""
    defaults = Values({name: parameter.default for name, parameter in OFFERED.items()})
    return defaults | {"leap": "auto"} | dict(user_model.declared) | scenario.parameters


def with_declared(user_model: UserModel) -> UserModel:
    """So that the controls start from what a subclass of `OpinionModel` sets by itself."""
    declared = {n: v for n, v in user_model.find_declared().items() if is_for_a_control(n, v)}
    return replace(user_model, declared=declared)


def keys_of(query: str) -> dict[str, str]:
    """The keys and values in a URL's query."""
    return dict(parse_qsl(query[:2000]))


@dataclass(frozen=True)
class Setup:
    """A model, a scenario, the controls' values and any rivals. A change gives a new set-up."""

    scenario_name: str = DEFAULT_SCENARIO
    values: Values = field(default_factory=lambda: _start_of(SCENARIOS[DEFAULT_SCENARIO]))
    rivals: tuple[str, ...] = ()  # rules or own classes that run beside the chosen one
    user_model: UserModel = PAPERS_MODEL
    targets: tuple[tuple[str, ...], ...] = ((),)  # in the race: the visitor's, then the planner's

    max_links = MAX_LINKS
    has_rule = True  # one of the paper's kind, which can be explained and played

    @classmethod
    def of(cls, scenario: object, user_model: UserModel = PAPERS_MODEL) -> "Setup":
        """The start of the scenario of this name."""
        if scenario == OWN and user_model is not PAPERS_MODEL:
            return cls(OWN, _start_of(OWN_SCENARIO, user_model), user_model=user_model)
        name = _SCENARIO.check(scenario)
        return cls(name, _start_of(SCENARIOS[name], user_model), user_model=user_model)

    @classmethod
    def from_query(cls, query: str, landing: str = DEFAULT_SCENARIO) -> "Setup":
        """The paper's model as a link has it. A link without settings opens `landing`."""
        return cls.of(landing if cls.is_bare(query) else DEFAULT_SCENARIO).with_query(query)

    @staticmethod
    def is_bare(query: str) -> bool:
        """Whether the query holds no settings."""
        return not Setup()._settings_in(query)

    @classmethod
    def scenario_of(cls, query: str) -> "Setup":
        """All that can be trusted of a link with a fault."""
        name = keys_of(query).get("scenario")
        return cls.of(name if name in SCENARIOS else DEFAULT_SCENARIO)

    def _settings_in(self, query: str) -> dict[str, str]:
        """Course pages and mail programs add keys of their own. A near miss is likely a typo."""
        ours = [*self.offered, *OFFERED, *NOT_IN_LINKS, "scenario", "compare"]
        pairs = ((name, value) for name, value in keys_of(query).items() if name != "model")
        return {n: v for n, v in pairs if n in ours or suggestion(n, ours, cutoff=0.8)}

    def with_query(self, query: str) -> "Setup":
        given = self._settings_in(query)
        setup = self.in_scenario(given.pop("scenario")) if "scenario" in given else self
        rivals = given.pop("compare", "")
        return setup.changed(given).comparing(rivals.split(",") if rivals else [])

    def in_scenario(self, name: str) -> "Setup":
        return Setup.of(name, self.user_model)

    def to_query(self) -> str:
        keys = {"model": self.user_model.name} if self.user_model.name else {}
        keys |= {
            name: "none" if value is None else as_text(value)
            for name, value in self._link_settings().items()
            if name not in READING
        }
        if self.rivals:
            keys["compare"] = ",".join(self.rivals)
        return urlencode(keys, safe=",")

    def _link_settings(self) -> dict[str, object]:
        """What a link has to say: the scenario, and the values that differ from its start."""
        start = Setup.of(self.scenario_name, self.user_model)
        kept = start.changed({"dynamics": self.values["dynamics"]}).values
        kept["dynamics"] = start.values["dynamics"]
        changed = {name: value for name, value in self.values.items() if value != kept[name]}
        return {"scenario": self.scenario_name} | changed

    @property
    def is_race(self) -> bool:
        return self.scenario_name == RACE

    @property
    def seed(self) -> int:
        return SEED.check(self.values["seed"])

    @property
    def offered(self) -> dict[str, Parameter]:
        """The parameters that have a control."""
        return OFFERED

    def declares(self, name: str) -> bool:
        """Whether the model's class declares this with `parameter`, as only a `CustomModel` can."""
        return False

    @property
    def scenarios(self) -> dict[str, Scenario]:
        if self.user_model is PAPERS_MODEL:
            return SCENARIOS
        text = self.user_model.introduction or OWN_SCENARIO.text
        return {OWN: OWN_SCENARIO._replace(text=text)} | SCENARIOS

    @property
    def uploads(self) -> tuple[str, ...]:
        """The files that a visitor may bring."""
        return "network", "opinions"

    @property
    def scenario(self) -> Scenario:
        return self.scenarios[self.scenario_name]

    def without_size(self) -> "Setup":
        """For a network that brings its own."""
        sizes = [name for name in (*SIZES, "network") if name in self.offered]
        return self.changed({name: self.user_model.declared.get(name) for name in sizes})

    def _values_under(self, dynamics: str) -> Values:
        """The values, less those that belong to the dynamics so far."""
        old, new = OURS.defaults_for(self.values), OURS.defaults_for({"dynamics": dynamics})
        stale = [name for name in self.values.keys() & new.keys() if old[name] != new[name]]
        if dynamics != self.values["dynamics"]:
            stale += unused_by(dynamics)
        return self.values | {name: new[name] for name in stale}

    def changed(self, changes: Given) -> "Setup":
        """With new values, each checked on its own. They may be given as text."""
        dynamics = changes.get("dynamics", self.values["dynamics"]) or OFFERED["dynamics"].default
        values = self._values_under(OFFERED["dynamics"].check(dynamics))
        for name, value in changes.items():
            values[name] = self._read(name, value)
            if name in ("noise", "tolerance") and value in (None, ""):
                values[name] = OURS.defaults_for({"dynamics": dynamics})[name]
        if not is_for_a_control("traits", values["traits"]):
            raise InputError("Write traits as in tolerance=uniform(0.3, 1.5); stubbornness=0.1.")
        if len(values["controller_opinions"] or ()) > CAPS["n_controllers"]:
            raise InputError(f"The app takes at most {CAPS['n_controllers']} controllers.")
        # A plan is for one set-up, but the visitor's own choice lasts as long as the network.
        targets = self.targets[:1] if all(OFFERED[name].live for name in changes) else ((),)
        return replace(self, values=values | {"seed": values["seed"] or 0}, targets=targets)

    def _read(self, name: str, value: object) -> object:
        """An empty box means the default."""
        if name not in self.offered:
            raise InputError(f"There is no setting {quote(name)}.{suggestion(name, self.offered)}")
        parameter = self.offered[name]
        if isinstance(value, str):
            return parameter.parse(value) if value else parameter.default
        return parameter.default if value is None else parameter.check(value)

    @property
    def rival_names(self) -> tuple[str, ...]:
        """The agent classes and rules that can be compared."""
        return tuple(dict.fromkeys([*self.user_model.classes, *RULES]))

    @property
    def comparable(self) -> list[str]:
        """The settings in which a rival may differ. In a link, commas part the rivals."""
        return [
            name
            for name, parameter in self.offered.items()
            if parameter.kind is not tuple
            and parameter.group != "Your data"
            and name not in ("seed", "traits", *self.user_model.arguments)
        ]

    def comparing(self, wanted: list[str]) -> "Setup":
        """Each is a rule, an own class's name, or a setting such as "tolerance=0.4"."""
        rivals = tuple(dict.fromkeys(map(self._as_rival, wanted)))
        if rivals and self.is_race:
            raise InputError("compare does not go with the race, where the planner is the rival.")
        if len(rivals) >= MAX_RUNS:
            raise InputError(f"At most {MAX_RUNS} runs fit side by side.")
        return replace(self, rivals=rivals)

    def _as_rival(self, text: str) -> str:
        """Check a rival, and give it its standard spelling."""
        name, is_setting, value = map(str.strip, str(text).partition("="))
        if not is_setting and self.rival_names:
            return Parameter("compare", str, "", "", words=self.rival_names).check(text)
        if not self.comparable:
            raise InputError(f"{self.user_model.model_class.__name__} has no setting to compare.")
        if not is_setting or name not in self.comparable:
            raise InputError(
                f"compare takes a setting and its value, such as {self.comparable[0]}=…, and not "
                f"{quote(text)}.{suggestion(name, self.comparable)}"
            )
        return f"{name}={as_text(self._read(name, value))}"

    @property
    def rule_name(self) -> str:
        """The parameter that a comparison varies: the rule of whoever rewires."""
        has_controllers = self.values["n_controllers"] or self.values["controller_opinions"]
        return "controller_rule" if has_controllers and not self.values["rewires"] else "rule"

    def arguments(self) -> list[dict[str, object]]:
        """Each model's parameters."""
        if self.is_race:
            return [self.parameters() | self._race_arguments(targets) for targets in self.targets]
        found = [self.parameters()]
        for rival in self.rivals:
            name, is_setting, value = rival.partition("=")
            if is_setting:
                found.append(self.changed({name: value}).parameters())
            else:
                found.append(found[0] | self.user_model.rival_arguments(rival, self.rule_name))
        return found

    def _race_arguments(self, targets: tuple[str, ...]) -> dict[str, object]:
        """The parameters of one side in the race."""
        if self.values["n_controllers"] != 1:
            raise InputError("In the race, n_controllers must be 1.")
        if self.values["controller_rewires"] or not self.values["controller_degree"]:
            raise InputError(
                "The race needs links that stay where they are: a controller_degree of at least 1, "
                "and controller_rewires at 0."
            )
        are_plain = targets and all(map(str.isalnum, targets))  # so that any shell takes them
        return {
            "controller_targets": ",".join(targets) if are_plain else in_words([targets]),
            "controller_degree": len(targets),
            "max_ticks": RACE_TICKS,
        }

    def parameters(self) -> dict[str, object]:
        """The controls' values in the form that a model takes, without the seed."""
        values = {name: value for name, value in self.values.items() if name != "seed"}
        for name in ("network", "opinions"):
            if values[name] == OFFERED[name].default:
                values[name] = ALL_DEFAULTS[name]
        return values
