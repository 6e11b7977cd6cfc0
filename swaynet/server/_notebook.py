"""`App`, and how its arguments become a set-up."""

from collections.abc import Sequence

from reacton.core import Element

from swaynet._errors import InputError, quote
from swaynet.agents._agents import Influencer
from swaynet.model import CustomModel, OpinionModel
from swaynet.model.arguments import choose_seed
from swaynet.parameters.table import FILE_OPTIONS
from swaynet.parameters.values import Given
from swaynet.server._app import Explorer
from swaynet.server._library import CustomSetup, CustomUserModel, models
from swaynet.server._offered import is_for_a_control
from swaynet.server._scenarios import DEFAULT_SCENARIO, OWN
from swaynet.server._session import Session
from swaynet.server._setup import Setup, with_declared
from swaynet.server._user_model import PAPERS_MODEL, UserModel

Rival = str | type[Influencer]


class _Default(str):
    """Can be told from the same word given on purpose."""


_UNCHOSEN = _Default(DEFAULT_SCENARIO)


def App(
    scenario: str | type[OpinionModel] = _UNCHOSEN,
    *,
    model_class: type[OpinionModel] = OpinionModel,
    compare: Rival | Sequence[Rival] = (),
    **parameters: object,
) -> Element:
    """The app for a notebook cell, as in `App("compromise", tolerance=1.2)`.

    In place of a scenario, it takes a classic's name or a model's class.
    It also takes what that model takes, such as `agent_class`, a graph, `traits` and `rng`.
    `compare` names up to two rivals that run beside it from the same start: rules, agent classes,
    or settings such as "tolerance=0.4".
    Without a scenario, a model with classes or data of your own starts from the model's defaults,
    and any other from "polarisation".
    """
    setup = setup_of(None if scenario is _UNCHOSEN else scenario, model_class, compare, parameters)
    Session(lambda: setup, fall_back=None)  # so that the cell fails, with the traceback
    return Explorer(lambda: setup, is_page=False)


def setup_of(
    scenario: object, model_class: type, compare: Rival | Sequence[Rival], parameters: Given
) -> Setup:
    """The set-up for `App`'s arguments. `scenario` is None if none was given."""
    if isinstance(scenario, type) or (isinstance(scenario, str) and scenario in models()):
        if model_class is not OpinionModel:
            raise InputError("The model is given twice: first, and as model_class.")
        model_class = (
            scenario if isinstance(scenario, type) else models()[scenario].user_model.model_class
        )
        scenario = None
    model_class = _checked_model_class(model_class, parameters)
    given = dict(parameters)
    if not isinstance(scenario, str | None):  # one of Mesa's
        given["scenario"], scenario = scenario, None
    if (rng := given.pop("rng", None)) is not None:
        given["seed"] = choose_seed(rng, given.get("seed"))
    rivals = [compare] if isinstance(compare, str | type) else list(compare)
    if issubclass(model_class, CustomModel):
        setup = _custom_setup(model_class, given).comparing(list(map(str, rivals)))
        return setup if scenario is None else setup.in_scenario(scenario)
    return _opinion_model_setup(scenario, model_class, rivals, given)


def _checked_model_class(model_class: object, parameters: Given) -> type[OpinionModel]:
    if not (isinstance(model_class, type) and issubclass(model_class, OpinionModel)):
        raise InputError(
            f"model_class must be a subclass of OpinionModel, not {quote(model_class)}."
        )
    if parameters.get("state") and not issubclass(model_class, CustomModel):
        raise InputError("To watch a state in the app, make its model a CustomModel.")
    return model_class


def _opinion_model_setup(
    scenario: str | None, model_class: type[OpinionModel], rivals: list[Rival], given: Given
) -> Setup:
    """What a control can show goes to the controls, and the rest straight to the model."""
    controlled = {name: value for name, value in given.items() if is_for_a_control(name, value)}
    others = {name: value for name, value in given.items() if name not in controlled}
    user_model = UserModel(
        model_class, others, _by_name([r for r in rivals if not isinstance(r, str)])
    )
    if others or user_model.classes or model_class is not OpinionModel:
        user_model, usual_scenario = with_declared(user_model), OWN
    else:
        user_model, usual_scenario = PAPERS_MODEL, DEFAULT_SCENARIO
    setup = Setup.of(usual_scenario if scenario is None else scenario, user_model)
    if "network" in others:
        setup = setup.without_size()
    names = [rival if isinstance(rival, str) else rival.__name__ for rival in rivals]
    return setup.changed(controlled).comparing(names)


def _custom_setup(cls: type[CustomModel], given: Given) -> Setup:
    """Only with no more than its controls can show does a classic keep its name, and its link."""
    known = (name for name, setup in models().items() if setup.user_model.model_class is cls)
    user_model = CustomUserModel(cls, name=next(known, ""))
    controls = user_model.offered.keys() - FILE_OPTIONS  # those go with the file that they are for
    if others := {name: value for name, value in given.items() if name not in controls}:
        user_model = CustomUserModel(cls, others)
    return CustomSetup.start_of(user_model).changed(
        {n: given[n] for n in given.keys() - others.keys()}
    )


def _by_name(classes: list[type[Influencer]]) -> dict[str, type]:
    for cls in classes:
        if not (isinstance(cls, type) and issubclass(cls, Influencer)):
            raise InputError(f"compare takes rules' names and agent classes, not {quote(cls)}.")
    named: dict[str, type] = {cls.__name__: cls for cls in classes}
    if len(named) < len(set(classes)):
        raise InputError("The classes in compare need different names.")
    return named
