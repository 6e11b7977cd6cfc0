"""The listener's side: how an opinion changes, and when to stop listening."""

import numpy as np

from swaynet.agents._agents import EndogenousAgent, Influencer


class Listener(EndogenousAgent):
    """An agent with four more hooks. Each works in Python, or `@compiled`.

    Examples:
        >>> from swaynet import OpinionModel
        >>> class Contrarian(Listener):
        ...     def meet(self, speaker):
        ...         self.opinion = -speaker.opinion
        >>> OpinionModel(n_agents=50, dynamics="voter", agent_class=Contrarian).run(1000)
    """

    # These very lines are what every agent does once `unfollow_rate` is above 0.

    def reconsider(self, speaker: Influencer) -> None:
        """Leave a speaker who is too far away, if the recommender knows of another."""
        if self.active and abs(speaker.opinion - self.opinion) > self.unfollow_gap:
            other = self.recommend()
            if other is not None:
                weight = self.weight_from(speaker)
                self.unfollow(speaker)
                self.follow(other, weight)

    @property
    def unfollow_gap(self) -> float:
        """The widest gap that it puts up with: the model's, or else its own tolerance."""
        return self._roster.listening.widest_gap(self._index)

    def next_opinion(self) -> float | np.ndarray:
        """Under averaging, its opinion after this tick, before the noise and the clip.

        All agents see the old opinions. It may only read, and draw random numbers. Under
        `state` it gives that trait's next value, and there is no noise or clip.
        """
        return self._roster.listening.usual_next_opinion(self._index)

    def meet(self, speaker: Influencer) -> None:
        """Under pairwise and voter, what happens when it meets one of its sources.

        It is called whatever the gap. It may set opinions and traits, and change links.
        """
        self._roster.listening.usual_meeting(self._index, speaker)

    def act(self) -> None:
        """Under `dynamics="turns"`, what it does when it is drawn. It may do all that `meet` may.

        Every agent is as likely to be drawn, whether or not it has links.
        """
