"""Other readings of the paper's rewiring step, which the package does not offer."""

import numpy as np

from swaynet import Controller, EndogenousAgent, Move, OpinionModel, compiled

READINGS = (
    "as built",
    "ties accepted",
    "idle agents are drawn and pass",
    "taken targets are drawn and pass",
    "no link back to a speaker",
    "the worst link moves",
    "own opinion as it is now",
    "lookahead of 2 ticks",
    "lookahead of 3,000 ticks",
)
_, TIES, IDLE_PASS, TAKEN_PASS, NO_LINK_BACK, WORST_LINK, OPINION_NOW, TWO_TICKS, FAR = range(9)


class Reader:
    """The influence rule, with one detail read otherwise."""

    @compiled
    def rewire(self):
        reading, model, move = self.model.reading, self.model, self.propose()
        if move is None:
            return
        is_insider = self.node < model.n_agents
        if reading == IDLE_PASS and is_insider and self.rng.random() >= model.active_fraction:
            return
        if reading == TAKEN_PASS and self.rng.random() < len(self.targets) / model.n_agents:
            return
        if reading == NO_LINK_BACK and self in move.new_target.targets:
            return
        chosen = self.with_worst_link(move) if reading == WORST_LINK else move
        if self.accepts(chosen):
            self.apply(chosen)

    def with_worst_link(self, move):
        """The same move for the link whose loss costs the agent least."""
        moves = [Move(old, move.new_target) for old in self.targets]
        ahead = self.lookahead(moves)
        costs = (ahead.mean_opinion - ahead.own_opinion) * ahead.old_target_change
        return moves[costs.argmin()]

    @compiled
    def accepts(self, move):
        reading, ahead = self.model.reading, self.lookahead(move)
        if reading == TIES:
            return ahead.distance_change <= 0
        if reading < OPINION_NOW:
            return ahead.accepted
        own, change = self.opinion, ahead.mean_change
        if reading >= TWO_TICKS:
            own = ahead.own_opinion
            change = move.old_target.traits.weight * ahead.old_target_change
            change += move.new_target.traits.weight * ahead.new_target_change
            change /= self.model.n_agents
        return change * (2 * (ahead.mean_opinion - own) + change) < 0


class Insider(Reader, EndogenousAgent):
    pass


class Outsider(Reader, Controller):
    pass


class Reading(OpinionModel):
    def __init__(self, reading="as built", **parameters):
        self.reading = READINGS.index(reading)
        classes = {"agent_class": Insider, "controller_class": Outsider}
        super().__init__(**parameters, **classes, traits={"weight": 1})

    def step(self):
        if self.reading >= TWO_TICKS:
            self.weigh(1 if self.reading == TWO_TICKS else 2999)
        super().step()

    def weigh(self, more_ticks):
        """How much of a push on each agent is in the sum of opinions later, to first order."""
        agents = list(self.agents)
        opinions = np.array([agent.opinion for agent in agents])
        speakers, listeners = np.array([(a.node, b.node) for a in agents for b in a.targets]).T
        heard = abs(opinions[speakers] - opinions[listeners]) <= self.tolerance
        share = heard * more_ticks * self.rate * len(agents) / self.n_links
        weights = 1 + np.bincount(speakers, share, len(agents))
        weights -= np.bincount(listeners, share, len(agents))
        for agent, weight in zip(agents, weights, strict=True):
            agent.traits.weight = weight
