"""Handing a model's numbers and arrays to its compiled rules, before each stretch of a run."""

from collections.abc import Iterable

import numpy as np

from swaynet._errors import InputError
from swaynet.behaviours.by_class import ClassBehaviour
from swaynet.bindings.rule import Environment
from swaynet.compiler.captured import Source
from swaynet.engine.engine import Engine


class CapturedValues:
    """The engine's table of the numbers and arrays that compiled rules read."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._held: dict[str, object] = {}  # keeps alive what the engine's table points to
        self._seen_by_pulls: dict[str, bytes] = {}

    def renew(self, environment: Environment, by_class: Iterable[ClassBehaviour]) -> None:
        """Writes the present values into it."""
        of_pulls: dict[str, object] = {}
        written: list[np.ndarray] = []
        for behaviour in by_class:
            for program in behaviour.programs:
                values = {
                    source.name: self._write(environment, source) for source in program.inputs
                }
                if program is behaviour.pull:
                    of_pulls |= values
                elif program.writes_arrays:
                    written += map(np.asarray, values.values())
        for name, value in of_pulls.items():
            if any(np.may_share_memory(np.asarray(value), other) for other in written):
                raise InputError(
                    f"A pull reads {name}, so a compiled attempt that writes to arrays "
                    "cannot use it. Keep it in traits."
                )
            now = np.asarray(value).tobytes()
            if self._seen_by_pulls.get(name, now) != now:
                self._engine.pulls_changed()
            self._seen_by_pulls[name] = now

    def _write(self, environment: Environment, source: Source) -> object:
        if not source.is_of_environment:
            source.held = source.write(environment, source.words, source.held)
            return source.held
        code, slot = self._engine.state.code, source.slot
        if len(code.inputs) < slot.stop:
            code.inputs = np.pad(code.inputs, (0, slot.stop - len(code.inputs)))
        self._held[source.name] = source.write(
            environment, code.inputs[slot], self._held.get(source.name)
        )
        return self._held[source.name]
