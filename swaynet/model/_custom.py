"""`CustomModel`: a whole model in one class."""

from swaynet._errors import InputError
from swaynet.agents._marks import is_compiled
from swaynet.model._model import OpinionModel


class CustomModel(OpinionModel):
    """A model of your own, which flags, sweeps, checkpoints and plots all understand.

    In its body, any of swaynet's parameters, `agent_class` or `model_reporters` sets a default, and
    `parameter` declares one of your own. Unless you say otherwise, there is no rewiring and no
    noise, a step is a tick, and a tick has one meeting or turn for each agent.

    Examples:
        >>> from swaynet import Listener, parameter
        >>> class Follower(Listener):
        ...     def meet(self, speaker):
        ...         self.opinion += self.model.trust * (speaker.opinion - self.opinion)
        >>> class Herd(CustomModel):
        ...     agent_class, n_agents, dynamics = Follower, 50, "pairwise"
        ...     trust = parameter(0.3, low=0, high=1, meaning="How much of a gap is closed.")
        >>> model = Herd(trust=0.5, rng=1)
        >>> model.run(100)
        >>> model.n_clusters
        1
    """

    ticks: int = 1000
    """How long a run is where nothing else says so."""

    _swaynet_is_custom = True

    def __init_subclass__(cls, **keywords: object) -> None:
        super().__init_subclass__(**keywords)
        for name in ("setup", "after_tick"):
            if is_compiled(vars(cls).get(name)):
                raise InputError(f"{cls.__name__}.{name} runs in Python, so remove @compiled.")
        if "opinions" in vars(cls):  # where it would hide the running ones
            cls._swaynet_opinions = vars(cls)["opinions"]
            del cls.opinions

    def setup(self) -> None:
        """Runs once the society is built, before any reporter or collected row."""

    def after_tick(self) -> None:
        """Runs after every tick, however the run is cut into steps."""
