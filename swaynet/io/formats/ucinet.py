"""UCINET's DL: full and half matrices, edge lists and node lists."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swaynet._errors import InputError, quote
from swaynet.io.columns import Column
from swaynet.io.formats import matrices
from swaynet.io.network import GraphBuilder, InColumns, RawLinks, check_size
from swaynet.io.parts import Choice
from swaynet.io.reading.cells import is_missing, number, number_or_nan

_LABELS = re.compile(r"(?i)(?:\b(row|col(?:umn)?|matrix|level)\s+)?labels\s*:")
_SETTING = r"(?i)\b{}\s*[= ]\s*(\w+)"
_EMBEDDED = re.compile(r"(?i)(?:(row|col(?:umn)?)\s+)?labels\s*[= ]\s*embedded:?")
_FORMATS = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "uh": "upperhalf"}
_FORMATS |= {"lh": "lowerhalf", "edgelist": "edgelist1", "nodelist": "nodelist1"}


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def dl(text: str, _: Choice) -> RawLinks:
    head, *rest = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    if not rest:
        raise InputError("it is not valid DL: the line `data:` is missing.")
    embedded = {(side or "both")[:3].lower() for side in _EMBEDDED.findall(head)}
    head = _EMBEDDED.sub(" ", head)
    form = (_setting(head, "format") or "fullmatrix").lower()
    form = _FORMATS.get(form, form)
    settings, *lists = _LABELS.split(re.sub(_SETTING.format("format"), " ", head))
    names = {
        (side or "row")[:3].lower(): _words(x)
        for side, x in zip(lists[::2], lists[1::2], strict=True)
    }
    sizes = {_setting(settings, name) for name in ("n", "nr", "nc")} - {None}
    if len(sizes) != 1 or form.endswith("2") or names.get("col", 0) not in (0, names.get("row", 0)):
        raise InputError("it must give one n for one kind of node. Project a two-mode table first.")
    n, layers = (
        int(str(x)) if str(x).isdecimal() else 0
        for x in (sizes.pop(), _setting(settings, "nm") or 1)
    )
    check_size(max(n, layers), 0)
    labels, titles = names.get("row", []), names.get("mat") or names.get("lev") or []
    if labels and len(labels) != n:
        raise InputError(f"it has {len(labels):,} labels for n = {n:,} nodes.")
    relations = [(titles + [""] * (k + 1))[k] or str(k + 1) for k in range(layers)]
    if form in ("edgelist1", "nodelist1"):
        texts = dict(zip(relations, re.split(r"(?m)^\s*!\s*$", rest[0]), strict=False))
        return _of_lists(texts, form, n, labels, bool(embedded))
    if form not in ("fullmatrix", "upperhalf", "lowerhalf"):
        raise InputError(f"we do not read the DL format {quote(form)}. Export a full matrix.")
    has_diagonal = (_setting(settings, "diagonal") or "").lower() != "absent"
    words = _words(rest[0])
    size = _size(form, n, has_diagonal) + n * sum(
        bool(embedded & {"bot", s}) for s in ("row", "col")
    )
    if len(words) != size * layers:
        raise InputError(f"it has {len(words):,} cells where its header needs {size * layers:,}.")
    cells = iter(words)
    return _stacked(
        [_of_matrix(cells, form, n, labels, embedded, has_diagonal) for _ in relations], relations
    )


def _stacked(layers: list[RawLinks], names: list[str]) -> RawLinks:
    if not layers or any(layer.labels != layers[0].labels for layer in layers):
        raise InputError("its matrices must name the same nodes, in the same order.")
    values = np.concatenate([layer.columns["value"].numbers for layer in layers])
    counts = [len(layer.sources) for layer in layers]
    relations = Column.of_objects(lambda: names).only(np.repeat(np.arange(len(names)), counts))
    return replace(
        layers[0],
        sources=np.concatenate([layer.sources for layer in layers]),
        targets=np.concatenate([layer.targets for layer in layers]),
        columns={"value": Column.of_numbers(values), "relation": relations},
        keeps_relations_apart=True,
    )


def _setting(text: str, name: str) -> str | None:
    return (found := re.search(_SETTING.format(name), text)) and found[1]


def _size(form: str, n: int, has_diagonal: bool) -> int:
    return n * (n - 1) // (1 if form == "fullmatrix" else 2) + n * has_diagonal


def _of_matrix(
    cells: Iterator[str],
    form: str,
    n: int,
    labels: list[str],
    embedded: set[str],
    has_diagonal: bool,
) -> RawLinks:
    columns = [next(cells) for _ in range(n)] if embedded & {"bot", "col"} else []
    matrix, rows = np.zeros((n, n)), []
    for row in range(n):
        rows += [next(cells)] if embedded & {"bot", "row"} else []
        span = {"upperhalf": range(row, n), "lowerhalf": range(row + 1)}.get(form, range(n))
        for column in (k for k in span if has_diagonal or k != row):
            if number(cell := next(cells)) is None and not is_missing(cell):
                raise InputError(f"row {row + 1:,} has {quote(cell)}, which is not a number.")
            matrix[row, column] = number_or_nan(cell)
    labels = rows or columns or labels or [str(node + 1) for node in range(n)]
    # UCINET ignores case, unless that is all that tells two nodes apart.
    spelling = str.lower if len({label.lower() for label in labels}) == n else str
    keys, columns = list(map(spelling, labels)), list(map(spelling, columns))
    if len({*labels}) < n or {*(columns or keys)} != {*keys}:
        raise InputError("its rows and columns must name the same nodes, each once.")
    if columns:
        matrix = matrix[:, [columns.index(key) for key in keys]]
    is_half = form != "fullmatrix"
    links = matrices.links_of_matrix(matrix, labels)
    links.directed = False if is_half else None
    return links


def _of_lists(
    texts: dict[str, str], form: str, n: int, labels: list[str], embedded: bool
) -> RawLinks:
    builder, numbered = GraphBuilder(), labels or [str(node + 1) for node in range(n)]
    for label in labels if embedded else numbered:
        builder.add_node(label)

    def node(word: str) -> str:
        if embedded:
            return word
        if not (word.isdecimal() and 1 <= int(word) <= n):
            raise InputError(f"{quote(word)} is not a node's number from 1 to {n:,}.")
        return numbered[int(word) - 1]

    lines = [(name, _words(line)) for name, text in texts.items() for line in text.split("\n")]
    is_valued = form == "edgelist1" and any(words[2:] for _, words in lines)
    for relation, words in (line for line in lines if line[1]):
        builder.add_node(source := node(words[0]))
        for target in words[1:2] if form == "edgelist1" else words[1:]:
            values = {"weight": [*words, "1"][2]} if is_valued else {}
            values |= {"relation": relation} if len(texts) > 1 else {}
            builder.add_link(source, node(target), is_mutual=False, values=values)
    if len(builder.places) > n:
        raise InputError(f"it names {len(builder.places):,} nodes, but has n = {n:,}.")
    for count in range(n - len(builder.places)):
        builder.add_node(f"unnamed-{count + 1}")
    return replace(
        builder.links(directed=None), ties=InColumns(are_named=True), keeps_relations_apart=True
    )
