"""From one parameter set of a spec to a `Point`: checked, labelled, and with its ids.

Stored folders know their runs by these ids, and seeds come from them. So what goes into an id
must never change.
"""

import inspect
import numbers
import os
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from swaynet._errors import InputError, quote, suggestion
from swaynet.batch import _traits
from swaynet.batch._fingerprint import Fingerprinter
from swaynet.batch._identity import describe, describe_inputs, digest
from swaynet.batch._spec import Spec
from swaynet.io.inputs import Inputs, is_data, load_inputs
from swaynet.model import OpinionModel
from swaynet.model._settings import Size, make_settings
from swaynet.model.arguments import with_run_length
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.giving_way import own_keywords
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import FILE_OPTIONS, NETWORKS, OPINIONS, TICKS
from swaynet.parameters.values import Given, Values
from swaynet.society.start import check_sizes

Leaps = dict[int, int]  # the longest leap allowed, from each tick at which that changes
DataIds = dict[str, str]  # of the network and the opinions, by their content

# These do not change a trajectory, so they do not change its seed.
_UNSEEDED = (
    "ticks_per_step",
    "max_ticks",
    "until_stationary",
    "collect_agents",
    "collect_network",
    "model_reporters",
)
_TAKE_LISTS = ("opinions", "target_column", "controller_targets", "where")


class Shared(NamedTuple):
    """Stands in for a class or data set that is sent to each worker only once."""

    place: int


class Point(NamedTuple):
    """One parameter set of a sweep."""

    id: str
    seed_id: str  # points that are paired have the same one
    arguments: dict[str, Any]
    labels: dict[str, Any]  # the arguments as they appear in a row
    first_id: str  # its id in a folder of version 1


@dataclass
class _Draft:
    """A point in the making: its arguments by name, in each of the forms that it needs."""

    arguments: dict[str, object] = field(default_factory=dict)
    labels: dict[str, object] = field(default_factory=dict)
    for_id: dict[str, object] = field(default_factory=dict)
    for_first_id: dict[str, object] = field(default_factory=dict)
    for_seed: dict[str, object] = field(default_factory=dict)


