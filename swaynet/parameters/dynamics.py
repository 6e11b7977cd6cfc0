"""Which parameters go with which dynamics. What makes no sense is refused by name."""

from collections.abc import Mapping

from swaynet._errors import InputError

# Where a dynamics has other defaults than the paper's.
_OWN_DEFAULTS: dict[str, dict[str, float]] = {
    "pairwise": {"noise": 0.0},
    "voter": {"noise": 0.0, "tolerance": 2.0},
}
_ONLY_FOR = {
    "compromise": ("pairwise",),
    "n_opinions": ("voter",),
    "jump_rate": ("pairwise", "voter"),
    "mutual": ("pairwise", "voter"),
    "async_updates": ("averaging",),
    "noise": ("averaging", "pairwise"),
}
BLIND_RULES = ("random", "none")  # they need no lookahead
NO_LOOKAHEAD = "mutual meetings leave the mean opinion as it is, so there is no lookahead"
NO_LOOKAHEAD_FOR_TIES = "under mutual_ties a move also changes the mover, so there is no lookahead"


def own_defaults(values: Mapping[str, object]) -> dict[str, float]:
    return _OWN_DEFAULTS.get(str(values.get("dynamics")), {})


def unused_by(dynamics: str) -> list[str]:
    return [name for name, where in _ONLY_FOR.items() if dynamics not in where]


def check(values: Mapping[str, object], defaults: Mapping[str, object]) -> None:
    for name in unused_by(dynamics := str(values["dynamics"])):
        if values[name] != defaults[name]:
            hint = " For random changes of mind, use jump_rate." * (name == "noise")
            raise InputError(
                f"{name} applies to {' and '.join(_ONLY_FOR[name])} dynamics, "
                f"not to {dynamics}.{hint}"
            )
    rate = values["rewires"] if values["rewire_rate"] is None else values["rewire_rate"]
    sides = {
        "rule": rate,
        "controller_rule": values["n_controllers"] and values["controller_rewires"],
    }
    if values["mutual_ties"] and rate and values["rule"] not in (*BLIND_RULES, "homophily"):
        raise InputError(
            f"rule={values['rule']!r} uses the lookahead, but {NO_LOOKAHEAD_FOR_TIES}. Use "
            "'homophily', 'random' or 'none'."
        )
    if values["mutual_ties"]:
        del sides["rule"]
    for name, rewires in sides.items():
        if values["mutual"] and rewires and values[name] not in BLIND_RULES:
            raise InputError(
                f"{name}={values[name]!r} uses the lookahead, but {NO_LOOKAHEAD}. Use 'random' or "
                "'none'."
            )
