"""Everyone takes the mean of all opinions within the tolerance, its own included."""

from swaynet import Listener, OpinionModel, compiled


class HegselmannKrause(Listener):
    @compiled
    def next_opinion(self):
        total, count = self.opinion, 1
        for other in self.sources:
            if abs(other.opinion - self.opinion) <= self.model.tolerance:
                total, count = total + other.opinion, count + 1
        return total / count


def society(tolerance=0.3, n=200, seed=1):
    return OpinionModel(
        agent_class=HegselmannKrause, n_agents=n, mean_degree=n - 1, tolerance=tolerance,
        noise=0, rewires=0, ticks_per_step=1, rng=seed,
    )  # fmt: skip
