"""`Influencer.step` and `Listener.reconsider`, compiled as a user's would be, and cached.

The compiler leans on Numba's internals. If those change, `CompilerBroken` says so, and the agents
can act in Python instead.
"""

import warnings

import numba
from numba.core import compiler_lock

from swaynet.agents._agents import Influencer
from swaynet.agents._listener import Listener
from swaynet.bindings.rule import Rule
from swaynet.bindings.views import AGENT, SELF, agent_at, routine_self_at, self_at
from swaynet.compiler.translation import Translation
from swaynet.engine.rewiring import attempt_in_turn
from swaynet.engine.state import Node, Side, State
from swaynet.jit.functions import Kernel, piece

_step = Translation(Rule(Influencer, environment=None)).entry(Influencer.step, SELF)
_reconsider = Translation(Rule(Listener, environment=None)).entry(Listener.reconsider, SELF, AGENT)


@piece
def _any_attempt(state: State, node: Node) -> None:
    _step((self_at(state, node),))


@piece
def _routine_attempt(state: State, node: Node) -> None:
    _step((routine_self_at(state, node),))


def _any_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _any_attempt)


def _routine_attempts(state: State, side: Side, agent: int) -> int:
    return attempt_in_turn(state, side, agent, _routine_attempt)


@piece
def _reconsider_one(state: State, listener: int, speaker: int) -> None:
    _reconsider((self_at(state, listener), agent_at(state, speaker)))


def _listener(state: State, listener: int, speaker: int) -> float:
    _reconsider_one(state, listener, speaker)
    return 0.0


LISTENER = Kernel(_listener, _nrt=False)
ANY = Kernel(_any_attempts, _nrt=False)
# It checks nothing: it is for the paper's own case, with no class of a user's.
ROUTINE = Kernel(_routine_attempts, _nrt=False)


_has_warned = False


class CompilerBroken(Exception):
    """Even our own rules cannot be compiled. Its `__cause__` says why."""


def address_of(kernel: Kernel) -> int:
    """Of one of the kernels above, which is compiled if need be."""
    try:
        return kernel.address
    except (MemoryError, OSError, Warning):  # none of which is the compiler's fault
        raise
    except Exception as error:
        raise CompilerBroken from error


def check_compiler() -> None:
    """After a strange error in a user's rule: would the built-in rule fare any better?"""
    try:
        with compiler_lock.global_compiler_lock:
            Translation(Rule(Influencer, environment=None)).result_of(Influencer.step, SELF)
    except Exception as error:
        raise CompilerBroken from error
    address_of(ANY)


def warn_once_of(broken: CompilerBroken) -> None:
    """Once in a process, however many models it makes."""
    global _has_warned
    if _has_warned:
        return
    cause = broken.__cause__
    first_line = str(cause).strip().partition("\n")[0]
    warnings.warn(
        f"swaynet cannot compile agents' rules with Numba {numba.__version__} "
        f"({type(cause).__name__}: {first_line}). So they run in Python, with the same results but "
        "much more slowly. A newer swaynet or an older Numba would mend that.",
        stacklevel=1,
    )
    _has_warned = True
