"""A function as blocks of simple steps, before anything is known of its values."""

import functools
from types import CodeType

from swaynet.compiler.steps.inlining import inline_all
from swaynet.compiler.steps.reading import read
from swaynet.compiler.steps.step import Blocks
from swaynet.compiler.steps.variables import split_variables


@functools.lru_cache(maxsize=512)
def steps_of(code: CodeType) -> Blocks:
    return split_variables(inline_all(read(code, is_outermost=True)))
