"""What a visitor has chosen, its limits, and its form in a URL."""

from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from swaynet._errors import InputError, quote, suggestion
from swaynet._parameters import ALL_DEFAULTS, PARAMETERS, RULES, SEED, Parameter, as_text
from swaynet.server._scenarios import FIRST, SCENARIOS

MAX_NODES, MAX_LINKS = 20_000, 200_000
MAX_UPLOAD, MAX_UNPACKED = 5_000_000, 20_000_000
MAX_RULES = 3

_CAPS = {"n_agents": 5000, "rewires": 200, "controller_rewires": 200, "n_controllers": 10}
_HIDDEN = (
    "ticks_per_step",
    "until_stationary",
    "max_ticks",
    "collect_agents",
    "collect_network",
    "traits",
)

# The model's parameters as far as the app offers them. The network and the opinions become
# plain choices, so that nothing a visitor types can name a file on the server.
OFFERED = {
    name: replace(p, kind=str, default=p.words[0])
    if p.kind is object
    else replace(p, high=_CAPS.get(name, p.high))
    for name, p in PARAMETERS.items()
    if name not in _HIDDEN
} | {"seed": replace(SEED, default=1, high=2**48)}
_SCENARIO = Parameter("scenario", str, FIRST, "", words=tuple(SCENARIOS))
_RIVAL = Parameter("compare", str, "", "", words=RULES)


def _start_of(scenario: str) -> dict[str, Any]:
    defaults = {name: parameter.default for name, parameter in OFFERED.items()}
    return defaults | {"leap": "auto"} | SCENARIOS[scenario].parameters


@dataclass(frozen=True)
class Setup:
    scenario: str = FIRST
    values: dict[str, Any] = field(default_factory=lambda: _start_of(FIRST))
    rivals: tuple[str, ...] = ()  # rules that run beside the chosen one

    @classmethod
    def of(cls, scenario: str) -> "Setup":
        return cls(scenario, _start_of(_SCENARIO.check(scenario)))

    @classmethod
    def from_query(cls, query: str) -> "Setup":
        given = dict(parse_qsl(query[:2000]))
        setup = cls.of(given.pop("scenario", FIRST))
        rivals = given.pop("compare", "")
        return setup.changed(given).comparing(rivals.split(",") if rivals else [])

    def to_query(self) -> str:
        start = _start_of(self.scenario)
        changes = {
            name: as_text(value)
            for name, value in self.values.items()
            if value != start[name] and OFFERED[name].group != "Your data"
        }
        rivals = {"compare": ",".join(self.rivals)} if self.rivals else {}
        return urlencode({"scenario": self.scenario} | changes | rivals, safe=",")

    def changed(self, changes: dict[str, Any]) -> "Setup":
        values = dict(self.values)
        for name, value in changes.items():
            if name not in OFFERED:
                raise InputError(f"There is no setting {quote(name)}.{suggestion(name, OFFERED)}")
            parameter = OFFERED[name]
            if value is None or value == "":
                values[name] = parameter.default
            else:
                values[name] = (
                    parameter.parse(value) if isinstance(value, str) else parameter.check(value)
                )
        if len(values["controller_opinions"] or ()) > _CAPS["n_controllers"]:
            raise InputError(f"The app takes at most {_CAPS['n_controllers']} controllers.")
        return replace(self, values=values | {"seed": values["seed"] or 0})

    def comparing(self, rules: list[str]) -> "Setup":
        rivals = tuple(dict.fromkeys(map(_RIVAL.check, rules)))
        if len(rivals) >= MAX_RULES:
            raise InputError(f"At most {MAX_RULES} rules fit side by side.")
        return replace(self, rivals=rivals)

    @property
    def rule_name(self) -> str:
        """The parameter that a comparison varies: the rule of whoever rewires."""
        has_controllers = self.values["n_controllers"] or self.values["controller_opinions"]
        return "controller_rule" if has_controllers and not self.values["rewires"] else "rule"

    def arguments(self) -> list[dict[str, Any]]:
        """Each model's parameters."""
        shared = {name: value for name, value in self.values.items() if name != "seed"}
        for name in ("network", "opinions"):
            if shared[name] == OFFERED[name].default:
                shared[name] = ALL_DEFAULTS[name]
        return [shared, *(shared | {self.rule_name: rule} for rule in self.rivals)]
