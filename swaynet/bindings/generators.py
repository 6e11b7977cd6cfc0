"""Where `self.random` and `self.rng` keep their state, and where the model's numbers are."""

import random

import numpy as np

from swaynet.bindings.views import ENVIRONMENT, FOREIGN, RANDOM, RNG, state_of
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.subset.arrays import memory
from swaynet.compiler.values import Value
from swaynet.jit.functions import cached_inline
from swaynet.jit.structs import Indices, Integers


@cached_inline
def _twister_of(view: object) -> Indices:
    return state_of(view).code.twister


@cached_inline
def _bit_generator_of(view: object) -> int:
    return state_of(view).code.generator


@cached_inline
def _inputs_of(view: object) -> Integers:
    return state_of(view).code.inputs


class _Random(Foreign):
    """`self.random`"""

    description, generator = "the random", random.Random

    def generator_address(self, e: Emitter, value: Value) -> Value:
        return memory.address(e, e.call(_twister_of, value))


class _Rng(Foreign):
    """`self.rng`"""

    description, generator = "the rng", np.random.Generator

    def generator_address(self, e: Emitter, value: Value) -> Value:
        return e.call(_bit_generator_of, value)


class _Environment(Foreign):
    """Through which a rule reads the numbers and arrays of its own model."""

    def captured_address(self, e: Emitter, value: Value) -> Value:
        return memory.address(e, e.call(_inputs_of, value))


FOREIGN.update({RANDOM.name: _Random(), RNG.name: _Rng(), ENVIRONMENT.name: _Environment()})
