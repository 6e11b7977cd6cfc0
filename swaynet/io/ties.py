"""Leaving out what a file lists but does not mean as a link: a tie of 0, or a code in `no_tie`."""

import re
from dataclasses import replace

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._values import Values
from swaynet.io.network import InCells, InColumns, InNames, Links, counted

TIE_NAME = re.compile(r"weights?|w|value|count|tie|strength|n|freq(uency)?|link|edge|connected")
_TIME_NAME = re.compile(r"t|time(stamp)?|date|year|wave|id|index|key")
_CODES = (9, 10, 11, 99, 999, -9, -99, -999)  # as in Siena and in questionnaires
_ADVICE = "Settle it with tie_column (--tie-column NAME or NUMBER, or --tie-column none)."


def plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def without_absent_ties(links: Links, options: Values) -> Links:
    match links.ties:
        case InColumns() as ties:
            return _by_column(links, ties, options)
        case InCells() as ties:
            return _by_cell(links, ties, options)
        case InNames() as ties:
            return _by_name(links, ties, options)
    return links


def _by_cell(links: Links, ties: InCells, options: Values) -> Links:
    values = links.columns["value"]()
    found = {*np.unique(values[links.sources != links.targets]).tolist()}
    if ties.may_hold_codes and options["no_tie"] is None and {1} < found <= {1, *_CODES}:
        codes = ",".join(f"{code:g}" for code in sorted(found - {1}))
        raise InputError(
            f"{links.source} holds 0, 1 and {codes}, which may be codes for missing or impossible "
            f"ties. Settle it with no_tie (--no-tie {codes} drops them, --no-tie 0 keeps them)."
        )
    absent = np.isin(values, options["no_tie"] or ())
    links = links.only(~absent)
    if n_missing := ties.n_missing + int(absent.sum()):
        links.notes.append(counted(n_missing, "blank or missing cell") + " taken as no link")
    if others := sorted(found - {1, *(options["no_tie"] or ())}):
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


def _by_name(links: Links, ties: InNames, options: Values) -> Links:
    codes = {f"{code:g}" for code in options["no_tie"] or ()}
    is_code = np.array([label in codes for label in links.labels], np.bool_)
    links = links.only(~is_code[links.targets])
    stays = ~is_code | (np.arange(len(is_code)) < ties.n_naming)
    labels = [label for label, kept in zip(links.labels, stays, strict=True) if kept]
    return replace(links, labels=labels, targets=(np.cumsum(stays) - 1)[links.targets])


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
        if options["no_tie"]:
            raise InputError(f"no_tie needs a column of ties, and {source} shows none. {_ADVICE}")
        return links
    values = links.columns[links.tie]()
    links.columns = {**links.columns, links.tie: lambda: values}
    absent = np.isin(values, [0, *(options["no_tie"] or ())])
    if (
        np.isnan(values).any()
        and not np.isnan(values).all()
        and len(values) > 3
        and _has_all_pairs(links)
    ):
        absent |= np.isnan(values)
    if np.any(values < 0):
        links.notes.append("negative ties taken as links")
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
