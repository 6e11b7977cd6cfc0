"""From a spec to checked runs, each with its id and seed."""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from swaynet.batch import _traits
from swaynet.batch._fingerprint import Fingerprinter
from swaynet.batch._identity import digest
from swaynet.batch._points import Point, PointMaker
from swaynet.batch._spec import Spec
from swaynet.classics._names import name_of
from swaynet.model import OpinionModel
from swaynet.parameters.custom import catalogue_of
from swaynet.parameters.giving_way import own_keywords


class Run(NamedTuple):
    """One replicate of one point."""

    point: Point
    replicate: int
    seed: int


class Plan:
    """A spec's distinct points, and the fingerprints of its code. Making it checks every point."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.model_class = spec, spec.model_class
        self.catalogue = catalogue_of(self.model_class)
        self.model_name = name_of(self.model_class)
        self.own_names = own_keywords(self.model_class, OpinionModel)
        self.fingerprint = Fingerprinter()
        self.points: dict[str, Point] = {}
        self.order: list[str] = []  # the point of each entry in the spec
        maker = PointMaker(spec, self.catalogue, self.fingerprint)
        for entry in spec.points:
            point = maker.make(entry)
            self.points.setdefault(point.id, point)
            self.order.append(point.id)
        self.shared, self.uneven_leaps = maker.shared, maker.uneven_leaps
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
        """Of all model reporters, be they the spec's or the class's."""
        given = {name for point in self.spec.points for name in point.get("model_reporters") or ()}
        return given | {*self.own_measures()}

    def own_measures(self) -> list[str]:
        """Those that a CustomModel declares."""
        return self.catalogue.measures_among(getattr(self.model_class, "model_reporters", None))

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
