"""One function, for one combination of kinds of argument: first its kinds, and then its code."""

from collections import defaultdict
from collections.abc import Sequence
from types import FunctionType
from typing import TYPE_CHECKING

from llvmlite import ir
from numba import types
from numba.core import cgutils

from swaynet._ownership import is_ours
from swaynet.compiler import interrupts, runtime
from swaynet.compiler.emitter import Emitter, mark_as_short
from swaynet.compiler.kinds import (
    NEVER,
    Kind,
    PythonType,
    captured_value,
    holds_memory,
    is_mutable,
    join,
    python_type_of,
    tuple_of,
)
from swaynet.compiler.refusals import Complaint, Line, Refusal, complaint
from swaynet.compiler.steps.step import Blocks, Step, all_steps, as_written, successors
from swaynet.compiler.steps.variables import borrowers, maybe_unset
from swaynet.compiler.subset import loops
from swaynet.compiler.subset.arrays.memory import ROOM_KIND
from swaynet.compiler.subset.steps import perform
from swaynet.compiler.values import Stop, Value
from swaynet.jit.calls import emit_call
from swaynet.jit.structs import Builder, Context

if TYPE_CHECKING:
    from swaynet.compiler.translation import Translation

MAX_ROUNDS = 25
RESULT = "$result"  # the variable that every return sets
_MOVES = ("copy", "save", "return")


