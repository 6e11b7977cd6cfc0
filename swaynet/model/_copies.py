"""Deep copies of a model, which go on as the original would and leave it alone."""

import inspect
import warnings
from typing import TYPE_CHECKING, TypeVar

from swaynet._copying import Copier, Memo
from swaynet._pickling import taking_apart

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

Model = TypeVar("Model", bound="OpinionModel")


def deep_copy(model: Model, memo: Memo) -> Model:
    """The reporters that the caller has passed in stay the caller's, with all that they hold."""
    code = model._swaynet.arguments.code
    given = [*(code.model_reporters or {}).values(), *(code.agent_reporters or {}).values()]
    callers = {id(reporter) for reporter in given if _is_from_outside(reporter, type(model))}
    return _copied(model, Copier(memo, is_shared=lambda value: id(value) in callers))


def independent_copy(model: Model) -> Model:
    """For trying things out. Not even its reporters share any data with the original's."""
    return _copied(model, Copier())


def _is_from_outside(reporter: object, cls: type) -> bool:
    """Whether it is a function that no method of the model's class has made."""
    own_scopes = tuple(f"{base.__qualname__}." for base in cls.__mro__)
    return inspect.isfunction(reporter) and not reporter.__qualname__.startswith(own_scopes)


def _copied(model: Model, copier: Copier) -> Model:
    """The model's copy, with a warning for whatever it has to share with the original."""
    with taking_apart():
        duplicate = copier.by_recipe(model, object.__reduce_ex__(model, 4))
    for kind in sorted({type(value).__name__ for value in copier.uncopied}):
        warnings.warn(
            f"The model holds a {kind}, which cannot be copied. So its copy shares that with it.",
            stacklevel=4,
        )
    return duplicate
