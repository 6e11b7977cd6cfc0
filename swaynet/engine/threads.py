"""Sharing blocks of agents among threads."""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numba
import numpy as np

from swaynet.engine.opinions import update_opinions
from swaynet.engine.pulls import sum_pulls
from swaynet.engine.state import BLOCK, UPDATING, State
from swaynet.jit.lanes import LANES

# Below this many nodes plus links, waking a thread costs more than it saves.
WORTH_THREADS = 500_000


def threads_for(state: State) -> int:
    """All the cores we may use (or NUMBA_NUM_THREADS) for a large network, else one."""
    if state.settings.n + state.links.count < WORTH_THREADS:
        return 1
    return min(numba.config.NUMBA_NUM_THREADS, -(-state.settings.n // BLOCK))


def share(state: State, task: int, leap: int) -> None:
    """Do one of the loop's tasks on all blocks: equally many agents or links to each thread."""
    threads, blocks = state.code.threads, -(-state.settings.n // BLOCK)
    if task == UPDATING:
        cuts = [blocks * part // threads for part in range(threads + 1)]
        _on_ranges(update_opinions, state, cuts, leap)
    else:
        starts = state.inlinks.group_starts
        shares = [int(starts[-1]) * part // threads for part in range(1, threads)]
        inner = np.searchsorted(starts[:: BLOCK // LANES], shares).tolist()
        _on_ranges(sum_pulls, state, [0, *inner, blocks])


@functools.cache
def _pool(process: int) -> ThreadPoolExecutor:
    # One per process id, because threads do not survive a fork.
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix="swaynet")


def _on_ranges(work: Callable[..., None], state: State, cuts: list[int], *arguments: int) -> None:
    """Do the work on the blocks between each two cuts. This thread takes the first range."""
    own, *others = pairwise(cuts)
    tasks = [_pool(os.getpid()).submit(work, state, *blocks, *arguments) for blocks in others]
    work(state, *own, *arguments)
    for task in tasks:
        task.result()
