"""Zip and tar archives, with a table of links and perhaps one of nodes."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._values import Values
from swaynet.io.network import Attributes, Links, counted
from swaynet.io.parts import choice_of
from swaynet.io.reading.rows import Rows, unguard
from swaynet.io.reading.text import Upload, too_large

_NOT_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX|\.|readme|licen[cs]e|gprops|meta\.|ent\.)|\.(html?|md|pdf|png|jpg)$|/$"
)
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


def unpack(content: bytes, name: str, options: Values, limit: int) -> Unpacked:
    try:
        members = _members(content)
        data = [member for member in members if not _NOT_DATA.search(member.path)]
        facts = [member for member in members if member.name == "gprops.csv"]
        if sum(member.size for member in data + facts) > limit:
            raise too_large(name, limit)
        try:
            links, nodes = _choose(data, options)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        first, *more = (Upload(f"{name}: {each.name}", each.read()) for each in (links, *nodes))
        # As Netzschleuder writes it.
        stated = re.search(rb"(?im)^directed,\s*(\w+)", facts[0].read()) if facts else None
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, RuntimeError, EOFError, OSError):
        raise InputError(f"{name} is damaged, or locked with a password.") from None
    directed = stated[1].lower() not in (b"0", b"false") if stated else None
    return Unpacked(first, next(iter(more), None), directed)


def _choose(members: list[Member], options: Values) -> tuple[Member, list[Member]]:
    of_links = [member for member in members if _OF_LINKS.search(member.name)]
    of_nodes = [m for m in members if _OF_NODES.search(m.name) and m not in of_links]
    others = [member for member in members if member not in of_nodes] or members
    are_distinct = len({member.name for member in others}) == len(others)
    names, choice = [m.name if are_distinct else m.path for m in others], choice_of(options)
    if (place := choice.take(names)) is not None:
        links = others[place]
    elif len(of_links) == 1 < len(others):
        links = of_links[0]
    else:
        links = choice.choose(list(zip(names, others, strict=True)), "file of links")
    nodes = [member for member in of_nodes if member is not links]
    if len(nodes) > 1:
        raise InputError(f"it has several tables of nodes: {quote([m.name for m in nodes])}.")
    return links, nodes


def with_node_table(links: Links, rows: Rows) -> Links:
    """Nodes take the table's order and attributes, and those without links join."""
    first, used = rows.head()[0], {*links.labels}
    has_header = not rows.remark and used.isdisjoint(first)
    header, body = (first, rows.after(1)) if has_header else (rows.remark, rows)
    width = max(map(len, rows.head()))
    names = [(header + [""] * width)[k] or f"column {k + 1}" for k in range(width)]
    columns = {name: unguard(body.column(place)) for place, name in enumerate(names)}
    # R's row names may match the ids too, but only by accident.
    key = max(names, key=lambda n: (len(used & {*columns[n]}), not n.startswith("column ")))
    nodes = columns[key]
    if len({*nodes}) < len(nodes):
        raise InputError(f"{rows.name} repeats an id in its column {quote(key)}.")
    if strangers := sorted(used - {*nodes}, key=str):
        if used.isdisjoint(nodes):
            raise InputError(
                f"{rows.name} has none of the links' ids, such as {quote(strangers[0])}."
            )
        lacking = counted(len(strangers), "node")
        links.warnings.append(f"the table of nodes lacks {lacking}, such as {quote(strangers[0])}.")
    places = {label: place for place, label in enumerate(dict.fromkeys([*nodes, *links.labels]))}
    moved = np.array([places[label] for label in links.labels], np.int32)
    attributes: Attributes = {
        n: dict(zip(nodes, v, strict=True)) for n, v in columns.items() if n != key
    }
    return replace(
        links,
        labels=list(places),
        sources=moved[links.sources],
        targets=moved[links.targets],
        attributes={**links.attributes, **attributes},
    )
