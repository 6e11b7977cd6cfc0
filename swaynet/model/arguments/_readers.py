"""Who is at work in a run, and so might read a setting: parts of the engine, or the user's code."""

import functools
from typing import TYPE_CHECKING

from swaynet.agents._agents import EndogenousAgent
from swaynet.agents._classes import HOOKS, is_own
from swaynet.agents._listener import Listener
from swaynet.agents._usage import Usage, usage_of
from swaynet.behaviours.assignment import update_hook
from swaynet.parameters.dynamics import BLIND_RULES
from swaynet.parameters.table import REGULAR_NETWORKS
from swaynet.parameters.values import Values

if TYPE_CHECKING:
    from swaynet.model import OpinionModel

_CHANGE_LINKS = ("follow", "unfollow", "set_network", "apply")


class Readers:
    """Each property tells whether that part may be at work, now or later in the run."""

    def __init__(self, model: "OpinionModel", values: Values) -> None:
        self._model, self._parts, self.values = model, model._swaynet, values
        self.dynamics = values["dynamics"]
        self.hook = HOOKS[update_hook(self._parts.engine.state)]

    @property
    def code(self) -> Usage:
        """What the user's code reads."""
        parts, model = self._parts, self._model
        if parts.usage is None:
            agents, not_own = parts.roster.made, {"_swaynet", *parts.stepper.mesas_attributes}
            held = [value for name, value in vars(model).items() if name not in not_own]
            held += [*parts.arguments.code, *(own for _, own in parts.roster.own_attributes())]
            parts.usage = usage_of({type(model), *map(type, agents)}, held)
            reporters = (parts.arguments.code.model_reporters or {}).values()
            parts.usage.texts.update(each for each in reporters if isinstance(each, str))
        return parts.usage

    def ever(self, name: str) -> list[object]:
        """The values that a parameter has now, or gets from an intervention."""
        stages = self._parts.arguments.schedule.values()
        return [self.values[name], *(changes[name] for changes in stages if name in changes)]

    def may_be_on(self, *names: str) -> bool:
        """Whether any of these parameters is ever other than 0, or the user's code may set it."""
        return any(any(self.ever(name)) for name in names) or self.code.may_set(*names)

    def _may_follow(self, rule: str, others: tuple[str, ...]) -> bool:
        """Whether that parameter is ever anything but these."""
        return any(each not in others for each in self.ever(rule)) or self.code.may_set(rule)

    @functools.cached_property
    def _classes(self) -> set[type]:
        """The population's. Agents that have not been made yet are plain ones."""
        agents = self._parts.roster.made[: self._parts.society.n_agents]
        return set(map(type, agents)) or {EndogenousAgent}

    def all_have(self, hook: str) -> bool:
        """Whether every agent of the population has such a hook of the user's."""
        return all(issubclass(cls, Listener) and is_own(cls, hook) for cls in self._classes)

    def any_has(self, hook: str) -> bool:
        """Whether any agent of the population has such a hook of the user's."""
        return any(issubclass(cls, Listener) and is_own(cls, hook) for cls in self._classes)

    def _runs_built_in(self, hook: str) -> bool:
        """Since some agents have no such hook of their own, or since the user's code calls it."""
        if self.values["state"]:
            return False
        return (hook == self.hook and not self.all_have(hook)) or hook in self.code.attributes

    @property
    def built_in_averaging(self) -> bool:
        return self._runs_built_in("next_opinion")

    @property
    def built_in_meeting(self) -> bool:
        return self._runs_built_in("meet")

    @property
    def meetings(self) -> bool:
        """The drawing of links, whatever then happens along them."""
        return self.dynamics in ("pairwise", "voter")

    @property
    def rewiring(self) -> bool:
        """By the population."""
        return self.may_be_on("rewires", "rewire_rate") or self.code.reads("rewire")

    @property
    def own_attempts(self) -> bool:
        """An attempt of the user's may do anything, even where no link can move."""
        return any(is_own(cls, name) for cls in self._classes for name in ("step", "rewire"))

    @property
    def controllers_rewiring(self) -> bool:
        return bool(self.values["n_controllers"]) and self.may_be_on("controller_rewires")

    @property
    def lookahead(self) -> bool:
        """It foretells the built-in update, and so reads all that this does."""
        return (
            (self.rewiring and self._may_follow("rule", BLIND_RULES))
            or (self.controllers_rewiring and self._may_follow("controller_rule", BLIND_RULES))
            or self.code.reads("lookahead", "leverage")
        )

    @property
    def unfollowing(self) -> bool:
        """The drawing of links to reconsider."""
        return self.may_be_on("unfollow_rate")

    @property
    def built_in_reconsidering(self) -> bool:
        is_drawn = self.unfollowing and not self.all_have("reconsider")
        return is_drawn or self.code.reads("reconsider")

    @property
    def recommender(self) -> bool:
        return self.built_in_reconsidering or self.code.reads("recommend")

    @property
    def widest_gap(self) -> bool:
        """Whatever asks how far off a speaker may be."""
        may_be_similar = "similar" in (*self.ever("recommender"), *self.code.texts)
        return (
            self.built_in_reconsidering
            or self.code.reads("unfollow_gap")
            or (self.recommender and (may_be_similar or self.code.may_set("recommender")))
        )

    @property
    def code_changes_links(self) -> bool:
        return self.code.reads(*_CHANGE_LINKS) or self.code.may_set("targets")

    @property
    def stays_complete(self) -> bool:
        """Everyone is linked to everyone, so no link has anywhere to go."""
        n, n_links = self._parts.society.n_agents, self._parts.society.links.n_own
        return n > 1 and n_links == n * (n - 1) and not self.code_changes_links

    @property
    def has_stubborn(self) -> bool:
        return "stubbornness" in self._parts.society.traits.used

    @property
    def has_regular_network(self) -> bool:
        network = self.values["network"]
        return isinstance(network, str) and network in REGULAR_NETWORKS
