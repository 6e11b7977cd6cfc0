"""The compiler's host: one class's rule while it is being compiled, and all that is noted of it."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import FunctionType
from typing import cast

import mesa
import numpy as np

from swaynet._whole_rows import ADVICE
from swaynet.agents._actions import ONLY_READS, WRITES
from swaynet.agents._agents import Influencer
from swaynet.agents._listener import Listener
from swaynet.compiler import python_calls
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import FLOAT, dtype_of, is_array, is_real, is_whole
from swaynet.compiler.protocol import Host
from swaynet.compiler.refusals import Advice, Refusal, warn_once
from swaynet.compiler.subset import families, loops
from swaynet.compiler.subset.arrays import conversion, memory
from swaynet.compiler.values import Entry, Value
from swaynet.society.society import Society

# A pull is worked out many times, in no set order, and only when opinions have changed.
_FOR_PULLS = {
    "opinion", "goal", "kind", "node", "unique_id", "active", "rule", "model", "agent", "traits",
    "n_links",
}  # fmt: skip
_CHANGING = ("apply", "follow", "unfollow", "set_weight", "meet")

# The entry for each built-in method of agents and of the model. `agents.py` fills it.
METHODS: dict[str, Entry] = {}


@dataclass(eq=False)
class Environment:
    """All that a rule may depend on. Code is reused wherever this gives it the same answers."""

    model: mesa.Model
    society: Society
    agents: list[Influencer]  # the roster's own list
    has_turns: bool
    classes: tuple[type, ...] = ()  # that the agents have


class Rule(Host):
    """Without an environment it is a built-in rule, which is compiled for any model."""

    environment: Environment | None
    lent_attributes = frozenset({"sources"})
    advice = Advice(
        on_setting=" Keep what changes in traits, or in an array.",
        on_globals=" Keep what changes in traits or an array.",
        on_random=" Use self.random or self.rng.",
        on_type=" Mark other agents with a trait.",
        on_order=" Go through sorted(..., key=lambda agent: agent.node) of it, or use a list.",
        on_tie=" Add the node to the key, as in (agent.opinion, agent.node).",
        objects="agents",
    )

    def __init__(
        self, cls: type, environment: Environment | None, name: str = "", borrows_rows: bool = True
    ) -> None:
        self.cls, self.environment = cls, environment
        self.is_pull = self.prefers_speed = name == "pull"  # it has no Python to agree with
        self.only_reads = name == "next_opinion"
        self.names: set[str] = set()  # read from self, or built in
        self.names_on_others: set[str] = set()  # which must be the built-in ones
        self.names_by_class: set[str] = set()  # read from whatever class another agent has
        self.writes_arrays = False
        self.reads_whole_rows = False  # of a trait, in which a fraction would be lost
        # Until a rule turns out to change links, it goes through the engine's own rows of sources.
        self.borrows_rows, self.has_borrowed, self.changes_links = borrows_rows, False, False

    def call_function(
        self,
        e: Emitter,
        function: FunctionType,
        given: Sequence[Value],
        keywords: Mapping[str, Value],
    ) -> Value | None:
        """For a built-in method that is called by its class, as in `Base.apply(self, move)`."""
        name = function.__name__
        if name not in METHODS or function is not getattr(Listener, name, None):
            return None
        use_member(e, name)
        return e.enter(METHODS[name], name, given, keywords)

    def before_writing(self, e: Emitter, array: Value) -> None:
        self.writes_arrays = True
        if self.only_reads:
            line = e.line
            python_calls.once(
                e,
                memory.is_from_outside(e, array),
                lambda: warn_once(line, "writes to an array", WRITES),
            )

    def before_storing(self, e: Emitter, array: Value, value: Value) -> None:
        """NumPy drops a fraction in silence. Warn the first time, if the array may be a trait."""
        numbers = _as_floats(e, value) if is_whole(array.kind.dtype) else None
        if not (numbers and self.reads_whole_rows):
            return
        line, reason = e.line, f"the array holds whole numbers. {ADVICE}"
        with memory.each_place(
            e, memory.shape(e, numbers) if is_array(numbers.kind) else []
        ) as place:
            number = e.cast(memory.at(e, numbers, place), FLOAT)
            has_fraction = e.native(operator.ne, e.native(np.trunc, number), number)
            python_calls.once(
                e,
                e.both(has_fraction, memory.is_from_outside(e, array)),
                lambda: warn_once(line, "loses a fraction", reason),
            )


def _as_floats(e: Emitter, value: Value) -> Value | None:
    """The number or the array that it stands for, unless that can only hold whole numbers."""
    value = e.content(value)
    if is_array(value.kind):
        return value if dtype_of(value.kind).kind == "f" else None
    if is_real(value.kind):
        return None if is_whole(value.kind) else value
    holds_floats = families.is_sequence(value.kind) and loops.item_kind(e, value) == FLOAT
    return conversion.as_array(e, value) if holds_floats else None


def rule_of(e: Emitter) -> Rule:
    return cast(Rule, e.host)


def environment_of(e: Emitter) -> Environment:
    """For what only a user's rule can ask."""
    return cast(Environment, e.host.environment)


def use_member(e: Emitter, name: str) -> None:
    """Note that the rule uses this built-in attribute or method, or refuse it."""
    if rule_of(e).is_pull and name not in _FOR_PULLS:
        raise Refusal(
            f"a pull may depend on the gap, its listener and constants, but not on {name}."
        )
    if name in ("node", "agent") and not e.translation.assume("labels", _has_whole_labels):
        raise Refusal("this network's labels are not whole numbers. Mark agents with a trait.")
    if name in _CHANGING:
        check_may_change(e, name)
    rule_of(e).names.add(name)


def _has_whole_labels(environment: Environment) -> bool:
    return len(environment.society.nodes.labels) > 0


def check_may_change(e: Emitter, what: str) -> None:
    rule = rule_of(e)
    rule.changes_links |= what in ("apply", "follow", "unfollow", "targets =")
    if rule.only_reads:
        raise Refusal(f"{ONLY_READS}, so it cannot use {what}.")
