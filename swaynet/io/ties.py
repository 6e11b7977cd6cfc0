"""What a tie's value means: no link, a code for a missing answer, or dislike."""

import re

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet.io import people
from swaynet.io.network import InAttributes, InCells, InColumns, InNames, RawLinks, counted
from swaynet.io.options import Meaning
from swaynet.io.reading.cells import plain
from swaynet.io.where import flag_for

TIE_NAME = re.compile(r"weights?|w|value|count|tie|strength|n|freq(uency)?|link|edge|connected")
_CODES = (9, 10, 11, 99, 999, -9, -99, -999)  # as in Siena and in questionnaires
_ADVICE = "Settle it with tie_column (--tie-column NAME or NUMBER, or --tie-column none)."


def without_absent_ties(links: RawLinks, options: Meaning) -> RawLinks:
    """The format says where the values are. What they mean is the same in all."""
    codes, ties = list(options.no_tie or ()), links.ties
    if isinstance(ties, InColumns):
        links = _by_column(links, ties, options)
    elif isinstance(ties, InAttributes) and options.tie_column:
        links = _by_column(links, InColumns(are_named=True), options)
    column = "value" if isinstance(ties, InCells) else links.tie
    if column is None and not (options.tie_column or isinstance(ties, InNames)):
        column = _column_with(links, codes)
    if column is not None:
        links = _by_value(links, column, options)
        codes = [code for code in codes if code < 0]  # where 9 is a value, it may be a node too
    elif options.drop_negative and not links.columns:
        raise InputError(f"drop_negative needs a column of ties, and {links.source} shows none.")
    if codes and not isinstance(ties, InCells):
        before = len(links.sources)
        links = people.without_codes(links, codes)
        if (
            column is None
            and len(links.sources) == before
            and not (links.columns or isinstance(ties, InNames))
        ):
            raise InputError(f"no_tie needs a column of ties, and {links.source} shows none.")
    return _as_a_matrix(links, ties, options) if isinstance(ties, InCells) else links


def _column_with(links: RawLinks, codes: list[float]) -> str | None:
    """The first that holds negative numbers, or else the only one that holds one of the codes."""
    numbers = {title: column.numbers for title, column in links.columns.items()}
    signed = [title for title, values in numbers.items() if np.any(values < 0)]
    coded = [t for t, values in numbers.items() if np.isin(values, [*filter(None, codes)]).any()]
    if len(coded) > 1 and not signed:
        raise InputError(f"{links.source} has the values of no_tie in {quote(coded)}. {_ADVICE}")
    return next(iter(signed + coded), None)


def _by_value(links: RawLinks, column: str, options: Meaning) -> RawLinks:
    values, is_proper = links.columns[column].numbers, links.sources != links.targets
    if links.is_from_file and options.no_tie is None and options.weights != column:
        _check_for_codes(
            links, values[is_proper], is_asked_for=bool(options.weights or options.tie_column)
        )
    is_code = np.isin(values, options.no_tie or ())
    is_negative = (values < 0) & ~is_code & is_proper
    within = f" in {quote(column)}" * (column != (links.tie or "value"))
    if is_code.any():
        links.notes.append(f"{counted(int(is_code.sum()), 'tie')} in no_tie left out{within}")
    if is_negative.any():
        fate = "taken as links (--drop-negative drops them, as does --no-tie with their values)"
        fate = "dropped" if options.drop_negative else fate
        links.notes.append(f"{counted(int(is_negative.sum()), 'negative tie')}{within} {fate}")
    absent = is_code | (is_negative & options.drop_negative)
    return links.only(~absent) if absent.any() else links


def _check_for_codes(links: RawLinks, values: np.ndarray, is_asked_for: bool) -> None:
    """Among ties of 1 or 2, a few nines are seldom nine times as strong."""
    is_code = np.isin(values, _CODES)
    others = np.abs(values[~is_code & ~np.isnan(values)])
    if not is_code.any() or not np.any(others == 1):
        return
    # A column that is called weight says what it holds. A matrix's cells may hold anything.
    is_unexplained = isinstance(links.ties, InCells) or links.form.endswith(("Pajek", "DL"))
    is_named = not is_unexplained and getattr(links.ties, "are_named", True)
    if others.max() > (4 if is_unexplained else 1):
        return
    codes = np.unique(values[is_code])
    listed = ",".join(f"{code:g}" for code in codes)
    flag = f"--no-tie{'=' if codes[0] < 0 else ' '}{listed}"
    doubt = (
        f"ties of {listed} stand among much smaller ones, and may be codes for missing or "
        f"impossible ties. Settle it with no_tie ({flag} drops them, --no-tie 0 keeps them)."
    )
    if is_unexplained and others.max() == 1 and not is_asked_for:
        raise InputError(f"{links.source}: {doubt}")
    if is_named and np.all((codes > 0) & (codes < 99)):
        links.notes.append(f"ties of {listed} taken as links ({flag} drops them)")
    else:
        links.warnings.append(doubt)


