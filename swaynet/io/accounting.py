"""The one check after reading: is every row and column accounted for?

It looks at what became of the rows, and never at what a column is called.
"""

from collections.abc import Iterator

import numpy as np

from swaynet._errors import InputError, quote
from swaynet._shell import for_any_shell
from swaynet.io.columns import Column, Kinds
from swaynet.io.network import NOBODY, InCells, InNames, RawLinks, counted
from swaynet.io.reading.cells import number
from swaynet.io.where import flag_for

MANY = 0.05  # of the rows, merged
FEWEST_NODES = 12  # below which any shape may be meant
SHOWN = 5
_FLAGS = {"0", "1", ""}  # `account_for_columns` sees to these


# Rows that were merged


def _few_valued(rows: RawLinks) -> dict[str, Kinds]:
    n_rows = len(rows.sources)
    at_most = min(max(n_rows // 2, 2), max(50, n_rows // 20), 1000)
    found = {title: column.kinds(at_most) for title, column in rows.columns.items()}
    return {title: kinds for title, kinds in found.items() if kinds and len(kinds.names) > 1}


def _n_distinct(keys: np.ndarray) -> int:
    return int(np.count_nonzero(np.diff(np.sort(keys)))) + bool(len(keys))


def _told_apart(
    rows: RawLinks, columns: dict[str, Kinds], are_meant: np.ndarray
) -> tuple[str, int]:
    """The column that parts the most of these rows again, if that is many, and how many."""
    pairs = (rows.sources.astype(np.int64) * (len(rows.labels) + 1) + rows.targets + 1)[are_meant]
    n_distinct, enough = _n_distinct(pairs), max(MANY * len(pairs), 1)
    if len(pairs) - n_distinct < enough:
        return "", 0
    parted = {
        title: _n_distinct(pairs * len(kinds.names) + kinds.codes[are_meant]) - n_distinct
        for title, kinds in columns.items()
    }
    best = max(parted, key=lambda t: (parted[t], t != rows.tie, -len(columns[t].names)))
    return (best, parted[best]) if parted[best] >= enough else ("", 0)


def _are_blocks_of_the_same_nodes(rows: RawLinks, kinds: Kinds) -> bool:
    """As where one wave follows another, though few links last."""
    n_kinds, is_link = len(kinds.names), rows.targets != NOBODY
    # A few rows fall into blocks by chance, unless the blocks are numbered.
    fewest = 3 if all(name.isdecimal() for name in kinds.names) else 5
    if np.count_nonzero(np.diff(kinds.codes)) != n_kinds - 1 or is_link.sum() < fewest * n_kinds:
        return False
    nodes = np.concatenate([rows.sources, rows.targets[is_link]]).astype(np.int64)
    codes = np.concatenate([kinds.codes, kinds.codes[is_link]])
    pairs = np.unique(nodes * n_kinds + codes)
    n_again = len(pairs) - _n_distinct(pairs // n_kinds)
    return bool(2 * n_again > len(pairs) - np.bincount(pairs % n_kinds).max())


def _merges(rows: RawLinks, columns: dict[str, Kinds]) -> Iterator[tuple[str, str]]:
    """A column, and what happened to the rows that it tells apart."""
    is_link = rows.targets != NOBODY
    for are_meant, what in (~is_link, "node"), (is_link, "link"):
        if (found := _told_apart(rows, columns, are_meant))[0]:
            yield found[0], f"{counted(found[1], 'row')} merged with another of the same {what}"
    for title, kinds in columns.items():
        if title != rows.tie and _are_blocks_of_the_same_nodes(rows, kinds):
            yield title, "several blocks of rows about the same nodes were merged"


def account_for_rows(rows: RawLinks, links: RawLinks) -> None:
    """`rows` are all that were chosen. `links` are those with a tie, and get what is found."""
    columns = {} if isinstance(rows.ties, InCells) else _few_valued(rows)
    if not columns:
        return
    if not isinstance(rows.ties, InNames):  # there, the other columns describe the respondents
        for title in [
            title
            for title in columns
            if title != rows.tie and not {*columns[title].names} <= _FLAGS
        ][:3]:
            n_kinds = len(columns[title].names)
            links.notes.append(
                f"all {n_kinds:,} kinds in {quote(title)} taken as links (see where)"
            )
    for title, what in _merges(rows, columns):
        (names, codes), shown = columns[title], slice(SHOWN)
        counts = np.bincount(
            codes[rows.targets == NOBODY] if isinstance(rows.ties, InNames) else codes
        )
        pairs = zip(names[shown], counts[shown].tolist(), strict=False)
        listed = ", ".join(f"{quote(name)} in {counted(count, 'row')}" for name, count in pairs)
        links.warnings.append(
            f"{what}, though the column {quote(title)} tells them apart: {listed}"
            f"{', …' * (len(names) > SHOWN)}. If those are waves, groups or relations, pick one "
            f"with where ({flag_for(title, names[0])})."
        )
        break


def account_for_lone_rows(rows: RawLinks, links: RawLinks) -> None:
    """A row without a target lists a node, unless it holds a tie or the sum of a column."""
    is_lone = rows.targets == NOBODY
    if isinstance(rows.ties, InNames) or not is_lone.any():
        return
    for title, column in rows.columns.items():
        others = np.nan_to_num(column.numbers[~is_lone])
        is_sum = np.isclose(column.numbers, others.sum()) & (others.sum() > others.max(initial=0))
        for row in np.flatnonzero(is_lone & (column.numbers > 0 if title == rows.tie else is_sum)):
            links.warnings.append(
                f"{quote(rows.labels[rows.sources[row]])} has a {quote(title)} but no target, and "
                "is kept as a node. If that row is a total, delete it."
            )
            return


# Columns that were passed over


def _has_gaps(column: Column, beside_a_weight: bool) -> bool:
    """Whether its zeros or blanks could mean that there is no tie."""
    filled = column.numbers[~column.is_blank]
    if np.isnan(filled).any():  # words, which must all be one mark such as x
        return bool(column.is_blank.any() and column.only(~column.is_blank).kinds(at_most=1))
    if beside_a_weight and filled.max(initial=0) > 1:
        return False
    is_an_id = _n_distinct(filled) == len(column.numbers) > 3
    return bool(filled.any() and (column.is_blank.any() or column.may_be_ties) and not is_an_id)


def account_for_columns(links: RawLinks) -> None:
    """For where the user has not said which column is the tie."""
    if isinstance(links.ties, InCells | InNames):
        return
    unused = {title: column for title, column in links.columns.items() if title != links.tie}
    suspects = [title for title in unused if _has_gaps(unused[title], bool(links.tie))]
    if not suspects:
        return
    first, column = suspects[0], unused[suspects[0]]
    if len(suspects) == 1 and np.isnan(column.numbers).all():  # a remark
        return
    count, others = np.sum(column.is_blank | (column.numbers == 0)), suspects[1:SHOWN]
    more = f", and there are gaps in {', '.join(map(quote, others))} too" * bool(others)
    links.warnings.append(
        f"the column {quote(first)} is 0 or blank in {count:,} of "
        f"{counted(len(links.sources), 'row')} that became links{more}. If it says whether there "
        f"is a tie, set tie_column (--tie-column {for_any_shell(first)}; none keeps all rows)."
    )


# Tables that are no network


def why_no_network(links: RawLinks) -> str:
    """Or nothing, if it may well be one."""
    from scipy.sparse import coo_array, csgraph

    n = len(links.labels)
    if n < FEWEST_NODES or not len(links.sources):
        return ""
    sample = links.labels[:: max(n // 1000, 1)]
    decimals = [label for label in sample if (number(label) or 0) % 1]
    if 4 * len(decimals) >= len(sample):
        return f"many of its nodes are decimal numbers, such as {quote(decimals[0])}"
    named, naming = (np.bincount(ends, minlength=n) for ends in (links.targets, links.sources))
    leaves = np.flatnonzero((named == 1) & (naming == 0))
    if 2 * len(leaves) < n:
        return ""
    # A star or a tree has as many leaves, but hangs together.
    matrix = coo_array(
        (np.ones(len(links.sources), np.bool_), (links.sources, links.targets)), (n, n)
    )
    if (
        not decimals
        and 2 * np.bincount(csgraph.connected_components(matrix, directed=False)[1]).max() > n
    ):
        return ""
    return (
        f"{len(leaves):,} of its {n:,} nodes, such as {quote(links.labels[leaves[0]])}, are named "
        "once and name nobody"
    )


def check_is_a_network(links: RawLinks) -> None:
    if not (reason := why_no_network(links)):
        return
    if links.says_it_has_links:
        links.warnings.append(f"{reason}. Check with `swaynet inspect` that these are the links.")
        return
    shape = "adjacency" if isinstance(links.ties, InNames) else "edges"
    raise InputError(
        f"{links.source} is probably not a network: {reason}. If it is one, insist with shape "
        f"(--shape {shape})."
    )
