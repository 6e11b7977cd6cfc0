"""The spread of culture."""

import numpy as np
from scipy import sparse

from swaynet import CustomModel, Listener, compiled, parameter


class Villager(Listener):
    @compiled
    def meet(self, speaker: Listener) -> None:
        mine, theirs = self.traits.culture, speaker.traits.culture
        n_alike = np.count_nonzero(mine == theirs)
        if 0 < n_alike < len(mine) and self.random.random() * len(mine) < n_alike:
            feature = self.random.choice(np.flatnonzero(mine != theirs))
            mine[feature] = theirs[feature]


class Axelrod(CustomModel):
    """Neighbours grow alike, and yet regions stay apart.

    Notice: the more two neighbours share, the more often one copies another feature. Those who
    share nothing never do, so borders freeze. With 10 options one culture takes nearly all, and
    with 15 some twenty regions are left.

    Paper: Axelrod (1997), Journal of Conflict Resolution 41, 203.

    Departures: none. A tick is one of his events for each site.
    """

    agent_class = Villager
    n_agents, network = 100, "lattice"
    dynamics, coupling, state = "pairwise", "in-degree", "culture"
    ticks, ticks_per_step = 3000, 20
    model_reporters = {"regions": "regions"}

    n_features = parameter(5, low=1, high=100, meaning="How many features a culture has.")
    n_options = parameter(10, low=2, high=1000, meaning="How many values a feature can take.")

    def setup(self) -> None:
        shape = (self.n_agents, self.n_features)
        self.set_traits(culture=self.rng.integers(self.n_options, size=shape))

    @property
    def regions(self) -> int:
        """How many connected groups of agents have one culture."""
        links, culture = self.to_matrix().tocoo(), self.get_trait("culture")
        is_inside = (culture[links.row] == culture[links.col]).all(axis=1)
        inside = links.row[is_inside], links.col[is_inside]
        graph = sparse.csr_array((links.data[is_inside], inside), links.shape)
        return int(sparse.csgraph.connected_components(graph)[0])
