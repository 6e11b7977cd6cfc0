"""The Python face of the kernels."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from swaynet.engine import inlinks, leaps, lookahead, loop, opinions, rewiring, threads
from swaynet.engine.lanes import LANES
from swaynet.engine.links import EMPTY, make_links
from swaynet.engine.state import BLOCK, IN_DEGREE, TALLY, Nodes, Settings, Side, State

# Links summed between two returns to Python, where Ctrl-C is noticed: about 20 ms.
WORK_PER_CALL = 30_000_000
WORK_PER_ATTEMPT = 100


class Engine:
    """Holds one society's arrays and moves them through time.

    `links` is (out-degrees, targets) and `keys` holds three 64-bit random keys.
    """

    def __init__(
        self,
        settings: Settings,
        sides: tuple[Side, Side],
        links: tuple[np.ndarray, np.ndarray],
        start: np.ndarray,
        goals: np.ndarray,
        keys: np.ndarray,
    ) -> None:
        n, n_nodes = settings.n, len(start)
        nodes = Nodes(
            opinions=np.append(start, np.nan),
            goals=np.array(goals, np.float64),
            pulls=np.zeros(n_nodes + 1),
            heard=np.zeros(n_nodes + 1),
            gains=np.full(n_nodes + 1, settings.shared_gain),
            scripted=np.zeros(n_nodes, np.bool_),
            turns=np.zeros(n, np.int32),
            last_turn=np.full(n, -1),
            normals=np.zeros(n + n % 2, np.float32),
            bits=np.zeros(n + n % 2, np.int32),
            block_sums=np.zeros(-(-n // BLOCK)),
        )
        self.state = State(
            settings,
            nodes,
            make_links(n, *links),
            inlinks.make_inlinks(n, n_nodes, len(links[1])),
            *sides,
            tally=np.zeros(1, TALLY),
            noise_key=keys[0],
            move_stream=np.array([keys[1], 0], np.uint64),
            turn_stream=np.array([keys[2], 0], np.uint64),
        )
        self.tally = self.state.tally[0]
        self.threads = threads.threads_for(self.state)
        self.has_scripts = False
        self._proposed: dict[tuple[int, int, int], tuple[int, int]] = {}
        inlinks.lay_out(self.state)
        self._stale = True

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        # A copy must look at its own tally.
        vars(self).update(attributes, tally=attributes["state"].tally[0])

    def configure(self, settings: Settings, sides: tuple[Side, Side]) -> None:
        before = self.state.settings
        self.state = self.state._replace(
            settings=settings, population=sides[0], controllers=sides[1]
        )
        if (settings.tolerance, settings.rate) != (before.tolerance, before.rate):
            if settings.coupling < IN_DEGREE:
                self.state.nodes.gains[:] = settings.shared_gain
            self._stale = True

    def set_opinions(self, where: int | slice, values: Any) -> None:
        self.state.nodes.opinions[where] = values
        self._stale = True

    def script(self, node: int) -> None:
        """Hand this node's attempts to Python from now on."""
        self.state.nodes.scripted[node] = self.has_scripts = True

    def next_leap(self) -> int:
        return leaps.next_leap(self.state)

    def advance(self, until: int, attempt: Callable[[int], None]) -> bool:
        """Do a short stretch of whole leaps. Returns whether more fit before `until`."""
        state, self._proposed = self._fresh_state(), {}
        attempts = state.settings.leap * (state.population.rewires + state.controllers.rewires)
        turns = state.settings.leap * (state.settings.updates_per_tick % state.settings.n)
        work = len(state.links.targets) + 10 * (state.settings.n + turns) + 200
        work += WORK_PER_ATTEMPT * attempts
        if self.threads == 1 and not self.has_scripts:
            return loop.run(state, until, 1 + WORK_PER_CALL // work)
        leap = self.next_leap()
        if leap == leaps.UNSAFE or self.tally["tick"] + leap > until:
            return False
        self._leap_in_phases(leap, attempt)
        return True

    def _leap_in_phases(self, leap: int, attempt: Callable[[int], None]) -> None:
        """`loop.run`'s body, with room for threads and for agents written in Python."""
        opinions.deal_turns(self.state, leap)
        threads.share(opinions.update_opinions, self.state, self._even_cuts(), leap)
        inlinks.tidy(self.state)
        self._stale = True
        for side in (self.state.population, self.state.controllers):
            left = side.rewires * leap
            while left:
                node, left = rewiring.make_attempts(self._fresh_state(), side, left)
                if node != rewiring.NOBODY:
                    attempt(node)
                    self._proposed = {}
        self._fresh_state()
        self.tally["tick"] += leap
        self.tally["longest_leap"] = max(self.tally["longest_leap"], leap)

    def _fresh_state(self) -> State:
        """The state, with pulls and lookahead that match the opinions."""
        if self._stale:
            threads.share(opinions.sum_pulls, self.state, self._cuts_by_links())
            opinions.finish_pulls(self.state)
            lookahead.sum_lookahead(self.state, 0, len(self.state.nodes.block_sums))
            lookahead.finish_lookahead(self.state)
            self._stale = False
        return self.state

    def _even_cuts(self) -> list[int]:
        blocks = len(self.state.nodes.block_sums)
        return [blocks * part // self.threads for part in range(self.threads + 1)]

    def _cuts_by_links(self) -> list[int]:
        starts = self.state.inlinks.group_starts
        shares = [int(starts[-1]) * part // self.threads for part in range(1, self.threads)]
        inner = np.searchsorted(starts[:: BLOCK // LANES], shares).tolist() if shares else []
        return [0, *inner, len(self.state.nodes.block_sums)]

    def targets(self, node: int) -> np.ndarray:
        links = self.state.links
        return links.targets[links.starts[node] : links.starts[node + 1]]

    def propose(self, node: int) -> tuple[int, int] | None:
        """A random (old target, new target), if the node can move at all."""
        link, new, free_place = rewiring.propose(self.state, node)
        if link == rewiring.NOBODY:
            return None
        old = int(self.state.links.targets[link])
        # Remembered so that making the move just proposed needs no search.
        self._proposed = {(node, old, new): (link, free_place)}
        return old, new

    def is_legal(self, node: int, old: int, new: int) -> bool:
        if (node, old, new) in self._proposed:
            return True
        targets = self.targets(node)
        return node != new < self.state.settings.n and old in targets and new not in targets

    def _locate(self, node: int, old: int, new: int) -> tuple[int, int]:
        """A move's link, and its new target's place among the free ones."""
        links = self.state.links
        link = int(links.starts[node]) + int(np.argmax(self.targets(node) == old))
        first, stop = links.free_starts[node : node + 2].tolist()
        if first == stop:
            return link, int(EMPTY)
        return link, first + int(np.argmax(links.free_targets[first:stop] == new))

    def score(self, rule: int, node: int, moves: np.ndarray) -> np.ndarray:
        scores = np.empty((9, len(moves)))
        rewiring.score(self._fresh_state(), rule, node, moves, scores)
        return scores

    def move(self, node: int, old: int, new: int) -> None:
        link, free_place = self._proposed.get((node, old, new)) or self._locate(node, old, new)
        self._proposed = {}
        rewiring.move(self._fresh_state(), link, new, free_place)

    def progress(self) -> dict[str, np.ndarray]:
        """What, besides the constructor's arguments, is needed to continue bit for bit."""
        state = self.state
        return {
            **{name: np.array(self.tally[name]) for name in TALLY.names or ()},
            "stale": np.array(self._stale),
            "positions": np.array([state.move_stream[1], state.turn_stream[1]]),
            "moved": state.inlinks.moved[: self.tally["n_moved"]],
            "free_targets": state.links.free_targets,
            "pulls": state.nodes.pulls,
            "heard": state.nodes.heard,
            "gains": state.nodes.gains,
        }

    def resume(self, progress: Mapping[str, np.ndarray]) -> None:
        state = self.state
        inlinks.strike_all(state, progress["moved"])
        for name in TALLY.names or ():
            self.tally[name] = progress[name]
        state.move_stream[1], state.turn_stream[1] = progress["positions"]
        state.links.free_targets[:] = progress["free_targets"]
        for name in ("pulls", "heard", "gains"):
            getattr(state.nodes, name)[:] = progress[name]
        self._stale = bool(progress["stale"])
