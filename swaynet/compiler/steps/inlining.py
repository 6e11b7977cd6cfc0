"""Writing out lambdas, comprehensions, generator expressions and `key=` where they are used.

Compiled code has no closures. Once such code stands in place of its call, it simply shares the
variables around it, and everything happens in the order in which Python does it.
"""

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from types import CellType, FunctionType

from swaynet.compiler.refusals import Refusal
from swaynet.compiler.steps.reading import COLLECT, read
from swaynet.compiler.steps.step import Blocks, Call, Inner, Step, all_steps, successors

MAX_INLINED = 200
# These may also be a module's attribute, as in `statistics.mean`.
_OF_LIBRARIES = ("Counter", "fmean", "fsum", "mean", "median", "mode", "prod", "pstdev", "stdev")
_CONSUMERS = ("sum", "any", "all", "min", "max", "sorted", "list", "tuple", "set", "dict")
_TAKE_A_KEY = ("min", "max", "sorted", "sort")
_ORDER_FREE = ("sum", "any", "all", "min", "max", "sorted", "set")
KEYS = "all keys"  # the keyword under which `subset` gets what `key=` gave for each item

Steps = list[Step]


def _keys(items: Iterable[object], key: Callable[[object], object]) -> list[object]:
    keys = []
    for item in items:
        keys.append(key(item))
    return keys


def inline_all(blocks: Blocks) -> Blocks:
    inliner = _Inliner(blocks)
    for _ in range(MAX_INLINED):
        if not inliner.inline_one():
            return inliner.without_leftovers()
    raise Refusal("a local function cannot call itself. Make it a method instead.")


