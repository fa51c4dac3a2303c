"""How much a table looks like a matrix, in each of the shapes that one could have there."""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import (
    cell,
    counts_up,
    entry_value,
    in_a_series,
    is_fraction,
    is_number,
    value_of,
)
from subcensus.readers.tables.fields import BLANKS, Row
from subcensus.readers.tables.matrix import MARGINS, matching_columns
from subcensus.readers.tables.matrix_shape import Shape, labels_in, shapes_in
from subcensus.readers.tables.sample import MAX_TITLE_ROWS, Sample

_PLAIN = 9.0  # the points of a table that can be nothing else
_JUDGED_ROWS, _JUDGED_CELLS = 80, 20_000
# A table of numbers that is wider than the first is seldom a list of edges with attributes, and one
# wider than the second hardly ever.
_WIDE, _VERY_WIDE = 5, 16
# In a list of edges, fewer than this share of the ends are the vertex 0.
_MANY_ZEROS = 0.2


def best_shape(sample: Sample, header: bool | None, asked: bool) -> tuple[Shape, float] | None:
    """The likeliest matrix and its points. One column is enough only if it is `asked` for, or
    headed as a matrix is.
    """
    if not sample.rows:
        return None
    one_column = asked or not sample.rows[0].cells[0]
    if not one_column and max(len(row.cells) for row in sample.rows) < 3:
        return None
    ranked = []
    top = replace(sample, rows=sample.rows[:_JUDGED_ROWS])
    for shape, rows in shapes_in(top, sample.header if header is None else header):
        if shape.size > (not one_column):
            labels = [labels_in(row, shape) for row in rows] if shape.label_columns else []
            points = _points(shape, rows, labels, sample)
            ranked.append((points + _fit(shape, rows, labels), shape, points))
    return max(ranked, key=lambda item: item[0])[1:] if ranked else None


def lone_vertex(sample: Sample) -> str | None:
    """Its label, if the table is the matrix of one vertex: a 0, perhaps with that label twice."""
    match [row.cells for row in sample.rows[:3]]:
        case [[entry]]:
            label = "0"
        case [["", name], [label, entry]] if name == label:
            pass
        case _:
            return None
    return label if sample.complete and is_number(entry) and value_of(entry) == 0 else None


def _is_corner(name: str | None) -> bool:
    """Whether this is what stands above the labels of a matrix's rows."""
    return name is not None and (not name or vocabulary.names_an_end(name))


def _fit(shape: Shape, rows: list[Row], labels: list[str]) -> float:
    """Signs that a row or column of numbers holds labels, once the table is taken for a matrix."""
    names = shape.names or []
    points = 5.0 * _is_corner(shape.corner) - 5 * bool(
        names and not labels and _is_corner(names[0])
    )
    for numbers, others in ((names, labels), (labels, names)):
        if numbers and all(map(is_number, numbers)):
            values = [*map(value_of, numbers)]
            if len(values) > 2 and counts_up(numbers):
                points += 3
            elif not others or any(map(is_fraction, numbers)):
                points -= _PLAIN
            else:
                points += 1 if len(values) > 2 and values == sorted(set(values)) else -3
    points -= 5 * is_number(shape.corner or "")
    points -= 2 * _PLAIN * (4 * labels.count("") > len(labels))  # the names of groups
    ids = [cell(row, shape.left - 1) for row in rows] if shape.left else []
    return points + 3 * (shape.left - 1 not in shape.label_columns and counts_up(ids))