class Routine:
    """A function of `runtime/` answers for the user's `line` that called it."""

    def __init__(
        self,
        translation: "Translation",
        function: FunctionType,
        blocks: Blocks,
        arguments: dict[str, Kind],
        line: Line | None,
    ) -> None:
        self.translation, self.function, self.blocks = translation, function, blocks
        self.arguments, self.is_recursive, self._line = arguments, False, line
        self.is_runtime, self.is_trusted = (
            runtime.is_runtime(function),
            runtime.is_trusted(function),
        )
        self.kinds: defaultdict[str, Kind] = defaultdict(lambda: NEVER)
        # What each step, or None for a list that was widened, gives to each variable.
        self._given: defaultdict[str, dict[object, Kind]] = defaultdict(dict)
        self.lenders: dict[Step, list[str]] = {}  # see `borrowers`
        self._has_changed = False

    @property
    def result(self) -> Kind:
        return self.kinds[RESULT]

    def argument_kinds(self) -> list[Kind]:
        """As the function needs them. A list may have to take wider items than it came with."""
        steps = {s.detail: s for s in all_steps(self.blocks) if s.action == "argument"}
        return [self.kinds[steps[name].target] for name in self.arguments]

    def parameters(self, builder: Builder, context: Context) -> list[ir.Value]:
        """In the second round: the arguments, and then the room for small arrays."""
        kinds = [*self.arguments.values(), ROOM_KIND]
        return context.call_conv.decode_arguments(builder, kinds, builder.function)

    def first_argument(self, e: Emitter) -> Value:
        """What a bare super() means by self."""
        kind = next(iter(self.arguments.values()), NEVER)
        return e.make(kind, lambda: self.parameters(e.builder, e.context)[0])

    def emitter(self, step: Step, context: Context = None, builder: Builder = None) -> Emitter:
        line = self._line or Line(self.function, step.line)
        return Emitter(self, line, self.kinds[_target_of(step)], context, builder)

    def owner_of(self, method: str) -> str:
        """The variable from which a method was taken, as `items` for `items.append`."""
        seen, waiting = {method}, [method]
        for name in waiting:
            for step in (step for step in all_steps(self.blocks) if step.target == name):
                if step.action == "attribute":
                    return step.inputs[0]
                waiting += set(step.inputs) - seen
                seen.update(step.inputs)
        return ""

    # The first round

    def infer(self) -> None:
        """Goes over the steps until no kind changes. Only then does a refusal count."""
        for _ in range(MAX_ROUNDS):
            self._has_changed, failure = False, None
            for step in all_steps(self.blocks):
                try:
                    self._infer(step)
                except Refusal as refusal:
                    named = (
                        refusal if self.is_runtime else complaint(self.function, step.line, refusal)
                    )
                    failure = failure or named
                except Complaint as error:
                    failure = failure or error
            if not self._has_changed:
                if failure:
                    raise failure
                return
        reason = "a variable takes a new kind of value in each round of a loop."
        raise complaint(self.function, self.function.__code__.co_firstlineno, Refusal(reason))

    def _infer(self, step: Step) -> None:
        """Works out the kind of this step's result."""
        target, e = _target_of(step), self.emitter(step)
        inputs = [Value(self.kinds[name], variable=name) for name in step.inputs]
        if step.action == "argument":
            value = Value(self.arguments[step.detail])
        else:
            value = self._perform(e, step, inputs)
        if target:
            self._give(target, step, value.kind)
            if step.action != "argument" or not is_mutable(value.kind):
                e.cast(value, self.kinds[target])
        self.lenders.pop(step, None)
        if not e.owns_memory:
            self.lenders[step] = [each.variable for each in inputs if holds_memory(each.kind)]
        if step.action == "return" and python_type_of(value.kind) is PythonType.ITERATOR:
            raise Refusal("a zip, a map or the like cannot be returned. Make a list of it.")

    def _perform(self, e: Emitter, step: Step, inputs: list[Value]) -> Value:
        if step.action in _MOVES:
            return inputs[0]
        if step.action in ("unset", "jump", "branch") or any(v.kind == NEVER for v in inputs):
            return e.blank(NEVER)
        if step.action == "attribute" and step.detail in e.host.lent_attributes:
            e.is_only_gone_through = self._only_goes_through(step.target)
        try:
            return perform(e, step, inputs) or e.constant(None)
        except Stop:
            return e.blank(NEVER)

    def _only_goes_through(self, variable: str) -> bool:
        steps = list(all_steps(self.blocks))
        return sum(step.target == variable for step in steps) == 1 and all(
            step.action in ("iterate", "truth")
            or (step.action == "call" and captured_value(self.kinds[step.inputs[0]]) is len)
            or (step.action == "copy" and self._only_goes_through(step.target))
            for step in steps
            if variable in step.inputs
        )

    def _give(self, variable: str, giver: object, kind: Kind) -> None:
        """Widens a variable, so that it can hold this kind as well as all others it is given."""
        given, joined = self._given[variable] | {giver: kind}, NEVER
        try:
            for each in given.values():
                joined = join(joined, each)
        except Refusal as both:
            name = as_written(variable)
            what = "this would give" if name[0] == "$" else f"{name} would hold"
            raise Refusal(
                f"{'it would return' if name == RESULT else what} {both.reason}. "
                "Keep to one kind of value there.",
                once_ran=both.once_ran,
            ) from None
        self._has_changed |= joined != self.kinds[variable]
        self._given[variable], self.kinds[variable] = given, joined

    def widen(self, variable: str, kind: Kind) -> None:
        if python_type_of(kind) is not PythonType.SEQUENCE:
            self._give(variable, None, join(self._given[variable].get(None, NEVER), kind))

    # The second round

    def call(self, context: Context, builder: Builder, arguments: Sequence[ir.Value]) -> ir.Value:
        """Writes a call to this routine, and the routine itself if the module lacks it."""
        # In a tuple, the result needs none of Numba's special cases for None.
        signature = tuple_of([self.result])(*self.arguments.values(), ROOM_KIND)
        name = f"swaynet.{self.function.__name__}.{self.translation.number_of(self)}"
        if name not in builder.module.globals:
            kind = context.call_conv.get_function_type(signature.return_type, signature.args)
            function = ir.Function(builder.module, kind, name)
            function.linkage = "internal"
            is_built_in = is_ours(self.function) and not self.is_runtime
            if not self.is_recursive and (self.translation.host.prefers_speed or is_built_in):
                function.attributes.add("alwaysinline")
            _Writer(self, context, function).write()
        with interrupts.one_level_deeper(context, builder, self.is_recursive):
            result = emit_call(context, builder, builder.module.globals[name], signature, arguments)
        return builder.extract_value(result, 0)


def _target_of(step: Step) -> str:
    return RESULT if step.action == "return" else step.target