class _Inliner:
    """Writes inner functions out at their calls, one at a time."""

    def __init__(self, blocks: Blocks) -> None:
        self.blocks, self._numbers = blocks, count(max(blocks) + 1)
        self._definitions: defaultdict[str, Steps] = defaultdict(list)

    def inline_one(self) -> bool:
        self._definitions.clear()
        for step in all_steps(self.blocks):
            if step.action != "unset":
                self._definitions[step.target].append(step)
        calls = [step for step in all_steps(self.blocks) if step.action == "call"]
        return any(map(self._try_consumer, calls)) or any(map(self._try_function, calls))

    def _origin(self, variable: str) -> Step | None:
        """The step that makes a variable's value, if only one can."""
        origins, seen, waiting = [], {variable}, [variable]
        while waiting:
            for step in self._definitions[waiting.pop()]:
                if step.action != "copy":
                    origins.append(step)
                elif step.inputs[0] not in seen:
                    seen.add(step.inputs[0])
                    waiting.append(step.inputs[0])
        return origins[0] if len(origins) == 1 else None

    def _function_called(self, call: Step | None) -> Step | None:
        origin = self._origin(call.inputs[0]) if call and call.action == "call" else None
        return origin if origin and origin.action == "function" else None

    def _fresh(self) -> str:
        return f"$inlined{next(self._numbers)}"

    # The three kinds of call

    def _try_function(self, call: Step) -> bool:
        function = self._function_called(call)
        if function is None or function.detail.code.co_name == "<genexpr>":
            return False
        body = self._body(function, call)
        if function.detail.code.co_name == "<setcomp>":
            self._allow_any_order(call, body)
        self._splice(call, body)
        return True

    def _try_consumer(self, call: Step) -> bool:
        """A built-in function that is given a generator expression, a key, or both.

        The items and their keys are put into lists first, and the call is given those.
        """
        origin = self._origin(call.inputs[0])
        if origin is None or call.detail.has_star or not _is_consumer(origin):
            return False
        name, is_method = origin.detail, _is_method(origin)
        n_given = len(call.inputs) - len(call.detail.keywords)
        keywords = dict(zip(call.detail.keywords, call.inputs[n_given:], strict=True))
        given = list(call.inputs[1:n_given])
        if is_method:
            given.insert(0, origin.inputs[0])
        if not given:
            return False
        key = keywords.pop("key", None) if name in _TAKE_A_KEY else None
        if not key and not self._generator_behind(given[0]):
            return False
        if key and self._is_none(key):
            key = None
        items, keys = self._fresh(), self._fresh()
        before, others = self._fill_lists(call, name, given, key, (items, keys))
        if key:
            keywords[KEYS] = keys
        positional = others if is_method else [items, *others]
        call.inputs = (call.inputs[0], *positional, *keywords.values())
        call.detail = Call(tuple(keywords))
        if not is_method:  # a function of the user's with that name would get other arguments
            before.append(Step("check built-in", "", call.inputs[:1], call.line, name))
        self._insert_before(call, before)
        return True

    def _is_none(self, variable: str) -> bool:
        origin = self._origin(variable)
        return origin is not None and origin.action == "constant" and origin.detail is None

    def _generator_behind(self, variable: str) -> tuple[Step, Step] | None:
        """For a generator expression: the step that defines it, and the one that starts it."""
        maker = self._origin(variable)
        function = self._function_called(maker)
        if maker and function and function.detail.code.co_name == "<genexpr>":
            return function, maker
        return None

    def _fill_lists(
        self, call: Step, name: str, given: list[str], key: str | None, lists: tuple[str, str]
    ) -> tuple[list[Step], list[str]]:
        """The steps that must come before the call, and the arguments that are not items."""
        (items, keys), line = lists, call.line
        is_extreme = name in ("min", "max")
        before: list[Step] = []
        others = given[1:]
        if generator := self._generator_behind(given[0]):
            if is_extreme:  # Python asks for each item's key before it takes the next item
                self._write_generator(*generator, call, name, lists, key)
                return before, others
            self._write_generator(*generator, call, name, lists, None)
        elif is_extreme and others:  # as in max(a, b, key=abs)
            before.append(Step("list", items, tuple(given), line))
            others = []
        else:
            before.append(Step("items", items, (given[0],), line))
        if key:
            template = Step("function", self._fresh(), (), line, Inner(_keys.__code__, {}))
            before += [template, Step("call", keys, (template.target, items, key), line, Call())]
        return before, others

    def _write_generator(
        self,
        function: Step,
        maker: Step,
        call: Step,
        name: str,
        lists: tuple[str, str],
        key: str | None,
    ) -> None:
        """It runs just before its consumer, and fills a list with what that would have taken."""
        (items, keys), line, source = lists, maker.line, self._fresh()
        run = Step("call", self._fresh(), (maker.inputs[0], source), line, Call())
        body, end = self._body(function, run), next(self._numbers)
        if name in _ORDER_FREE and key is None:
            self._allow_any_order(maker, body)
        maker.action, maker.inputs, maker.target = "copy", maker.inputs[1:], source
        for block in list(body.values()):
            for place, step in enumerate(block):
                if step.action != "yield":
                    continue
                value, rest = (
                    step.inputs[0],
                    [Step("constant", step.target, (), line), *block[place + 1 :]],
                )
                del block[place:]
                if name in ("any", "all"):
                    truth, onward = self._fresh(), next(self._numbers)
                    ways = (end, onward) if name == "any" else (onward, end)
                    block += [
                        Step("truth", truth, (value,), line),
                        Step("keep only", "", (items, truth), line),
                    ]
                    block.append(Step("branch", "", (truth,), line, ways))
                    body[onward] = rest
                    break
                block.append(Step("append", "", (items, value), line))
                if key:
                    block.append(Step("call", result := self._fresh(), (key, value), line, Call()))
                    block.append(Step("append", "", (keys, result), line))
                block += rest
                break
        body[end] = [
            Step("constant", run.target, (), line),
            Step("return", "", (run.target,), line),
        ]
        self._insert_before(call, [Step("list", each, (), line) for each in lists] + [run])
        self._splice(run, body)

    def _allow_any_order(self, maker: Step, body: Blocks) -> None:
        """Its loop may run over a set, if nothing in it can tell one order from another."""
        made_by = {step.target: step for step in all_steps(body)}
        for step in all_steps(body):
            callee = made_by.get(step.inputs[0]) if step.action == "call" else None
            is_harmless = callee and (
                callee.action == "constant" or callee.detail in (COLLECT, "abs", "len")
            )
            if step.action == "call" and not is_harmless:
                return
        for step in filter(None, [self._origin(maker.inputs[1]), *all_steps(body)]):
            if step.action == "iterate":
                step.detail = "in any order"

    # Moving steps about

    def _body(self, function: Step, call: Step) -> Blocks:
        """The function's steps, with variables and labels of their own, for this call."""
        (code, shared), number = function.detail, next(self._numbers)
        blocks = read(code)
        labels = {label: next(self._numbers) for label in blocks}
        arguments, defaults = self._bind(function, call)

        def renamed(name: str) -> str:
            return name and shared.get(name, f"{name}@{number}")

        def moved(step: Step) -> Step:
            """A copy of the step, with the caller's names and labels."""
            new = replace(
                step, target=renamed(step.target), inputs=tuple(map(renamed, step.inputs))
            )
            new.line = call.line if code is _keys.__code__ else step.line
            if step.action in ("jump", "branch"):
                new.detail = tuple(labels[label] for label in step.detail)
            elif step.action == "function":
                new.detail = Inner(step.detail.code, {n: renamed(n) for n in step.detail.shared})
            elif step.action == "argument" and step.detail in arguments:
                new.action, new.inputs = "copy", (arguments[step.detail],)
            elif step.action == "argument":
                new.action, new.inputs, new.detail = "part", function.inputs, defaults[step.detail]
            return new

        return {labels[label]: list(map(moved, block)) for label, block in blocks.items()}

    def _bind(self, function: Step, call: Step) -> tuple[dict[str, str], dict[str, int]]:
        """The variable for each argument that is given, and the place of the others' defaults."""
        code, given = function.detail.code, call.inputs[1:]
        cells = tuple(CellType() for _ in code.co_freevars)
        signature = inspect.signature(FunctionType(code, {}, closure=cells))
        n_given, names = len(given) - len(call.detail.keywords), list(signature.parameters)
        made = self._origin(function.inputs[0]) if function.inputs else None
        n_defaults = len(made.inputs) if made else 0
        defaults = {name: k for k, name in enumerate(names[len(names) - n_defaults :])}
        try:
            keywords = dict(zip(call.detail.keywords, given[n_given:], strict=True))
            bound = signature.bind_partial(*given[:n_given], **keywords).arguments
            if (
                call.detail.has_star
                or code.co_flags & inspect.CO_VARARGS
                or {*names} - {*bound, *defaults}
            ):
                raise TypeError
        except TypeError:
            raise Refusal(f"the arguments do not fit {code.co_name}.", call.line) from None
        return bound, defaults

    def _place_of(self, step: Step) -> tuple[int, int]:
        label = next(label for label, block in self.blocks.items() if step in block)
        return label, self.blocks[label].index(step)

    def _insert_before(self, step: Step, steps: Sequence[Step]) -> None:
        label, place = self._place_of(step)
        self.blocks[label][place:place] = steps

    def _splice(self, call: Step, body: Blocks) -> None:
        """Puts the body in the call's place. Each return becomes a jump to what follows."""
        (label, place), after = self._place_of(call), next(self._numbers)
        for block in body.values():
            if (last := block[-1]).action == "return":
                block[-1] = Step("copy", call.target, last.inputs, last.line)
                block.append(Step("jump", "", (), last.line, (after,)))
        whole, ordered = self.blocks[label], {}
        for each, block in self.blocks.items():
            ordered[each] = block
            if each == label:
                ordered[each] = [
                    *whole[:place],
                    Step("jump", "", (), call.line, (next(iter(body)),)),
                ]
                ordered |= body | {after: whole[place + 1 :]}
        self.blocks = ordered

    def without_leftovers(self) -> Blocks:
        """Drops what nothing reads any more, such as the functions that were written out."""
        reached, waiting = set(), [next(iter(self.blocks))]
        while waiting:
            if (label := waiting.pop()) not in reached:
                reached.add(label)
                waiting += successors(self.blocks[label])
        blocks = {label: block for label, block in self.blocks.items() if label in reached}

        def is_idle(step: Step) -> bool:
            is_passing = step.target.startswith("$") and step.action in (
                "copy",
                "constant",
                "tuple",
            )
            origin = self._origin(step.target) if step.target else None
            return is_passing or bool(
                origin and origin.action == "function" and step.action != "unset"
            )

        idle = {step for step in all_steps(blocks) if is_idle(step)}
        needed = [step for step in all_steps(blocks) if step not in idle]
        for step in needed:
            for made in (each for name in step.inputs for each in self._definitions[name]):
                if made in idle:
                    idle.remove(made)
                    needed.append(made)
        return {label: [s for s in block if s not in idle] for label, block in blocks.items()}


def _is_method(origin: Step) -> bool:
    """Whether it reads a method, as in `items.sort`, rather than a library's function."""
    return origin.action == "attribute" and origin.detail not in _OF_LIBRARIES


def _is_consumer(origin: Step) -> bool:
    """Whether it reads, going by the name, a function that takes many items."""
    if _is_method(origin):
        return bool(origin.detail == "sort")
    return origin.action in ("global", "attribute") and origin.detail in _CONSUMERS + _OF_LIBRARIES
