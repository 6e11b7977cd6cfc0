"""Everything that the kernels read and write.

Nodes are numbered with the population first and the controllers after it. Node and link
numbers are unsigned, which spares Numba a check for negative indices on every read.
"""

from typing import NamedTuple

import numpy as np

INFLUENCE, GOAL, OPTIMAL, RANDOM, HOMOPHILY, NONE = range(6)
MEAN_DEGREE, SUM, IN_DEGREE, IN_TOLERANCE = range(4)

# Work is cut into blocks of this many agents however many threads there are,
# so that sums are always taken in the same order.
BLOCK = 2048


class Settings(NamedTuple):
    n: int  # the size of the population
    tolerance: float
    rate: float
    noise: float
    coupling: int
    shared_gain: float  # rate / D, under the couplings where D is one constant
    updates_per_tick: int  # n, unless updates are asynchronous
    leap: int  # the longest leap allowed
    adapts_leap: bool


class Links(NamedTuple):
    """Out-links. Node a owns the links numbered starts[a] up to starts[a + 1]."""

    starts: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    in_degrees: np.ndarray
    free_starts: np.ndarray  # nodes that link to much of the population list the rest here
    free_targets: np.ndarray
    hash_starts: np.ndarray  # other nodes with many links keep their targets hashed here
    hashed_targets: np.ndarray


class InLinks(NamedTuple):
    """The same links, arranged for summing. See inlinks.py."""

    listeners: np.ndarray
    group_starts: np.ndarray
    speakers: np.ndarray
    slots: np.ndarray  # where each link sits in `speakers`
    moved: np.ndarray  # links rewired since the table was laid out
    cursors: np.ndarray  # scratch


class Nodes(NamedTuple):
    opinions: np.ndarray  # ends with a NaN, the padding node that nobody listens to
    goals: np.ndarray
    pulls: np.ndarray  # F
    heard: np.ndarray  # D, under the couplings where it differs between agents
    gains: np.ndarray  # rate / D, or 0 where D is 0
    scripted: np.ndarray  # whether the node's attempts are made in Python
    turns: np.ndarray  # asynchronous updates due in this leap
    last_turn: np.ndarray
    normals: np.ndarray  # scratch
    bits: np.ndarray  # scratch
    block_sums: np.ndarray  # scratch


class Side(NamedTuple):
    """Nodes that rewire alike: the active agents, or the controllers."""

    members: np.ndarray
    rule: int
    rewires: int


TALLY = np.dtype(
    [
        ("tick", "i8"),  # where the last finished leap ended
        ("attempts", "i8"),
        ("accepted", "i8"),
        ("longest_leap", "i8"),
        ("n_moved", "i8"),
        ("detours", "i8"),  # moved links summed one by one since the table was laid out
        ("peak_in_degree", "i8"),  # the highest seen since then
        # Lookahead opinions are measured from one agent's opinion, so that
        # they keep their digits near a consensus.
        ("origin", "f8"),
        ("lookahead_sum", "f8"),
    ]
)


class State(NamedTuple):
    settings: Settings
    nodes: Nodes
    links: Links
    inlinks: InLinks
    population: Side
    controllers: Side
    tally: np.ndarray  # one TALLY record
    noise_key: np.uint64
    move_stream: np.ndarray
    turn_stream: np.ndarray
