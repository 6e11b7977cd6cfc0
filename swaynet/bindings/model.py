"""Attributes of `self.model`."""

from swaynet._errors import suggestion
from swaynet._ownership import is_ours
from swaynet.agents._classes import definition
from swaynet.bindings import agents
from swaynet.bindings.agent_kernels import MEMBERS
from swaynet.bindings.views import MODEL
from swaynet.compiler import captured
from swaynet.compiler.emitter import Emitter, Value
from swaynet.compiler.kinds import PythonType
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import calls
from swaynet.parameters.table import PARAMETERS


def of_model(e: Emitter, model: Value, name: str) -> Value:
    translation = e.translation
    cls = type(translation.model)
    owner, _ = definition(cls, name)
    declared = translation.source(
        ("declared", name), f"model.{name}", lambda m: definition(type(m), name)[1]
    )
    is_own = name in vars(translation.model) and name not in ("random", "rng")
    if (owner is None or is_ours(owner)) and not is_own:
        if name in MEMBERS[MODEL] or name in ("agent", "random", "rng"):
            return agents.built_in_member(e, model, name)
        if name == "agents":
            return _all_agents(e, model)
    is_fixed = is_ours(owner) and name in (*PARAMETERS, "seed")
    if hasattr(declared.value, "__get__") and not (is_fixed or is_own):
        if not is_ours(owner):
            return calls.member(e, model, cls, declared)
        raise Refusal(
            f"the model's {name} is not available, only its parameters, plain attributes, "
            "agents, agent, "
            f"{', '.join(MEMBERS[MODEL])}, random and rng."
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
    return captured.read(e, source, model)


def _all_agents(e: Emitter, model: Value) -> Value:
    agents.use_member(e, "agents")
    if not e.translation.assume("model.agents", lambda m: list(m.agents) == m._swaynet.roster.made):
        raise Refusal("model.agents has been added to or reordered.")
    return e.wrap(model, PythonType.AGENTS)
