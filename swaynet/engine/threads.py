"""Sharing blocks of agents among threads."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numba

from swaynet.engine.state import State

# Below this many nodes plus links, waking a thread costs more than it saves.
WORTH_THREADS = 500_000


def threads_for(state: State) -> int:
    """All the cores we may use (or NUMBA_NUM_THREADS) for a large network, else one."""
    if state.settings.n + len(state.links.targets) < WORTH_THREADS:
        return 1
    return min(numba.config.NUMBA_NUM_THREADS, len(state.nodes.block_sums))


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    # One per process id, because threads do not survive a fork.
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="swaynet")


def share(work: Callable[..., None], state: State, cuts: list[int], *arguments: int) -> None:
    """Call work(state, first, stop, *arguments) for each range of blocks between two cuts."""
    own, *others = pairwise(cuts)
    tasks = [_pool(os.getpid()).submit(work, state, *blocks, *arguments) for blocks in others]
    work(state, *own, *arguments)
    for task in tasks:
        task.result()
