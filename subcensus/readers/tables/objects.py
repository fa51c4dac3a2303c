"""Arrays, data frames and lists of rows, put as tables."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.pairs import NUMERIC_KINDS
from subcensus.readers.parsed import Parsed, Says
from subcensus.readers.reading import Reading
from subcensus.readers.tables.array_table import ArrayTable, as_weights
from subcensus.readers.tables.matrix import Entries, graph_of_entries
from subcensus.readers.tables.matrix_signs import lone_vertex
from subcensus.readers.tables.names import no_such_columns
from subcensus.readers.tables.read import read_any_table
from subcensus.readers.wording import bad_graph, listed

WIDEST_EDGE = 3  # two ends and a weight
_Labels = Sequence[Hashable] | None


def read_array(array: Array, reading: Reading) -> Parsed:
    if array.dtype.names:
        names = [*array.dtype.names]
        return read_columns_named(names, [array[name] for name in names], reading)
    if array.ndim == 3:
        raise bad_graph(
            f"The array has the shape {array.shape}, so it may hold several graphs, and graphs are "
            "not merged. Pass one matrix at a time."
        )
    is_matrix = reading.format == "matrix" or (array.shape in ((0, 0), (1, 1)) and reading.is_free)
    if array.ndim == 2 and is_matrix and array.dtype.kind in NUMERIC_KINDS:
        return read_labelled_matrix(array, None, None, reading)
    if array.ndim != 2 or (array.shape[1] < 2 and array.shape[0] != 2):
        raise bad_graph(f"The array has the shape {array.shape}, but edges need (count, 2).")
    rows, width = array.shape
    if rows == 2 != width and (width < 2 or reading.is_free):
        if width == 3:
            raise InputError(
                "The array of 2 by 3 may be two weighted edges or three edges, one to a column. "
                "If it has two, set the option columns to 1,2; if three, transpose it.",
                field="columns",
            )
        if width < 2 or has_edges_in_columns(array):
            array = array.T
    table = ArrayTable(lambda place, rows: array[:rows, place], array.shape, block=array)
    return _read(table, [str(place + 1) for place in range(array.shape[1])], reading)


def has_edges_in_columns(array: Array) -> bool:
    """Whether a wide array has the sources above the targets, as in PyTorch Geometric."""
    is_numeric = array.dtype.kind in NUMERIC_KINDS
    return len(array) == 2 and not (is_numeric and np.isin(array, (0, 1)).all())


def read_rows(rows: Sequence[Any], reading: Reading) -> Parsed:
    """A list of rows, or of records."""
    reading.limits.check_edges(len(rows) - 1)
    if isinstance(rows[0], Mapping):
        _require(rows, Mapping, "a record")
        keys = [*{key: None for row in rows for key in row}]
        columns = [_column([row.get(key) for row in rows]) for key in keys]
        return read_columns_named([*map(str, keys)], columns, reading)
    _require(rows, list | tuple, "a row")
    width = max(map(len, rows))
    doubtful = reading.is_free and may_be_two_columns(rows)
    if reading.format is None and _are_three_edges(rows):
        reading = replace(reading, format="edges")
    columns = [_column([row[at] if at < len(row) else None for row in rows]) for at in range(width)]
    numeric = all(column.dtype.kind in NUMERIC_KINDS for column in columns)
    block = np.column_stack(columns) if numeric else None
    table = ArrayTable(lambda place, most: columns[place][:most], (len(rows), width), block=block)
    parsed = _read(table, [str(place + 1) for place in range(width)], reading)
    if doubtful:
        parsed.warnings.append(
            "The two lists were read as two rows. If each is an edge, set the option columns to "
            "1,2; if they hold the sources and the targets, pass zip(sources, targets)."
        )
    return parsed


def may_be_two_columns(rows: Sequence[Any]) -> bool:
    """Whether two long lists of one type could be the sources and the targets."""
    if len(rows) != 2 or not all(isinstance(row, list) for row in rows):
        return False
    kinds = {type(value) for row in rows for value in row}
    return len(rows[0]) == len(rows[1]) > WIDEST_EDGE and kinds in ({int}, {str})


def _are_three_edges(rows: Sequence[Any]) -> bool:
    """Whether three tuples of three would have loops and weights if they were a matrix."""
    if [isinstance(row, tuple) and len(row) for row in rows] != [WIDEST_EDGE] * WIDEST_EDGE:
        return False
    loops = any(row[place] for place, row in enumerate(rows))
    return loops and not all(cell in (0, 1) for row in rows for cell in row)


def _require(rows: Sequence[Any], kind: Any, what: str) -> None:
    for place, row in enumerate(rows, 1):
        if not isinstance(row, kind):
            raise bad_graph(f"Item {place} is {listed([row])}, where the others are each {what}.")


def _column(values: list[Any]) -> Array:
    """Numbers of one type as an array of them, and anything else as it is."""
    kinds = {*map(type, values)}
    if len(kinds) == 1 and issubclass(next(iter(kinds)), int | float | np.number):
        column = np.array(values)
        if column.dtype.kind != "f" or not isinstance(values[0], int):
            return column
    return np.fromiter(values, object, len(values))


def read_frame(frame: Any, reading: Reading) -> Parsed:
    names = [*(frame.column_names if hasattr(type(frame), "column_names") else frame.columns)]
    if not hasattr(frame, "iloc"):
        return read_columns_named(names, [np.asarray(frame[name]) for name in names], reading)
    index = []
    if not _counts(frame.index) or _are_shuffled_rows(names, len(frame)):
        index = [np.asarray(frame.index.get_level_values(at)) for at in range(frame.index.nlevels)]
    corner = ["" if name is None else str(name) for name in frame.index.names][: len(index)]
    levels = range(frame.columns.nlevels if index or not _counts(frame.columns) else 0)
    headings = [[*corner, *frame.columns.get_level_values(at)] for at in levels]

    def column(place: int, rows: int | None) -> Array:
        return np.asarray(frame.iloc[:rows, place])

    parsed = _read(ArrayTable(column, frame.shape, headings, index), [*map(str, names)], reading)
    sides = frame.index.name, frame.columns.name
    if parsed.says is Says.MATRIX and not parsed.warnings and None not in sides:
        # A cross table says what its rows and its columns are.
        parsed.end_names, parsed.ends_in_columns = (str(sides[0]), str(sides[1])), True
    return parsed


def _counts(index: Any) -> bool:
    """Whether an index of pandas only counts from 0."""
    return (index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))) or not len(
        index
    )


def _are_shuffled_rows(names: list[Any], rows: int) -> bool:
    """Whether the columns are named for the rows' numbers, in another order."""
    if len(names) != rows:
        return False
    texts, numbers = [*map(str, names)], [*map(str, range(rows))]
    return texts != numbers and set(texts) == set(numbers)


def read_columns_named(names: Sequence[str], columns: Sequence[Array], reading: Reading) -> Parsed:
    """Columns under names that are surely names, as those of records are."""
    shape = len(columns[0]) if len(columns) else 0, len(names)
    table = ArrayTable(lambda place, rows: columns[place][:rows], shape, [names])
    return _read(table, [*map(str, names)], replace(reading, header=True))


def _read(table: ArrayTable, names: list[str], reading: Reading) -> Parsed:
    index = table.sample.index_columns
    if not (names or table.sample.rows):  # the matrix of no vertices
        return read_labelled_matrix(np.zeros((0, 0)), None, None, reading)
    if (
        len(names) < 2
        and reading.format != "matrix"
        and not (index and names and table.sample.rows[0].cells[0])
        and lone_vertex(table.sample) is None
    ):
        raise bad_graph(f"The table needs two columns for its edges, and has {listed(names) or 0}.")
    if choice := reading.choice:
        if any(isinstance(part, int) and part >= len(names) for part in choice):
            raise no_such_columns(choice, names)
        source, target = (part + index if isinstance(part, int) else part for part in choice)
        reading = replace(reading, choice=(source, target))
    return read_any_table(table, reading)


def read_labelled_matrix(
    values: Array, row_labels: _Labels, column_labels: _Labels, reading: Reading
) -> Parsed:
    rows, columns = np.nonzero(values)
    entries = values[rows, columns]
    return read_entries(rows, columns, entries, values.shape, row_labels, column_labels, reading)


def read_entries(
    rows: Array,
    columns: Array,
    values: Array,
    shape: tuple[int, ...],
    row_labels: _Labels,
    column_labels: _Labels,
    reading: Reading,
) -> Parsed:
    """A matrix from its stored entries, of which 0 and NaN are no edges."""
    kept = (values != 0) & (values == values)
    weights = as_weights(
        np.abs(values[kept]) if values.dtype.kind == "c" else values[kept], reading
    )
    size = int(shape[0]), int(shape[1])
    entries = Entries(rows[kept], columns[kept], weights, size, row_labels, column_labels)
    return graph_of_entries(entries, reading)
