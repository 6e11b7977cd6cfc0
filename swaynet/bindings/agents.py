"""Attributes and methods of agents."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from types import FunctionType
from typing import cast

from swaynet._definitions import MISSING, definition
from swaynet._errors import suggestion
from swaynet._ownership import is_ours
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import HOOKS
from swaynet.bindings import agent_kernels, listener_kernels, other_classes, traits, wrapped
from swaynet.bindings.agent_kernels import MEMBERS, SETTERS
from swaynet.bindings.rule import METHODS, check_may_change, rule_of, use_member
from swaynet.bindings.views import (
    AGENT,
    FOREIGN,
    MODEL,
    MOVE,
    RANDOM,
    RNG,
    SELF,
    TRAITS,
    index_of,
    is_agent,
)
from swaynet.compiler import captured, python_calls
from swaynet.compiler.captured import Source
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import (
    INT,
    NONE,
    PythonType,
    describe,
    general,
    is_list,
    is_truth,
)
from swaynet.compiler.protocol import Foreign
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import arithmetic, attributes, callables, list_memory, lists, loops
from swaynet.compiler.values import Value, is_text, known
from swaynet.parameters.catalogue import OURS
from swaynet.parameters.dynamics import UNUSED_OPINIONS
from swaynet.parameters.table import RECOMMENDERS, RULES

_OF_LISTENERS = (*HOOKS, "unfollow_gap")
_ADVICE = " Make it a class constant, or a trait if it differs between agents."
_VIEWS = {"model": MODEL, "traits": TRAITS, "random": RANDOM, "rng": RNG}


def built_in_member(e: Emitter, owner: Value, name: str) -> Value:
    """One of our own attributes or methods, of an agent or of the model."""
    use_member(e, name)
    if name in _VIEWS:
        return Value(_VIEWS[name], owner.code)
    if name in METHODS:
        return e.wrap(owner, PythonType.METHOD, name)
    if name == "sources" and rule_of(e).borrows_rows and e.is_only_gone_through:
        rule_of(e).has_borrowed = True
        return e.wrap(
            e.pack([owner, e.call(listener_kernels.row_of_sources, owner)]),
            PythonType.FOREIGN,
            wrapped.SOURCES,
        )
    found = e.call(MEMBERS[general(owner.kind)][name], owner)
    return e.wrap(found, PythonType.TUPLE) if is_list(found.kind) else found


def is_member(name: str) -> bool:
    return name in MEMBERS[AGENT] or name in _VIEWS or name in METHODS.keys() - {"agent"}


def class_of(e: Emitter, agent: Value) -> type:
    """Unless the code has looked, another agent is taken to be a plain one."""
    return rule_of(e).cls if agent.kind == SELF else agent.kind.cls or Influencer


def _definition(e: Emitter, agent: Value, name: str, after: type | None = None) -> Source:
    """`behaviours` later checks that no agent differs from what is assumed here."""
    rule, cls = rule_of(e), class_of(e, agent)
    assumed = {SELF: rule.names, AGENT: rule.names_on_others}
    assumed.get(agent.kind, rule.names_by_class).add(name)
    return e.translation.source(
        (cls, name, after), f"{cls.__name__}.{name}", lambda _: definition(cls, name, after)[1]
    )


def of_agent(e: Emitter, agent: Value, name: str, after: type | None = None) -> Value:
    """An attribute of an agent whose class is known, or makes no difference."""
    cls, source = class_of(e, agent), _definition(e, agent, name, after)
    owner = definition(cls, name, after)[0]
    if name in _BY_OWN_RULE and not is_ours(definition(cls, "rule")[0]):
        function = cast(FunctionType, _BY_OWN_RULE[name])
        return callables.call_function(e, function, [agent], {})
    if is_member(name) and (is_ours(owner) or (owner is None and name not in _OF_LISTENERS)):
        return built_in_member(e, agent, name)
    if name == "__class__" and agent.kind != AGENT:
        return captured.fixed(e, cls)
    if source.value is not MISSING:
        return callables.member(e, agent, cls, source)
    hint = suggestion(name, [*MEMBERS[AGENT], *dir(cls)], cutoff=0.75)
    if agent.kind == AGENT:
        raise Refusal(f"other agents have no {name} there.{hint or ' Keep it in traits.'}")
    raise Refusal(f"the class has no {name}.{hint or _ADVICE}")


# For a class that names its own built-in rule.
_BY_OWN_RULE = {
    "_decides_blindly": lambda self: (
        (self._has_ties and self.rule == "homophily")
        or ((self._has_ties or self._has_meetings) and self.rule in ("random", "none"))
    ),
    "_seeks_the_like": lambda self: self.rule == "homophily",
    "_takes_any_move": lambda self: self.rule == "random",
}


def set_on_agent(e: Emitter, agent: Value, name: str, value: Value) -> None:
    """`agent.name = value`"""
    check_may_change(e, f"{name} =")
    cls, source = class_of(e, agent), _definition(e, agent, name)
    if name in SETTERS and is_ours(definition(cls, name)[0]) and not rule_of(e).is_pull:
        if name != "targets" and is_truth(e.content(value).kind):
            raise Refusal(f"{name} must be a number, not a truth value.")
        e.call(
            SETTERS[name],
            agent,
            _list_of_agents(e, value) if name == "targets" else arithmetic.real(e, value, name),
        )
    elif inspect.isfunction(setter := getattr(source.value, "fset", None)) and not is_ours(
        definition(cls, name)[0]
    ):
        callables.call_function(e, setter, [agent, value], {})
    else:
        raise Refusal(f"{name} cannot be set here. Keep what changes in traits, or in an array.")


def an_agent(e: Emitter, value: Value) -> Value:
    if not is_agent((value := e.not_none(value)).kind):
        raise Refusal(f"an agent is needed here, not {describe(value.kind)}.")
    return e.cast(value, AGENT)


def _list_of_agents(e: Emitter, values: Value) -> Value:
    made = list_memory.new(e, AGENT)
    with loops.each(e, values) as each:
        list_memory.push(e, made, an_agent(e, each))
    return made


def _a_move(e: Emitter, value: Value) -> Value:
    ends = e.parts(lists.unpack(e, 2, value))
    return e.cast(e.pack([an_agent(e, end) for end in ends]), MOVE)


def _lookahead(e: Emitter, self: Value, moves: Value, rule: Value | None = None) -> Value:
    if rule is None or rule.kind == NONE:
        cls = class_of(e, self)
        rule = None if is_ours(definition(cls, "rule")[0]) else attributes.read(e, "rule", self)
    if rule and isinstance(name := known(rule), str) and name not in RULES:
        raise Refusal(f"rule must be one of {', '.join(RULES)}, not {name!r}.")
    if rule and not is_text(rule):
        raise Refusal(f"rule must be text, not {describe(rule.kind)}.")
    if rule is None:
        number = e.call(agent_kernels.own_rule, self)
    else:
        number = (
            e.constant(RULES.index(name))
            if isinstance(name, str)
            else e.call(agent_kernels.number_of_rule, rule)
        )
    if getattr((moves := e.not_none(moves)).kind, "instance_class", None) is MOVE.instance_class:
        return e.wrap(
            e.call(agent_kernels.look_at_one, self, _a_move(e, moves), number),
            PythonType.FOREIGN,
            wrapped.LOOKAHEAD,
        )
    made = list_memory.new(e, MOVE)
    with loops.each(e, moves) as each:
        list_memory.push(e, made, _a_move(e, each))
    return e.wrap(
        e.call(agent_kernels.look_at_many, self, made, number),
        PythonType.FOREIGN,
        wrapped.LOOKAHEAD,
    )


def _recommend(e: Emitter, self: Value, how: Value | None = None) -> Value:
    if how is None or how.kind == NONE:
        number = e.call(listener_kernels.own_recommender, self)
    elif (name := known(how)) in RECOMMENDERS:
        number = e.constant(RECOMMENDERS.index(name))
    elif isinstance(name, str):
        raise Refusal(f"the recommender must be one of {', '.join(RECOMMENDERS)}, not {name!r}.")
    else:
        number = python_calls.slowly(
            e, "recommend", _number_of_recommender, e.not_none(how), result=INT
        )
    return e.call(listener_kernels.recommend, self, number)


def _number_of_recommender(how: object) -> int:
    return RECOMMENDERS.index(OURS.lookup("recommender").check(how))


def _follow(e: Emitter, self: Value, agent: Value, weight: Value | None = None) -> Value:
    weight = arithmetic.real(e, weight or e.constant(1.0), "a weight")
    return e.call(listener_kernels.follow, self, an_agent(e, agent), weight)


def _set_weight(e: Emitter, self: Value, source: Value, weight: Value) -> Value:
    weight = arithmetic.real(e, weight, "a weight")
    return e.call(listener_kernels.set_weight, self, an_agent(e, source), weight)


def _built_in(e: Emitter, hook: Callable[..., object], *agents: Value) -> Value:
    if traits.state_of(e.translation):
        raise Refusal(f"the built-in {hook.__name__} moves opinions, but {UNUSED_OPINIONS}.")
    return e.call(hook, *agents)


def _with_agent(kernel: Callable[..., object]) -> Callable[..., Value]:
    return lambda e, self, agent: e.call(kernel, self, an_agent(e, agent))


METHODS |= {
    "follow": _follow,
    "unfollow": _with_agent(listener_kernels.unfollow),
    "weight_from": _with_agent(listener_kernels.weight_from),
    "set_weight": _set_weight,
    "recommend": _recommend,
    "meet": lambda e, self, speaker: _built_in(
        e, listener_kernels.meet, self, an_agent(e, speaker)
    ),
    "next_opinion": lambda e, self: _built_in(e, listener_kernels.next_opinion, self),
    "propose": lambda e, self: e.call(agent_kernels.propose, self),
    "lookahead": _lookahead,
    "apply": lambda e, self, move: e.call(agent_kernels.apply, self, _a_move(e, move)),
    "agent": lambda e, self, node: e.call(
        agent_kernels.agent, self, arithmetic.whole(e, node, "agent")
    ),
}


class WithMethods(Foreign):
    """What agents and the model have in common."""

    def call_method(
        self, e: Emitter, method: object, given: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        return e.enter(METHODS[str(method)], str(method), given, keywords)


class _Agent(WithMethods):
    """`self`, or any other agent."""

    description, has_identity = "an agent", True

    def read_attribute(self, e: Emitter, value: Value, name: str, after: type | None) -> Value:
        is_common = is_member(name) and name not in _OF_LISTENERS
        if value.kind == AGENT and not is_common and other_classes.depends_on_class(e, name):
            return other_classes.attribute(e, value, name)
        return of_agent(e, value, name, after)

    def write_attribute(self, e: Emitter, value: Value, name: str, new: Value) -> None:
        set_on_agent(e, value, name, new)

    def call_method(
        self, e: Emitter, method: object, given: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        if isinstance(method, other_classes.ByClass):
            return other_classes.call(e, given[0], method.name, given[1:], keywords)
        return super().call_method(e, method, given, keywords)

    def class_of(self, e: Emitter, value: Value) -> type | None:
        return None if value.kind == AGENT else class_of(e, value)

    def identity(self, e: Emitter, value: Value) -> Value:
        return e.native(index_of, value)


FOREIGN.update(dict.fromkeys([SELF.name, AGENT.name], _Agent()))
