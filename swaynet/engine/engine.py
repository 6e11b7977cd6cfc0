"""The Python face of the kernels."""

import math
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from swaynet._errors import InputError
from swaynet.engine import (
    foresight,
    hooks,
    leaps,
    loop,
    meetings,
    pacing,
    refreshing,
    rewiring,
    saving,
    threads,
    upkeep,
)
from swaynet.engine.links import room
from swaynet.engine.links.outlinks import out_degrees_of
from swaynet.engine.lookahead import Outlook
from swaynet.engine.meetings import NEVER
from swaynet.engine.randomness import stocked_stream
from swaynet.engine.state import (
    AVERAGING,
    IN_DEGREE,
    N_HOOKS,
    NOBODY,
    PAPERS_PULL,
    RECONSIDER,
    TOGETHER,
    TURNS,
    VOTER,
    Chance,
    Code,
    Links,
    Nodes,
    Pace,
    Proposal,
    Settings,
    Side,
    State,
    Sums,
    Tally,
)
from swaynet.jit.structs import Floats, Integers, Stream
from swaynet.parameters.dynamics import NO_LOOKAHEAD, UNUSED_OPINIONS

# Links summed between two returns to Python, where Ctrl-C is noticed: about 20 ms.
WORK_PER_CALL = 30_000_000
WORK_PER_ATTEMPT = 100
WORK_PER_OWN_ATTEMPT = 1000

MAX_OWN_PULLS = 256
NO_BARRIER = 2**62