class PointMaker:
    """Makes the points of one spec, and loads or describes just once what they have in common."""

    def __init__(self, spec: Spec, catalogue: Catalogue, fingerprint: Fingerprinter) -> None:
        self._spec, self._catalogue, self._fingerprint = spec, catalogue, fingerprint
        self._keywords = {*FILE_OPTIONS, *catalogue.own_names, *_keywords_of(spec.model_class)}
        own_names = own_keywords(spec.model_class, OpinionModel)
        self._parameters = {n: p for n, p in catalogue.items() if n not in own_names}
        # Else the class's `__init__` may have defaults of its own.
        self._knows_defaults = spec.model_class is OpinionModel or catalogue.declares_everything
        self.shared: list[object] = []  # what each `Shared` stands for
        self.uneven_leaps: list[int] = []  # of some runs that are paired
        self._leaps: dict[str, Leaps] = {}  # by seed id
        self._inputs: dict[Hashable, tuple[Inputs, DataIds]] = {}
        self._shared_by_key: dict[str, Shared] = {}
        self._described: dict[int, tuple[Any, Any]] = {}
        self._namesakes = self._code_by_name()

    def make(self, entry: Given) -> Point:
        """The point for one of the spec's parameter sets, or an InputError."""
        single_traits = {n: value for n, value in entry.items() if n.startswith(_traits.PREFIX)}
        arguments, values = self._checked({n: entry[n] for n in entry if n not in single_traits})
        inputs, data_ids = self._load(values)
        leaps = _checked_leaps(values, inputs, self._catalogue) if self._knows_defaults else {}
        if self._catalogue.holds_class_defaults:  # data that the class declares is loaded once too
            arguments = {name: values[name] for name in data_ids} | arguments
        has_traits = bool(single_traits) or arguments.get("traits") is not None
        if has_traits:
            arguments.pop("traits", None)

        draft, defaults = _Draft(), self._catalogue.defaults_for(values)
        for name, value in arguments.items():
            if name in data_ids and value is not None:
                draft.labels[name] = _label_of_data(value, data_ids[name])
                draft.arguments[name] = self._share(inputs)
            else:
                self._add_argument(draft, name, value, defaults)
        if has_traits:
            self._add_traits(draft, values, inputs, single_traits)

        point = self._finished(draft, data_ids)
        self._note_leaps(point.seed_id, leaps)
        return point

    # Checking

    def _checked(self, given: Given) -> tuple[dict[str, object], Values]:
        """The arguments for the model's class, and the value of every parameter."""
        known = self._parameters
        for name, value in given.items():
            self._check_keyword(name, value)
        checked = {n: known[n].check(value) if n in known else value for n, value in given.items()}
        arguments = with_run_length(self._spec.model_class, checked)
        values = self._catalogue.check_all({n: arguments[n] for n in arguments if n in known})
        if values["collect_agents"] or given.get("agent_reporters"):
            raise InputError('A sweep does not collect agent rows. Use keep = ["opinions"].')
        return arguments, values

    def _check_keyword(self, name: str, value: object) -> None:
        """Refuse a name that the class does not take, and a list that was meant for the grid."""
        if name not in self._keywords:
            if name == "model":
                hint = " It belongs at the top of the spec."
            else:
                hint = suggestion(name, [*self._keywords, TICKS.name])
            raise InputError(f"There is no parameter {quote(name)}.{hint}")
        known = self._parameters
        takes_a_list = name not in known or known[name].kind is tuple or name in _TAKE_LISTS
        if isinstance(value, list) and not takes_a_list:
            raise InputError(f"{name} is given a list. To sweep it, put it under [grid].")

    def _note_leaps(self, seed_id: str, leaps: Leaps) -> None:
        """Runs that leap differently draw other noise from the same seed."""
        other = self._leaps.setdefault(seed_id, leaps)
        if self._spec.paired and other != leaps and not self.uneven_leaps:
            self.uneven_leaps = sorted({*other.values(), *leaps.values()})

    # Labels and ids

    def _add_argument(self, draft: _Draft, name: str, value: object, defaults: Values) -> None:
        """Any argument but the network, the opinions and the traits."""
        with_code, without_code = self._describe(value)
        draft.labels[name] = self._label(name, value, with_code, without_code)
        is_object = not _is_plain(value) and name not in self._parameters
        draft.arguments[name] = self._share(value) if is_object else value
        if name in FILE_OPTIONS and name in self._parameters:
            return  # the ids have the data as it was read
        # Defaults are left out, so that a release with more parameters keeps these seeds.
        if self._knows_defaults and name in defaults and value == defaults[name]:
            return
        draft.for_id[name] = self._fingerprint(value)
        draft.for_first_id[name], draft.for_seed[name] = with_code, without_code

    def _label(self, name: str, value: object, with_code: object, without_code: object) -> object:
        """The value as a row shows it. Code that shares its name with other code gets a suffix."""
        if _is_plain(value):
            return value
        label = as_text(value) if name in self._parameters else str(without_code)
        if callable(value) and len(namesakes := self._namesakes[str(without_code)]) > 1:
            differ_in_source = len(set(namesakes.values())) == len(namesakes)
            label += f" {digest(with_code if differ_in_source else self._fingerprint(value))[:6]}"
        return label

    def _add_traits(self, draft: _Draft, values: Values, inputs: Inputs, singles: Given) -> None:
        """The argument `traits` merged with those given singly, as in `traits.tolerance`."""
        traits = _traits.resolve(values, inputs, singles)
        for name, value in singles.items():
            is_simple = isinstance(value, str | int | float)
            draft.labels[name] = value if is_simple else str(describe(value))
        draft.labels["traits"] = label = _traits.label(values["traits"], traits, bool(singles))
        described = _traits.identity(traits)
        draft.for_id["traits"] = draft.for_first_id["traits"] = described
        paired = {name.removeprefix(_traits.PREFIX) for name in self._spec.paired if "." in name}
        draft.for_seed["traits"] = {n: value for n, value in described.items() if n not in paired}
        is_small = not label.startswith("<") and "=" in label
        if is_small:
            draft.arguments["traits"] = traits
        else:
            draft.arguments["traits"] = self._share_once(digest(described), traits)

    def _finished(self, draft: _Draft, data_ids: DataIds) -> Point:
        draft.labels.pop("model_reporters", None)
        ignored = (*_UNSEEDED, *self._spec.paired)
        for_seed = {
            n: value for n, value in (draft.for_seed | data_ids).items() if n not in ignored
        }
        return Point(
            id=digest(draft.for_id | data_ids),
            seed_id=digest(for_seed),
            arguments=draft.arguments,
            labels=draft.labels,
            first_id=digest(draft.for_first_id | data_ids),
        )

    # What the points have in common

    def _code_by_name(self) -> defaultdict[str, dict[str, str]]:
        """The spec's classes and functions by name: each one's fingerprint, and its source."""
        found: defaultdict[str, dict[str, str]] = defaultdict(dict)
        distinct = {id(value): value for point in self._spec.points for value in point.values()}
        for code in filter(callable, distinct.values()):
            with_code, name = self._describe(code)
            found[name][digest(self._fingerprint(code))] = digest(with_code)
        return found

    def _load(self, values: Values) -> tuple[Inputs, DataIds]:
        """The user's network and opinions, which are read once for each way of reading them."""
        network = _source_of(values["network"], NETWORKS)
        opinions = _source_of(values["opinions"], OPINIONS)
        size = None if network else values["n_agents"]
        key = (network, opinions, size, *(values[name] for name in ("weights", *FILE_OPTIONS)))
        if key not in self._inputs:
            inputs = load_inputs(values)
            self._inputs[key] = inputs, describe_inputs(inputs)
        return self._inputs[key]

    def _describe(self, value: object) -> tuple[Any, Any]:
        """The value as plain data, with its code and without."""
        if not (callable(value) or isinstance(value, Mapping)):
            return describe(value), describe(value, with_code=False)
        if id(value) not in self._described:
            self._described[id(value)] = describe(value), describe(value, with_code=False)
        return self._described[id(value)]

    def _share_once(self, key: str, value: object) -> Shared:
        """Like `_share`, but values with the same key count as one."""
        if key not in self._shared_by_key:
            self._shared_by_key[key] = self._share(value)
        return self._shared_by_key[key]

    def _share(self, value: object) -> Shared:
        """Put the object among those that each worker gets once, unless it is there."""
        for place, known in enumerate(self.shared):
            if known is value:
                return Shared(place)
        self.shared.append(value)
        return Shared(len(self.shared) - 1)


