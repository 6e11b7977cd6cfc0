"""Attributes and methods of agents, their traits and the model."""

import inspect
from collections.abc import Callable
from types import FunctionType
from typing import cast

import mesa
from numba import types

from swaynet._errors import suggestion
from swaynet._parameters import PARAMETERS, RECOMMENDERS, RULES, lookup
from swaynet._traits import BUILT_IN
from swaynet.agents._actions import ONLY_READS
from swaynet.agents._agents import Influencer
from swaynet.agents._classes import HOOKS, MISSING, definition, is_ours
from swaynet.compiling import listener_words, outside, python_calls, trait_words, vocabulary
from swaynet.compiling.emitter import Emitter, Value, is_text, known
from swaynet.compiling.kinds import (
    BOOL,
    INT,
    MOVE,
    NONE,
    describe,
    general,
    is_agent,
)
from swaynet.compiling.refusals import Refusal
from swaynet.compiling.subset import calls, loops
from swaynet.compiling.subset.arithmetic import real, whole
from swaynet.compiling.views import AGENT, MODEL, RANDOM, RNG, SELF, TRAITS
from swaynet.compiling.vocabulary import SETTERS, WORDS
from swaynet.society.society import Society

# A pull is worked out many times, in no set order, and only when opinions have changed.
_FOR_PULLS = {
    "opinion",
    "goal",
    "kind",
    "node",
    "unique_id",
    "active",
    "rule",
    "model",
    "agent",
    "traits",
    "n_links",
}
_CHANGING = ("apply", "follow", "unfollow", "meet")
_OF_LISTENERS = (*HOOKS, "unfollow_gap")
_ADVICE = " Make it a class constant, or a trait if it differs between agents."
_VIEWS = {"model": MODEL, "traits": TRAITS, "random": RANDOM, "rng": RNG}


def _society(model: mesa.Model) -> Society:
    return model._swaynet.society


def _use_word(e: Emitter, name: str) -> None:
    if e.translation.is_pull and name not in _FOR_PULLS:
        raise Refusal(
            f"a pull may depend on the gap, its listener and constants, but not on {name}."
        )
    if name in ("node", "agent") and not e.translation.assume(
        "labels", lambda m: len(_society(m).nodes.labels) > 0
    ):
        raise Refusal("this network's labels are not whole numbers. Mark agents with a trait.")
    if name in _CHANGING:
        _check_may_change(e, name)
    e.translation.names.add(name)


def _check_may_change(e: Emitter, what: str) -> None:
    if e.translation.only_reads:
        raise Refusal(f"{ONLY_READS}, so it cannot use {what}.")


def _word(e: Emitter, owner: Value, name: str) -> Value:
    _use_word(e, name)
    if name in _VIEWS:
        return Value(_VIEWS[name], owner.code)
    if name in METHODS:
        return e.wrap(owner, "method", name)
    if name == "sources" and e.translation.only_reads and e.is_only_gone_through:
        return e.wrap(e.pack([owner, e.call(listener_words.row_of_sources, owner)]), "row")
    found = e.call(WORDS[general(owner.kind)][name], owner)
    return e.wrap(found, "tuple") if isinstance(found.kind, types.List) else found


def is_word(name: str) -> bool:
    return name in WORDS[AGENT] or name in _VIEWS or name in METHODS.keys() - {"agent"}


