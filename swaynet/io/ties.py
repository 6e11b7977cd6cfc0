"""Which of an edge list's further columns says whether there is a tie. A tie of 0 is no link."""

import re

import numpy as np

from swaynet._errors import InputError, quote, suggestion
from swaynet._values import Values
from swaynet.io.network import Links, counted

TIE_NAME = re.compile(r"weights?|w|value|count|tie|strength|n|freq(uency)?|link|edge|connected")
_TIME_NAME = re.compile(r"t|time(stamp)?|date|year|wave|id|index|key")
_ADVICE = "Settle it with tie_column (--tie-column NAME or NUMBER, or --tie-column none)."


def plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def without_absent_ties(links: Links, options: Values, source: str, are_named: bool) -> Links:
    """Columns without a header are named by their number."""
    links.tie = _tie_column(links, options["tie_column"], source, are_named)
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
