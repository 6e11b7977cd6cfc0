"""Drawing the links of a new network."""

import numpy as np

from swaynet.engine.randomness import draw_below
from swaynet.jit.functions import long_kernel
from swaynet.jit.structs import Indices, Integers, ShortIntegers, Stream


def top_up(
    n: int, degrees: Integers, targets: Indices, wanted: Integers, stream: Stream
) -> Indices:
    """Keep each node's targets and add distinct random agents until it has `wanted` of them."""
    result, claimed_by = np.empty(wanted.sum(), np.uint32), np.full(len(wanted), -1, np.int32)
    _fill(result, claimed_by, n, degrees, targets, wanted, stream)
    return result


@long_kernel
def _fill(
    result: Indices,
    claimed_by: ShortIntegers,
    n: int,
    degrees: Integers,
    targets: Indices,
    wanted: Integers,
    stream: Stream,
) -> None:
    """Write each node's targets to `result`: those that it has, and then new random ones."""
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
