"""The grammar of the subset, and a writer of random methods in it."""

import random
import re

PRELUDE = """
import math, statistics
from collections import Counter
from dataclasses import dataclass
import numpy as np
from swaynet import Listener, Move, compiled

@dataclass(frozen=True)
class Settings:
    gain: float = 0.25
    depth: int = 3

SETTINGS, MIXED, PRICES = Settings(), [1, 0.5, -2], {"endogenous": 0.5, "minority": 2.0}
TABLE = np.array([0.5, -1.5, 0.5, 2.0, 0.25])

def scaled(x, by=2, *, shift=0.0):
    return x * by + shift

def gcd(a, b):
    return abs(a) if b == 0 else gcd(b, a % b)

class Base(Listener):
    LIMIT = 4
    def score(self, other):
        return abs(other.opinion - self.opinion)
    def note(self, value):
        self.model.notes[self.model.count[0] % 64] = value
        self.model.count[0] += 1
    @classmethod
    def bound(cls):
        return cls.LIMIT
    @property
    def mood(self):
        return -self.opinion

class Rule(Base):
    LIMIT = 6
    def score(self, other):
        return super().score(other) + 0.125
"""

# I, F, B and A stand for a whole number, a float, a truth value and an agent, N for either kind of
# number, and LI, LF, LA for lists of those. RF, RI and RB are NumPy's rows of floats, whole numbers
# and truth values, and U is a number of one of NumPy's narrow types. `t` and `k` are the variables
# of a comprehension.
LEAVES = {
    "I": "0 | 1 | 2 | 3 | -1 | -2 | 7 | self.in_degree | self.node | self.LIMIT | Base.LIMIT | "
    "self.bound() | SETTINGS.depth | self.model.tick | self.model.k | self.random.randrange(4)",
    "F": "0.0 | 0.5 | -1.5 | 2.5 | 0.15 | self.opinion | self.goal | self.mood | SETTINGS.gain | "
    "self.model.tolerance | self.random.random() | self.traits.memory | PRICES[self.kind]",
    "B": "True | False | self.active | self.random.random() < 0.5 | self.kind == 'minority'",
    "A": "self | self.targets[0] | self.targets[-1] | self.model.agent(3) | move.new_target | "
    "other",
    "LI": "[1, 2, 2] | list(range(4)) | [0] * 3",
    "LF": "[0.5, -0.5, 0.5] | list(MIXED) | [t.opinion for t in self.targets]",
    "LA": "list(self.targets) | [self] | [self, *self.sources]",
    "RF": "self.model.views[self.node] | self.model.views[other.node] | TABLE[1:4] * 1",
    "RI": "self.model.cultures[self.node] | self.model.cultures[other.node] | np.arange(3)",
    "RB": "self.model.flags[self.node] | self.model.flags[other.node]",
    "U": "self.model.bytes[self.node, 0] | self.model.shorts[other.node, 1] | "
    "self.model.singles[self.node, 2]",
}
FORMS = {
    "I": "<I> + <I> | <I> - <I> | <I> * <I> | <I> // <I> | <I> % <I> | -<I> | abs(<I>) | "
    "<I> ** 2 | 2 ** abs(<I>) | <I> & <I> | <I> ^ <I> | <I> >> abs(<I>) | <I> << 2 | ~<I> | "
    "int(<F>) | round(<F>) | math.floor(<F>) | math.ceil(<F>) | len(<LF>) | len(<LA>) | "
    "<LI>[<I>] | sum(<LI>) | min(<I>, <I>) | max(<LI>) | <I> if <B> else <I> | <A>.in_degree | "
    "<A>.node | int(<B>) | <B> + <I> | sum(<B:t> for t in <LA>) | "
    "sum(1 for k in <LI> if <B:k>) | len({<I:t> for t in <LA>}) | len(set(<LA>) & set(<LA>)) | "
    "len(set(<LI>) - {<I>}) | <LI>.count(<I>) | <LA>.index(<A>) | divmod(<I>, <I>)[1] | "
    "gcd(<I>, <I>) | self.random.randint(<I>, 9) | self.random.choice(<LI>) | "
    "self.random.randrange(<I>, 20, 3) | self.rng.integers(3) | self.rng.integers(<I>, 9) | "
    "self.rng.choice(<LI>) | np.argmax(<LF>) | np.argsort(<LF>)[0] | <I> or <I> | "
    "(<I>, <I>)[<I> % 2] | max(<LI>, key=lambda k: <N:k>) | {1: 5, 2: 7}.get(<I>, 0) | "
    "self.model.seen[<A>.node, <I>] | <RI>[<I>] | <RB>.sum() | <RF>.argmax() | <RI> @ <RI> | "
    "len(np.flatnonzero(<RB>)) | np.searchsorted(np.sort(<RF>), <N>) | int(<U>) | <RI>.max() | "
    "self.model.bytes[<A>.node, 1] - <RI>[0] | (self.opinion > <F>) - (self.opinion < <F>) | "
    "max(set(<LI>), key=[1, 2, 2, 7, 7].count) | Counter(<LI>)[<I>] | "
    "Counter(<I:t> for t in <LA>).most_common(1)[0][0] | statistics.mode(<LI>) | "
    "list(set(<LI>) ^ set(<LI>)|{5})[0] | <A>.bound()",
    "F": "<F> + <N> | <N> - <F> | <F> * <N> | <N> / <N> | <F> // <N> | <F> % <N> | -<F> | "
    "abs(<F>) | <F> ** 2 | <N> ** -1 | abs(<F>) ** <F> | 2 ** -<I> | round(<F>, 1) | "
    "float(<I>) | math.sqrt(<N>) | math.log(<N>) | math.exp(<N>) | math.tanh(<F>) | "
    "math.hypot(<F>, <N>) | math.atan2(<F>, 1) | min(<F>, <F>) | max(<F>, <N>, <F>) | "
    "max(<LF>) | min(<LF>, default=0.5) | sum(<LF>) | <LF>[<I>] | sum(<F:t> for t in <LA>) | "
    "max(<F:t> for t in <LA> if <B:t>) | <F> if <B> else <N> | <A>.opinion | self.score(<A>) | "
    "Base.score(self, <A>) | super(Rule, self).score(<A>) | scaled(<F>, shift=<F>) | "
    "np.clip(<F>, -0.5, 0.5) | np.mean(<LF>) | np.std(<LF>) | np.abs(<F>) | TABLE[<I>] | "
    "MIXED[<I>] | (np.array(<LF>) * 2 + TABLE[0]).sum() | self.random.uniform(<N>, <N>) | "
    "self.random.gauss(0, 1) | self.rng.normal(<F>, 0.5) | self.rng.beta(2, 3) | "
    "self.lookahead(move).mean_change | <F> and <F> | (lambda k: <F:k>)(<I>) | "
    "self.model.opinions[<I>] | <RF>[<I>] | <RF>.sum() | <RI>.mean() | np.median(<RF>) | "
    "np.linalg.norm(<RI>) | float(<U>) | <U> * <RF>[0] | <A>.score(<A>) | <A>.mood | "
    "statistics.mean(<LF>) | statistics.median(<LF>) | self.rng.choice(<RF>) | "
    "self.random.choice(<RF>) | self.rng.exponential(<F>)",
    "B": "<N> < <N> | <N> <= <N> <= <N> | <N> == <N> | <I> != <I> | not <B> | <B> and <B> | "
    "<B> or <B> | <A> is <A> | <A> != <A> | <A> in <LA> | <A> not in set(<LA>) | <I> in <LI> | "
    "<I> in (1, 2) | any(<B:t> for t in <LA>) | all(<B:k> for k in <LI>) | "
    "any([<B:t> for t in <LA>]) | bool(<LF>) | math.isclose(<F>, <F>, abs_tol=0.5) | "
    "(<N>, <N>) < (<N>, <N>) | <LI> == <LI> | Base.accepts(self, move) | "
    "<RB>.any() | <RB>[<I>] | <U> < <N> | <U> == <U> | <I> in <RI> | set(<LI>) <= set(<LI>) | "
    "self.lookahead(move, 'optimal').accepted | (w := <F>) > 0 and w < 1",
    "A": "<LA>[<I>] | <A> if <B> else <A> | self.random.choice(<LA>) | "
    "min(<LA>, key=lambda t: <N:t>) | max(<LA>, key=self.score) | "
    "max((t for t in <LA> if <B:t>), key=lambda t: <N:t>, default=self) | "
    "self.random.choice(self.model.agents) | self.rng.choice(<LA>) | <A>.targets[<I> % 2]",
    "LI": "[<I>, <I>] | [<I:t> for t in <LA>] | [<I:k> for k in <LI> if <B:k>] | <LI> + <LI> | "
    "<LI>[::-1] | sorted(<LI>) | sorted(set(<LI>), reverse=True) | list(range(<I>, <I> % 9)) | "
    "list(set(<LI>)) | [k for k, t in enumerate(<LA>) if <B:t>] | "
    "self.random.sample(range(30), <I>)",
    "LF": "[<F>, <N>] | [<F:t> for t in <LA>] | [<F:k> for k in <LI>] | <LF>[<I>:] | "
    "<LF>[:<I>] * 2 | sorted(<LF>, key=abs) | [k * x for k, x in zip(<LI>, <LF>)] | "
    "list(reversed(<LF>)) | [*<LF>, <F>]",
    "LA": "[<A>, <A>] | list(<A>.targets) | [t for t in <LA> if <B:t>] | <LA>[1:] | "
    "sorted(<LA>, key=lambda t: <N:t>, reverse=<B>) | [u for t in <LA> for u in t.targets[:2]] | "
    "self.random.sample(<LA>, 1) | self.random.choices(<LA>, k=2) | "
    "self.random.choices(self.targets, [abs(t.opinion) for t in self.targets], k=<I>)",
    "RF": "<RF> + <RF> | <RF> * <N> | <RI> / <N> | <RF> - <U> | <RF> ** 2 | abs(<RF>) | "
    "<RF>[::-1] | np.where(<RB>, <RF>, <N>) | np.clip(<RF>, -0.5, <F>) | np.cumsum(<RF>) | "
    "np.array([<F>, <N>, 0.5]) | np.full(3, 0.5 * <F>) | np.round(<RF>, 1) | <RF>[<RI>] | "
    "self.model.singles[<A>.node] * <RI> | self.model.views[[<A>.node, 2]].mean(axis=0)",
    "RI": "<RI> + <RI> | <RI> * <I> | <RI> % 3 | -<RI> | <RB> * <RI> | np.sign(<RI>) | "
    "np.sort(<RI>) | np.argsort(<RF>) | np.maximum(<RI>, <I>) | np.roll(<RI>, <I>) | "
    "self.model.bytes[<A>.node] - <RI> | (self.model.shorts[<A>.node] * 9).astype(int) | "
    "self.rng.integers(0, 3, 3) | self.rng.permutation(<RI>)",
    "RB": "<RF> > <N> | <RI> == <RI> | <RB> & <RB> | ~<RB> | self.model.bytes[<A>.node] > <I> | "
    "self.model.singles[<A>.node] <= <F> | np.isin(<RI>, <LI>)",
    "U": "<U> + <U> | <U> * 3 | <U> - <RI>[0] | <U> // 2 | -<U> | abs(<U>) | <U> * <RF>[1] | "
    "max(<U>, <U>) | <U> if <B> else 1 | self.model.bytes[<A>.node].sum() | "
    "sum(self.model.bytes[<A>.node]) | sum(self.model.singles[<A>.node])",
}
WITH_VARIABLE = {"t": {"A": "t", "F": "t.opinion", "I": "t.in_degree"}, "k": {"I": "k"}}
READING = (
    "self.note(<N>) | self.note(<N>) | self.note(<A>.node) | self.note(<B>) | self.note(<U>) | "
    "self.note(sum(<LI>)) | self.model.seen[<A>.node, <A>.node] += 1 | "
    "self.model.views[<A>.node] = <RF> | self.model.cultures[<A>.node][<RB>] = <I> | "
    "self.model.bytes[<A>.node] += 100 | self.model.singles[<A>.node, 1:] *= <F>"
)
# Those that next_opinion may not use.
WRITING = (
    "self.traits.memory = <N> | <A>.traits.memory += 0.5 | "
    "self.opinion = max(-1.0, min(1.0, <F>)) | self.apply(Move(self.targets[0], <A>))"
)
CHANGES = {
    "I": "<V> += <I> | <V> -= 1 | <V> *= <I>",
    "F": "<V> += <N> | <V> /= 2",
    "LI": "<V>.append(<I>) | <V>[<I>] += 1 | <V>.pop() | <V>.sort() | <V>.insert(<I>, <I>) | "
    "<V> += [<I>]",
    "LF": "<V>.append(<N>) | <V>[<I>] = <F> | <V>.reverse() | del <V>[<I>] | "
    "self.random.shuffle(<V>)",
    "RF": "<V> += <RF> | <V> *= <N> | <V>[<I>] = <U> | <V>[<RB>] -= 1 | <V>[1:] = <V>[:-1]",
    "RI": "<V> -= <RI> | <V>[<I>] += 1 | <V>.sort()",
    "U": "<V> += <U> | <V> *= 2",
    "LA": "<V>.append(<A>) | <V>.remove(<A>) | <V>.extend(<LA>) | <V>.sort(key=lambda t: <N:t>)",
}
NOTES = {
    "A": "<V>.node",
    "LI": "sum(<V>)",
    **dict.fromkeys(["RF", "RI", "RB"], "<V>[0] * 2 + <V>[-1]"),
    "LF": "len(<V>) and <V>[0]",
    "LA": "len(<V>) and <V>[-1].node",
}