def of_agent(e: Emitter, agent: Value, name: str, after: type | None = None) -> Value:
    """Other agents are taken to be plain ones. The director checks that this holds."""
    translation = e.translation
    cls = translation.cls if agent.kind == SELF else Influencer
    (translation.names if agent.kind == SELF else translation.names_on_others).add(name)
    source = translation.source(
        (cls, name, after), f"{cls.__name__}.{name}", lambda _: definition(cls, name, after)[1]
    )
    owner = definition(cls, name, after)[0]
    if name in _BY_OWN_RULE and not is_ours(definition(cls, "rule")[0]):
        function = cast(FunctionType, _BY_OWN_RULE[name])
        return calls.call_function(e, function, [agent], {}) or e.constant(None)
    if is_word(name) and (is_ours(owner) or (owner is None and name not in _OF_LISTENERS)):
        return _word(e, agent, name)
    if name == "__class__" and agent.kind == SELF:
        return outside.read(e, translation.fixed(cls.__name__, cls))
    if source.value is not MISSING:
        return calls.member(e, agent, cls, source)
    hint = suggestion(name, [*WORDS[AGENT], *dir(cls)], cutoff=0.75)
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
    _check_may_change(e, f"{name} =")
    cls = e.translation.cls if agent.kind == SELF else Influencer
    (e.translation.names if agent.kind == SELF else e.translation.names_on_others).add(name)
    source = e.translation.source(
        (cls, name, None), f"{cls.__name__}.{name}", lambda _: definition(cls, name)[1]
    )
    if name in SETTERS and is_ours(definition(cls, name)[0]) and not e.translation.is_pull:
        if name != "targets" and general(e.content(value).kind) == BOOL:
            raise Refusal(f"{name} must be a number, not a truth value.")
        e.call(
            SETTERS[name], agent, _agents(e, value) if name == "targets" else real(e, value, name)
        )
    elif inspect.isfunction(setter := getattr(source.value, "fset", None)) and not is_ours(
        definition(cls, name)[0]
    ):
        calls.call_function(e, setter, [agent, value], {})
    else:
        raise Refusal(f"{name} cannot be set here. Keep what changes in traits, or in an array.")


def an_agent(e: Emitter, value: Value) -> Value:
    if not is_agent((value := e.sure(value)).kind):
        raise Refusal(f"an agent is needed here, not {describe(value.kind)}.")
    return e.cast(value, AGENT)


def _agents(e: Emitter, values: Value) -> Value:
    made = e.new_list(AGENT)
    with e.each(loops.iterable(e, values)) as each:
        e.append(made, an_agent(e, each))
    return made


def _a_move(e: Emitter, value: Value) -> Value:
    ends = e.parts(loops.unpack(e, 2, value))
    return e.cast(e.pack([an_agent(e, end) for end in ends]), MOVE)


def _lookahead(e: Emitter, self: Value, moves: Value, rule: Value | None = None) -> Value:
    if rule is None or rule.kind == NONE:
        cls = e.translation.cls if self.kind == SELF else Influencer
        rule = None if is_ours(definition(cls, "rule")[0]) else of_agent(e, self, "rule")
    if rule and isinstance(name := known(rule), str) and name not in RULES:
        raise Refusal(f"rule must be one of {', '.join(RULES)}, not {name!r}.")
    if rule and not is_text(rule):
        raise Refusal(f"rule must be text, not {describe(rule.kind)}.")
    if rule is None:
        number = e.call(vocabulary.own_rule, self)
    else:
        number = (
            e.constant(RULES.index(name))
            if isinstance(name, str)
            else e.call(vocabulary.number_of_rule, rule)
        )
    if getattr((moves := e.sure(moves)).kind, "instance_class", None) is MOVE.instance_class:
        return e.wrap(e.call(vocabulary.look_at_one, self, _a_move(e, moves), number), "lookahead")
    e.translation.uses_numpy, made = True, e.new_list(MOVE)
    with e.each(loops.iterable(e, moves)) as each:
        e.append(made, _a_move(e, each))
    return e.wrap(e.call(vocabulary.look_at_many, self, made, number), "lookahead")


def _recommend(e: Emitter, self: Value, how: Value | None = None) -> Value:
    if how is None or how.kind == NONE:
        number = e.call(listener_words.own_recommender, self)
    elif (name := known(how)) in RECOMMENDERS:
        number = e.constant(RECOMMENDERS.index(name))
    elif isinstance(name, str):
        raise Refusal(f"the recommender must be one of {', '.join(RECOMMENDERS)}, not {name!r}.")
    else:
        number = python_calls.call(e, _number_of_recommender, e.sure(how), result=INT)
    return e.call(listener_words.recommend, self, number)


def _number_of_recommender(how: object) -> int:
    return RECOMMENDERS.index(lookup("recommender").check(how))


