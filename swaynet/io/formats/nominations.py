"""Which columns of a questionnaire hold the respondent, and which those whom it names."""

import re
from collections import Counter, defaultdict

from swaynet._errors import InputError, quote
from swaynet.io.formats.edge_lists import picks_rows
from swaynet.io.options import Layout
from swaynet.io.reading.cells import is_missing, is_time, number
from swaynet.io.reading.rows import Rows, find_column, find_columns

SAMPLE = 20_000
LONGEST_SCALE = 11
MOST_CANDIDATES = 20  # for the column of respondents
_NUMBERED = re.compile(r"(.*?[^\d\s_.-])[\s_.-]*\d+\]?")


def numbered_groups(header: list[str]) -> list[list[int]]:
    """As in `name, age, friend1, friend2`. The largest comes first."""
    stems = defaultdict(list)
    for place, name in enumerate(header):
        # Qualtrics numbers the parts of a question after an underscore.
        if match := re.fullmatch(r"(?i)(Q\d+)[_ ]\d+", name) or _NUMBERED.fullmatch(name):
            stems[match[1].lower() + "_" * (match.re is not _NUMBERED)].append(place)
    return sorted((places for places in stems.values() if len(places) > 1), key=len, reverse=True)


def columns_of(rows: Rows, header: list[str] | None, options: Layout) -> tuple[int, list[int]]:
    """`rows` are those below the header. Without one, and unless told, there are no targets."""
    source, target = options.source_column, options.target_column
    own = find_column(rows, header, source, "source_column") if source else None
    named = find_columns(rows, header, target, "target_column") if target else []
    if own in named:
        raise InputError(f"{rows.name}: source_column is one of target_column.")
    if header is None or (own is not None and named):
        return own or 0, named
    sample = rows.first(SAMPLE)
    cells = [sample.column(place).to_pylist() for place in range(len(header))]
    usable = [
        place
        for place, title in enumerate(header)
        if title and not (picks_rows(title, options) or _are_times(cells[place]))
    ]
    groups = [named] if named else [[k for k in g if k != own] for g in numbered_groups(header)]
    # Those with the most ids. Trying all would take the square of the number of columns.
    fullest = sorted(usable, key=lambda place: -len({*cells[place]}))[:MOST_CANDIDATES]
    if not groups:  # then all after the first must name people, unless they never vary
        usable = [k for k in usable if len({*cells[k]}) > 1 or len(rows) == 1]
        own = usable[0] if own is None and usable else own
        groups, first = [[k for k in usable if k != own]], {*_answers(cells, [own or 0])}
        if len(groups[0]) > 1 and not all(
            _match(first, _answers(cells, [k])) >= 0.5 for k in groups[0]
        ):
            groups = []
    ids = {k: {*_answers(cells, [k])} for k in (sorted(fullest) if own is None else [own])}
    found = [
        (place, group)
        for group in groups
        if group
        for place, match in _respondents(cells, ids, group).items()
        if named or ((len(groups) == 1 or match >= 0.5) and not _is_a_scale(cells, place, group))
    ]
    if len(found) != 1:
        raise InputError(
            f"{rows.name}: which of {quote(header)} hold the links? Name the respondent with "
            "source_column, and all who are named with target_column (--source-column NAME "
            "--target-column NAME,NAME)."
        )
    return found[0]


def _are_times(cells: list[str]) -> bool:
    return all(map(is_time, cells[:50]))


def _answers(cells: list[list[str]], group: list[int]) -> Counter[str]:
    found: Counter[str] = Counter()
    for cell, count in Counter(cell for k in group for cell in cells[k]).items():
        for piece in map(str.strip, re.split("[,;]", cell)):
            if not is_missing(piece) and piece != "0":
                found[piece.removesuffix(".0")] += count
    return found


def _match(ids: set[str], named: Counter[str]) -> float:
    """The share of those named who are in a column of respondents."""
    return sum(named[name] for name in ids & named.keys()) / max(named.total(), 1)


def _respondents(
    cells: list[list[str]], ids: dict[int, set[str]], group: list[int]
) -> dict[int, float]:
    """The columns that hold most of those named, and then the most ids, with that share."""
    named = _answers(cells, group)
    merits = {k: (_match(ids[k], named), len({*cells[k]})) for k in ids if k not in group}
    best = [k for k, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1:
        n_own = {k: _self_nominations(cells, k, group) for k in best}
        best = [k for k in best if n_own[k] == min(n_own.values())]
    return {k: merits[k][0] for k in best if k == best[0] or cells[k] != cells[best[0]]}


def _self_nominations(cells: list[list[str]], own: int, group: list[int]) -> int:
    return sum(a == b for k in group for a, b in zip(cells[own], cells[k], strict=True))


def _is_a_scale(cells: list[list[str]], own: int, group: list[int]) -> bool:
    """Ratings are few small numbers, and a respondent may well give one of them twice."""
    values = {number(answer) for answer in _answers(cells, group)}
    if None in values or not values or len(values) > LONGEST_SCALE:
        return False
    ratings = {
        cell for k in group for cell in {*cells[k]} if 0 < (number(cell) or 0) <= LONGEST_SCALE
    }
    given = [
        [cell for cell in row if cell in ratings]
        for row in zip(*(cells[k] for k in group), strict=True)
    ]
    n_repeating = sum(len({*row}) < len(row) for row in given)
    # Ids that start again in each group are as few, but then nobody names their own.
    are_ids = ratings <= {*cells[own]} and not _self_nominations(cells, own, group)
    are_few = len(given) > 5 * len(values) and all(given) and not are_ids
    return are_few or n_repeating >= max(2, len(given) / 10)