class Writer:
    def __init__(self, seed, only_reads):
        self.random, self.variables = random.Random(seed), {}
        self.actions = READING if only_reads else f"{READING} | {WRITING}"

    def pick(self, choices):
        return self.random.choice(choices.split(" | "))

    def fill(self, form, depth, bound=""):
        def part(match):
            kind = self.random.choice("IF") if match[1] == "N" else match[1]
            return f"({self.expression(kind, depth - 1, bound + (match[2] or ''))})"

        return re.sub(r"<([A-Z]+)(?::(\w))?>", part, form)

    def expression(self, kind, depth, bound):
        if depth > 0 and self.random.random() < 0.8:
            form = self.pick(FORMS[kind])
            # Python itself allows no := in a comprehension's source, and super() needs its method.
            return self.fill(form, depth, bound) if ":=" not in form or depth == 2 else "True"
        near = [WITH_VARIABLE[name][kind] for name in bound if kind in WITH_VARIABLE[name]]
        if bound and kind == "B":
            near = ["t.opinion > 0" if bound[-1] == "t" else "k % 2 == 0"]
        own = [name for name, known in self.variables.items() if known == kind]
        for choices in near, own:
            if choices and self.random.random() < 0.7:
                return self.random.choice(choices)
        return self.pick(LEAVES[kind])

    def block(self, depth, in_loop=False):
        lines = [
            line
            for _ in range(self.random.randint(1, 2))
            for line in self.statement(depth, in_loop)
        ]
        return ["    " + line for line in lines]

    def statement(self, depth, in_loop):
        choice = self.random.random()
        if choice < 0.3:
            kind = self.random.choice(list(LEAVES))
            line, name = self.fill(f"<{kind}>", 3), f"{kind.lower()}{self.random.randrange(2)}"
            self.variables[name] = kind  # perhaps in one branch only, so it may be unassigned
            return [f"{name} = {line}"]
        changeable = [name for name, kind in self.variables.items() if kind in CHANGES]
        if choice < 0.45 and changeable:
            name = self.random.choice(changeable)
            # A list that grows while a loop goes through it would never end.
            if not (in_loop and name[0] == "l"):
                return [self.fill(self.pick(CHANGES[self.variables[name]]).replace("<V>", name), 2)]
        if choice < 0.75 or depth == 0:
            return [self.fill(self.pick(self.actions), 3)]
        if choice < 0.88:
            lines = [self.fill("if <B>:", 2), *self.block(depth - 1, in_loop)]
            lines += ["    " + self.pick("break | continue" if in_loop else "return")] * (
                self.random.random() < 0.3
            )
            return lines + (
                ["else:", *self.block(depth - 1, in_loop)] if self.random.random() < 0.4 else []
            )
        head, name, kind = self.random.choice(
            [
                ("for a2 in <LA>:", "a2", "A"),
                ("for i2 in <LI>:", "i2", "I"),
                ("while self.random.random() < 0.6:", "", ""),
            ]
        )
        head = self.fill(head, 1)
        self.variables |= {name: kind} if name else {}
        return [head, *self.block(depth - 1, in_loop=True)]

    def method(self, name):
        lines = ["    move = self.propose()", *self.block(2)]
        lines += [
            f"    self.note({NOTES.get(k, '<V>').replace('<V>', n)})"
            for n, k in self.variables.items()
        ]
        return "".join(f"    {line}\n" for line in [f"def {name}(self, other):", *lines])
