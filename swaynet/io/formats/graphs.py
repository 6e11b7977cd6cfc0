"""NetworkX's graphs."""

from dataclasses import replace

import networkx as nx

from swaynet.io.network import GraphBuilder, RawLinks, check_size


def from_networkx(graph: nx.Graph) -> RawLinks:
    check_size(len(graph), graph.number_of_edges())
    builder, directed = GraphBuilder(), graph.is_directed()
    for label, values in graph.nodes(data=True):
        builder.add_node(label, values)
    for source, target, values in graph.edges(data=True):
        builder.add_link(source, target, is_mutual=False, values=values)
    return replace(builder.links(directed), form="NetworkX graph")
