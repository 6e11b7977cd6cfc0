"""Node-link JSON, as NetworkX, D3, Cytoscape and graphology write it."""

import json

from swaynet._errors import InputError, quote
from swaynet.io.network import GraphBuilder, RawLinks
from swaynet.io.parts import Choice

Record = dict[str, object]


def _flat(item: object) -> Record:
    if not isinstance(item, dict):
        return {"id": item}
    inner = [
        item[name]
        for name in ("data", "attributes", "metadata")
        if isinstance(item.get(name), dict)
    ]
    return {
        name: value for part in (*inner, item) for name, value in part.items() if value not in inner
    }


def _text(value: object) -> str:
    return str(tuple(value) if isinstance(value, list) else value)


def node_link(text: str, _: Choice) -> RawLinks | None:
    """None if it is JSON of another kind."""
    try:
        graph = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno:,} is not valid JSON, or the file is cut short."
        ) from None
    if not isinstance(graph, dict):
        return None
    inner: object = next(
        (graph[k] for k in ("elements", "graph") if "nodes" not in graph and k in graph), {}
    )
    graph = graph | inner if isinstance(inner, dict) else graph
    nodes, edges = graph.get("nodes"), graph.get("links", graph.get("edges"))
    if isinstance(nodes, dict):
        nodes = [_flat(values) | {"id": name} for name, values in nodes.items()]
    if not (nodes and isinstance(nodes, list) and isinstance(edges, list)):
        return None
    nodes, edges = list(map(_flat, nodes)), list(map(_flat, edges))
    ends = [
        (e.pop("source", e.pop("from", None)), e.pop("target", e.pop("to", None))) for e in edges
    ]
    labels = _labels(nodes)
    by_place = _are_places([end for pair in ends for end in pair], nodes, labels)
    directed = graph.get("directed")
    if isinstance(graph.get("options"), dict):
        directed = graph["options"].get("type") != "undirected"
    builder = GraphBuilder()
    for label, values in zip(labels, nodes, strict=True):
        builder.add_node(label, values)
    for pair, values in zip(ends, edges, strict=True):
        source, target = (labels[end] if by_place else _text(end) for end in pair)
        for end in (end for end in (source, target) if end not in builder.places):
            raise InputError(f"a link leads to {quote(end)}, which is no node's id.")
        if graph.get("multigraph"):  # NetworkX numbers parallel links, which says nothing
            values = {k: v for k, v in values.items() if k != "key" or not isinstance(v, int)}
        is_mutual = values.pop("undirected", values.pop("directed", directed) is False)
        builder.add_link(source, target, bool(is_mutual), values)
    return builder.links(None if directed is None else True)


def _labels(nodes: list[Record]) -> list[str]:
    for key in ("id", "key", "name", "label"):
        labels = [_text(node[key]) for node in nodes if key in node]
        if len({*labels}) == len(nodes):
            return labels
    if all("id" in node for node in nodes):
        raise InputError("two nodes have the same id.")
    return [str(place) for place in range(len(nodes))]


def _are_places(ends: list[object], nodes: list[Record], labels: list[str]) -> bool:
    """D3's older files count nodes from 0 instead of naming them."""
    if not all(type(end) is int and 0 <= end < len(nodes) for end in ends):
        return False
    has_ids = all("id" in node or "key" in node for node in nodes)
    return not (has_ids and {*map(str, ends)} <= {*labels})
