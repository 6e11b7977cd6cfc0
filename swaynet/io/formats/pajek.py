"""Pajek's networks, partitions and projects. NetworkX's reader loses links in several of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from swaynet._errors import InputError, quote
from swaynet.io.network import GraphBuilder, RawLinks, check_size
from swaynet.io.parts import Choice

_OBJECTS = ("*network", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


@dataclass
class _Item:
    """A network, partition or the like. Each line has its number, section and words."""

    kind: str
    name: str
    sizes: list[int] = field(default_factory=list)
    lines: list[tuple[int, str, list[str]]] = field(default_factory=list)
    relations: dict[int, str] = field(default_factory=dict)  # by the line's number
    titles: dict[str, str] = field(default_factory=dict)  # by the relation's number

    def values(self) -> list[str]:
        return [words[-1] for _, _, words in self.lines]


def _invalid(number: int, words: list[str]) -> InputError:
    return InputError(f"line {number:,} is not valid Pajek: {quote(' '.join(words))}.")


def _items(text: str) -> list[_Item]:
    items: list[_Item] = []
    section = relation = ""
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if not words or words[0].startswith("%"):
            continue
        if not line.lstrip().startswith("*"):
            if items and section in ("*vertices", *_LINKS):
                own = re.fullmatch(r"(\d+):", words[0])  # a single link may name its relation
                items[-1].lines.append((number, section, words[1:] if own and words[1:] else words))
                items[-1].relations[number] = own[1] if own else relation
            elif section and section not in (*_OBJECTS, "*description"):
                raise _invalid(number, [section, "…", *words])
            continue
        section = words[0].lower().partition(":")[0]
        marked = re.search(r':\s*(\d+)\s*"?([^"]*)', line) if section in _LINKS else None
        relation = marked[1] if marked else ""
        if marked and items and marked[2].strip():
            items[-1].titles[relation] = marked[2].strip()
        if section in _OBJECTS:
            items.append(_Item(section, " ".join(words[1:])))
        elif section == "*vertices":
            if not items or items[-1].sizes:
                items.append(_Item("*network", ""))
            items[-1].sizes = [int(word) for word in words[1:3] if word.isdecimal()]
            if not items[-1].sizes:
                raise _invalid(number, words)
            check_size(items[-1].sizes[0], 0)
    return items


def partition(text: str, name: str) -> list[str] | None:
    """The values in a .clu or .vec file, or None for any other text."""
    if not re.search(r"(?im)^[ \t]*\*vertices\s", text[:2000]):
        return None
    items = _items(text)
    if len(items) > 1 or any(len(words) > 1 for _, _, words in items[0].lines):
        raise InputError(f"{name} is more than a partition. For a project, set opinion_attribute.")
    return items[0].values()


def pajek(text: str, choice: Choice) -> RawLinks:
    items = _items(text)
    networks = [(item.name, item) for item in items if item.kind == "*network" and item.sizes]
    network = choice.choose(networks, "network")
    n = network.sizes[0]
    labels, notes = [str(node + 1) for node in range(n)], []
    for number, section, words in network.lines:
        if section == "*vertices":
            labels[_node(words[0], n, number, words)] = words[:2][-1].strip()
    numbers = [str(node + 1) for node in range(n)]
    extras = {"number": numbers}
    if len(set(labels)) < n or not all(labels):
        labels, extras = numbers, {"label": labels}
        notes.append("nodes named by their number, as labels repeat")
    for item in items:
        if item.kind in ("*partition", "*vector") and len(item.lines) == n:
            name = item.name or item.kind[1:]
            extras[name if name not in extras else f"{name} {len(extras)}"] = item.values()
    builder = GraphBuilder()
    for node, label in enumerate(labels):
        builder.add_node(label, {name: values[node] for name, values in extras.items()})
    has_relations = any(network.relations.values())
    for number, source, target, is_mutual, weight in _links(network):
        values = {} if weight is None else {"weight": weight}
        if has_relations:
            relation = network.relations[number]
            values["relation"] = network.titles.get(relation, relation)
        builder.add_link(labels[source], labels[target], is_mutual, values)
    links = builder.links(directed=True)
    links.keeps_relations_apart = has_relations
    links.notes = notes + ["two kinds of node, all taken as agents"] * (len(network.sizes) > 1)
    return links


def _node(word: str, n: int, number: int, words: list[str]) -> int:
    if not (word.isdecimal() and 1 <= int(word) <= n):
        raise _invalid(number, words)
    return int(word) - 1


def _links(network: _Item) -> Iterator[tuple[int, int, int, bool, str | None]]:
    """The line's number, the two ends, whether it is mutual, and its weight."""
    n, first_mode = network.sizes[0], network.sizes[1] if len(network.sizes) > 1 else 0
    row, height = 0, first_mode or n
    for number, section, words in network.lines:
        if section == "*matrix":
            if len(words) != n - first_mode or not all(map(_is_number, words)):
                raise _invalid(number, words)
            for column, cell in enumerate(words, first_mode):
                if float(cell):
                    yield number, row % height, column, bool(first_mode), cell
            row += 1
        elif section != "*vertices":
            is_list = section.endswith("list")
            ends = [_node(w, n, number, words) for w in (words if is_list else [*words, ""][:2])]
            weight = words[2] if not is_list and words[2:] and _is_number(words[2]) else None
            yield from ((number, ends[0], end, "edges" in section, weight) for end in ends[1:])
    if row % height:
        raise InputError(f"its matrix has {row:,} rows for {height:,} nodes.")


def _is_number(word: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", word))
