"""GML, as leniently as its writers need: NetworkX's parser stops at `Creator Gephi` or `-Inf`."""

import html
import re
from collections.abc import Iterator

from swaynet._errors import InputError, quote
from swaynet.io.network import GraphBuilder, RawLinks
from swaynet.io.parts import Choice

_TOKEN = re.compile(r'(\s*)(?:#.*|("[^"]*"|[\[\]]|[^\s\[\]"]+|"))')

Block = list[tuple[str, "str | Block"]]


def _parse(text: str) -> Block:
    """Text values keep their quotation marks."""
    open_blocks: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        space, token = match.groups()
        if token is None:
            continue
        if token == '"' or (token == "]" and len(open_blocks) == 1):
            line = text.count("\n", 0, match.end()) + 1
            raise InputError(f"line {line:,} is not valid GML: its {token} has no partner.")
        if token == "]":
            key = None
            open_blocks.pop()
        elif token == "[":
            open_blocks[-1].append((key or "", block := Block()))
            open_blocks.append(block)
            key = None
        elif key is None or ("\n" in space and token[0].isalpha()):
            key = token if token[0].isalpha() or token[0] == "_" else None
        else:
            open_blocks[-1].append((key, token))
            key = None
    if len(open_blocks) > 1:
        raise InputError("it is not valid GML, or is cut short: a [ is never closed.")
    return open_blocks[0]


def _blocks(block: Block, key: str) -> Iterator[Block]:
    return (value for name, value in block if name == key and isinstance(value, list))


def _values(block: Block) -> dict[str, str]:
    return {
        name: html.unescape(value[1:-1])
        if value[0] == '"'
        else re.sub(r"^\+?0*(\d+)$", r"\1", value)
        for name, value in block
        if isinstance(value, str)
    }


def gml(text: str, choice: Choice) -> RawLinks:
    graphs = [(_values(each).get("name", ""), each) for each in _blocks(_parse(text), "graph")]
    graph = choice.choose(graphs, "graph")
    blocks = list(_blocks(graph, "node"))
    nodes = {values.get("id"): values for values in map(_values, blocks)}
    if None in nodes or len(nodes) < len(blocks):
        raise InputError("each node needs an id of its own.")
    are_text = all(str(dict(block).get("label")).startswith('"') for block in blocks)
    by_label = are_text and len({values["label"] for values in nodes.values()}) == len(nodes)
    naming, builder = "label" if by_label else "id", GraphBuilder()
    for values in nodes.values():
        builder.add_node(values[naming], values)
    usual = _values(graph).get("directed", "0")
    for values in map(_values, _blocks(graph, "edge")):
        ends = [values.pop(end, None) for end in ("source", "target")]
        for end in (end for end in ends if end not in nodes):
            raise InputError(f"an edge leads to {quote(end)}, which is no node's id.")
        is_directed = values.pop("directed", usual).lower() in ("1", "true")
        builder.add_link(nodes[ends[0]][naming], nodes[ends[1]][naming], not is_directed, values)
    links = builder.links(directed=True)
    links.notes.append(f"nodes named by their {naming}")
    return links
