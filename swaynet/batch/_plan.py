"""From a spec to checked runs, each with its id and seed."""

import inspect
import numbers
import os
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from swaynet._errors import InputError, quote, suggestion
from swaynet.agents._classes import is_own
from swaynet.batch import _traits
from swaynet.batch._fingerprint import Fingerprinter
from swaynet.batch._identity import describe, describe_inputs, digest
from swaynet.batch._spec import Spec
from swaynet.classics._names import name_of
from swaynet.io.inputs import Inputs, is_data, load_inputs
from swaynet.model import OpinionModel
from swaynet.model._settings import Size, make_settings
from swaynet.model.arguments import with_run_length
from swaynet.parameters.catalogue import Catalogue
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.giving_way import own_keywords
from swaynet.parameters.parameter import as_text
from swaynet.parameters.table import (
    FILE_OPTIONS,
    NETWORKS,
    OPINIONS,
    TICKS,
)
from swaynet.parameters.values import Values
from swaynet.society.start import check_sizes

# These do not change a trajectory, so they do not change its seed.
_UNSEEDED: tuple[str, ...] = (
    "ticks_per_step",
    "max_ticks",
    "until_stationary",
    "collect_agents",
    "model_reporters",
)
_UNSEEDED += ("collect_network",)
_TAKE_LISTS = ("opinions", "target_column", "controller_targets", "where")


class Shared(NamedTuple):
    """Stands in for a class or data set that is sent to each worker only once."""

    place: int


class Point(NamedTuple):
    id: str
    seed_id: str
    arguments: dict[str, Any]
    labels: dict[str, Any]  # the arguments as they appear in a row
    first_id: str  # its id in a folder of version 1


class Run(NamedTuple):
    point: Point
    replicate: int
    seed: int


