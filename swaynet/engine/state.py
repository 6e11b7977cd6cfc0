"""Everything that the kernels read and write.

Nodes are numbered with the population first and the controllers after it. Node and link
numbers are unsigned, which spares Numba a check for negative indices on every read.
"""

from collections.abc import Callable
from typing import TypeAlias, cast

import numpy as np

from swaynet.jit.functions import inline
from swaynet.jit.structs import (
    Flags,
    Floats,
    Hook,
    Indices,
    Integers,
    MovableFloats,
    MovableIndices,
    ShortIntegers,
    Singles,
    Stream,
    Struct,
    Unsigned,
)

Node: TypeAlias = Unsigned
Link: TypeAlias = Unsigned
Place: TypeAlias = Unsigned
unsigned = cast(Callable[[int], int], np.uint32)
signed = cast(Callable[[int], int], np.int64)

# TOGETHER is averaging where agents think a trait, so that there are no pulls to sum.
AVERAGING, PAIRWISE, VOTER, TURNS, TOGETHER = range(5)
MEAN_DEGREE, SUM, IN_DEGREE, IN_TOLERANCE = range(4)

# Work is cut into blocks of this many agents however many threads there are,
# so that sums are always taken in the same order.
BLOCK = 2048
UPDATING, SUMMING = range(2)  # the tasks that threads share

PARTS = 10**12  # fractions are counted in these, so that ten tenths make exactly one

IN_PYTHON = 0  # in place of an attempt's address
PAPERS_PULL = 0  # in place of a pull's
NO_HOOK, HOOK_IN_PYTHON = range(2)  # in place of a hook's
NEXT_OPINION, MEET, ACT, RECONSIDER = range(N_HOOKS := 4)
NOBODY = -1
# What `Code.refuse` is asked to refuse.
GOAL, TARGETS, NODE, PULL, NO_LOOKAHEAD = range(5)
FOLLOW, UNFOLLOW, WEIGHT, WEIGHT_FROM, SET_WEIGHT, NOT_FINITE, SIMILAR_OPINION = range(5, 12)


class Settings(Struct):
    """The parameters, as the kernels take them."""

    n: int  # the size of the population
    tolerance: float
    rate: float
    noise: float
    coupling: int
    shared_gain: float  # rate / D, under the couplings where D is one constant
    updates_per_tick: int  # n, unless updates are asynchronous
    leap: int  # the longest leap allowed
    adapts_leap: bool
    dynamics: int
    compromise: float  # 1 for voters
    n_opinions: int
    jump_rate: float
    mutual: bool
    mutual_ties: bool
    unfollow_gap: float  # negative for each listener's own
    recommender: int
    has_state: bool = False  # agents think a trait, and their opinions go unused
    lightest: float = 0  # the least weight of a link


class Nodes(Struct):
    """Who the nodes are."""

    opinions: Floats  # ends with a NaN, the padding node that nobody listens to
    goals: Floats
    active: Flags
    minority: Flags
    labels: Integers  # empty unless all are whole numbers
    tolerances: Floats  # the model's, for those who have none of their own
    has_own_tolerance: Flags
    susceptibilities: Floats
    stubbornness: Floats
    anchors: Floats  # the first opinions
    zealots: Flags
    own_traits: Floats  # the user's, one after another


class LinkRows(Struct):
    """Each node's links, in a row of the pool. See rows.py."""

    pool: MovableIndices
    ends: MovableIndices  # beside each link in the pool, the node at its other end
    starts: MovableIndices
    room: MovableIndices
    counts: MovableIndices
    places: MovableIndices  # of each link in its row
    end: int = 0