def _keywords_of(model_class: type[OpinionModel]) -> set[str]:
    """Those that its `__init__` or that of a base names."""
    return {
        name
        for cls in model_class.__mro__
        if issubclass(cls, OpinionModel)
        for name, parameter in inspect.signature(cls.__init__).parameters.items()
        if name != "self" and parameter.kind is not parameter.VAR_KEYWORD
    }


def _is_plain(value: object) -> bool:
    return isinstance(value, str | numbers.Real | None)


def _source_of(value: object, generators: tuple[str, ...]) -> str | int | None:
    """What tells one data set from another: its path, or its object's id. None if generated."""
    if not is_data(value, generators):
        return None
    return value if isinstance(value, str) else id(value)


def _label_of_data(value: object, data_id: str) -> str:
    return os.fspath(value) if isinstance(value, str | os.PathLike) else f"<data {data_id[:8]}>"


def _checked_leaps(values: Values, inputs: Inputs, catalogue: Catalogue) -> Leaps:
    """Refuse sizes and leaps that the model would refuse, without building it."""
    n, n_links = check_sizes(values, inputs)
    peak_in_degree = inputs.network.peak_in_degree if inputs.network else n_links / n
    is_varied = values["weights"] or values["traits"] is not None  # only a run can tell, then
    leaps, last = {}, None
    for tick, stage in (0, values), *catalogue.stages(values):
        settings = make_settings(
            stage, Size(n, n_links, n_links), 0 if is_varied else peak_in_degree
        )
        if settings.leap != last:
            leaps[tick] = last = settings.leap
    return leaps
