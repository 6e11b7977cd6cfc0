"""Echo chambers on a social medium, from reading, posting and unfollowing."""

import mesa
import numpy as np

from swaynet import CustomModel, Listener, compiled, parameter


class Reader(Listener):
    """Its screen has the newest message first. A poster of -1 marks an empty place.

    Controllers take no turns, and cannot be unfollowed. A reader finds a message from each of its
    own whenever it looks, under a number that no reader has.
    """

    @compiled
    def act(self) -> None:
        model, screen, posters = self.model, self.traits.screen, self.traits.posters
        if model.n_controllers:
            for source in self.sources:
                if source.kind == "controller":
                    self.deliver(self, source.opinion, model.n_agents)
        is_near = np.abs(screen - self.opinion) < model.tolerance
        agreeable, jarring = screen[is_near & (posters >= 0)], posters[~is_near & (posters >= 0)]
        if len(agreeable):
            self.opinion += model.influence * (agreeable.mean() - self.opinion)
        if len(jarring) and self.random.random() < model.unfollowing:
            self.swap(self.random.choice(jarring))
        is_repost = len(agreeable) > 0 and self.random.random() < model.reposting
        self.post(self.random.choice(agreeable) if is_repost else self.opinion)

    def swap(self, poster: int) -> None:
        if poster < self.model.n_agents and (other := self.recommend()) is not None:
            for source in self.sources:
                if source.traits.number == poster and source.kind != "controller":
                    self.unfollow(source)
            self.follow(other)
            self.traits.posters[self.traits.posters == poster] = -1

    def post(self, message: float) -> None:
        for follower in self.targets:
            self.deliver(follower, message, self.traits.number)

    def deliver(self, reader: mesa.Agent, message: float, poster: int) -> None:
        screen, posters = reader.traits.screen, reader.traits.posters
        screen[1:], posters[1:] = screen[:-1].copy(), posters[:-1].copy()
        screen[0], posters[0] = message, poster


class Sasahara(CustomModel):
    """I read my screen, move towards what I can accept, unfollow what I cannot, and post.

    Notice: the network falls into closed parts, each of one opinion. Set `unfollowing` to 0 and
    the opinions still cluster, but the network holds together.

    Paper: Sasahara, Chen, Peng, Ciampaglia, Flammini and Menczer (2021), Journal of Computational
    Social Science 4, 381.

    Departures: a screen keeps what was posted while I followed, where theirs is looked up anew
    at each turn. New friends come from our `recommender`; `friends` and `similar` are near to
    their repost and recommendation strategies, and `random` is theirs.
    """

    agent_class = Reader
    n_agents, network, mean_degree, dynamics, ticks = 100, "erdos-renyi", 4, "turns", 250
    model_reporters = {"n_components": "n_components", "link_gap": "link_gap"}

    tolerance = parameter(0.4, high=2, meaning="How far off a message may be and still count.")
    influence = parameter(0.5, low=0, high=1, meaning="How far messages move me.", live=True)
    unfollowing = parameter(0.5, low=0, high=1, meaning="The chance that I unfollow.", live=True)
    reposting = parameter(0.5, low=0, high=1, meaning="The chance that I repost.", live=True)
    screen_size = parameter(10, low=1, high=1000, meaning="How many messages I see.")

    def setup(self) -> None:
        shape, numbers = (self.n_agents, self.screen_size), np.arange(self.n_agents)
        self.set_traits(screen=np.zeros(shape), posters=np.full(shape, -1), number=numbers)
