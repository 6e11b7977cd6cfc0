"""What the scripts in `views/` need to draw a model: its past, and how it is now."""

from collections.abc import Sequence

import numpy as np

from swaynet.engine import layout
from swaynet.model import OpinionModel
from swaynet.model._parts import parts_of
from swaynet.model.measures import state_in_words
from swaynet.parameters.table import DEFAULTS
from swaynet.plots._scales import AxisScale, shown_of
from swaynet.replay import _state_frames
from swaynet.replay._state_frames import Json, packed
from swaynet.society.society import Society

WHOLE_NODES, WHOLE_LINKS = 300, 3000  # a network up to this size is drawn
NAMED_NODES = 40
SHOWN_MOVES = 60  # more would hide the network
SHOWN_DOTS = 1000
BINS = 50
PULL_BINS = 16
MOST_LEVELS = 12  # that get a cell each in who-talks-to-whom


def past(model: OpinionModel) -> Json:
    """The part of a frame that covers the whole run so far: its curves and its density."""
    history = parts_of(model).history
    ticks, spread, mean = history.time_series("spread", "mean_opinion")
    shared = {
        "agents": model.n_agents,
        "linksAreAlike": _links_are_alike(model),
        "measure": _state_frames.measure(model),
        "filmTicks": history.film.ticks,
        "ticks": ticks,
        "spread": np.round(spread, 3).tolist(),
        "mean": np.round(mean, 3).tolist(),
    }
    if parts_of(model).society.traits.state:
        return shared | _state_frames.past(model)
    counts = np.array(history.film.frames)
    if has_levels := bool(parts_of(model).society.n_levels):
        # Voters' density is a few thin lines, so they are lined up by opinion instead.
        places = (np.arange(2 * BINS) + 0.5) / (2 * BINS) * model.n_agents
        film = np.array([np.searchsorted(row, places) for row in counts.cumsum(axis=1)])
        film = film / (2 * BINS - 1)
    else:
        counts = counts.reshape(-1, BINS, 2).sum(axis=2)
        film = np.sqrt(counts / max(counts.max(), model.n_agents / 8))
    return shared | {"hasLevels": has_levels, "film": packed(film)}


def _links_are_alike(model: OpinionModel) -> bool:
    """Then they are not worth a panel. The paper's model needs one to pick an agent in."""
    parts, n = parts_of(model), model.n_agents
    is_complete = parts.society.n_links == n * (n - 1) and not len(parts.society.links.weights)
    return parts.arguments.catalogue.is_custom and is_complete


