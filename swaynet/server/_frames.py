"""What the page needs to draw one frame. The browser does the drawing, in views.vue."""

import base64
from typing import Any

import networkx as nx
import numpy as np

from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.plots._style import RULE_COLOURS

SHOWN_NODES = 130
SHOWN_LINKS = 700
SHOWN_MINORITY = 15
SHOWN_DOTS = 1000
BINS = 50
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Sample:
    """The nodes that the network view shows, and their places, which never change."""

    def __init__(self, models: list[OpinionModel]) -> None:
        model, rng = models[0], np.random.default_rng(models[0].seed)
        society, n = parts_of(model).society, model.n_agents
        shuffled = rng.permutation(n)
        self.dots = shuffled[:SHOWN_DOTS]
        minority = shuffled[society.nodes.minority[shuffled]][:SHOWN_MINORITY]
        chosen = list(dict.fromkeys([*minority, *shuffled[:SHOWN_NODES]]))[:SHOWN_NODES]
        agents = sorted(chosen, key=lambda index: society.nodes.opinions[index])
        self.nodes = np.array([*agents, *range(n, len(society.labels))])
        self.ranks = np.full(len(society.labels), -1)
        self.ranks[self.nodes] = range(len(self.nodes))
        links = parts_of(model).society.links
        # A link keeps its source for ever, so these are all that can come into view.
        self.links = np.flatnonzero(self.ranks[links.sources] >= 0)
        self.last_targets = links.targets[self.links]
        self.moved, self.tick = np.zeros(len(self.links), np.bool_), model.tick
        inner = self._by_links(model) if n <= SHOWN_NODES else _disc(len(agents))
        heights = np.linspace(-0.5, 0.5, len(self.nodes) - len(agents) + 2)[1:-1]
        outer = np.column_stack([1.2 * np.where(society.nodes.opinions[n:-1] < 0, -1, 1), heights])
        self.places = np.vstack([inner, outer])

    def _by_links(self, model: OpinionModel) -> np.ndarray:
        links, graph = parts_of(model).society.links, nx.empty_graph(model.n_agents)
        ends = np.column_stack([self.ranks[links.sources], self.ranks[links.targets]])
        graph.add_edges_from(ends[ends[:, 0] < model.n_agents].tolist())
        return np.array(list(nx.spring_layout(graph, seed=0).values()))

    def network(self, model: OpinionModel) -> dict[str, Any]:
        links, opinions = parts_of(model).society.links, parts_of(model).society.nodes.opinions
        targets = links.targets[self.links]
        if model.tick != self.tick:
            self.moved, self.last_targets, self.tick = (
                targets != self.last_targets,
                targets,
                model.tick,
            )
        rows = np.column_stack(
            [self.ranks[links.sources[self.links]], self.ranks[targets], self.moved]
        )
        rows = rows[rows[:, 1] >= 0]
        return {
            "indices": self.nodes.tolist(),
            "places": self.places.round(3).tolist(),
            "opinions": opinions[self.nodes].round(2).tolist(),
            "kinds": [parts_of(model).society.kind(index)[0] for index in self.nodes],
            "links": rows[:: len(rows) // SHOWN_LINKS + 1].tolist(),
            "of": model.n_agents,
        }

    def degrees(self, model: OpinionModel) -> dict[str, Any]:
        return {
            "opinions": model.opinions[self.dots].round(2).tolist(),
            "inDegrees": parts_of(model).society.links.in_degrees[self.dots].tolist(),
            "minority": np.flatnonzero(parts_of(model).society.nodes.minority[self.dots]).tolist(),
        }


def _disc(count: int) -> np.ndarray:
    """Evenly spread points, from left to right."""
    steps = np.arange(count)
    points = np.sqrt((steps + 0.5) / count) * np.exp(1j * GOLDEN_ANGLE * steps)
    return np.array([(point.real, point.imag) for point in np.sort(points)])


def run_frame(model: OpinionModel, rule: str) -> dict[str, Any]:
    history = parts_of(model).history
    counts = np.array(history.film.frames).reshape(-1, BINS, 2).sum(axis=2)
    shades = np.sqrt(counts / max(counts.max(), model.n_agents / 8))
    ticks, spread, mean = history.course("spread", "mean_opinion")
    return {
        "rule": rule,
        "colour": RULE_COLOURS[rule],
        "regime": model.regime,
        "filmTicks": history.film.ticks,
        "film": base64.b64encode((255 * shades).astype(np.uint8).tobytes()).decode(),
        "histogram": counts[-1].tolist(),
        "ticks": ticks,
        "spread": np.round(spread, 3).tolist(),
        "mean": np.round(mean, 3).tolist(),
    }
