"""Zip archives, with a table of links and perhaps one of nodes."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.formats.parts import choose
from swaynet.io.network import Attributes, Links, counted
from swaynet.io.reading.rows import Rows, unguard
from swaynet.io.reading.text import Upload

_NOT_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX|\.|readme|licen[cs]e|gprops)|\.(html?|md|pdf|png|jpg)$|/$"
)
_OF_LINKS = re.compile(r"(?i)edge|link|\bties|arcs|adjacency|matrix")
_OF_NODES = re.compile(r"(?i)node|vert|actor|people|person|attr")


def is_zip(content: bytes) -> bool:
    """As opposed to a workbook, which is one too."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist() if content[:2] == b"PK" else []
    except zipfile.BadZipFile:
        return False
    return bool(names) and not {"[Content_Types].xml", "mimetype"} & {*names}


def unzip(content: bytes, name: str, part: str | None, limit: int) -> tuple[Upload, Upload | None]:
    """The file of links, and that of nodes if there is one."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = [each for each in archive.infolist() if not _NOT_DATA.search(each.filename)]
    if sum(member.file_size for member in members) > limit:
        raise InputError(f"{name} unpacks to more than {limit / 1e6:,.0f} MB, which is the limit.")
    short = {member: PurePosixPath(member.filename).name for member in members}
    of_links = [member for member in members if _OF_LINKS.search(short[member])]
    of_nodes = [m for m in members if _OF_NODES.search(short[m]) and m not in of_links]
    others = [member for member in members if member not in of_nodes] or members
    candidates = of_links if len(of_links) == 1 and part is None else others
    try:
        links = choose([(short[member], member) for member in candidates], part, "file of links")
        nodes = [member for member in of_nodes if member is not links]
        if len(nodes) > 1:
            raise InputError(f"it has several tables of nodes: {quote([short[m] for m in nodes])}.")
        first, *more = (Upload(f"{name}: {short[m]}", archive.read(m)) for m in (links, *nodes))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise InputError(f"{name} is damaged, or locked with a password.") from None
    return first, next(iter(more), None)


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
