"""Attributes of `self.model`."""

from swaynet._definitions import definition
from swaynet._errors import suggestion
from swaynet._ownership import is_ours
from swaynet.bindings import agents, wrapped
from swaynet.bindings.agent_kernels import MEMBERS
from swaynet.bindings.rule import environment_of, use_member
from swaynet.bindings.views import ENVIRONMENT, FOREIGN, MODEL
from swaynet.compiler import captured
from swaynet.compiler.emitter import Emitter
from swaynet.compiler.kinds import PythonType
from swaynet.compiler.refusals import Refusal
from swaynet.compiler.subset import callables
from swaynet.compiler.values import Value
from swaynet.parameters.table import PARAMETERS


class _Model(agents.WithMethods):
    """`self.model`"""

    description = "the model"

    def read_attribute(self, e: Emitter, value: Value, name: str, after: type | None) -> Value:
        model = environment_of(e).model
        owner, _ = definition(type(model), name)
        declared = e.translation.source(
            ("declared", name), f"model.{name}", lambda each: definition(type(each.model), name)[1]
        )
        is_own = name in vars(model) and name not in ("random", "rng")
        if (owner is None or is_ours(owner)) and not is_own:
            if name in MEMBERS[MODEL] or name in ("agent", "random", "rng"):
                return agents.built_in_member(e, value, name)
            if name == "agents":
                return _all_agents(e, value)
        is_fixed = is_ours(owner) and name in (*PARAMETERS, "seed")
        if is_fixed or is_own or not hasattr(declared.value, "__get__"):
            return _plain_attribute(e, value, name)
        if not is_ours(owner):
            return callables.member(e, value, type(model), declared)
        raise Refusal(
            f"the model's {name} is not available, only its parameters, plain attributes, "
            f"agents, agent, {', '.join(MEMBERS[MODEL])}, random and rng."
        )


def _plain_attribute(e: Emitter, value: Value, name: str) -> Value:
    """A parameter, or data that the user has put on the model."""
    model = environment_of(e).model
    if not hasattr(model, name):
        raise Refusal(f"the model has no {name}.{suggestion(name, dir(model))}", may_pass=True)
    source = e.translation.source(
        ("model", name),
        f"model.{name}",
        lambda each: getattr(each.model, name),
        is_of_environment=True,
    )
    if source.value is None:
        e.translation.may_pass = True
    return captured.read(e, source, Value(ENVIRONMENT, value.code))


def _all_agents(e: Emitter, model: Value) -> Value:
    use_member(e, "agents")
    if not e.translation.assume(
        "model.agents", lambda each: list(each.model.agents) == each.agents
    ):
        raise Refusal("model.agents has been added to or reordered.")
    return e.wrap(model, PythonType.FOREIGN, wrapped.ALL_AGENTS)


FOREIGN[MODEL.name] = _Model()