class Camera:
    """Makes the frames of one model. It remembers the network's layout, which follows the links."""

    def __init__(self, model: OpinionModel) -> None:
        self.model, society = model, parts_of(model).society
        rng, nodes = np.random.default_rng(0), society.nodes
        shuffled = rng.permutation(model.n_agents)
        # A minority is what the plot is there for, so it is never left out by chance.
        minority = shuffled[nodes.minority[shuffled]][: SHOWN_DOTS // 4]
        controllers = np.arange(model.n_agents, len(society.labels))[: SHOWN_DOTS // 4]
        self.dots = np.union1d(shuffled[:SHOWN_DOTS], np.append(minority, controllers))
        self.is_whole = len(society.labels) <= WHOLE_NODES and society.n_links <= WHOLE_LINKS
        if AxisScale.of(model).side:  # a grid shows it better
            self.is_whole = False
        if self.is_whole:
            self._tick = model.tick
            self._before = self._ends = np.stack(society.edges()[:2])
            self._places = rng.uniform(-0.5, 0.5, (len(society.labels), 2))
            self._lay_out(200, 0.3, 0.005)

    def _lay_out(self, rounds: int, first_step: float, last_step: float) -> None:
        """Only friendly links draw agents together. Controllers stand in a row above the rest."""
        n, society = self.model.n_agents, parts_of(self.model).society
        agents, controllers = self._places[:n], self._places[n:]
        binds = (self._ends[0] < n) & ~_are_hostile(society)
        sources, targets = (ends[binds] for ends in self._ends)
        layout.relax(agents, sources, targets, rounds, first_step, last_step)
        (left, top), (right, bottom) = agents.min(axis=0), agents.max(axis=0)
        controllers[:, 0] = np.linspace(left, right, len(controllers))
        controllers[:, 1] = top - (bottom - top) / 20

    def now(self) -> Json:
        """The part of a frame that shows the present tick."""
        model, society = self.model, parts_of(self.model).society
        if society.n_links > 4 * WHOLE_LINKS:  # links may have come since
            self.is_whole = False
        scale = AxisScale.of(model)
        shared: Json = {
            "words": state_in_words(model),
            "spread": model.spread,
            "mean": model.mean_opinion,
        }
        if scale.side:
            shared["grid"] = _state_frames.grid(shown_of(model), scale)
        if society.state is not None:
            if self.is_whole:
                shared["network"] = self._network(society)
            return shared | _state_frames.now(society.state, shown_of(model), scale)
        shared |= {
            "pull": None if self.is_whole else _pull(model),
            "histogram": np.histogram(society.opinions, BINS, (-1, 1))[0].tolist(),
            "talk": _talk(society, _tolerances(model)),
        }
        if self.is_whole:
            shared["network"] = self._network(society)
        else:
            shared["degrees"] = _agents(society, self.dots.tolist())
        return shared

    def _has_new_links(self) -> bool:
        """As opposed to the same speakers' links, some of which have moved."""
        return not np.array_equal(self._before[0], self._ends[0])

    def _network(self, society: Society) -> Json:
        """All nodes and links, with the links that have moved since the frame before."""
        (sources, targets), nodes = (ends := np.stack(society.edges()[:2])), society.nodes
        if self.model.tick != self._tick or not np.array_equal(ends, self._ends):
            self._before, self._ends, self._tick = self._ends, ends, self.model.tick
            self._lay_out(6, 0.02, 0.004)
        is_heard = np.abs(nodes.opinions[sources] - nodes.opinions[targets])
        is_heard = is_heard <= _tolerances(self.model)[targets]
        own: Json = {}
        if society.traits.state:  # where every link counts
            is_heard[:] = True
            own = {"opinions": _state_frames.shades(shown_of(self.model), AxisScale.of(self.model))}
        moved = _moves(self._before, ends, society.links.is_loose or self._has_new_links())
        names = [str(label)[:12] for label in society.labels]
        return (
            _agents(society, range(len(names)))
            | own
            | {
                "places": self._places.round(3).tolist(),
                "outDegrees": np.bincount(sources, minlength=len(names)).tolist(),
                "targets": targets.tolist(),
                "heard": packed(is_heard),
                "hostile": np.flatnonzero(_are_hostile(society)).tolist(),
                "moved": moved.tolist() if len(moved) <= SHOWN_MOVES else [],
                "names": names if len(names) <= NAMED_NODES else [],
            }
        )


def _are_hostile(society: Society) -> np.ndarray:
    """For each link, whether its weight is negative."""
    _, targets, weights = society.edges()
    return weights < 0 if len(weights) else np.zeros(len(targets), bool)


def _tolerances(model: OpinionModel) -> np.ndarray:
    """Hooks need not heed them, so under hooks they are only drawn if someone has set them."""
    parts = parts_of(model)
    tolerances = parts.society.nodes.tolerances
    is_unset = (tolerances[: model.n_agents] == DEFAULTS["tolerance"]).all()
    only_hooks = parts.engine.state.code.takes_any_weight
    return np.full_like(tolerances, 2) if only_hooks and is_unset else tolerances


def _moves(before: np.ndarray, now: np.ndarray, are_loose: bool) -> np.ndarray:
    """A speaker, its new target and its old one. A link that has come has no old one but itself."""
    if not are_loose:
        return np.column_stack([*now, before[1]])[now[1] != before[1]]
    keys = [ends[0].astype(np.int64) << 32 | ends[1] for ends in (now, before)]
    return np.column_stack([*now, now[0]])[~np.isin(*keys)]


def _agents(society: Society, indices: Sequence[int]) -> Json:
    """`kinds` has a letter each: c for a controller, z a zealot, m the minority, e all else."""
    nodes, chosen = society.nodes, np.array(indices)
    in_degrees = np.pad(society.links.in_degrees, (0, len(society.labels) - society.n_agents))
    roles = [chosen >= society.n_agents, nodes.zealots[chosen], nodes.minority[chosen]]
    return {
        "indices": list(indices),
        "opinions": packed((nodes.opinions[chosen] + 1) / 2),
        "inDegrees": in_degrees[chosen].tolist(),
        "kinds": "".join(np.select(roles, ["c", "z", "m"], "e")),
    }


def _pull(model: OpinionModel) -> list[float | None] | None:
    """The mean pull of a link on those in each stretch of opinion, where that is the paper's."""
    parts = parts_of(model)
    society, code = parts.society, parts.engine.state.code
    if society.n_levels or code.n_passes or code.has_own_update:
        return None
    nodes, (sources, targets, weights) = society.nodes, society.edges()
    own = nodes.opinions.take(targets)
    gaps = nodes.opinions.take(sources) - own
    gaps *= np.abs(gaps) <= nodes.tolerances.take(targets)
    cells = np.minimum(((own + 1) * (PULL_BINS / 2)).astype(np.intp), PULL_BINS - 1)
    sums = np.bincount(cells, gaps * weights if len(weights) else gaps, PULL_BINS)
    counts = np.bincount(cells, weights if len(weights) else None, PULL_BINS)
    return [round(s / n, 3) if n >= 20 else None for s, n in zip(sums, counts, strict=True)]


def _talk(society: Society, tolerances: np.ndarray) -> Json:
    """How many links lead from each opinion to each other one."""
    has_cells = 0 < society.n_levels <= MOST_LEVELS
    if has_cells:
        bins = society.n_levels
    elif society.n_links > 1000:
        bins = 40
    else:
        bins = 20
    nodes, (sources, targets, _) = society.nodes, society.edges()
    cells = np.minimum(((nodes.opinions[:-1] + 1) * (bins / 2)).astype(np.intp), bins - 1)
    counts = np.bincount(cells[sources] * bins + cells[targets], minlength=bins**2)
    return {
        "bins": bins,
        "shades": packed(np.sqrt(counts / max(counts.max(), 1))),
        "shares": (counts / max(counts.sum(), 1)).round(2).tolist() if bins <= 4 else [],
        "hasCells": has_cells,
        "tolerance": min(float(np.median(tolerances[: society.n_agents])), 2),
    }
