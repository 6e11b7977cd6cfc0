"""Which parameters go with which dynamics. What makes no sense is refused by name."""

from collections.abc import Mapping

from swaynet._errors import InputError

# Where a dynamics has other defaults than the paper's.
_OWN_DEFAULTS: dict[str, dict[str, float]] = {
    "pairwise": {"noise": 0.0},
    "voter": {"noise": 0.0, "tolerance": 2.0},
    "turns": {"noise": 0.0, "rate": 1.0},
}
_UNDER_STATE = {"noise": 0.0, "rewires": 0}
_ONLY_FOR = {
    "compromise": ("pairwise",),
    "n_opinions": ("voter",),
    "jump_rate": ("pairwise", "voter", "turns"),
    "mutual": ("pairwise", "voter"),
    "async_updates": ("averaging",),
    "noise": ("averaging", "pairwise", "turns"),
}
# These would act on the opinions alone.
_NOT_UNDER_STATE = (
    "noise", "jump_rate", "mutual", "n_opinions", "minority_threshold", "n_controllers", "horizon",
)  # fmt: skip
BLIND_RULES = ("random", "none")  # they need no lookahead
NO_LOOKAHEAD = "mutual meetings leave the mean opinion as it is, so there is no lookahead"
NO_LOOKAHEAD_FOR_TIES = "under mutual_ties a move also changes the mover, so there is no lookahead"
UNUSED_OPINIONS = "under state the opinions go unused"


def own_defaults(values: Mapping[str, object]) -> dict[str, float]:
    """The defaults in which this dynamics, or a state, departs from the paper's."""
    own = _OWN_DEFAULTS.get(str(values.get("dynamics")), {})
    return own | _UNDER_STATE if values.get("state") else own


def unused_by(dynamics: str) -> list[str]:
    """The parameters that do not apply to a dynamics."""
    return [name for name, where in _ONLY_FOR.items() if dynamics not in where]


def check(values: Mapping[str, object], defaults: Mapping[str, object]) -> None:
    """Refuse parameters that the dynamics ignores, and rules whose lookahead it lacks."""
    for name in unused_by(dynamics := str(values["dynamics"])):
        if values[name] != defaults[name]:
            hint = " For random changes of mind, use jump_rate." if name == "noise" else ""
            raise InputError(
                f"{name} applies to {' and '.join(_ONLY_FOR[name])} dynamics, "
                f"not to {dynamics}.{hint}"
            )
    if values["state"]:
        _check_under_state(values, defaults)
        return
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


def _check_under_state(values: Mapping[str, object], defaults: Mapping[str, object]) -> None:
    """Refuse settings that rest on the opinions."""
    refused = [name for name in _NOT_UNDER_STATE if values[name] != defaults[name]]
    pairs = ("coupling", "in-tolerance"), ("recommender", "similar")
    refused += [f"{name}={word!r}" for name, word in pairs if values[name] == word]
    if refused:
        raise InputError(f"{refused[0]} rests on the opinions, but {UNUSED_OPINIONS}.")