class _Writer:
    """Each variable has a place on the stack, and holds a reference unless it borrows one."""

    def __init__(self, routine: Routine, context: Context, function: ir.Function) -> None:
        self.routine, self.context, self.function = routine, context, function
        self.builder = builder = ir.IRBuilder(function.append_basic_block("entry"))
        self.labels = {label: function.append_basic_block() for label in routine.blocks}
        given = routine.parameters(builder, context)
        self.arguments = dict(zip(routine.arguments, given, strict=False))
        self.places = {
            name: cgutils.alloca_once_value(builder, context.get_constant_null(kind))
            for name, kind in routine.kinds.items()
        }
        self.is_set = {
            name: cgutils.alloca_once_value(builder, cgutils.false_bit)
            for name in sorted(maybe_unset(routine.blocks))
        }
        self.holders = routine.kinds.keys() - borrowers(routine.blocks, routine.lenders)
        builder.branch(next(iter(self.labels.values())))

    def write(self) -> None:
        """All blocks. Loops that may run for long look for Ctrl-C."""
        written = set()
        for label, block in self.routine.blocks.items():
            written.add(label)
            self.builder.position_at_end(self.labels[label])
            for step in block:
                earlier = written.intersection(successors(block)) if step is block[-1] else ()
                if not (self.routine.is_trusted or all(map(self._soon_ends, earlier))):
                    interrupts.look_for_signals(self.context, self.builder)
                self._write(step)
                if earlier and self.routine.is_runtime:
                    mark_as_short(self.builder.block.terminator)

    def _soon_ends(self, label: int) -> bool:
        """Whether the loop that begins there is too short to need a look for Ctrl-C."""
        steps = (step for step in self.routine.blocks[label] if step.action == "next")
        kinds = (self.routine.kinds[step.inputs[0]] for step in steps)
        return any(getattr(kind, "detail", None) in loops.SOON_ENDING for kind in kinds)

    def _write(self, step: Step) -> None:
        routine, builder = self.routine, self.builder
        target, e = _target_of(step), routine.emitter(step, self.context, builder)
        inputs = [self._read(e, name, step) for name in step.inputs]
        if step.action == "argument":
            value = Value(routine.arguments[step.detail], self.arguments[step.detail])
        else:
            value = routine._perform(e, step, inputs)
        if target:
            self._store(target, e.cast(value, routine.kinds[target]))
        if target in self.is_set:
            source = self.is_set.get(step.inputs[0]) if step.action in _MOVES else None
            builder.store(
                builder.load(source) if source else cgutils.bool_t(step.action != "unset"),
                self.is_set[target],
            )
        e.release()
        if step.action == "raise":
            e.excuse_slowness()
        if step.action == "jump":
            builder.branch(self.labels[step.detail[0]])
        elif step.action == "branch":
            condition = cgutils.false_bit if inputs[0].kind == NEVER else inputs[0].code
            builder.cbranch(condition, *(self.labels[label] for label in step.detail))
        elif step.action == "return":
            self._return()
        elif step.action == "raise":
            builder.unreachable()

    def _read(self, e: Emitter, name: str, step: Step) -> Value:
        if name in self.is_set and name[0] != "$" and step.action != "save":
            error = UnboundLocalError(
                f"cannot access local variable {as_written(name)!r} "
                "where it is not associated with a value"
            )
            e.fail_if(e.negated(Value(types.boolean, e.builder.load(self.is_set[name]))), error)
        return Value(self.routine.kinds[name], self.builder.load(self.places[name]), name)

    def _store(self, name: str, value: Value) -> None:
        if name in self.holders:
            self.context.nrt.incref(self.builder, value.kind, value.code)
            self.context.nrt.decref(self.builder, value.kind, self.builder.load(self.places[name]))
        self.builder.store(value.code, self.places[name])

    def _return(self) -> None:
        context, builder, kinds = self.context, self.builder, self.routine.kinds
        for name in sorted(self.holders - {RESULT}):
            context.nrt.decref(builder, kinds[name], builder.load(self.places[name]))
        kind = tuple_of([self.routine.result])
        result = context.make_tuple(builder, kind, [builder.load(self.places[RESULT])])
        context.call_conv.return_value(builder, context.get_return_value(builder, kind, result))
