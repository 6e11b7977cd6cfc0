"""GraphML and GEXF. Tools disagree on namespaces and types, so neither is looked at."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from swaynet._errors import InputError
from swaynet.io.network import GraphBuilder, RawLinks
from swaynet.io.parts import Choice


def _tree(text: str, title: str) -> Element:
    def refuse(*_: object) -> None:
        raise InputError("it defines XML entities, which we do not expand.")

    # The declaration may name an encoding that the text no longer has.
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    parser.StartElementHandler = lambda tag, values: builder.start(tag.rpartition(":")[2], values)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse
    stripped = text.lstrip()
    try:
        parser.Parse(stripped.encode(), True)  # noqa: FBT003
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(stripped))
        raise InputError(f"line {line:,} is not valid {title}, or the file is cut short.") from None
    return builder.close()


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise InputError(f"one <{element.tag}> has no {name}.")
    return element.attrib[name]


def graphml(text: str, choice: Choice) -> RawLinks:
    root = _tree(text, "GraphML")
    graphs = root.findall("graph")
    graph = choice.choose([(each.get("id", ""), each) for each in graphs], "graph")
    if graph.find(".//graph") is not None or graph.find("hyperedge") is not None:
        raise InputError("it holds nested graphs or hyperedges. Save a flat graph instead.")
    keys = {key.get("id"): key for key in root.iter("key")}

    def values_of(element: Element) -> Iterator[tuple[str, str]]:
        for key in keys.values():
            if key.get("for") in (element.tag, "all") and key.find("default") is not None:
                yield key.get("attr.name", ""), key.findtext("default", "")
        for data in element.findall("data"):
            name = keys.get(data.get("key"), data).get("attr.name", data.get("key", ""))
            if (label := data.findtext(".//NodeLabel")) is not None:  # yEd's
                yield "label", label.strip()
            elif len(data) == 0:
                yield name, data.text or ""

    builder, is_directed = GraphBuilder(), graph.get("edgedefault") == "directed"
    for node in graph.findall("node"):
        builder.add_node(_required(node, "id"), dict(values_of(node)))
    for edge in graph.findall("edge"):
        is_mutual = edge.get("directed", str(is_directed)).lower() in ("false", "0")
        ends = _required(edge, "source"), _required(edge, "target")
        builder.add_link(*ends, is_mutual, dict(values_of(edge)))
    return builder.links(directed=True)


def gexf(text: str, choice: Choice) -> RawLinks:
    graphs = _tree(text, "GEXF").findall("graph")
    graph = choice.choose([("", each) for each in graphs], "graph")
    declared: dict[str, dict[str | None, Element]] = {"node": {}, "edge": {}}
    for group in graph.iter("attributes"):
        for attribute in group.iter("attribute"):
            declared.setdefault(group.get("class", "node"), {})[attribute.get("id")] = attribute

    def values_of(element: Element, *own: str) -> Iterator[tuple[str, str]]:
        known = declared[element.tag]
        for key, attribute in known.items():
            if attribute.find("default") is not None:
                yield attribute.get("title", str(key)), attribute.findtext("default", "")
        for value in element.findall("attvalues/attvalue"):
            key = value.get("for", value.get("id"))
            yield known.get(key, value).get("title", str(key)), value.get("value", "")
        yield from ((name, element.attrib[name]) for name in own if name in element.attrib)

    builder, usual = GraphBuilder(), graph.get("defaultedgetype", "undirected")
    for node in graph.iter("node"):
        builder.add_node(_required(node, "id"), dict(values_of(node, "label")))
    edges = [(edge, dict(values_of(edge, "weight", "kind"))) for edge in graph.iter("edge")]
    # Gephi leaves out a weight of 1.
    unweighted = {"weight": "1"} if any("weight" in values for _, values in edges) else {}
    for edge, values in edges:
        ends = _required(edge, "source"), _required(edge, "target")
        builder.add_link(*ends, edge.get("type", usual).lower() != "directed", unweighted | values)
    return builder.links(directed=True)
