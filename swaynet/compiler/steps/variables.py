"""Telling apart the uses of one name, so that each can hold its own kind of value."""

from collections import Counter

import networkx as nx

from swaynet.compiler.steps.step import Blocks, Step, all_steps, successors

Reaching = dict[str, frozenset[Step]]  # the steps that may have set each variable last


def split_variables(blocks: Blocks) -> Blocks:
    """Two assignments share a variable only if some step can read either of them."""
    at_start, together = _reaching(blocks), nx.utils.UnionFind()
    read_from: dict[Step, list[frozenset[Step]]] = {}
    for label, block in blocks.items():
        reaching = dict(at_start[label])
        for step in block:
            read_from[step] = [reaching.get(name, frozenset()) for name in step.inputs]
            for sources in read_from[step]:
                together.union(*sources)
            reaching[step.target] = frozenset([step])
    numbers = {step: number for number, step in enumerate(all_steps(blocks))}
    for step in numbers:
        step.inputs = tuple(
            f"{name}#{numbers[together[next(iter(sources))]] if sources else ''}"
            for name, sources in zip(step.inputs, read_from[step], strict=True)
        )
        step.target = step.target and f"{step.target}#{numbers[together[step]]}"
    return _without_needless_copies(blocks)


def _reaching(blocks: Blocks) -> dict[int, Reaching]:
    """For each block and variable, the steps that may have set it last when the block begins."""
    at_start: dict[int, Reaching] = {label: {} for label in blocks}
    has_changed = True
    while has_changed:
        has_changed = False
        for label, block in blocks.items():
            at_end = at_start[label] | {s.target: frozenset([s]) for s in block if s.target}
            for known in (at_start[each] for each in successors(block)):
                for name, sources in at_end.items():
                    if not sources <= known.get(name, frozenset()):
                        known[name], has_changed = sources | known.get(name, frozenset()), True
    return at_start


def maybe_unset(blocks: Blocks) -> set[str]:
    """The variables that a step may find without a value."""
    found = {step.target for step in all_steps(blocks) if step.action == "unset"}
    # Python 3.12 saves a comprehension's variable, set or not, and then puts it back.
    moves = [
        s
        for s in all_steps(blocks)
        if s.action == "save" or (s.action == "copy" and s.inputs[0][0] == "$")
    ]
    while more := {step.target for step in moves if step.inputs[0] in found} - found:
        found |= more
    return found


def _without_needless_copies(blocks: Blocks) -> Blocks:
    """Reading a variable copies it, which matters only if it changes before the copy is used."""
    n_set = Counter(step.target for step in all_steps(blocks))
    n_read = Counter(name for step in all_steps(blocks) for name in step.inputs)
    unsafe = maybe_unset(blocks)
    for block in blocks.values():
        for step in [s for s in block if s.action == "copy" and s.target[0] == "$"]:
            (source,) = step.inputs
            if n_set[step.target] > 1 or source in unsafe:
                continue
            while_unchanged = _up_to_next_change(block[block.index(step) + 1 :], source)
            n_safe = sum(each.inputs.count(step.target) for each in while_unchanged)
            if n_safe == n_read[step.target]:
                _read_instead(while_unchanged, step.target, source)
                n_read[source] += n_safe - 1
                block.remove(step)
        block[:] = [step for step in block if step.action != "unset" or n_read[step.target]]
    return blocks


def _up_to_next_change(steps: list[Step], variable: str) -> list[Step]:
    """With the step that changes it, which still reads the old value."""
    for place, step in enumerate(steps):
        if step.target == variable:
            return steps[: place + 1]
    return steps


def _read_instead(steps: list[Step], old: str, new: str) -> None:
    for step in steps:
        step.inputs = tuple(new if name == old else name for name in step.inputs)


def borrowers(blocks: Blocks, lenders: dict[Step, list[str]]) -> set[str]:
    """The variables that need no reference of their own, since another outlasts them.

    `lenders` has the steps that make nothing new, each with the inputs whose memory it may share.
    """
    n_set = Counter(step.target for step in all_steps(blocks))
    n_read = Counter(name for step in all_steps(blocks) for name in step.inputs)
    lasting: set[str] = set()  # for the whole call: the arguments, and parts of them
    passing: dict[str, set[str]] = {}  # for the rest of their block, with those who hold them
    for block in blocks.values():
        for place, step in enumerate(block):
            if step not in lenders or n_set[step.target] > 1:
                continue
            holders = {h for name in lenders[step] for h in passing.get(name, {name})} - lasting
            later = block[place + 1 :]
            stays_here = (
                sum(each.inputs.count(step.target) for each in later) == n_read[step.target]
            )
            if not holders:
                lasting.add(step.target)
            elif stays_here and holders.isdisjoint(each.target for each in later):
                passing[step.target] = holders
    return (lasting | passing.keys()) - {""}
