"""Networks for the tests of the engine."""

import networkx as nx
import numpy as np


def weighted_graph(n=10, p=0.3, seed=1):
    graph = nx.gnp_random_graph(n, p, seed, directed=True)
    weights = np.random.default_rng(seed).choice([0.001, 0.3, 1, 7], len(graph.edges))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph
