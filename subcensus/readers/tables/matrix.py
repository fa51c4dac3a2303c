"""Adjacency matrices as text, with labels above, beside, both or neither.

An entry that is not zero is an arc from its row to its column. An empty cell is a zero.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from subcensus.errors import InputError
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Collector, Parsed, Says, distinct_names
from subcensus.readers.tables.cells import cell, column, is_number, value_of
from subcensus.readers.tables.fields import BLANKS, Row, Splitter
from subcensus.readers.tables.names import named_ends, plain
from subcensus.readers.tables.sample import MAX_TITLE_ROWS, Sample
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_graph, bad_line, counted, shown

_ZEROS = frozenset(["0", "0.0", "", "-", ".", "NA", "NaN", "nan", "FALSE", "False", "false"])
_ONES = frozenset(["1", "1.0", "TRUE", "True", "true"])
_IF_EDGES = "If the file is an edge list, set the option format to edges."
# A square of numbers that is wider than this is hardly a list of edges with attributes.
_WIDEST_EDGE = 5


class _Shape(NamedTuple):
    names: list[str]  # of the columns, if there is a header
    labelled: bool  # whether each row starts with its label
    size: int
    rows: list[Row]  # those of the sample that hold entries


def looks_like_matrix(sample: Sample, warnings: list[str]) -> bool:
    """Whether the table is meant as a matrix, though perhaps not a square or a whole one."""
    names, labelled, size, rows = _shape(sample)
    if size < 2 or len(rows) < 2:
        return False
    if size == 2 and not labelled:
        return False
    if not all(map(_is_entry, {text for row in rows for text in row.cells[labelled:]})):
        return False
    labels = column(rows, 0)
    distinct = len(set(labels)) == len(rows)
    echoed = labelled and distinct and names and _row_places(labels, names) is not None
    if echoed and (size > 2 or (labels == names and not is_number(names[0]))):
        return True
    values = [[*map(_value, row.cells[labelled:])] for row in rows]
    binary = all(value in (0, 1) for row in values for value in row)
    even = all(len(row) == size for row in values)
    if named_ends(names) or not (even or (sample.dialect.separator != BLANKS and binary)):
        return False
    square = len(rows) == size if sample.complete else len(rows) <= size
    if labelled:
        wide = size > _WIDEST_EDGE and not is_number(labels[0])
        return distinct and size > 2 and (binary or wide or (square and _hollow(values)))
    if square:
        return binary or square_is_matrix(values, warnings)
    zero_pairs = sum(not any(row[:2]) for row in values)
    return len(rows) > 2 and (binary or 2 * zero_pairs > len(rows))


def square_is_matrix(values: Sequence[Sequence[float]], warnings: list[str]) -> bool:
    """Tell a square matrix from as many edges as they have columns."""
    size = len(values[0])
    if _hollow(values) or all(value in (0, 1) for row in values for value in row):
        return True
    whole = all(float(end).is_integer() for row in values for end in row[:2])
    like_edges = whole and all(row[0] != row[1] for row in values)
    if like_edges:
        matrix = size > _WIDEST_EDGE
        kind, other = ("an adjacency matrix", "edges") if matrix else ("an edge list", "matrix")
        warnings.append(
            f"The table is square and was read as {kind}. If it is none, set the option format "
            f"to {other}."
        )
        return matrix
    symmetric = all(row[j] == values[j][i] for i, row in enumerate(values) for j in range(i))
    if symmetric or not whole or size > _WIDEST_EDGE:
        return True
    raise InputError(
        f"The table has {size} rows of {size} numbers, so it may be an edge list or an adjacency "
        "matrix. Set the option format to edges or to matrix.",
        field="format",
    )


def read_matrix(text: Stream, sample: Sample, limits: Limits) -> Parsed:
    shape = _shape(sample)
    names, labelled, size, _ = shape
    edges = Collector(limits)
    labels: list[str] = []
    weighted = False
    first_line = shape.rows[0].line if shape.rows else 1
    for row in Splitter(sample.dialect).rows(text, first_line):
        entries = row.cells[labelled:]
        short = sample.dialect.separator == BLANKS and len(entries) < size
        if short or len(entries) > size or len(labels) == size:
            raise bad_line(
                row.line,
                f"is row {len(labels) + 1}, with {counted(len(entries), 'entry', 'entries')}, of "
                f"what looks like an adjacency matrix of {size} by {size}. {_IF_EDGES}",
            )
        edges.fan(len(labels), nonzero_places(entries, row.line))
        weighted = weighted or any(_value(text) not in (0, 1) for text in set(entries))
        labels.append(row.cells[0] if labelled else "")
    if len(labels) != size:
        raise bad_graph(
            f"The file looks like a matrix of {counted(len(labels), 'row')} and "
            f"{counted(size, 'column')}, but an adjacency matrix is square. It may be cut off, "
            f"or join two kinds of vertex: then save it with one edge to a line. {_IF_EDGES}"
        )

    parsed = edges.parsed("matrix", range(size))
    if names and labelled:
        places = _row_places(labels, names)
        if places is None:
            raise bad_graph(
                f"The matrix's rows ({shown(labels[0])}, …) and columns ({shown(names[0])}, …) "
                "have different labels. Label them alike, or save one edge to a line. " + _IF_EDGES
            )
        parsed.targets = np.argsort(places)[parsed.targets]
    if names or labelled:
        parsed.labels, parsed.notes = distinct_names(range(size), labels if labelled else names)
    parsed.says = Says.MATRIX
    parsed.notes += [WEIGHTS_IGNORED] * weighted
    return parsed


def nonzero_places(entries: list[str], line: int) -> list[int]:
    kinds = set(entries)
    if strange := sorted(text for text in kinds if not _is_entry(text)):
        raise bad_line(line, f"has {shown(strange[0])} where a matrix has a number. {_IF_EDGES}")
    nonzero = {text for text in kinds if _value(text)}
    return [place for place, text in enumerate(entries) if text in nonzero]


def _is_entry(text: str) -> bool:
    return text in _ZEROS or text in _ONES or is_number(text)


def _value(text: str) -> float:
    return 0 if text in _ZEROS else 1 if text in _ONES else value_of(text)


def _hollow(values: Sequence[Sequence[float]]) -> bool:
    return not any(row[place] for place, row in enumerate(values) if place < len(row))


def _row_places(labels: list[str], names: list[str]) -> list[int] | None:
    """The column of each row, or None if the labels are not the names."""
    if labels == names[: len(labels)]:
        return [*range(len(labels))]
    places = {name: place for place, name in enumerate(names)}
    if len(set(labels)) == len(labels) and all(label in places for label in labels):
        return [places[label] for label in labels]
    # R makes the names of columns into identifiers: 1 becomes X1 or V1, and "a b" becomes a.b.
    mangled = len(labels) <= len(names) and all(
        plain(name) in (plain(label), "x" + plain(label), f"v{place}")
        for place, (label, name) in enumerate(zip(labels, names, strict=False), 1)
    )
    return [*range(len(labels))] if mangled else None


def _shape(sample: Sample) -> _Shape:
    header, rows = _header(sample)
    if not rows:
        return _Shape(header, False, len(header), rows)
    width = max(len(row.cells) for row in rows)
    labels = column(rows, 0)
    labelled = not all(map(_is_entry, labels))
    if not header:
        return _Shape([], labelled, width - labelled, rows)
    if width == len(header) + 1 and header[0]:
        return _Shape(header, True, len(header), rows)
    if labelled or not header[0] or labels == header[1 : len(labels) + 1]:
        return _Shape(header[1:], True, len(header) - 1, rows)
    return _Shape(header, False, len(header), rows)


def _header(sample: Sample) -> tuple[list[str], list[Row]]:
    """The row of column names, if there is one, and the rows below it."""
    rows = sample.rows
    for place, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        below = rows[place + 1 :]
        cells, width = row.cells, len(below[0].cells)
        if len(cells) == 1 and cells[0] not in _ZEROS | _ONES:
            continue  # a title, or the number of vertices
        if all(map(_is_entry, cells[1:])):
            return (cells, below) if _numbers_as_names(cells, below, sample) else ([], rows[place:])
        if all(map(_is_entry, below[0].cells[1:])) and not _numbers_as_names(
            below[0].cells, below[1:], sample
        ):
            fits = sample.dialect.separator != BLANKS or width - len(cells) in (0, 1)
            return (cells if fits else []), below
    return [], rows


def _numbers_as_names(cells: list[str], below: list[Row], sample: Sample) -> bool:
    if not below or len(cells) < 3:
        return False
    labels = [cell(row, 0) for row in below]
    for names in (cells[1:], cells):
        counts = any(names == [*map(str, range(n, n + len(names)))] for n in (0, 1))
        all_there = len(below) == len(names) or (not sample.complete and len(below) < len(names))
        if len(set(names)) < len(names) or not all_there:
            continue
        if names is cells:
            echoed = len(below[0].cells) == len(cells) + 1 and labels == names[: len(labels)]
            if echoed or (counts and all(len(row.cells) == len(cells) for row in below)):
                return True
        elif not cells[0] or (not _is_entry(cells[0]) and labels == names[: len(labels)]):
            return True
    return False
