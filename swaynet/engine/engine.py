"""The Python face of the kernels."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from swaynet.engine import inlinks, leaps, loop, own_pulls, rewiring, threads
from swaynet.engine.lookahead import Outlook
from swaynet.engine.rewiring import NOBODY
from swaynet.engine.state import (
    IN_DEGREE,
    PAPERS_PULL,
    Chance,
    Code,
    Links,
    Nodes,
    Proposal,
    Settings,
    Side,
    State,
    Sums,
    Tally,
)
from swaynet.engine.structs import Floats, Integers, Stream

# Links summed between two returns to Python, where Ctrl-C is noticed: about 20 ms.
WORK_PER_CALL = 30_000_000
WORK_PER_ATTEMPT = 100
WORK_PER_OWN_ATTEMPT = 1000

MAX_OWN_PULLS = MAX_MODEL_NUMBERS = 256


class Engine:
    """Moves a society's opinions and links through time. `keys` are three random keys."""

    def __init__(self, settings: Settings, nodes: Nodes, links: Links, keys: Stream) -> None:
        n, n_nodes = settings.n, len(nodes.goals)
        self.state = State(
            settings=settings,
            nodes=nodes,
            links=links,
            inlinks=inlinks.make_inlinks(n, n_nodes, len(links.targets)),
            sums=Sums(
                pulls=np.zeros(n_nodes + 1),
                heard=np.zeros(n_nodes + 1),
                gains=np.full(n_nodes + 1, settings.shared_gain),
            ),
            chance=Chance(
                noise_key=np.zeros(1, np.uint64),
                moves=np.zeros(2, np.uint64),
                turns=np.zeros(2, np.uint64),
                turns_due=np.zeros(n, np.int32),
                last_turn=np.full(n, -1),
                normals=np.zeros(n + n % 2, np.float32),
                bits=np.zeros(n + n % 2, np.int32),
            ),
            population=Side(members=np.zeros(n, np.uint32)),
            controllers=Side(members=np.zeros(n_nodes - n, np.uint32)),
            tally=Tally(stale=True, steepness=1),
            proposal=Proposal(agent=NOBODY),
            code=Code(
                attempts_at=np.zeros(n_nodes, np.int64),
                pulls_at=np.zeros(n_nodes, np.int64),
                passes=np.zeros(2 * MAX_OWN_PULLS, np.int64),
                model_numbers=np.zeros(MAX_MODEL_NUMBERS),
                twister=np.zeros(625, np.uint32),
                generator=np.zeros(4, np.int64),
                any_papers_pull=True,
                acting=NOBODY,
                refresh=self.refresh,
                share=self._share,
            ),
        )
        self.tally = self.state.tally
        self.edits = 0  # changes from Python, for those who keep notes on the state
        self.threads = threads.threads_for(self.state)
        self.seed(keys)
        self.enlist()
        inlinks.lay_out(self.state)

    # Setting up

    @property
    def threads(self) -> int:
        return self.state.code.threads

    @threads.setter
    def threads(self, count: int) -> None:
        self.state.code.threads = count

    def seed(self, keys: Stream) -> None:
        chance = self.state.chance
        chance.noise_key[0], chance.moves[:], chance.turns[:] = keys[0], 0, 0
        chance.moves[0], chance.turns[0] = keys[1:]

    def configure(self, settings: Settings) -> None:
        own = self.state.settings
        if (settings.tolerance, settings.rate) != (own.tolerance, own.rate):
            if settings.coupling < IN_DEGREE:
                self.state.sums.gains[:] = settings.shared_gain
            self.tally.stale = True
        if settings.values() != own.values():
            self.tally.next_probe = 0
        own.assign(settings.values())
        self.edits += 1

    def enlist(self) -> None:
        """Draw the attempts from those who are active now."""
        members = np.flatnonzero(self.state.nodes.active)
        halves = np.split(members, [np.searchsorted(members, self.state.settings.n)])
        for side, half in zip(self.sides, halves, strict=True):
            side.members[: len(half)], side.n_members = half, len(half)

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.state.population, self.state.controllers

    def install(self, attempts: int | Integers, pulls: Integers, passes: Mapping[int, int]) -> None:
        """Take the addresses of each node's attempt and pull, and of each own pull's pass."""
        code = self.state.code
        code.shared_attempt = attempts if isinstance(attempts, int) else 0
        if not isinstance(attempts, int):
            code.attempts_at[:] = attempts
        if passes or code.n_passes:
            code.pulls_at[:], code.n_passes = pulls, len(passes)
            code.passes[: 2 * len(passes)] = [a for pull in passes for a in (passes[pull], pull)]
            code.any_papers_pull = bool(np.any(pulls[: self.state.settings.n] == PAPERS_PULL))
        code.plain = self.state.settings.coupling < IN_DEGREE and not passes

    def pulls_changed(self) -> None:
        self.tally.assign({"stale": True, "next_probe": 0, "steepness": 1})

    def set_opinions(self, where: int | slice, values: ArrayLike) -> None:
        self.state.nodes.opinions[where] = values
        self.edits += 1
        self.tally.stale = True

    # Running

    def advance(self, until: int) -> bool:
        """Do a short stretch of whole leaps. Returns whether more fit before `until`."""
        settings, code = self.state.settings, self.state.code
        attempts = sum(side.rewires for side in self.sides)
        per_tick = attempts * (WORK_PER_ATTEMPT if code.shared_attempt else WORK_PER_OWN_ATTEMPT)
        per_tick += 10 * (settings.updates_per_tick % settings.n)
        work = len(self.state.links.targets) + 10 * settings.n + 200 + settings.leap * per_tick
        return loop.run(self.state, until, 1 + WORK_PER_CALL // work)

    def next_leap(self) -> int:
        if self.state.code.n_passes and not self.tally.next_probe:
            own_pulls.probe(self.state)
        return leaps.next_leap(self.state)

    def refresh(self) -> None:
        loop.refresh(self.state)

    def _share(self, task: int, leap: int) -> None:
        threads.share(self.state, task, leap)

    # One attempt, piece by piece

    def propose(self, node: int) -> tuple[int, int] | None:
        """A random (old target, new target), if the node can move at all."""
        old, new = rewiring.propose_one(self.state, node)
        return None if old == NOBODY else (old, new)

    def look(self, node: int, old: int, new: int) -> Sequence[float]:
        """The fields of a move's `Outlook`."""
        return rewiring.look_at_one(self.state, node, old, new)

    def look_at_many(self, node: int, moves: Sequence[tuple[int, int]]) -> Floats:
        columns = np.empty((len(Outlook._fields), len(moves)))
        rewiring.look_at_many(self.state, node, np.array(moves, np.int64).reshape(-1, 2), columns)
        return columns

    def move(self, node: int, old: int, new: int) -> None:
        rewiring.move_one(self.state, node, old, new)
        self.edits += 1

    # Checkpoints

    def save(self) -> dict[str, np.ndarray]:
        """What, besides the settings and the society, is needed to continue bit for bit."""
        state, chance = self.state, self.state.chance
        parts = self.tally.values() | state.sums.values()
        parts |= {
            "keys": [chance.noise_key[0], chance.moves[0], chance.turns[0]],
            "positions": [chance.moves[1], chance.turns[1]],
            "due": [side.due for side in self.sides],
            "moved": state.inlinks.moved[: self.tally.n_moved],
            "free_targets": state.links.free_targets,
        }
        return {name: np.asarray(value) for name, value in parts.items()}

    def restore(self, saved: Mapping[str, np.ndarray]) -> None:
        """Call this once the society is as it was saved."""
        state, chance = self.state, self.state.chance
        inlinks.lay_out(state)
        inlinks.strike_all(state, saved["moved"])
        self.tally.assign({name: saved[name] for name in self.tally.values()})
        self.seed(saved["keys"])
        chance.moves[1], chance.turns[1] = saved["positions"]
        chance.last_turn[:], state.proposal.agent = -1, NOBODY
        state.population.due, state.controllers.due = saved["due"]
        state.links.free_targets[:] = saved["free_targets"]
        for name in state.sums.values():
            getattr(state.sums, name)[:] = saved[name]
        self.enlist()
