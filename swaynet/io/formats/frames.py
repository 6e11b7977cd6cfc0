"""Networks given as DataFrames and arrays. Their ids keep their Python types."""

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet.io.columns import Column
from swaynet.io.formats.edge_lists import COLUMNS, named_ends
from swaynet.io.formats.matrices import links_of_matrix
from swaynet.io.network import NOBODY, InColumns, InNames, RawLinks, counted
from swaynet.io.options import Layout
from swaynet.io.reading.cells import is_missing, number_or_nan
from swaynet.io.reading.rows import several


def links_of_array(given: object, options: Layout) -> RawLinks:
    """Square, or with a row for each link."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError("The network's rows differ in length.") from None
    if array.ndim != 2 or (array.shape[1] not in (2, len(array)) and options.shape != "edges"):
        raise InputError(
            f"An array must be a square matrix, or have two columns of links, not the shape "
            f"{array.shape}. For links with weights, set shape to edges."
        )
    return links_of_frame(pd.DataFrame(array, copy=False), options)


def links_of_frame(frame: pd.DataFrame, options: Layout) -> RawLinks:
    if options.shape not in (None, "matrix", "edges"):
        raise InputError(f"shape={options.shape!r} is for files. Pass a matrix or an edge list.")
    names = list(map(str, frame.columns))
    if len(names) == len(frame) + 1 and {*map(str, frame.iloc[:, 0])} == {*names[1:]}:
        square = frame.set_index(frame.columns[0])  # as read_csv leaves a matrix
    else:
        square = frame
    has_columns = options.source_column or options.target_column
    if options.shape == "matrix" or not (options.shape or has_columns or not _is_matrix(square)):
        return links_of_square(square)
    return _links_of_list(frame, names, options)


def _is_matrix(frame: pd.DataFrame) -> bool:
    names = list(map(str, frame.columns))
    is_numbered = isinstance(frame.index, pd.RangeIndex)
    if len(frame) != len(names) or (named_ends(names) and names[:2] != ["V1", "V2"]):
        return False
    if not is_numbered and {*map(str, frame.index)} == {*names} and names != ["0", "1"]:
        return True
    cells = _cells(frame) if is_plain_matrix(frame) else frame.map(number_or_nan).to_numpy(float)
    is_hollow = not np.nan_to_num(np.diag(cells)).any() and not np.isnan(cells).all()
    if len(frame) == 2 and is_hollow and cells.tolist() != [[0, 1], [1, 0]]:
        raise InputError("This may be a matrix or two links. Set shape to 'matrix' or 'edges'.")
    return len(frame) != 2 and (is_hollow or not named_ends(names))


def is_plain_matrix(frame: pd.DataFrame) -> bool:
    """Of a square frame: it holds numbers, and its rows are named as its columns are, if at all."""
    is_unnamed = isinstance(frame.columns, pd.RangeIndex)
    are_alike = is_unnamed or {*map(str, frame.index)} == {*map(str, frame.columns)}
    return are_alike and all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _cells(frame: pd.DataFrame) -> np.ndarray:
    """As floats, truth values would take eight times the room."""
    dtypes = {*frame.dtypes}
    is_whole = (
        len(dtypes) == 1 and isinstance(dtype := dtypes.pop(), np.dtype) and dtype.kind in "biu"
    )
    return frame.to_numpy() if is_whole else frame.to_numpy(float, na_value=np.nan)


def links_of_square(frame: pd.DataFrame) -> RawLinks:
    rows, columns = list(frame.index), list(frame.columns)
    if len({*map(str, columns)}) < len(columns) or len({*map(str, rows)}) < len(rows):
        raise InputError("The matrix has two rows or columns of one name.")
    if {*map(str, rows)} == {*map(str, columns)}:
        places = {str(name): place for place, name in enumerate(columns)}
        frame = frame if rows == columns else frame.iloc[:, [places[str(name)] for name in rows]]
    elif rows == list(range(len(rows))):
        rows = columns
    elif columns != list(range(len(columns))):
        raise InputError("The matrix's rows and columns must name the same nodes.")
    try:
        cells = _cells(frame)
    except (TypeError, ValueError):
        raise InputError(
            f"A matrix must hold numbers. For a list of links, set {COLUMNS}."
        ) from None
    return links_of_matrix(cells, None if rows == list(range(len(rows))) else rows)


def _links_of_list(frame: pd.DataFrame, names: list[str], options: Layout) -> RawLinks:
    given = [options.source_column, options.target_column]
    if len(targets := several(given[1] or "", names)) > 1:
        return _links_of_nominations(frame.set_axis(names, axis=1), targets, options)
    is_plain = len(names) == 2 or options.shape == "edges"
    usual = named_ends(names) or ((0, 1) if is_plain else (None, None))
    places = [
        default if wanted is None else names.index(wanted) if wanted in names else None
        for wanted, default in zip(given, usual, strict=True)
    ]
    if None in places or places[0] == places[1]:
        raise InputError(f"Which of {quote(names)} hold the links? Name them with {COLUMNS}.")
    ends = frame.iloc[:, places]
    if (missing := ends.iloc[:, 0].isna()).any():
        raise InputError(f"Row {quote(missing.idxmax())} of the network has no source.")
    if (n_lone := int(ends.iloc[:, 1].isna().sum())) and ends.dtypes.iloc[0].kind in "iu":
        ends = ends.convert_dtypes().astype(object)  # a column with gaps holds floats
    codes, labels = pd.factorize(ends.to_numpy().ravel())  # a gap gets -1, which is NOBODY
    links = RawLinks(labels.tolist(), codes[::2], codes[1::2], None, form="DataFrame")
    links.notes += [f"{counted(n_lone, 'row')} without a target kept for the node"] * bool(n_lone)
    links.columns = {n: _column(frame.iloc[:, k]) for k, n in enumerate(names) if k not in places}
    links.ends = tuple(names[k] for k in places if k is not None)
    links.lists_its_nodes = False
    if links.columns:
        links.notes.append(
            "columns " + " and ".join(quote(names[k]) for k in places if k is not None)
        )
    links.ties = InColumns(are_named=not isinstance(frame.columns, pd.RangeIndex))
    return links


def _links_of_nominations(frame: pd.DataFrame, targets: list[str], options: Layout) -> RawLinks:
    source = options.source_column
    if source is None or source in targets or not {source, *targets} <= {*frame.columns}:
        raise InputError(f"Which of {quote([*frame.columns])} hold the links? Set both {COLUMNS}.")
    if frame[source].isna().any():
        raise InputError(
            f"Row {quote(frame[source].isna().idxmax())} of the network has no source."
        )
    places = {node: place for place, node in enumerate(dict.fromkeys(frame[source].tolist()))}
    links, n_respondents = [], len(places)
    for row, (node, *named) in enumerate(
        frame[[source, *targets]].astype(object).to_numpy().tolist()
    ):
        links.append((row, places[node], NOBODY))
        for target in named:
            # A column with gaps holds floats.
            target = int(target) if isinstance(target, float) and target.is_integer() else target
            if target in places or not (is_missing(target) or target == 0):
                links.append((row, places[node], places.setdefault(target, len(places))))
    rows, sources, ends = np.array(links, np.int32).reshape(-1, 3).T
    others = frame.drop(columns=[source, *targets]).items()
    return RawLinks(
        list(places), sources, ends, None,
        notes=[f"column {quote(source)} names those in {', '.join(map(quote, targets))}"],
        columns={str(title): _column(cells).only(rows) for title, cells in others},
        ties=InNames(n_respondents), ends=(source,), lists_its_nodes=False, form="DataFrame",
    )  # fmt: skip


def _column(cells: pd.Series) -> Column:
    if cells.dtype.kind in "iuf":
        return Column.of_numbers(cells.to_numpy(float, na_value=np.nan))
    return Column.of_objects(cells.tolist)