def _follow(e: Emitter, self: Value, agent: Value, weight: Value | None = None) -> Value:
    weight = real(e, weight or e.constant(1.0), "a weight")
    return e.call(listener_words.follow, self, an_agent(e, agent), weight)


def _with_agent(word: Callable[..., object]) -> Callable[..., Value]:
    return lambda e, self, agent: e.call(word, self, an_agent(e, agent))


METHODS: dict[str, Callable[..., Value | None]] = {
    "follow": _follow,
    "unfollow": _with_agent(listener_words.unfollow),
    "weight_from": _with_agent(listener_words.weight_from),
    "recommend": _recommend,
    "meet": lambda e, self, speaker: e.call(listener_words.meet, self, an_agent(e, speaker)),
    "next_opinion": lambda e, self: e.call(listener_words.next_opinion, self),
    "propose": lambda e, self: e.call(vocabulary.propose, self),
    "lookahead": _lookahead,
    "apply": lambda e, self, move: e.call(vocabulary.apply, self, _a_move(e, move)),
    "agent": lambda e, self, node: e.call(vocabulary.agent, self, whole(e, node, "agent")),
}


# Traits


def _trait_number(e: Emitter, name: str) -> int:
    def number(model: mesa.Model) -> int | None:
        names = [*BUILT_IN, *_society(model).traits.own]
        return names.index(name) if name in names else None

    if (found := e.translation.assume(f"the trait {name}", number)) is None:
        hint = suggestion(name, [*BUILT_IN, *_society(e.translation.model).traits.own], cutoff=0.75)
        raise Refusal(
            f"there is no trait {name}.{hint or f' Pass traits={{{name!r}: 0}}.'}", may_pass=True
        )
    return cast(int, found)


def of_traits(e: Emitter, traits: Value, name: str) -> Value:
    number = _trait_number(e, name)
    if name in BUILT_IN:
        return e.call(trait_words.READERS[name], traits)
    return e.call(trait_words.read_own, traits, e.constant(number - len(BUILT_IN)))


def set_trait(e: Emitter, traits: Value, name: str, value: Value) -> None:
    _check_may_change(e, f"traits.{name} =")
    if e.translation.is_pull:
        raise Refusal(f"a pull cannot set {name}, or anything else.")
    e.call(trait_words.write, traits, e.constant(_trait_number(e, name)), real(e, value, name))


# The model


def of_model(e: Emitter, model: Value, name: str) -> Value:
    translation = e.translation
    cls = type(translation.model)
    owner, _ = definition(cls, name)
    declared = translation.source(
        ("declared", name), f"model.{name}", lambda m: definition(type(m), name)[1]
    )
    is_own = name in vars(translation.model) and name not in ("random", "rng")
    if (owner is None or is_ours(owner)) and not is_own:
        if name in WORDS[MODEL] or name in ("agent", "random", "rng"):
            return _word(e, model, name)
        if name == "agents":
            return _all_agents(e, model)
    is_fixed = is_ours(owner) and name in (*PARAMETERS, "seed")
    if hasattr(declared.value, "__get__") and not (is_fixed or is_own):
        if not is_ours(owner):
            return calls.member(e, model, cls, declared)
        raise Refusal(
            f"the model's {name} is not available, only its parameters, plain attributes, "
            "agents, agent, "
            f"{', '.join(WORDS[MODEL])}, random and rng."
        )
    if not hasattr(translation.model, name):
        raise Refusal(
            f"the model has no {name}.{suggestion(name, dir(translation.model))}", may_pass=True
        )
    source = translation.source(
        ("model", name), f"model.{name}", lambda m: getattr(m, name), is_of_model=True
    )
    if source.value is None:
        translation.may_pass = True
    return outside.read(e, source, model)


def _all_agents(e: Emitter, model: Value) -> Value:
    _use_word(e, "agents")
    if not e.translation.assume("model.agents", lambda m: list(m.agents) == m._swaynet.roster.made):
        raise Refusal("model.agents has been added to or reordered.")
    return e.wrap(model, "agents")