def _points(shape: Shape, rows: list[Row], labels: list[str], sample: Sample) -> float:
    rows = [row for row in rows if len(row.cells) > shape.left or not shape.is_full]
    judged = rows[: max(_JUDGED_CELLS // max(shape.size, 1), 4)]
    texts = [row.cells[shape.left :] for row in judged]
    values = _values(texts, shape.size)
    if np.isnan(values).mean() > 0.1 or np.isnan(values).all(axis=0).any():
        return -_PLAIN
    blanks = [(row, at) for row, own in enumerate(texts) for at, text in enumerate(own) if not text]
    if blanks == [(0, 0)] and not (shape.left or shape.names) and not sample.in_memory:
        return -_PLAIN  # the only blank is the corner between labels, and no entry
    names = shape.names or []
    worded = not all(map(is_number, labels))
    height = sample.rows_from(shape.first_line)
    square = (
        len(sample.rows) - MAX_TITLE_ROWS <= shape.size if height is None else height == shape.size
    )
    # Small tables of numbers repeat their header by chance, and pandas numbers rows and columns.
    by_pandas = labels[:1] == ["0"] and counts_up(labels)
    telling = len(labels) > 1 if worded else square and len(names) > 2 and not by_pandas
    # The first row of a bare symmetric matrix is its first column too.
    telling = telling and (not is_number(shape.corner or "") or counts_up(names))
    if telling and names and labels and matching_columns(labels, names) is not None:
        return 2 * _PLAIN
    binary = bool(np.isin(values, (0, 1)).all())
    even = all(len(row) == shape.size for row in texts)
    has_blanks = sample.in_memory or any("" in row for row in texts)
    if not even and (sample.dialect.separator == BLANKS or not (names or binary or has_blanks)):
        return -_PLAIN
    if worded:
        points = _beside_words(shape, labels, values, binary, square)
        points += 3 * bool(sample.index_columns and shape.corner)  # as a blank corner would
    elif binary:
        headed = shape.corner is not None and not is_number(shape.corner)
        small = shape.size < 3 or (shape.size == 3 and (len(rows) < 3 or bool(labels)))
        points = _PLAIN if len(rows) > 1 and (not small or headed) else -_PLAIN
    elif shape.size < 3 or len(rows) < 3 - bool(names):
        points = -_PLAIN
    else:
        points = _bare_points(values, square) + _above_ids(shape, labels, values, by_pandas)
    own = [name for name in names if name.casefold() not in MARGINS]
    if worded and len(own) > 1 and all(in_a_series(name, own[:1]) for name in own[1:]):
        return points + 2 * (len(own) > 2)  # P1, P2 and P3 are plots, and no p-values
    attributes = sum(map(vocabulary.names_an_attribute, own)) / max(len(own), 1)
    return points - min(18 * attributes, 6)


def _values(texts: list[list[str]], size: int) -> Array:
    known = {text: entry_value(text) for text in {text for row in texts for text in row}}
    values = np.zeros((len(texts), max(size, *map(len, texts), 1)))
    for place, row in enumerate(texts):
        values[place, : len(row)] = [known[text] for text in row]
    values[np.isinf(values)] = 0
    return values


def _is_hollow(values: Array) -> bool:
    return not np.diagonal(values).any()


def _beside_words(
    shape: Shape, labels: list[str], values: Array, binary: bool, square: bool
) -> float:
    """Words beside numbers are a matrix, unless they are edges from a name to a number."""
    blank_corner = shape.corner == ""
    if 5 * len(set(labels)) < 4 * len(labels) and not blank_corner:
        return -_PLAIN
    points = (2.0 if shape.names else -0.5) + 3 * blank_corner + 2 * binary
    points += min(12 * float((values == 0).mean()), 3) + 4 * (square and _is_hollow(values))
    if shape.size == 1:
        return 4 * blank_corner
    if shape.size == 2:
        points -= 0 if binary else 1.5 if blank_corner else 1 if shape.names else 2.5
    else:
        points += 1 if shape.size <= _WIDE else 3
    # Two columns of words are the ends of edges, unless the heading above them is blank.
    if shape.moved:
        return points - 4.5 * (not _is_corner(shape.corner))
    if shape.left > 1 and not blank_corner:
        return min(points - 4, 3) if shape.names else -_PLAIN
    return points


def _above_ids(shape: Shape, labels: list[str], values: Array, by_pandas: bool) -> float:
    """Points for the header of a matrix whose rows are labelled by numbers."""
    if not labels:
        return 0
    if not shape.names:
        return -4
    if all(map(is_number, shape.names)):  # a cross table
        return 4 * (
            not is_number(shape.corner or "") and not (by_pandas and counts_up(shape.names))
        )
    zeros = float((values == 0).mean())
    if _is_corner(shape.corner):
        return (2 + 4 * zeros) * (zeros >= _MANY_ZEROS)
    return -1.5 * (zeros < _MANY_ZEROS)


def _bare_points(values: Array, square: bool) -> float:
    """Numbers only: a matrix has zeros where a list of edges would have its ends."""
    size, ends = values.shape[1], values[:, :2]
    width = (size > _WIDE) + (size > _VERY_WIDE)
    if square:
        symmetric = len(values) == size and bool((values == values.T).all())
        return 3 + 2 * width + 4 * _is_hollow(values) + symmetric * (2 if size == 3 else 3)
    zeros = float((values == 0).mean())
    if zeros and (ends % 1).any():
        return 1 + 10 * zeros
    # A list with the vertex 0 numbers its vertices without wide gaps, near the top at least.
    gaps = (
        bool(ends.max() >= 2 * len(np.unique(ends))) and len(values) < _JUDGED_ROWS - MAX_TITLE_ROWS
    )
    at_the_ends = float((ends == 0).mean(axis=0).max())
    if at_the_ends < _MANY_ZEROS or (values[:, 2:] == 0).mean() < _MANY_ZEROS / (1 + gaps):
        return (
            2.5 if width > 1 or ((width or (gaps and at_the_ends)) and zeros > _MANY_ZEROS) else 0
        )
    repeats = len(np.unique(ends, axis=0)) < len(ends)
    points = 1 + 6 * min(zeros, at_the_ends) + (size > 3) + width
    points += 2 * (gaps or int((ends == 0).all(axis=1).sum()) > 1)
    return points - (0 if repeats or gaps else 3 if size == 3 else 1)
