"""Drawing a small network, coloured by opinion."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection

from swaynet.plots._style import GREY, INK, OPINION_COLOURS


def draw_network(axes: Axes, graph: nx.DiGraph, title: str) -> PathCollection:
    """Takes a graph from `OpinionModel.to_networkx`. Controllers are squares."""
    places = nx.spring_layout(graph.to_undirected(), seed=0, k=0.35, iterations=200)
    segments = [(places[a], places[b]) for a, b in graph.edges]
    axes.add_collection(LineCollection(segments, colors=GREY, linewidths=0.3, alpha=0.7))
    points = np.array([places[node] for node in graph])
    opinions = np.array([opinion for _, opinion in graph.nodes(data="opinion")])
    is_controller = np.array([kind == "controller" for _, kind in graph.nodes(data="kind")])
    for chosen, marker, size in (is_controller, "s", 70), (~is_controller, "o", 28):
        dots = axes.scatter(
            points[chosen, 0], points[chosen, 1], size, opinions[chosen], marker=marker, zorder=2,
            cmap=OPINION_COLOURS, vmin=-1, vmax=1, edgecolors=INK, linewidths=0.5,
        )  # fmt: skip
    axes.set_title(title, loc="left", fontsize=10)
    axes.set_axis_off()
    return dots
