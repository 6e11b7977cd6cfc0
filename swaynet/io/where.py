"""The option `where`: keeping the rows, links or nodes that have a given value in some column."""

import functools
import json
import re
from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swaynet._errors import InputError, quote, suggestion
from swaynet._shell import for_any_shell
from swaynet.io.columns import Column
from swaynet.io.network import NOBODY, InNames, RawLinks, counted
from swaynet.io.reading.cells import number_or_nan
from swaynet.io.reading.rows import Rows
from swaynet.io.reading.text import composed

SHOWN = 8


def conditions_in(text: str | None) -> dict[str, list[str]]:
    """From `class=B, wave=2`, or from JSON. A column that comes twice may have either value."""
    found: dict[str, list[str]] = {}
    for name, value in _pairs(composed(text or "").strip()):
        found.setdefault(name.strip(), []).append(value.strip())
    return found


def _pairs(text: str) -> Iterable[tuple[str, str]]:
    refusal = InputError(f"Write where as class=B, or class=B,wave=2, not {quote(text)}.")
    while text.startswith("{"):  # a flag may be given several times
        try:
            given, end = json.JSONDecoder().raw_decode(text)
        except json.JSONDecodeError:
            raise refusal from None
        for name, values in given.items():
            yield from ((name, str(v)) for v in (values if isinstance(values, list) else [values]))
        text = text[end:].lstrip("; ")
    plain, brace, rest = text.partition("; {")
    # Only the last comma before a name parts two conditions, so a value may hold commas.
    for piece in re.split(r"[,;](?=[^,;=]+=)", plain) if plain else ():
        name, equals, value = piece.partition("=")
        if not (name.strip() and equals):
            raise refusal
        yield name, value.removeprefix("=")
    yield from _pairs("{" + rest) if brace else ()


def flag_for(name: str, value: str) -> str:
    """To be pasted into a command."""
    text = f"{name}={value}"
    if re.search("[,;={]", name + value):
        text = json.dumps({name: value}, ensure_ascii=False)
    return f"--where {for_any_shell(text)}"


def _has(column: Column, value: str) -> np.ndarray:
    """As it is written, or else in any case, or as a number."""
    texts = column.texts()
    found = pc.equal(texts, value).to_numpy()
    if not found.any():
        found = pc.equal(pc.utf8_lower(texts), value.lower()).to_numpy()
    return found if found.any() else column.numbers == number_or_nan(value)


class Where:
    """Each condition applies wherever its column is, and must apply somewhere."""

    def __init__(self, text: str | None) -> None:
        self.conditions = conditions_in(text)
        self._unused, self._seen = dict.fromkeys(self.conditions), list[str]()

    def among(self, titles: Collection[str]) -> dict[str, str]:
        """The title that each condition names, where it names one."""
        lower = {str(title).lower(): title for title in reversed([*titles])}
        found = {n: n if n in titles else lower.get(n.lower()) for n in self.conditions}
        return {name: title for name, title in found.items() if title is not None}

    def _kept(self, columns: Mapping[str, Column], source: str) -> np.ndarray | None:
        """None if no condition applies."""
        self._seen += map(str, columns)
        masks = []
        for name, title in self.among(columns).items():
            self._unused.pop(name, None)
            masks.append(np.zeros(len(columns[title].texts()), np.bool_))
            for value in self.conditions[name]:
                if not (has_it := _has(columns[title], value)).any():
                    held = pc.unique(columns[title].texts())[: SHOWN + 1].to_pylist()
                    listed = ", ".join(map(quote, held[:SHOWN])) + ", …" * (len(held) > SHOWN)
                    raise InputError(
                        f"{source} has no {title} {quote(value)} for where, only {listed}."
                    )
                masks[-1] |= has_it
        if masks and not (kept := functools.reduce(np.logical_and, masks)).any():
            raise InputError(f"No row of {source} meets all the conditions of where.")
        return kept if masks else None

    def note(self, titles: Collection[str]) -> str:
        named = self.among(titles).items()
        return " and ".join(f"{t} {' or '.join(map(quote, self.conditions[n]))}" for n, t in named)

    def of_rows(self, rows: Rows, header: list[str]) -> Rows:
        columns = {t: Column(functools.partial(rows.column, k)) for k, t in enumerate(header)}
        return rows if (kept := self._kept(columns, rows.name)) is None else rows.only(kept)

    def of_links(self, links: RawLinks) -> RawLinks:
        if not self.conditions:
            return links
        labels = Column.of_objects(lambda: links.labels)
        ends = zip(links.ends, (links.sources, np.maximum(links.targets, 0)), strict=False)
        columns = {**{title: labels.only(nodes) for title, nodes in ends}, **links.columns}
        links.keeps_relations_apart &= "relation" not in self.among(columns).values()
        if (kept := self._kept(columns, links.source)) is not None:
            of_rows = kept[links.targets == NOBODY] if links.form.endswith("lists") else kept
            share = f"{of_rows.sum():,} of {counted(len(of_rows), 'row')}"
            links.notes.append(f"only {self.note(columns)} ({share})")
            links = links.only(kept)
            links = links if links.lists_its_nodes else links.with_nodes(_in_use(links))
            if isinstance(links.ties, InNames):
                links.ties = InNames(len(np.unique(links.sources)))
        attributes = {
            title: Column.of_objects(functools.partial(map, values.get, links.labels))
            for title, values in links.attributes.items()
        }
        if (kept := self._kept(attributes, links.source)) is not None:
            share = f"{kept.sum():,} of {counted(len(kept), 'node')}"
            links.notes.append(f"only {self.note(attributes)} ({share})")
            links = links.with_nodes(np.flatnonzero(kept))
        return links

    def check_used(self) -> None:
        for name in self._unused:
            titles = [*dict.fromkeys(self._seen)]
            raise InputError(
                f"where names {quote(name)}, but the data has no such column or attribute, only "
                f"{quote(titles) if titles else 'links'}.{suggestion(name, titles)}"
            )


def _in_use(links: RawLinks) -> np.ndarray:
    """In the order that they would have in a file of these rows alone."""
    first = links.sources[: None if isinstance(links.ties, InNames) else 0]
    nodes = np.concatenate([first, np.column_stack([links.sources, links.targets]).ravel()])
    found = pc.unique(pa.array(nodes.astype(np.int64))).to_numpy()
    return found[found != NOBODY]
