"""`verify`: a class's compiled rules against the same rules in Python."""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._parameters import Parameter, last_tick
from swaynet.agents import Controller
from swaynet.agents._agents import Influencer
from swaynet.model._arguments import choose_seed
from swaynet.model._model import OpinionModel

_ATTEMPTS = Parameter("attempts", int, 2000, "", 1, 10**7)
_MOST_TICKS = 1_000_000


class _Attempt(NamedTuple):
    where: str
    state: dict[str, object]


class _Enough(Exception):
    pass


def verify(
    agent_class: type[Influencer],
    *,
    attempts: int = 2000,
    model_class: type[OpinionModel] = OpinionModel,
    **parameters: object,
) -> int:
    """Run a class with and without `@compiled`, and compare the two after every attempt.

    `parameters` are the model's. It returns the number of attempts compared, or raises an
    `AssertionError` that names the first one that differs.

    Examples:
        >>> from swaynet import EndogenousAgent, compiled
        >>> class Modest(EndogenousAgent):
        ...     @compiled
        ...     def accepts(self, move):
        ...         return move.new_target.in_degree < 10
        >>> verify(Modest, n_agents=100, attempts=500)
        500
    """
    if not (isinstance(agent_class, type) and issubclass(agent_class, Influencer)):
        raise InputError(f"verify takes a class of agents, not {quote(agent_class)}.")
    limit, seed = (
        _ATTEMPTS.check(attempts),
        choose_seed(parameters.pop("rng", None), parameters.pop("seed", None)),
    )
    parameters["controller_class" if issubclass(agent_class, Controller) else "agent_class"] = (
        agent_class
    )
    (in_python, error), (compiled, compiled_error) = (
        _course(model_class(**parameters, rng=seed), agent_class, limit, in_python=each)  # type: ignore[arg-type]
        for each in (True, False)
    )
    for number, (one, other) in enumerate(zip(in_python, compiled, strict=False), 1):
        if differing := [name for name in one.state if one.state[name] != other.state[name]]:
            raise AssertionError(
                f"Python and compiled code first differ in attempt {number:,}, {one.where} "
                f"(seed {seed}): in {' and '.join(differing)}."
            )
    if len(in_python) != len(compiled) or not isinstance(compiled_error, type(error)):
        number = min(len(in_python), len(compiled)) + 1
        outcomes = [
            "goes on" if len(course) >= number or failure is None else f"raises {failure!r}"
            for course, failure in ((in_python, error), (compiled, compiled_error))
        ]
        raise AssertionError(
            f"Python and compiled code first differ in attempt {number:,} (seed {seed}): "
            "Python {}, and compiled code {}.".format(*outcomes)
        )
    if error:
        raise error
    if not compiled:
        raise InputError(f"With these parameters, no {agent_class.__name__} ever makes an attempt.")
    return len(compiled)


def _course(
    model: OpinionModel, cls: type, limit: int, in_python: bool
) -> tuple[list[_Attempt], Exception | None]:
    director, course = model._swaynet.director, list[_Attempt]()
    director.prepare()
    if not director.compiles_attempts_of(cls):
        raise InputError(
            f"The model has no {cls.__name__} with a compiled attempt or hook. "
            "A pull has no twin in Python."
        )
    arrays = director.arrays_in_use()
    originals = {name: array.copy() for name, array in arrays.items()}

    def note(agent: Influencer) -> None:
        course.append(_Attempt(f"by {agent} at tick {model.tick:,}", dict(_state(model))))
        if len(course) == limit:
            raise _Enough

    director.watch(note, in_python)
    try:
        model.run(None if last_tick(model.parameters) is not None else _MOST_TICKS)
    except _Enough:
        pass
    except Exception as error:  # the user's own
        return course, error
    finally:
        # An array of the class or the module is also that of the other run.
        for name, array in arrays.items():
            if array.flags.writeable:
                array[...] = originals[name]
    return course, None


def _state(model: OpinionModel) -> Iterator[tuple[str, object]]:
    def digest(*arrays: np.ndarray) -> int:
        return zlib.crc32(b"".join(array.tobytes() for array in arrays))

    society = model._swaynet.society
    yield "the links", digest(*society.edges())
    yield "the opinions", digest(society.nodes.opinions)
    yield (
        "the traits",
        digest(society.nodes.goals, *map(society.traits.column, society.traits.used)),
    )
    yield "what was drawn from random", hash(model.random.getstate()[1])
    yield "what was drawn from rng", model.rng.bit_generator.state
    yield "the moves proposed", int(model._swaynet.engine.state.chance.moves[1])
    yield "the links drawn", int(model._swaynet.engine.state.chance.turns[1])
    yield "the next opinion", model._swaynet.engine.state.code.answer.hex()
    for name, array in model._swaynet.director.arrays_in_use().items():
        yield name, digest(array)
