"""Drawing the links of a new network."""

import numpy as np

from swaynet.engine.compiler import allocating
from swaynet.engine.randomness import draw_below


@allocating
def top_up(
    n: int, degrees: np.ndarray, targets: np.ndarray, wanted: np.ndarray, stream: np.ndarray
) -> np.ndarray:
    """Keep each node's targets and add distinct random agents until it has `wanted` of them."""
    result = np.empty(wanted.sum(), np.uint32)
    claimed_by = np.full(len(wanted), -1, np.int32)
    read = written = 0
    for node in range(len(wanted)):
        claimed_by[node] = node
        for held in range(wanted[node]):
            if held < degrees[node]:
                target = targets[read]
                read += 1
            else:
                target = draw_below(stream, n)
                while claimed_by[target] == node:
                    target = draw_below(stream, n)
            claimed_by[target] = node
            result[written] = target
            written += 1
    return result
