"""`verify`: a class's compiled rules against the same rules in Python."""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._whole_rows import LostFraction, refusing_fractions
from swaynet.agents import Controller
from swaynet.agents._agents import Influencer
from swaynet.model._model import OpinionModel
from swaynet.model.arguments._gathering import choose_seed
from swaynet.parameters.catalogue import last_tick
from swaynet.parameters.parameter import Parameter

_ATTEMPTS = Parameter("attempts", int, 2000, "", 1, 10**7)
_MOST_TICKS = 1_000_000


# Differences up to this share of an array's largest value are rounding.
_ROUNDING, _ROUNDING_OF_SINGLES = 1e-12, 1e-5


class _Change(NamedTuple):
    """The entries of an array that an attempt has changed, and their new values."""

    shape: tuple[int, ...]
    places: np.ndarray
    values: np.ndarray


class _Attempt(NamedTuple):
    """What the run in Python was like after one attempt."""

    where: str
    facts: dict[str, object]
    changes: dict[str, _Change]


class _Enough(Exception):
    """Ends a run once it has made all the attempts that are compared."""


class _Difference(AssertionError):
    """Tells our finding from an AssertionError in the user's own code."""


def verify(
    agent_class: type[Influencer] | type[OpinionModel],
    *,
    attempts: int = 2000,
    model_class: type[OpinionModel] = OpinionModel,
    **parameters: object,
) -> int:
    """Run a class with and without `@compiled`, and compare the two after every attempt.

    `parameters` are the model's. If the rule reads attributes of your own model, pass its class as
    `model_class`, or pass a `CustomModel` in place of its agents' class.

    It returns the number of attempts compared, or raises an `AssertionError` that
    names the first one that differs, and by how much. Differences of rounding pass.

    Examples:
        >>> from swaynet import EndogenousAgent, compiled
        >>> class Modest(EndogenousAgent):
        ...     @compiled
        ...     def accepts(self, move):
        ...         return move.new_target.in_degree < 10
        >>> verify(Modest, n_agents=100, attempts=500)
        500
    """
    if isinstance(agent_class, type) and issubclass(agent_class, OpinionModel):
        model_class, agent_class = agent_class, getattr(agent_class, "agent_class", agent_class)
    if not (isinstance(agent_class, type) and issubclass(agent_class, Influencer)):
        raise InputError(f"verify takes a class of agents, not {quote(agent_class)}.")
    limit = _ATTEMPTS.check(attempts)
    seed = choose_seed(parameters.pop("rng", None), parameters.pop("seed", None))
    keyword = "controller_class" if issubclass(agent_class, Controller) else "agent_class"
    parameters[keyword] = agent_class
    comparison = _Comparison(seed)
    model = model_class(**parameters, rng=seed)  # type: ignore[arg-type]
    n_in_python, error = _watch_run(model, agent_class, limit, comparison.record, in_python=True)
    model = model_class(**parameters, rng=seed)  # type: ignore[arg-type]
    n_compiled, compiled_error = _watch_run(
        model, agent_class, limit, comparison.compare, in_python=False
    )
    if n_in_python != n_compiled or not isinstance(compiled_error, type(error)):
        number = min(n_in_python, n_compiled) + 1
        outcomes = [
            "goes on" if count >= number or failure is None else f"raises {failure!r}"
            for count, failure in ((n_in_python, error), (n_compiled, compiled_error))
        ]
        raise AssertionError(
            f"Python and compiled code first differ in attempt {number:,} (seed {seed}): "
            "Python {}, and compiled code {}.".format(*outcomes)
        )
    if error:
        raise error
    if not n_compiled:
        raise InputError(f"With these parameters, no {agent_class.__name__} ever makes an attempt.")
    return n_compiled


def _watch_run(
    model: OpinionModel,
    cls: type,
    limit: int,
    note: Callable[[OpinionModel, Influencer, int], None],
    in_python: bool,
) -> tuple[int, Exception | None]:
    """Run the model, and call `note` after each attempt.

    Returns the number of attempts made, and the error that ended them.
    """
    behaviours, count = model._swaynet.behaviours, 0
    behaviours.prepare()
    if not behaviours.compiles_attempts_of(cls):
        raise InputError(
            f"The model has no {cls.__name__} with a compiled attempt or hook. "
            "A pull never runs in Python, so there is nothing to hold it against."
        )
    arrays = behaviours.arrays_in_use()
    originals = {name: array.copy() for name, array in arrays.items()}

    def after_attempt(agent: Influencer) -> None:
        nonlocal count
        count += 1
        note(model, agent, count)
        if count == limit:
            raise _Enough

    behaviours.watch(after_attempt, in_python)
    try:
        with refusing_fractions():
            model.run(None if last_tick(model.parameters) is not None else _MOST_TICKS)
    except _Enough:
        pass
    except LostFraction:
        raise
    except _Difference as difference:
        raise AssertionError(*difference.args) from None
    except Exception as error:  # the user's own
        return count, error
    finally:
        # An array of the class or the module is also that of the other run.
        for name, array in arrays.items():
            if array.flags.writeable:
                array[...] = originals[name]
    return count, None