def _as_a_matrix(links: RawLinks, ties: InCells, options: Meaning) -> RawLinks:
    if ties.n_missing:
        links.notes.append(counted(ties.n_missing, "blank or missing cell") + " taken as no link")
    found = np.unique(links.columns["value"].numbers[links.sources != links.targets]).tolist()
    if others := [value for value in found if value != 1]:
        shown = f"{others[0]:g} to {others[-1]:g}"
        shown = ", ".join(f"{x:g}" for x in others) if len(others) <= 4 else shown
        links.notes.append(f"values other than 0 and 1 ({shown}) taken as links unless in no_tie")
        links.tie = "value"
    is_triangle = np.all(links.sources >= links.targets) or np.all(links.sources <= links.targets)
    is_mutual = options.undirected or links.directed is False
    if is_triangle and len(links.sources) >= 10 and not is_mutual:
        links.warnings.append(
            "only one triangle of the matrix is filled. If the ties are mutual, set undirected."
        )
    return links


def _wanted_column(links: RawLinks, ties: InColumns, options: Meaning) -> str | None:
    wanted = options.tie_column
    if wanted is None and ties.weights_are_ties and str(options.weights) in links.columns:
        wanted = str(options.weights)
    if ties.header and wanted and wanted.isdecimal() and wanted not in links.columns:
        return [*ties.header, *[""] * int(wanted[:4])][int(wanted[:4]) - 1] or wanted
    return wanted if wanted or ties.may_guess else "none"


def _by_column(links: RawLinks, ties: InColumns, options: Meaning) -> RawLinks:
    wanted = _wanted_column(links, ties, options)
    links.tie = _tie_column(links, wanted, ties.are_named)
    if links.tie is None:
        return links
    column = links.columns[links.tie]
    absent, blank = column.numbers == 0, column.is_blank
    if wanted and np.isnan(column.numbers).all() and not column.only(~blank).kinds(at_most=1):
        example = column.only(~blank).texts()[0].as_py()
        raise InputError(
            f"{links.source}: the column {quote(links.tie)} holds words, and no ties. To keep the "
            f"rows with one of them, set where instead ({flag_for(links.tie, example)})."
        )
    # Without a header, a row may simply end before an optional weight.
    is_optional = not (wanted or ties.are_named or (len(blank) > 3 and _has_all_pairs(links)))
    if wanted or not blank.all():
        absent |= (
            blank & (np.asarray(column.texts()) != "") if is_optional and blank.any() else blank
        )
    if not absent.any():
        return links
    links.notes.append(
        f"{counted(int(absent.sum()), 'row')} with 0 or no tie in column {links.tie} left out"
    )
    return links.only(~absent)


def _tie_column(links: RawLinks, wanted: str | None, are_named: bool) -> str | None:
    names = list(links.columns)
    if wanted is not None:
        found = next((name for name in names if name.lower() == wanted.lower()), None)
        if found is None and wanted.lower() != "none":
            raise InputError(
                f"{links.source} has no column {quote(wanted)} for tie_column beside the links' "
                f"ends; it has {quote(names)}.{suggestion(wanted, names)}"
            )
        return found
    if not names:
        return None
    if not are_named:
        return _unnamed(links, names[0])
    if known := [name for name in names if TIE_NAME.fullmatch(plain(name))]:
        return min(known, key=lambda name: not plain(name).startswith("weight"))
    if len(links.sources) > len(links.labels) ** 2 or not _has_all_pairs(links):
        return None
    with_zeros = [name for name in names if links.columns[name].may_be_ties]
    if len(with_zeros) > 1:
        raise InputError(
            f"{links.source} lists all pairs. Which of {with_zeros} is the tie? {_ADVICE}"
        )
    return next(iter(with_zeros), None)


def _unnamed(links: RawLinks, name: str) -> str | None:
    values = links.columns[name].numbers
    if np.isnan(values).all():
        return None
    if not np.any(values == 0) or (_has_all_pairs(links) and len(values) > 2):
        return name
    if np.all(values == 0) or (np.all(np.diff(values) >= 0) and len(np.unique(values)) > 10):
        links.notes.append(f"column {name} taken as a time or kind, so that its 0 is a link")
        links.columns = {title: each for title, each in links.columns.items() if title != name}
        return None
    if np.all(np.diff(values) >= 0):
        raise InputError(
            f"{links.source}: the 0 in column {name} may be no tie, or a time. Settle it with "
            f"tie_column (--tie-column {name} or --tie-column none)."
        )
    return name


def _has_all_pairs(links: RawLinks) -> bool:
    n = len(links.labels)
    if n < 2 or len(links.sources) < n * (n - 1) // 2:
        return False
    low, high = np.minimum(links.sources, links.targets), np.maximum(links.sources, links.targets)
    return len(np.unique((low.astype(np.int64) * n + high)[low < high])) == n * (n - 1) // 2
