"""Deciding what kind of table this is, before any of it is taken for links."""

from dataclasses import replace

from swaynet._errors import InputError
from swaynet.io import people
from swaynet.io.formats import adjacency, edge_lists, matrices
from swaynet.io.network import RawLinks, check_size
from swaynet.io.options import Layout
from swaynet.io.reading import surveys
from swaynet.io.reading.cells import NUMBER, is_missing, number
from swaynet.io.reading.rows import Rows, several

SAMPLE = 20_000  # rows whose ids are compared
MANY = 30  # rows, below which ids may overlap by chance

_WORDS = {
    "matrix": "an adjacency matrix",
    "adjacency": "a list of each node's targets",
    "contacts": "contacts (time, source, target)",
    "relations": "triples (source, relation, target)",
    "edges": "an edge list",
}


def links_of_rows(rows: Rows, options: Layout, directed: bool | None = None) -> RawLinks:
    check_size(0, len(rows), rows.name)
    shape, has_columns = options.shape, options.has_columns
    if shape in (None, "edges") and not has_columns:
        rows = surveys.with_full_names(rows)
    if options.header is None:
        options = replace(options, header=rows.has_header)
    titles = [cell for row in rows.head()[: edge_lists.MAX_TITLE_ROWS + 1] for cell in row]
    if len(several(options.target_column or "", titles)) > 1:
        if shape not in (None, "adjacency"):
            raise InputError(f"Several target columns do not go with shape={shape!r}.")
        shape = "adjacency"
    if shape is None:
        shape = "edges" if has_columns or options.tie_column else _decide(rows, options)
    elif shape in ("matrix", "relations", "adjacency"):
        unused = ["tie_column", *["source_column", "target_column"] * (shape != "adjacency")]
        for name in filter(vars(options).get, unused):
            raise InputError(f"{name} does not apply to {_WORDS[shape]}.")
    if shape == "matrix":
        links = matrices.links_of_rows(rows, options.header)
    elif shape in ("adjacency", "relations"):
        links = adjacency.links_of_rows(rows, options, has_relation=shape == "relations")
    else:
        links = edge_lists.links_of_rows(rows, options, skip=int(shape == "contacts"))
    if not has_columns and shape != "matrix":
        people.check_for_times(links)
    links.says_it_has_links |= bool(options.shape or has_columns)
    return replace(links, directed=directed if links.directed is None else links.directed)


def _decide(rows: Rows, options: Layout) -> str:
    """Each witness is sure (True), has its suspicion (None), or sees nothing (False)."""
    if any(cell.startswith("{") for cell in rows.head()[0][2:3]):  # NetworkX's attributes
        return "edges"
    for shape, witness in [
        ("matrix", lambda rows, options: matrices.is_matrix(rows, options.header)),
        ("relations", _are_relations),
        ("adjacency", adjacency.is_adjacency_list),
        ("contacts", _are_contacts),
    ]:
        if (verdict := witness(rows, options)) is None:
            rival = "edges"
            if shape == "adjacency" and _are_contacts(rows, options) is not False:
                rival = "contacts"
            others = ", ".join(name for name in _WORDS if name not in (shape, rival))
            raise rows.error(
                0,
                f"this may be {_WORDS[shape]} or {_WORDS[rival]}. Settle it with shape "
                f"(--shape {shape} or --shape {rival}; there are also {others}).",
            )
        if verdict:
            return shape
    return "edges"


def _three_columns(rows: Rows, options: Layout) -> list[list[str]] | None:
    """The first three, if all rows have them and no header says what they are."""
    head = rows.head()
    body = [row for row in head if sum(map(bool, row)) > 1]
    has_header = options.header or edge_lists.has_named_ends(rows)
    if has_header or not body or not all(len(row) > 2 and all(row[:3]) for row in body):
        return None
    sample = rows.first(SAMPLE)
    cells = zip(*(sample.column(place).to_pylist() for place in range(3)), strict=True)
    return [list(column) for column in zip(*filter(all, cells), strict=True)]


def _overlap(one: list[str], other: list[str]) -> float:
    return len({*one} & {*other}) / len({*one, *other})


def _are_relations(rows: Rows, options: Layout) -> bool | None:
    if (columns := _three_columns(rows, options)) is None:
        # Cytoscape's SIF also has lone nodes, and several targets to a line.
        return rows.name.lower().removesuffix(".gz").endswith(".sif")
    first, middle, last = columns
    if any(map(NUMBER.fullmatch, middle)) or _overlap(middle, first + last):
        return False
    if rows.name.lower().endswith(".sif") or len({*middle}) == 1 < len({*last}):
        # One word in the middle, unless this is a star with weights.
        are_words = number(first[-1]) is None and number(last[-1]) is None
        return True if _overlap(first, last) or are_words else None
    if all(number(cell) is not None or is_missing(cell) for cell in last[1:] or last):
        is_suspect = _overlap(first, last) >= 0.25 or len({*middle}) == 1
        return None if is_suspect and number(first[-1]) is not None else False
    if len({*middle}) <= len({*last}) and _overlap(first, last):
        return True
    return None if len({*middle}) < len({*last}) or len({*middle}) == 1 else False


def _are_contacts(rows: Rows, options: Layout) -> bool | None:
    """Whether the first column is a time or a row's number, and the next two are the nodes."""
    if (columns := _three_columns(rows, options)) is None:
        return False
    if edge_lists.is_time_or_index(columns[0][0]):
        return True
    first, second, third = columns
    if number(first[0]) is None and len(first) > 1 and number(first[1]) is not None:
        return False  # a header with names of its own
    if any(a == b for a, b in zip(second, third, strict=True)) and len(first) < MANY:
        return False
    before, after = _overlap(first, second), _overlap(second, third)
    times = [number(cell) for cell in first]
    if None in times:
        return None if before == 0 and after >= 0.25 else False
    if not any(map(NUMBER.fullmatch, second + third)):
        return True if after else None
    if times != sorted(times):  # type: ignore[type-var]
        return None if before < 0.05 and after >= 0.4 else False
    if before < 0.05 and after >= 0.4 and len(first) >= MANY:
        return True
    ends = [number(cell) or 0 for cell in second + third]
    if len(first) < MANY and (times[0] or 0) > max(ends):
        return None
    return None if after > 2 * before or after >= max(before, 0.5) else False
