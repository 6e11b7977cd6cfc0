"""What a tie's value means: no link, a code for a missing answer, or dislike."""

import re

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._values import Values
from swaynet.io import people
from swaynet.io.network import InAttributes, InCells, InColumns, InNames, Links, counted
from swaynet.io.reading.cells import plain

TIE_NAME = re.compile(r"weights?|w|value|count|tie|strength|n|freq(uency)?|link|edge|connected")
_TIME_NAME = re.compile(r"t|time(stamp)?|date|year|wave|id|index|key")
_SIGN_NAME = re.compile(r"weight|signs?|ratings?|score|trust|vote|valence|polarity|sentiment")
_CODES = (9, 10, 11, 99, 999, -9, -99, -999)  # as in Siena and in questionnaires
_ADVICE = "Settle it with tie_column (--tie-column NAME or NUMBER, or --tie-column none)."


def without_absent_ties(links: Links, options: Values) -> Links:
    """The format says where the values are. What they mean is the same in all."""
    codes, ties = list(options["no_tie"] or ()), links.ties
    if isinstance(ties, InColumns):
        links = _by_column(links, ties, options)
    elif isinstance(ties, InAttributes) and options["tie_column"]:
        links = _by_column(links, InColumns(are_named=True), options)
    column = "value" if isinstance(ties, InCells) else links.tie
    if column is None and not options["tie_column"]:
        column = next((name for name in links.columns if _SIGN_NAME.fullmatch(plain(name))), None)
    if column is not None:
        links = _by_value(links, column, options)
        codes = [code for code in codes if code < 0]  # where 9 is a value, it may be a node too
    elif options["drop_negative"]:
        raise InputError(
            f"drop_negative needs a column of ties, and {links.source} shows none.{_advice(links)}"
        )
    if codes and not isinstance(ties, InCells):
        before = len(links.sources)
        links = people.without_codes(
            links, codes, ties.n_naming if isinstance(ties, InNames) else 0
        )
        if column is None and len(links.sources) == before and not isinstance(ties, InNames):
            raise InputError(
                f"no_tie needs a column of ties, and {links.source} shows none.{_advice(links)}"
            )
    return _as_a_matrix(links, ties, options) if isinstance(ties, InCells) else links


def _advice(links: Links) -> str:
    return " Name it with tie_column (--tie-column)." * bool(links.columns)


def _by_value(links: Links, column: str, options: Values) -> Links:
    values = links.columns[column]()
    links.columns = {**links.columns, column: lambda: values}
    if links.is_from_file and options["no_tie"] is None:
        _check_for_codes(values[links.sources != links.targets], links.source)
    is_code = np.isin(values, options["no_tie"] or ())
    is_negative = (values < 0) & ~is_code & (links.sources != links.targets)
    if is_code.any():
        links.notes.append(f"{counted(int(is_code.sum()), 'tie')} in no_tie left out")
    if is_negative.any():
        fate = "taken as links (--drop-negative drops them, as does --no-tie with their values)"
        fate = "dropped" if options["drop_negative"] else fate
        links.notes.append(f"{counted(int(is_negative.sum()), 'negative tie')} {fate}")
    absent = is_code | (is_negative & options["drop_negative"])
    return links.only(~absent) if absent.any() else links


def _check_for_codes(values: np.ndarray, source: str) -> None:
    """Among ties of 1, or of ±1, a few nines are seldom nine times as strong."""
    others = values[(values != 1) & (values != -1) & (values != 0) & ~np.isnan(values)]
    if len(others) and np.isin(others, _CODES).all() and np.any(values == 1):
        codes = ",".join(f"{code:g}" for code in np.unique(others))
        raise InputError(
            f"{source} has ties of 1 and of {codes}, which may be codes for missing or impossible "
            f"ties. Settle it with no_tie (--no-tie {codes} drops them, --no-tie 0 keeps them)."
        )