class Engine:
    """Moves a society's opinions and links through time. `keys` are three random keys."""

    def __init__(self, settings: Settings, nodes: Nodes, links: Links, keys: Stream) -> None:
        n, n_nodes = settings.n, len(nodes.goals)
        self.state = State(  # type: ignore[call-arg]  # make_views adds the rest
            settings=settings,
            nodes=nodes,
            links=links,
            meetings=Pace(),
            returns=Pace(),
            sums=Sums(
                pulls=np.zeros(n_nodes + 1),
                heard=np.zeros(n_nodes + 1),
                gains=np.full(n_nodes + 1, settings.shared_gain),
                firmness=np.zeros(n_nodes + 1),
                returns=np.zeros(n_nodes + 1),
                strengths=np.zeros(n_nodes + 1),
                within=np.zeros(n_nodes + 1),
                among_hubs=np.zeros(n),
                leverage=np.zeros(2 * n),
                wanted=np.zeros(n),
            ),
            chance=Chance(
                noise_key=np.zeros(1, np.uint64),
                moves=stocked_stream(0),
                turns=np.zeros(2, np.uint64),
                turns_due=np.zeros(n, np.int32),
                last_turn=np.full(n, -1),
                normals=np.zeros(n + n % 2, np.float32),
                bits=np.zeros(n + n % 2, np.int32),
            ),
            population=Side(members=np.zeros(n, np.uint32), per_link=-1),
            controllers=Side(members=np.zeros(n_nodes - n, np.uint32), per_link=-1),
            listeners=Side(members=np.zeros(0, np.uint32)),
            tally=Tally(
                stale=True,
                steepness=1,
                treats_hubs=True,
                until_jump=NEVER,
                consensus_tick=NEVER,
                varied=len(links.weights) > 0,
            ),
            proposal=Proposal(agent=NOBODY),
            code=Code(
                attempts_at=np.zeros(n_nodes, np.int64),
                pulls_at=np.zeros(n_nodes, np.int64),
                passes=np.zeros(2 * MAX_OWN_PULLS, np.int64),
                hooks_at=np.zeros(N_HOOKS * n, np.int64),
                held=np.zeros(0, np.int64),
                wanted=np.zeros(0, np.int64),
                inputs=np.zeros(0, np.int64),
                twister=np.zeros(0, np.uint32),
                classes=np.zeros(0, np.int64),
                any_papers_pull=True,
                acting=NOBODY,
                running_hook=NOBODY,
                barrier=NO_BARRIER,
                foresee=self._foresee,
                loosen=self.loosen,
                weigh=self._weigh,
                tidy_rows=self._tidy_rows,
                refresh=self.refresh,
                share=self._share,
            ),
        )
        self.tally = self.state.tally
        self.edits = 0  # changes from Python, for those who keep notes on the state
        self.leaps_for_controllers = True  # or else their pace has no say in an automatic leap
        self.threads = threads.threads_for(self.state)
        self.seed(keys)
        self.enlist()
        self._share_tolerance()
        pacing.pace_meetings(self.state)
        saving.make_views(self.state)
        if settings.mutual_ties:
            self.loosen()
        self._is_borrowed, self._foreseen_for = False, (-1, -1)

    # Setting up

    @property
    def threads(self) -> int:
        return self.state.code.threads

    @threads.setter
    def threads(self, count: int) -> None:
        self.state.code.threads = count

    def seed(self, keys: Stream) -> None:
        """Start the streams for noise, moves and turns anew from these keys."""
        chance = self.state.chance
        chance.noise_key[0], chance.moves[:] = keys[0], stocked_stream(keys[1])
        chance.turns[:] = keys[2], np.uint64(0)
        self.tally.until_jump = NEVER

    def configure(self, settings: Settings) -> None:
        """Take on new settings, and mark as stale whatever rested on the old ones."""
        own = self.state.settings
        if (settings.tolerance, settings.rate) != (own.tolerance, own.rate):
            if settings.coupling < IN_DEGREE:
                self.state.sums.gains[:] = settings.shared_gain
            self.tally.stale, self.tally.foreseen_until = True, 0
        if self.tally.varied and settings.values() != own.values():
            self.vary()
        if settings.values() != own.values():
            self.tally.next_probe = 0
        if settings.jump_rate != own.jump_rate:
            self.tally.until_jump = NEVER
        own.assign(settings.values())
        self._share_tolerance()
        pacing.pace_meetings(self.state)
        self.edits += 1

    def share_gain(self) -> None:
        """After a change of the divisor that all have in common."""
        self.state.sums.gains[:], self.tally.stale = self.state.settings.shared_gain, True
        if self.tally.varied:
            self.vary()

    def _share_tolerance(self) -> None:
        """Give the model's tolerance to all agents without one of their own."""
        nodes = self.state.nodes
        np.putmask(nodes.tolerances, ~nodes.has_own_tolerance, self.state.settings.tolerance)

    def vary(self) -> None:
        """A trait that the update reads has changed."""
        self.tally.varied = self.tally.new_traits = self.tally.stale = True
        self.state.code.plain = False
        pacing.pace_meetings(self.state)

    def enlist(self) -> None:
        """Draw the attempts from those who are active now."""
        members, degrees = np.flatnonzero(self.state.nodes.active), out_degrees_of(self.state.links)
        halves = np.split(members, [np.searchsorted(members, self.state.settings.n)])
        for side, half in zip(self.sides, halves, strict=True):
            side.members[: len(half)], side.n_members = half, len(half)
            side.movable = int(degrees[half].sum())
            pacing.pace_attempts(side, side.rewires, side.per_link)

    def pace_listeners(self, per_link: float) -> None:
        """Set how often listeners reconsider, per link and tick."""
        self.state.listeners.movable = self.state.links.n_own
        pacing.pace_attempts(self.state.listeners, 0, per_link)
        if per_link:
            self.loosen()

    def set_horizons(self, population: int, controllers: int) -> None:
        """Set how many ticks ahead each side looks."""
        for side, horizon in zip(self.sides, (population, controllers), strict=True):
            if side.horizon != horizon:
                side.horizon, self.tally.foreseen_until = horizon, 0
        self.state.code.looks_far = max(population, controllers) > 1
        if self.state.code.looks_far and self.tally.open_leap and not self.tally.foreseen_until:
            self._foresee(self.tally.open_leap)

    def _foresee(self, leap: int) -> None:
        foresight.renew(self.state, leap)

    def _foresee_for_an_onlooker(self) -> None:
        """Only when the next leap would do so in any case, so that the run is left as it is."""
        tally = self.tally
        is_due = tally.tick >= tally.foreseen_until and not tally.open_leap
        if self.state.code.looks_far and is_due and self._foreseen_for != (tally.tick, self.edits):
            foresight.look_ahead(self.state)
            self._foreseen_for = tally.tick, self.edits

    def loosen(self) -> None:
        """Let links come and go from now on; see `engine/links`."""
        room.loosen(self.state)

    def _weigh(self) -> None:
        """Give the links weights, if they have none, so that a hook can change them."""
        self.loosen()
        if not len(self.state.links.weights):
            room.weigh(self.state)
            self.vary()

    def replace_links(self, links: Links) -> None:
        """Never while a kernel runs."""
        state = self.state
        new, old = (np.append(each.sources, each.targets) for each in (links, state.links))
        links.first_weight = state.links.first_weight
        state.links.assign(links.values())
        saving.make_views(state)
        state.proposal.agent, self.edits = NOBODY, self.edits + 1
        self.tally.assign({"stale": True, "foreseen_until": 0, "next_probe": 0})
        self.tally.own_changes += not np.array_equal(new, old)
        self.enlist()
        if self.tally.varied or len(links.weights):
            self.vary()
        if state.settings.mutual_ties:
            self.loosen()
        self.pace_listeners(state.listeners.per_link)
        pacing.pace_meetings(state)

    def _tidy_rows(self) -> None:
        room.tidy_rows(self.state.links)

    @property
    def sides(self) -> tuple[Side, Side]:
        """The two groups that rewire: the population and the controllers."""
        return self.state.population, self.state.controllers

    def install_attempts(self, addresses: int | Integers) -> None:
        """One address for all, or one for each node."""
        code = self.state.code
        code.shared_attempt = addresses if isinstance(addresses, int) else 0
        if not isinstance(addresses, int):
            code.attempts_at[:] = addresses

    def install_hooks(self, addresses: Integers) -> None:
        """A row for each hook. It is empty if there are no agents yet."""
        code = self.state.code
        code.hooks_at[: addresses.size] = addresses.ravel()
        has_no_other = self.state.settings.has_state or self.state.settings.dynamics == TURNS
        code.has_own_update = has_no_other or bool(addresses[:RECONSIDER].any())

    @property
    def is_routine(self) -> bool:
        """Whether built-in attempts will meet only the paper's own case, with fresh sums."""
        averages = self.state.settings.dynamics == AVERAGING
        code = self.state.code
        return averages and code.plain and not (self.tally.open_leap or code.looks_far)

    def install_pulls(self, pulls: Integers, passes: Mapping[int, int]) -> None:
        """Take the address of each node's pull, and of each own pull's pass over the links."""
        code = self.state.code
        if passes or code.n_passes:
            code.pulls_at[:], code.n_passes = pulls, len(passes)
            code.passes[: 2 * len(passes)] = [a for pull in passes for a in (passes[pull], pull)]
            code.any_papers_pull = bool(np.any(pulls[: self.state.settings.n] == PAPERS_PULL))
        is_unlike = passes or self.tally.varied or self.state.links.is_loose
        code.plain = self.state.settings.coupling < IN_DEGREE and not is_unlike

    def pulls_changed(self) -> None:
        """The users' own pulls are not what they were, so sum and probe them again."""
        self.tally.assign({"stale": True, "next_probe": 0, "steepness": 1})

    def set_opinions(self, where: int | slice, values: ArrayLike) -> None:
        """Before the first tick, this also sets the opinions that stubborn agents return to."""
        is_kept_up = self.state.links.is_loose or self.state.code.running_hook != NOBODY
        if is_kept_up and isinstance(where, int):
            upkeep.set_one(self.state, where, cast(float, values))
        else:
            self.state.nodes.opinions[where], self.tally.stale = values, True
        if self.tally.tick == self.tally.open_leap == 0:
            self.state.nodes.anchors[where], self.tally.consensus_tick = values, NEVER
        self.edits += 1

    # Running

    def advance(self, until: int) -> bool:
        """Do a short stretch of whole leaps. Returns whether more fit before `until`."""
        settings, code = self.state.settings, self.state.code
        attempts = math.ceil(sum(side.pace for side in self.sides))
        per_tick = attempts * (WORK_PER_ATTEMPT if code.shared_attempt else WORK_PER_OWN_ATTEMPT)
        per_tick += 10 * (settings.updates_per_tick % settings.n)
        per_tick += WORK_PER_OWN_ATTEMPT * math.ceil(self.state.listeners.pace)
        if code.has_own_update:
            asks_all = settings.dynamics in (AVERAGING, TOGETHER)
            calls = settings.n if asks_all else self.state.meetings.whole + 1
            per_tick += WORK_PER_ATTEMPT * calls
        work = self.state.links.count + 10 * settings.n + 200
        if settings.dynamics != AVERAGING:
            per_tick += WORK_PER_ATTEMPT * (self.state.meetings.whole + self.state.returns.whole)
            per_tick += WORK_PER_ATTEMPT * int(settings.jump_rate * settings.n)
            work = work if settings.noise else 50
            self._give_back()
            self.consensus_tick()
        work += settings.leap * per_tick
        return loop.run(self.state, until, 1 + WORK_PER_CALL // work)

    def next_leap(self) -> int:
        return 1 if self.state.settings.leap == 1 else leaps.choose_leap(self.state)

    def refresh(self) -> None:
        """The kernels call this when a lookahead is wanted and the sums are stale."""
        settings = self.state.settings
        if settings.has_state:
            raise InputError(f"A rule asks for the lookahead, but {UNUSED_OPINIONS}.")
        if settings.mutual:
            raise InputError(f"A rule asks for the lookahead, but {NO_LOOKAHEAD}.")
        self._is_borrowed |= settings.dynamics != AVERAGING and self.state.code.acting == NOBODY
        refreshing.refresh(self.state)

    def _give_back(self) -> None:
        """Sums that were taken only for an onlooker would change the run's rounding."""
        self.tally.stale |= self._is_borrowed
        self._is_borrowed = False

    def consensus_tick(self) -> int | None:
        """The tick at which all voters first agreed, or None."""
        if self.state.settings.dynamics != VOTER:
            return None
        if self.tally.consensus_tick == NEVER:
            meetings.note_consensus(self.state, self.tally.tick)
        return None if self.tally.consensus_tick == NEVER else self.tally.consensus_tick

    def _share(self, task: int, leap: int) -> None:
        """The kernels call this to have a task shared among threads."""
        threads.share(self.state, task, leap)

    # One attempt, piece by piece

    def attempt_once(self, address: int, node: int) -> None:
        """Call a compiled attempt, which finds that no more are due."""
        rewiring.attempt_at(self.state, Side(members=np.zeros(1, np.uint32)), address, node)

    def hook_once(self, address: int, listener: int, speaker: int) -> float:
        """Call the compiled hook at this address from Python."""
        return hooks.call_once(self.state, address, listener, speaker)

    def propose(self, node: int) -> tuple[int, int] | None:
        """A random (old target, new target), if the node can move at all."""
        old, new = rewiring.propose_one(self.state, node)
        return None if old == NOBODY else (old, new)

    def look(self, node: int, old: int, new: int) -> Sequence[float]:
        """The fields of a move's `Outlook`."""
        self._foresee_for_an_onlooker()
        return rewiring.look_at_one(self.state, node, old, new)

    def look_at_many(self, node: int, moves: Sequence[tuple[int, int]]) -> Floats:
        """The lookahead of each move: a row for each field of `Outlook`, a column per move."""
        self._foresee_for_an_onlooker()
        columns = np.empty((len(Outlook._fields), len(moves)))
        rewiring.look_at_many(self.state, node, np.array(moves, np.int64).reshape(-1, 2), columns)
        return columns

    def check(self, node: int, old: int, new: int) -> None:
        """Raise an error if the node cannot move a link from `old` to `new`."""
        rewiring.check_move(self.state, node, old, new)

    def move(self, node: int, old: int, new: int) -> None:
        rewiring.move_one(self.state, node, old, new)
        self.edits += 1

    # Checkpoints

    def save(self) -> dict[str, np.ndarray]:
        self._give_back()
        return saving.save(self.state)

    def restore(self, saved: Mapping[str, np.ndarray]) -> None:
        """Go on from what `save` has returned."""
        self._is_borrowed = False
        self.seed(saved["keys"])
        saving.restore(self.state, saved)
        self.enlist()
        self._share_tolerance()
        pacing.pace_meetings(self.state)
        self.state.code.plain &= not self.tally.varied
