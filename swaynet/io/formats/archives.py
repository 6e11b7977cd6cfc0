"""Zip and tar archives, with a table of links and perhaps one of nodes."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import takewhile
from operator import eq
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._shell import for_any_shell
from swaynet.io.answers import group_that_parts
from swaynet.io.network import NOBODY, Attributes, RawLinks, counted
from swaynet.io.parts import Choice
from swaynet.io.reading.rows import Rows, unguard
from swaynet.io.reading.text import Upload, too_large
from swaynet.io.where import Where, flag_for

_NOT_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX|\.|readme|licen[cs]e|gprops|meta\.|ent\.)|\.(html?|md|pdf|png|jpg)$|/$"
)
_NONE = "none"
_OF_LINKS = re.compile(r"(?i)edge|link|\bties|arcs|adjacency|matrix|^out\.")
_OF_NODES = re.compile(r"(?i)node|vert|actor|people|person|attr")


class Member(NamedTuple):
    path: str
    size: int
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name


class Unpacked(NamedTuple):
    links: Upload
    nodes: Upload | None
    directed: bool | None
    way_out: str  # for where the table of nodes does not fit


def kind_of(content: bytes) -> str | None:
    """A workbook is a zip too, but no archive."""
    if content[257:262] == b"ustar":
        return "tar"
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist() if content[:2] == b"PK" else []
    except zipfile.BadZipFile:
        return None
    return "zip" if names and not {"[Content_Types].xml", "mimetype"} & {*names} else None


def _members(content: bytes) -> list[Member]:
    """They are read in memory, and never written anywhere."""
    if kind_of(content) == "zip":
        archive = zipfile.ZipFile(io.BytesIO(content))
        return [
            Member(m.filename, m.file_size, partial(archive.read, m)) for m in archive.infolist()
        ]
    tar = tarfile.TarFile(fileobj=io.BytesIO(content))
    files = [(member, tar.extractfile(member)) for member in tar if member.isfile()]
    return [Member(m.name.removeprefix("./"), m.size, file.read) for m, file in files if file]


def unpack(content: bytes, name: str, choice: Choice, limit: int) -> Unpacked:
    try:
        members = _members(content)
        data = [member for member in members if not _NOT_DATA.search(member.path)]
        facts = [member for member in members if member.name == "gprops.csv"]
        if sum(member.size for member in data + facts) > limit:
            raise too_large(name, limit)
        try:
            links, nodes, part = _choose(data, choice)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        first, *more = (Upload(f"{name}: {each.name}", each.read()) for each in (links, *nodes))
        # As Netzschleuder writes it.
        stated = re.search(rb"(?im)^directed,\s*(\w+)", facts[0].read()) if facts else None
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, RuntimeError, EOFError, OSError):
        raise InputError(f"{name} is damaged, or locked with a password.") from None
    directed = stated[1].lower() not in (b"0", b"false") if stated else None
    way_out = f"To read the links without it, set part (--part {for_any_shell(part)})."
    return Unpacked(first, next(iter(more), None), directed, way_out)


def _choose(members: list[Member], choice: Choice) -> tuple[Member, list[Member], str]:
    """The links, the table of nodes if there is one, and the `part` that would take none."""
    of_links = [member for member in members if _OF_LINKS.search(member.name)]
    of_nodes = [m for m in members if _OF_NODES.search(m.name) and m not in of_links]
    others = [member for member in members if member not in of_nodes] or members
    are_distinct = len({member.name for member in others}) == len(others)
    names = [member.name if are_distinct else member.path for member in others]
    if (place := choice.take(names)) is not None:
        links = others[place]
    elif len(of_links) == 1 < len(others):
        links = of_links[0]
    else:
        links = choice.choose(list(zip(names, others, strict=True)), "file of links")
    nodes = [member for member in of_nodes if member is not links]
    without = choice.with_next(_NONE)
    if not nodes or choice.take([_NONE]) is not None:
        return links, [], without
    # Network Canvas begins the names of one interview's files alike.
    shared = [len([*takewhile(bool, map(eq, member.path, links.path))]) for member in nodes]
    nearest = [m for m, length in zip(nodes, shared, strict=True) if length == max(shared)]
    if len(nodes) > 1 and (place := choice.take([member.path for member in nodes])) is not None:
        return links, [nodes[place]], without
    if len(nearest) > 1:
        advice = f" For none of them, answer {_NONE}."
        choice.choose([(member.path, member) for member in nearest], "table of nodes", advice)
    return links, nearest, without


def with_node_table(links: RawLinks, rows: Rows, where: Where, way_out: str) -> RawLinks:
    """Nodes take the table's order and attributes, and those without links join."""
    first, used = rows.head()[0], {*links.labels}
    has_header = not rows.remark and used.isdisjoint(first)
    header, body = (first, rows.after(1)) if has_header else (rows.remark, rows)
    width = max(map(len, rows.head()))
    names = [(header + [""] * width)[k] or f"column {k + 1}" for k in range(width)]
    columns = {name: unguard(body.column(place)) for place, name in enumerate(names)}
    # R's row names may match the ids too, but only by accident.
    key = max(names, key=lambda n: (len(used & {*columns[n]}), not n.startswith("column ")))
    if len({*columns[key]}) < len(body):  # ids may start again in each group
        body = where.of_rows(body, names)
        columns = {name: unguard(body.column(place)) for place, name in enumerate(names)}
    if len({*(nodes := columns[key])}) < len(nodes):
        group = group_that_parts(body, nodes, dict(enumerate(names)))
        advice = f"Pick one {group[0]} with where ({flag_for(*group)}). " if group else ""
        raise InputError(f"{rows.name} repeats an id in its column {quote(key)}. {advice}{way_out}")
    # Nodes of the groups that `where` passes over are none of this table's business.
    if not where.among(names) and (strangers := sorted(used - {*nodes}, key=str)):
        if used.isdisjoint(nodes):
            raise InputError(
                f"{rows.name} has none of the links' ids, such as {quote(strangers[0])}. {way_out}"
            )
        lacking = counted(len(strangers), "node")
        links.warnings.append(f"the table of nodes lacks {lacking}, such as {quote(strangers[0])}.")
    places = {label: place for place, label in enumerate(dict.fromkeys([*nodes, *links.labels]))}
    moved = np.array([places[label] for label in links.labels] + [NOBODY], np.int32)
    attributes: Attributes = {
        n: dict(zip(nodes, v, strict=True)) for n, v in columns.items() if n != key
    }
    return replace(
        links,
        labels=list(places),
        sources=moved[links.sources],
        targets=moved[links.targets],
        attributes={**links.attributes, **attributes},
        lists_its_nodes=True,
    )