class Links(Struct):
    """Until they are loose, node a owns the links numbered starts[a] up to starts[a + 1]."""

    count: int  # the arrays by link may be longer
    n_own: int  # those of the population, which come first
    starts: Indices
    sources: MovableIndices
    targets: MovableIndices
    weights: MovableFloats  # empty unless they are used
    in_degrees: Indices
    free_starts: Indices  # nodes that link to much of the population list the rest here
    free_targets: Indices
    hash_starts: Indices  # other nodes with many links keep their targets hashed here
    hashed_targets: Indices
    ins: LinkRows  # empty until `has_rows`; then its counts are `in_degrees`
    outs: LinkRows  # empty until `is_loose`
    weight: float  # of all links, whatever their signs
    first_weight: float  # the same at tick 0
    heaviest: float  # no link has ever weighed more
    has_rows: bool = False
    is_loose: bool = False
    last_found: int = 0  # a link that is likely to be looked for again
    last_missing: int = 0  # likewise a speaker and a listener with none


class InLinks(Struct):
    """The same links, arranged for summing. See inlinks.py."""

    listeners: Indices
    group_starts: Indices
    speakers: MovableIndices
    weights: MovableFloats
    slots: MovableIndices  # where each link sits in `speakers`, or past MOVED, in `moved`
    moved: MovableIndices  # links rewired since the table was laid out
    cursors: Indices  # scratch


class Odds(Struct):
    """For drawing links by weight. See odds.py."""

    heaviest: MovableFloats  # no in-link of the agent has ever weighed more
    chances: Floats  # that a link drawn uniformly is kept, and not swapped for its alias
    aliases: Indices


class Pace(Struct):
    """How often something happens in a tick."""

    whole: int = 0
    part: int = 0  # in PARTS
    carried: int = 0
    most: float = 0  # the greatest stubbornness, for which returns are paced


class Sums(Struct):
    """What follows from the opinions and links, unless `tally.stale` is set."""

    pulls: Floats  # F
    heard: Floats  # D, under the couplings where it differs between agents
    gains: Floats  # rate · s / D, or 0 where D is 0
    firmness: Floats  # rate · g, or 0 for a zealot
    returns: Floats  # that times (first opinion − opinion)
    strengths: Floats  # the weight of the in-links, where something needs it
    within: Floats  # the same within the tolerance
    among_hubs: Floats  # scratch
    leverage: Floats  # at the population's horizon, and then at the controllers'; see foresight.py
    wanted: Floats  # what `next_opinion` has answered so far in this tick


class Chance(Struct):
    """The random streams, and draws that are kept for a while."""

    noise_key: Stream
    moves: Stream
    turns: Stream
    turns_due: ShortIntegers  # asynchronous updates in this leap
    last_turn: Integers
    normals: Singles  # scratch
    bits: ShortIntegers  # scratch


class Side(Struct):
    """Nodes that rewire alike: the active agents, the controllers, or listeners."""

    members: Indices
    n_members: int = 0
    rule: int = 0
    horizon: int = 0
    movable: int = 0  # its members' links
    rewires: int = 0  # whole attempts in a tick
    part: int = 0  # and so many PARTS of one more
    per_link: float = -1  # unless negative, those two follow from this and `movable`
    carried: int = 0
    due: int = 0  # attempts left in this leap
    made: int = 0

    @property
    def pace(self) -> float:
        """Attempts per tick."""
        return self.rewires + self.part / PARTS


class Tally(Struct):
    """How far the run has come, and which sums are out of date."""

    tick: int = 0  # where the last finished leap ended
    open_leap: int = 0  # the length of a leap whose attempts are not all made
    is_updating: bool = False  # and whose hooks have not all moved the opinions yet
    n_asked: int = 0  # for their next opinion
    meetings_due: int = 0  # or turns
    mostly_clipped: bool = False  # in some tick, most agents have asked for more than −1 to 1
    own_changes: int = 0  # of links, by the user's code
    foreseen_until: int = 0  # the tick up to which the leverage will do
    attempts: int = 0
    accepted: int = 0
    longest_leap: int = 0
    stale: bool = False
    varied: bool = False  # by traits or weights
    new_traits: bool = False  # what follows from them has yet to be worked out
    n_moved: int = 0
    detours: int = 0  # moved links summed one by one since the table was laid out
    peak_in_degree: int = 0  # the highest seen since then
    treats_hubs: bool = False  # as hubs.py says; not so in a run begun by swaynet 0.1
    has_hubs: bool = False
    peak_stiffness: float = 0  # these three are kept up only if the society is varied
    mean_stiffness: float = 0
    mean_reach: float = 0
    core_stiffness: float = 0  # of hubs among themselves
    changes: int = 0  # of opinion in meetings, since the sums were taken
    until_jump: int = 0  # agents to pass, tick after tick; negative until that is drawn
    consensus_tick: int = 0  # negative until voters agree
    dissenter: int = 0  # who was last seen to differ from agent 0
    steepness: float = 0  # of the steepest own pull; the paper's is 1
    next_probe: int = 0  # the tick at which to measure that again
    # Lookahead opinions are measured from one agent's opinion, so that
    # they keep their digits near a consensus.
    origin: float = 0
    lookahead_sum: float = 0