def _as_a_matrix(links: Links, ties: InCells, options: Values) -> Links:
    if ties.n_missing:
        links.notes.append(counted(ties.n_missing, "blank or missing cell") + " taken as no link")
    found = np.unique(links.columns["value"]()[links.sources != links.targets]).tolist()
    if others := [value for value in found if value != 1]:
        shown = f"{others[0]:g} to {others[-1]:g}"
        shown = ", ".join(f"{x:g}" for x in others) if len(others) <= 4 else shown
        links.notes.append(f"values other than 0 and 1 ({shown}) taken as links unless in no_tie")
        links.tie = "value"
    is_triangle = np.all(links.sources >= links.targets) or np.all(links.sources <= links.targets)
    is_mutual = options["undirected"] or links.directed is False
    if is_triangle and len(links.sources) >= 10 and not is_mutual:
        links.warnings.append(
            "only one triangle of the matrix is filled. If the ties are mutual, set undirected."
        )
    return links


def _wanted_column(links: Links, ties: InColumns, options: Values) -> str | None:
    wanted = options["tie_column"]
    if wanted is None and ties.weights_are_ties and str(options["weights"]) in links.columns:
        wanted = str(options["weights"])
    if ties.header and wanted and wanted.isdecimal():
        return [*ties.header, *[""] * int(wanted[:4])][int(wanted[:4]) - 1] or wanted
    return wanted if wanted or ties.may_guess else "none"


def _by_column(links: Links, ties: InColumns, options: Values) -> Links:
    source = links.source
    links.tie = _tie_column(links, _wanted_column(links, ties, options), source, ties.are_named)
    if links.tie is None:
        return links
    values = links.columns[links.tie]()
    links.columns = {**links.columns, links.tie: lambda: values}
    absent = values == 0
    if (
        np.isnan(values).any()
        and not np.isnan(values).all()
        and len(values) > 3
        and _has_all_pairs(links)
    ):
        absent |= np.isnan(values)
    if not absent.any():
        return links
    links.notes.append(
        f"{counted(int(absent.sum()), 'row')} with 0 or no tie in column {links.tie} left out"
    )
    return links.only(~absent)


def _tie_column(links: Links, wanted: str | None, source: str, are_named: bool) -> str | None:
    names = list(links.columns)
    if wanted is not None:
        found = next((name for name in names if name.lower() == wanted.lower()), None)
        if found is None and wanted.lower() != "none":
            raise InputError(
                f"{source} has no column {quote(wanted)} for tie_column beside the links' ends; it "
                f"has {quote(names)}.{suggestion(wanted, names)}"
            )
        return found
    if not names:
        return None
    if not are_named:
        return _unnamed(links, names[0], source)
    if known := [name for name in names if TIE_NAME.fullmatch(plain(name))]:
        return min(known, key=lambda name: not plain(name).startswith("weight"))
    if not _has_all_pairs(links):
        return None
    others = [name for name in names if name and not _TIME_NAME.fullmatch(plain(name))]
    with_zeros = [name for name in others if np.any(links.columns[name]() == 0)]
    if len(with_zeros) > 1:
        raise InputError(f"{source} lists all pairs. Which of {with_zeros} is the tie? {_ADVICE}")
    return next(iter(with_zeros), None)


def _unnamed(links: Links, name: str, source: str) -> str | None:
    values = links.columns[name]()
    if np.isnan(values).all():
        return None
    if not np.any(values == 0) or (_has_all_pairs(links) and len(values) > 2):
        return name
    if np.all(values == 0) or (np.all(np.diff(values) >= 0) and len(np.unique(values)) > 10):
        links.notes.append(f"column {name} taken as a time or kind, so that its 0 is a link")
        return None
    if np.all(np.diff(values) >= 0):
        raise InputError(f"{source}: the 0 in column {name} may be no tie, or a time. {_ADVICE}")
    return name


def _has_all_pairs(links: Links) -> bool:
    n = len(links.labels)
    if n < 2 or len(links.sources) < n * (n - 1) // 2:
        return False
    low, high = np.minimum(links.sources, links.targets), np.maximum(links.sources, links.targets)
    return len(np.unique((low.astype(np.int64) * n + high)[low < high])) == n * (n - 1) // 2
