"""Networks given as DataFrames and arrays. Their ids keep their Python types."""

import functools
from dataclasses import replace

import numpy as np
import pandas as pd

from swaynet._errors import InputError, quote
from swaynet._values import Values
from swaynet.io.formats.edge_lists import COLUMNS, named_ends
from swaynet.io.formats.matrices import links_of_matrix
from swaynet.io.network import GraphBuilder, InColumns, InNames, Links
from swaynet.io.reading.cells import is_missing, may_name_relations, number_or_nan
from swaynet.io.reading.rows import several


def links_of_array(given: object, options: Values) -> Links:
    """Square, or with a row for each link."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError("The network's rows differ in length.") from None
    if array.ndim != 2 or (array.shape[1] not in (2, len(array)) and options["shape"] != "edges"):
        raise InputError(
            f"An array must be a square matrix, or have two columns of links, not the shape "
            f"{array.shape}. For links with weights, set shape to edges."
        )
    return links_of_frame(pd.DataFrame(array), options)


def links_of_frame(frame: pd.DataFrame, options: Values) -> Links:
    if options["shape"] not in (None, "matrix", "edges"):
        raise InputError(f"shape={options['shape']!r} is for files. Pass a matrix or an edge list.")
    names = list(map(str, frame.columns))
    if len(names) == len(frame) + 1 and {*map(str, frame.iloc[:, 0])} == {*names[1:]}:
        square = frame.set_index(frame.columns[0])  # as read_csv leaves a matrix
    else:
        square = frame
    has_columns = options["source_column"] or options["target_column"]
    if options["shape"] == "matrix" or not (
        options["shape"] or has_columns or not _is_matrix(square)
    ):
        return links_of_square(square)
    return _links_of_list(frame, names, options)


def _is_matrix(frame: pd.DataFrame) -> bool:
    names = list(map(str, frame.columns))
    is_numbered = isinstance(frame.index, pd.RangeIndex)
    if len(frame) != len(names) or (named_ends(names) and names[:2] != ["V1", "V2"]):
        return False
    if not is_numbered and {*map(str, frame.index)} == {*names} and names != ["0", "1"]:
        return True
    cells = frame.map(number_or_nan).to_numpy(float)
    is_hollow = not np.nan_to_num(np.diag(cells)).any() and not np.isnan(cells).all()
    if len(frame) == 2 and is_hollow and cells.tolist() != [[0, 1], [1, 0]]:
        raise InputError("This may be a matrix or two links. Set shape to 'matrix' or 'edges'.")
    return len(frame) != 2 and (is_hollow or not named_ends(names))


def is_plain_matrix(frame: pd.DataFrame) -> bool:
    """Of a square frame: it holds numbers, and its rows are named as its columns are, if at all."""
    is_unnamed = isinstance(frame.columns, pd.RangeIndex)
    are_alike = is_unnamed or {*map(str, frame.index)} == {*map(str, frame.columns)}
    return are_alike and all(dtype.kind in "biuf" for dtype in frame.dtypes)


def links_of_square(frame: pd.DataFrame) -> Links:
    rows, columns = list(frame.index), list(frame.columns)
    if len({*map(str, columns)}) < len(columns) or len({*map(str, rows)}) < len(rows):
        raise InputError("The matrix has two rows or columns of one name.")
    if {*map(str, rows)} == {*map(str, columns)}:
        places = {str(name): place for place, name in enumerate(columns)}
        frame = frame.iloc[:, [places[str(name)] for name in rows]]
    elif rows == list(range(len(rows))):
        rows = columns
    elif columns != list(range(len(columns))):
        raise InputError("The matrix's rows and columns must name the same nodes.")
    try:
        cells = frame.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(
            f"A matrix must hold numbers. For a list of links, set {COLUMNS}."
        ) from None
    return links_of_matrix(cells, None if rows == list(range(len(rows))) else rows)


def _links_of_list(frame: pd.DataFrame, names: list[str], options: Values) -> Links:
    given = [options["source_column"], options["target_column"]]
    if len(targets := several(given[1] or "", names)) > 1:
        return _links_of_nominations(frame.set_axis(names, axis=1), targets, options)
    is_plain = len(names) == 2 or options["shape"] == "edges"
    usual = named_ends(names) or ((0, 1) if is_plain else (None, None))
    places = [
        default if wanted is None else names.index(wanted) if wanted in names else None
        for wanted, default in zip(given, usual, strict=True)
    ]
    if None in places or places[0] == places[1]:
        raise InputError(f"Which of {quote(names)} hold the links? Name them with {COLUMNS}.")
    ends = frame.iloc[:, places]
    if (missing := ends.isna().any(axis=1)).any():
        raise InputError(f"Row {quote(missing.idxmax())} of the network has no source or target.")
    codes, labels = pd.factorize(ends.to_numpy().ravel())
    links = Links(labels.tolist(), codes[::2], codes[1::2], None, form="DataFrame")
    links.columns = {
        name: functools.partial(_numbers, frame.iloc[:, place])
        for place, name in enumerate(names)
        if place not in places
    }
    links.relations = {
        name: frame.iloc[:, names.index(name)].astype(str).to_numpy()
        for name in may_name_relations(links.columns)
    }
    if links.columns:
        links.notes.append(
            "columns " + " and ".join(quote(names[k]) for k in places if k is not None)
        )
    links.ties = InColumns(are_named=not isinstance(frame.columns, pd.RangeIndex))
    return links


def _links_of_nominations(frame: pd.DataFrame, targets: list[str], options: Values) -> Links:
    source = options["source_column"]
    if source is None or source in targets or not {source, *targets} <= {*frame.columns}:
        raise InputError(f"Which of {quote([*frame.columns])} hold the links? Set both {COLUMNS}.")
    if frame[source].isna().any():
        raise InputError(
            f"Row {quote(frame[source].isna().idxmax())} of the network has no source."
        )
    builder, kinds = GraphBuilder(), may_name_relations(frame.columns.drop([source, *targets]))
    for node in frame[source].tolist():
        builder.add_node(node)
    n_naming = len(builder.places)
    for row in frame.to_dict("records"):
        for target in (row[name] for name in targets):
            # A column with gaps holds floats.
            target = int(target) if isinstance(target, float) and target.is_integer() else target
            if target in builder.places or not (is_missing(target) or target == 0):
                builder.add_link(row[source], target, False, {name: row[name] for name in kinds})  # noqa: FBT003
    notes = [f"column {quote(source)} names those in {', '.join(map(quote, targets))}"]
    return replace(
        builder.links(None), columns={}, ties=InNames(n_naming), form="DataFrame", notes=notes
    )


def _numbers(column: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    return column.map(number_or_nan).to_numpy(float)
