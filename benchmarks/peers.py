"""Times another program, once for each line on standard input. It does not import swaynet."""

import random
import sys
import tempfile
import time
from pathlib import Path

N, DEGREE = 1000, 10
LINKS = [(a, (a + step) % N) for a in range(N) for step in random.sample(range(1, N), DEGREE)]


def graph_tool(updates, folder):
    import graph_tool as gt
    from graph_tool.dynamics import VoterState

    gt.openmp_set_num_threads(1)
    graph = gt.Graph()
    graph.add_edge_list(LINKS)
    state = VoterState(graph, q=2, r=0.01)
    return lambda: state.iterate_async(niter=updates)


def pyseldonlib(updates, folder):
    import pyseldonlib as seldon

    # Its only network is a square lattice, and each of its iterations holds a meeting per agent.
    model = seldon.Deffuant_Model(
        max_iterations=updates // 1024,
        use_network=True,
        other_settings=seldon.Other_Settings(number_of_agents=1024, output_initial=False),
    )
    return lambda: model.run(str(folder / "output"))


if __name__ == "__main__":
    for _ in sys.stdin:
        with tempfile.TemporaryDirectory() as folder:
            work = globals()[sys.argv[1]](int(sys.argv[2]), Path(folder))
            began = time.perf_counter()
            work()
            print("took", time.perf_counter() - began, file=sys.stderr, flush=True)
