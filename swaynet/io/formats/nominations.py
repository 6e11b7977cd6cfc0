"""Which columns of a questionnaire hold the respondent, and which those whom it names."""

import re
from collections import defaultdict

from swaynet._errors import InputError, quote
from swaynet._values import Values
from swaynet.io.reading.cells import is_missing, is_time, may_name_relations, number
from swaynet.io.reading.rows import Rows, find_column, find_columns

SAMPLE = 20_000
LONGEST_SCALE = 11
_NUMBERED = re.compile(r"(.*?[^\d\s_.-])[\s_.-]*\d+\]?")


def numbered_groups(header: list[str]) -> list[list[int]]:
    """As in `name, age, friend1, friend2`. The largest comes first."""
    stems = defaultdict(list)
    for place, name in enumerate(header):
        # Qualtrics numbers the parts of a question after an underscore.
        if match := re.fullmatch(r"(?i)(Q\d+)[_ ]\d+", name) or _NUMBERED.fullmatch(name):
            stems[match[1].lower() + "_" * (match.re is not _NUMBERED)].append(place)
    return sorted((places for places in stems.values() if len(places) > 1), key=len, reverse=True)


def columns_of(rows: Rows, header: list[str] | None, options: Values) -> tuple[int, list[int]]:
    """`rows` are those below the header. Without one, and unless told, there are no targets."""
    source, target = options["source_column"], options["target_column"]
    own = find_column(rows, header, source, "source_column") if source else None
    named = find_columns(rows, header, target, "target_column") if target else []
    if own in named:
        raise InputError(f"{rows.name}: source_column is one of target_column.")
    if header is None or (own is not None and named):
        return own or 0, named
    table = rows.trimmed(SAMPLE)
    cells = [[row[k] if k < len(row) else "" for row in table] for k in range(len(header))]
    aside = {*may_name_relations(header), ""}
    usable = [k for k, name in enumerate(header) if name not in aside and not _are_times(cells[k])]
    groups = [named] if named else [[k for k in g if k != own] for g in numbered_groups(header)]
    if not groups:  # then all after the first must name people
        own = usable[0] if own is None and usable else own
        groups = [[k for k in usable if k != own]]
        if len(groups[0]) > 1 and not all(_match(cells, own or 0, [k]) >= 0.5 for k in groups[0]):
            groups = []
    found = [
        (place, group)
        for group in groups
        if group and (named or not _is_a_scale(cells, group))
        for place in ([own] if own is not None else _respondents(cells, usable, group))
        if named or len(groups) == 1 or _match(cells, place, group) >= 0.5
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


def _answers(cells: list[list[str]], group: list[int]) -> list[str]:
    pieces = (piece.strip() for k in group for cell in cells[k] for piece in re.split("[,;]", cell))
    return [piece.removesuffix(".0") for piece in pieces if not is_missing(piece) and piece != "0"]


def _match(cells: list[list[str]], own: int, group: list[int]) -> float:
    """The share of those named who are in the column of respondents."""
    known, named = {*_answers(cells, [own])}, _answers(cells, group)
    return sum(name in known for name in named) / max(len(named), 1)


def _respondents(cells: list[list[str]], usable: list[int], group: list[int]) -> list[int]:
    """The columns that hold most of those named, and then the most distinct ids."""
    merits = {
        k: (_match(cells, k, group), len({*cells[k]}), -_self_nominations(cells, k, group))
        for k in usable
        if k not in group
    }
    best = [k for k, merit in merits.items() if merit == max(merits.values())]
    return [k for k in best if k == best[0] or cells[k] != cells[best[0]]]


def _self_nominations(cells: list[list[str]], own: int, group: list[int]) -> int:
    return sum(a == b for k in group for a, b in zip(cells[own], cells[k], strict=True))


def _is_a_scale(cells: list[list[str]], group: list[int]) -> bool:
    """Ratings are few small numbers, and a respondent may well give one of them twice."""
    values = {number(answer) for answer in _answers(cells, group)}
    if None in values or not values or len(values) > LONGEST_SCALE:
        return False
    given = [
        [cell for cell in row if 0 < (number(cell) or 0) <= LONGEST_SCALE]
        for row in zip(*(cells[k] for k in group), strict=True)
    ]
    n_repeating = sum(len({*row}) < len(row) for row in given)
    return n_repeating >= max(2, len(given) / 10) or (len(given) > 5 * len(values) and all(given))