@dataclass
class Plan:
    spec: Spec
    points: dict[str, Point] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)  # the point of each entry in the spec
    fingerprint: Fingerprinter = field(default_factory=Fingerprinter)
    shared: list[Any] = field(default_factory=list)
    uneven_leaps: list[int] = field(default_factory=list)  # of some runs that are paired
    _leaps: dict[str, dict[int, int]] = field(default_factory=dict)
    _inputs: dict[Any, tuple[Inputs, dict[str, str]]] = field(default_factory=dict)
    _shared_by_key: dict[str, Shared] = field(default_factory=dict)
    _described: dict[int, tuple[Any, Any]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.model_class, self.catalogue = (
            self.spec.model_class,
            catalogue_of(self.spec.model_class),
        )
        self.model_name = name_of(self.model_class)
        self._known = {*FILE_OPTIONS, *self.catalogue.own_names} | {
            name
            for cls in self.model_class.__mro__
            if issubclass(cls, OpinionModel)
            for name, parameter in inspect.signature(cls.__init__).parameters.items()
            if name != "self" and parameter.kind is not parameter.VAR_KEYWORD
        }
        self.own_names = own_keywords(self.model_class, OpinionModel)
        self._parameters = {n: p for n, p in self.catalogue.items() if n not in self.own_names}
        self._namesakes: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for value in {id(v): v for point in self.spec.points for v in point.values()}.values():
            if callable(value):
                full, brief = self._describe(value)
                self._namesakes[brief][digest(self.fingerprint(value))] = digest(full)
        for arguments in self.spec.points:
            point = self._make_point(arguments)
            self.points.setdefault(point.id, point)
            self.order.append(point.id)
        self.model_code = digest(self.fingerprint(self.model_class))
        self.modules = self.fingerprint.of_modules()

    def rename(self, ids: Mapping[str, str]) -> None:
        """Give points the ids under which a folder already knows them."""
        points = [point._replace(id=ids.get(point.id, point.id)) for point in self.points.values()]
        self.points = {point.id: point for point in points}
        self.order = [ids.get(point, point) for point in self.order]

    @property
    def n_runs(self) -> int:
        return len(self.points) * self.spec.replicates

    def runs(self) -> Iterator[Run]:
        """Replicate by replicate, so that an unfinished sweep already covers its grid."""
        for replicate in range(self.spec.replicates):
            for point in self.points.values():
                # 48 bits survive JSON and spreadsheets.
                seed = int(digest([self.spec.seed, point.seed_id, replicate])[:12], 16)
                yield Run(point, replicate, seed)

    def reporter_names(self) -> set[str]:
        given = {name for point in self.spec.points for name in point.get("model_reporters") or ()}
        return given | {*self.own_measures()}

    def own_measures(self) -> list[str]:
        """Those that a CustomModel declares."""
        reporters = self.catalogue.is_custom and getattr(self.model_class, "model_reporters", None)
        return list(reporters or ())

    def varied(self) -> list[str]:
        """The arguments that differ between points, in the spec's order."""
        rows = [point.labels for point in self.points.values()]
        names = dict.fromkeys(name for row in rows for name in row)
        if any(name.startswith(_traits.PREFIX) for name in names):
            given = {id(point.get("traits")) for point in self.spec.points}
            names = {name: None for name in names if name != "traits" or len(given) > 1}
        usual = {
            n: v for n, v in self.catalogue.defaults_for({}).items() if isinstance(v, Hashable)
        }
        return [n for n in names if len({row.get(n, usual.get(n)) for row in rows}) > 1]

    def _make_point(self, given: Mapping[str, Any]) -> Point:
        singles = {n: value for n, value in given.items() if n.startswith(_traits.PREFIX)}
        given = {name: value for name, value in given.items() if name not in singles}
        known = self._parameters
        for name, value in given.items():
            if name not in self._known:
                hint = suggestion(name, [*self._known, TICKS.name])
                hint = " It belongs at the top of the spec." if name == "model" else hint
                raise InputError(f"There is no parameter {quote(name)}.{hint}")
            takes_a_list = name not in known or known[name].kind is tuple or name in _TAKE_LISTS
            if isinstance(value, list) and not takes_a_list:
                raise InputError(f"{name} is given a list. To sweep it, put it under [grid].")
        checked = {n: known[n].check(value) if n in known else value for n, value in given.items()}
        arguments = with_run_length(self.model_class, checked)
        values = self.catalogue.check_all(
            {name: arguments[name] for name in arguments if name in known}
        )
        if values["collect_agents"] or given.get("agent_reporters"):
            raise InputError('A sweep does not collect agent rows. Use keep = ["opinions"].')
        inputs, data_ids = self._load(values)
        knows_defaults = self.model_class is OpinionModel or (
            self.catalogue.is_custom and not is_own(self.model_class, "__init__")
        )
        leaps: dict[int, int] = {}
        if knows_defaults:
            leaps = _check_together(values, inputs, self.catalogue)
        # Data that the class declares is loaded once too.
        arguments = (
            {name: values[name] for name in data_ids} | arguments
            if self.catalogue.is_custom
            else arguments
        )

        labels, identity, first_identity, seeding = {}, {}, {}, {}
        defaults = self.catalogue.defaults_for(values)
        has_traits = bool(singles) or arguments.get("traits") is not None
        if has_traits:
            arguments.pop("traits", None)
        for name, value in list(arguments.items()):
            if name in data_ids and value is not None:
                in_memory = f"<data {data_ids[name][:8]}>"
                labels[name] = (
                    os.fspath(value) if isinstance(value, str | os.PathLike) else in_memory
                )
                arguments[name] = self._share(inputs)
                continue
            full, brief = self._describe(value)
            plain = isinstance(value, str | numbers.Real | None)
            labels[name] = value if plain else as_text(value) if name in known else str(brief)
            if callable(value) and len(namesakes := self._namesakes[brief]) > 1:
                suffices = len(set(namesakes.values())) == len(namesakes)
                labels[name] += f" {digest(full if suffices else self.fingerprint(value))[:6]}"
            if not plain and name not in known:
                arguments[name] = self._share(value)
            # Defaults are left out, so that a release with more parameters keeps these seeds.
            is_default = name in defaults and value == defaults[name]
            if (name not in FILE_OPTIONS or name not in known) and not (
                is_default and knows_defaults
            ):
                identity[name] = self.fingerprint(value)
                first_identity[name], seeding[name] = full, brief
        if has_traits:
            traits = _traits.resolve(values, inputs, singles)
            labels |= {
                n: v if isinstance(v, str | int | float) else str(describe(v))
                for n, v in singles.items()
            }
            labels["traits"] = _traits.label(values["traits"], traits, bool(singles))
            identity["traits"] = first_identity["traits"] = described = _traits.identity(traits)
            paired = {name.removeprefix(_traits.PREFIX) for name in self.spec.paired if "." in name}
            seeding["traits"] = {n: value for n, value in described.items() if n not in paired}
            is_small = not labels["traits"].startswith("<") and "=" in labels["traits"]
            arguments["traits"] = (
                traits if is_small else self._share_once(digest(described), traits)
            )
        labels.pop("model_reporters", None)
        ignored = (*_UNSEEDED, *self.spec.paired)
        seeding = {
            name: value for name, value in (seeding | data_ids).items() if name not in ignored
        }
        own_id, first_id = digest(identity | data_ids), digest(first_identity | data_ids)
        self._note_leaps(digest(seeding), leaps)
        return Point(own_id, digest(seeding), arguments, labels, first_id)

    def _note_leaps(self, seed_id: str, leaps: dict[int, int]) -> None:
        """Runs that leap differently draw other noise from the same seed."""
        other = self._leaps.setdefault(seed_id, leaps)
        if self.spec.paired and other != leaps and not self.uneven_leaps:
            self.uneven_leaps = sorted({*other.values(), *leaps.values()})

    def _load(self, values: Values) -> tuple[Inputs, dict[str, str]]:
        sources = [
            None
            if not is_data(value, generators)
            else value
            if isinstance(value, str)
            else id(value)
            for value, generators in [(values["network"], NETWORKS), (values["opinions"], OPINIONS)]
        ]
        size = None if sources[0] else values["n_agents"]
        key = (*sources, size, *(values[name] for name in ("weights", *FILE_OPTIONS)))
        if key not in self._inputs:
            inputs = load_inputs(values)
            self._inputs[key] = inputs, describe_inputs(inputs)
        return self._inputs[key]

    def _describe(self, value: Any) -> tuple[Any, Any]:
        if not (callable(value) or isinstance(value, Mapping)):
            return describe(value), describe(value, with_code=False)
        if id(value) not in self._described:
            self._described[id(value)] = describe(value), describe(value, with_code=False)
        return self._described[id(value)]

    def _share_once(self, key: str, value: object) -> Shared:
        if key not in self._shared_by_key:
            self._shared_by_key[key] = self._share(value)
        return self._shared_by_key[key]

    def _share(self, value: Any) -> Shared:
        for place, known in enumerate(self.shared):
            if known is value:
                return Shared(place)
        self.shared.append(value)
        return Shared(len(self.shared) - 1)


def _check_together(values: Values, inputs: Inputs, catalogue: Catalogue) -> dict[int, int]:
    """Returns the longest leap allowed, from each tick at which that changes."""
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