class _Comparison:
    """Records the run in Python, and then holds the compiled one to it."""

    def __init__(self, seed: int) -> None:
        self._seed, self._attempts = seed, list[_Attempt]()
        self._recorded: dict[str, np.ndarray] = {}
        self._expected: dict[str, np.ndarray] = {}

    def record(self, model: OpinionModel, agent: Influencer, _: int) -> None:
        """Note what an attempt in Python has changed."""
        changes = {}
        for name, array in _numbers(model).items():
            before = _of_shape(self._recorded, name, array.shape, array.dtype)
            places = np.flatnonzero(array != before)
            changes[name] = _Change(array.shape, places, array.flat[places])
            before.flat[places] = changes[name].values
        self._attempts.append(
            _Attempt(f"by {agent} at tick {model.tick:,}", _facts(model), changes)
        )

    def compare(self, model: OpinionModel, _: Influencer, number: int) -> None:
        """Raise a `_Difference` unless the compiled attempt has done the same."""
        if number > len(self._attempts):
            raise _Enough
        (where, facts, changes), numbers = self._attempts[number - 1], _numbers(model)
        differing = [name for name, fact in _facts(model).items() if fact != facts[name]]
        has_singles = any(array.dtype.char in "fF" for array in numbers.values())
        differing += sorted(changes.keys() ^ numbers.keys())
        for name in filter(numbers.__contains__, changes):
            shape, places, values = changes[name]
            expected = _of_shape(self._expected, name, shape, values.dtype)
            expected.flat[places] = values
            gap = _gap(numbers[name], expected, _ROUNDING_OF_SINGLES if has_singles else _ROUNDING)
            if gap:
                differing.append(f"{name} (by up to {gap:.3g})")
            elif numbers[name].flags.writeable:  # so that rounding cannot add up
                numbers[name][...] = expected
        model._swaynet.engine.state.code.answer = numbers["the next opinion"][0]
        if differing:
            raise _Difference(
                f"Python and compiled code first differ in attempt {number:,}, {where} "
                f"(seed {self._seed}): in {' and '.join(differing)}."
            )


def _of_shape(
    arrays: dict[str, np.ndarray], name: str, shape: tuple[int, ...], dtype: np.dtype
) -> np.ndarray:
    """The one that is kept, or zeros if the model has since been given another."""
    if name not in arrays or (arrays[name].shape, arrays[name].dtype) != (shape, dtype):
        arrays[name] = np.zeros(shape, dtype)
    return arrays[name]


def _gap(found: np.ndarray, expected: np.ndarray, rounding: float) -> float:
    """The largest difference, or 0 if it is only rounding."""
    if found.shape != expected.shape:
        return np.inf
    differ = (found != expected) & ((found == found) | (expected == expected))
    if not differ.any():
        return 0.0
    gap = np.abs(found[differ].astype(complex) - expected[differ]).max()
    scale = np.abs(expected[np.isfinite(expected)]).max(initial=0)
    return 0.0 if expected.dtype.kind in "fc" and gap <= rounding * scale else float(gap or 1)


def _numbers(model: OpinionModel) -> dict[str, np.ndarray]:
    """All arrays that an attempt may change, by the names that a message gives them."""
    parts = model._swaynet
    nodes, traits = parts.society.nodes, parts.society.traits
    return {
        "the opinions": nodes.opinions,
        "the goals": nodes.goals,
        "the weights": parts.society.links.weights[: parts.society.n_links],
        **{f"the trait {name}": traits.column(name) for name in traits.used},
        "the next opinion": np.array([parts.engine.state.code.answer, 1.0]),  # 1 is its scale
        **parts.behaviours.arrays_in_use(),
    }


def _facts(model: OpinionModel) -> dict[str, object]:
    """What no rounding may change."""
    chance, links = model._swaynet.engine.state.chance, model._swaynet.society.edges()
    return {
        "the links": zlib.crc32(b"".join(ends.tobytes() for ends in links)),
        "what was drawn from random": hash(model.random.getstate()[1]),
        "what was drawn from rng": model.rng.bit_generator.state,
        "the moves proposed": int(chance.moves[1]),
        "the links drawn": int(chance.turns[1]),
    }