class Proposal(Struct):
    """The move drawn last, which is known to be legal and needs no search."""

    agent: int
    old: int = 0
    new: int = 0
    link: int = 0
    free_place: int = 0


class Code(Struct):
    """Where the agents' behaviour is. The engine itself knows no rule."""

    attempts_at: Integers  # by node: the address of attempt(state, node), or IN_PYTHON
    pulls_at: Integers  # by node: the address of pull(state, node, gap), or PAPERS_PULL
    passes: Integers  # pairs of addresses: an own pull's pass over the links, and that pull
    hooks_at: Integers  # by hook, then by agent: the address of hook(state, listener, speaker)
    inputs: Integers  # the numbers and arrays of the model that compiled rules read
    twister: Indices  # the state of Mesa's `random`
    classes: Integers  # by node: the id of its class
    held: Integers  # the words of the trait that is the state, whatever its type
    wanted: Integers  # likewise, what `next_opinion` has answered so far in this tick
    generator: int = 0  # the address of the bit generator behind Mesa's `rng`
    shared_attempt: int = 0  # if not 0, it stands for all of `attempts_at`
    built_in_listener: int = 0  # the address of its `reconsider`
    has_own_update: bool = False  # hooks have a say in it
    takes_any_weight: bool = False  # as hooks do all of it
    looks_far: bool = False  # some side's horizon is above 1
    barrier: int = 0  # a tick that no leap may cross
    running_hook: int = 0  # or NOBODY
    answer: float = 0  # of a hook in Python
    n_passes: int = 0
    plain: bool = False  # the paper's model, with one D for all
    any_papers_pull: bool = False
    acting: int = 0  # whose attempt or hook is under way
    threads: int = 0
    attempt: Hook = None  # (node)
    hook: Hook = None  # (which, listener, speaker)
    foresee: Hook = None  # (leap)
    loosen: Hook = None  # ()
    weigh: Hook = None  # ()
    tidy_rows: Hook = None  # ()
    grow: Hook = None  # (by so many links)
    refuse_move: Hook = None  # (node, old, new)
    refuse: Hook = None  # (node, what, value)
    set_opinion: Hook = None  # (node, value)
    set_trait: Hook = None  # (node, which, value)
    object_of: Hook = None  # (view, node), which gives the agent, the model or the like
    refresh: Hook = None  # ()
    share: Hook = None  # (task, leap)


class State(Struct):
    """All the records above, behind the one pointer that a kernel takes."""

    settings: Settings
    nodes: Nodes
    links: Links
    inlinks: InLinks
    odds: Odds
    meetings: Pace
    returns: Pace
    sums: Sums
    chance: Chance
    population: Side
    controllers: Side
    listeners: Side
    tally: Tally
    proposal: Proposal
    code: Code


@inline
def n_blocks(state: State) -> int:
    """Into how many blocks the population falls, for threads to share."""
    return (state.settings.n + BLOCK - 1) // BLOCK


@inline
def span(start: int, stop: int) -> range:
    """Of unsigned numbers, so that a loop which indexes with them can be vectorised."""
    return range(np.uint64(start), np.uint64(stop))


@inline
def fill(array: Floats | Indices, value: float, stop: int) -> None:
    """array[:stop] = value, which Numba takes ten times as long to compile."""
    for place in span(0, stop):
        array[place] = value
