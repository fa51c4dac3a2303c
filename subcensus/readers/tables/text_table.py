"""A table that is read from text, a piece at a time."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.stream import Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables import adjacency_list
from subcensus.readers.tables.cells import entry_value
from subcensus.readers.tables.edge_list import read_edge_list
from subcensus.readers.tables.ends import keys_at
from subcensus.readers.tables.fields import BLANKS, Fields, Splitter
from subcensus.readers.tables.layout import Layout
from subcensus.readers.tables.matrix import Entries, not_an_entry
from subcensus.readers.tables.matrix_shape import Shape
from subcensus.readers.tables.numbers import numbers_at
from subcensus.readers.tables.sample import take_sample
from subcensus.readers.tables.weighing import Candidate
from subcensus.readers.wording import bad_line, counted

_MARKED = 20.0  # the points of a reading that the text itself marks


class TextTable:
    def __init__(self, text: Stream, separator: int | None) -> None:
        self.sample = take_sample(text, separator)
        self._text = text

    def other_readings(self, reading: Reading) -> Iterator[Candidate]:
        text, sample = self._text, self.sample
        if adjacency_list.looks_like_adjacency_list(sample):
            read = partial(adjacency_list.read_adjacency_list, text, reading)
            yield Candidate(_MARKED, "lists of neighbours", ("format", "adjlist"), read)
        elif adjacency_list.looks_like_sif(sample):
            read = partial(adjacency_list.read_sif, text, reading, sample.dialect.separator)
            yield Candidate(_MARKED, "SIF", ("format", "sif"), read)

    def edges(self, layout: Layout, reading: Reading) -> Parsed:
        return read_edge_list(self._text, self.sample, layout, reading)

    def entries(self, shape: Shape, reading: Reading) -> Entries:
        splitter = Splitter(self.sample.dialect, self.sample.first_line)
        found = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))]
        labels: list[str] = []
        lines = [np.empty(0, np.int64)]
        height = edges = 0
        for fields in splitter.batches(self._text, shape.first_line):
            self._check_widths(fields, shape)
            rows, columns, values = _nonzero(fields, shape)
            found.append((rows + height, columns, values))
            height, edges = height + len(fields.lines), edges + len(rows)
            reading.limits.check_edges(edges)
            reading.limits.check_vertices(height, edges)
            labels += _labels(fields, shape)
            lines.append(fields.lines.copy())
        rows, columns, values = map(np.concatenate, zip(*found, strict=True))
        places = np.concatenate(lines) - shape.first_line
        # An empty row is skipped with the blank lines, and without labels only its place shows it.
        if not labels and 0 < height < shape.size == places[-1] + 1:
            rows, height = places[rows], shape.size
        size = height, shape.size
        return Entries(rows, columns, values, size, labels or None, shape.names, is_text=True)

    def _check_widths(self, fields: Fields, shape: Shape) -> None:
        counts = np.diff(fields.starts) - shape.left
        spaced = self.sample.dialect.separator == BLANKS
        for row in np.flatnonzero(counts != shape.size if spaced else counts > shape.size)[:1]:
            raise bad_line(
                fields.lines[row],
                f"has {counted(max(counts[row], 0), 'entry', 'entries')}, in what looks like a "
                f"matrix of {counted(shape.size, 'column')}. Give each row as many, and put "
                "labels that hold spaces or commas in quotes.",
            )


def _text(fields: Fields, place: int) -> str:
    return fields.data[fields.begins[place] : fields.ends[place]].tobytes().decode()


def _labels(fields: Fields, shape: Shape) -> list[str]:
    if not shape.label_columns:
        return []
    order = shape.order(shape.left)
    parts = [fields.column(order[place]) for place in shape.label_columns]
    if shape.is_full and not shape.moved:  # a remark, or the name of a group of rows
        for row in np.flatnonzero(np.diff(fields.starts) <= shape.left).tolist():
            for part in parts:
                part[row] = ""
    if len(parts) == 1:
        return parts[0]
    return [" ".join(filter(None, row)) for row in zip(*parts, strict=True)]


def _nonzero(fields: Fields, shape: Shape) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the entries that are not zero."""
    starts = fields.starts
    places = np.arange(starts[0], starts[-1])
    places = places[fields.ends[places] > fields.begins[places]]
    values = numbers_at(fields, places)
    places, values = places[values != 0], values[values != 0]
    rows = np.searchsorted(starts, places, "right") - 1
    columns = np.argsort(shape.order(shape.left + shape.size))[places - starts[rows]] - shape.left
    words = np.flatnonzero(np.isnan(values) & (columns >= 0))
    if len(words):
        values[words] = _values_of_words(fields, places[words], fields.lines[rows[words]])
    kept = (columns >= 0) & (values != 0)
    return rows[kept].astype(np.int32), columns[kept].astype(np.int32), values[kept]


def _values_of_words(fields: Fields, places: Array, lines: Array) -> Array:
    """The values of entries such as NA and TRUE. Each spelling is looked at once."""
    keys = keys_at(fields, places).values
    _, firsts, spellings = np.unique(keys, return_index=True, return_inverse=True)
    values = np.array([entry_value(_text(fields, at)) for at in places[firsts].tolist()])
    if np.isnan(values).any():
        first = int(firsts[np.isnan(values)].min())
        raise not_an_entry(_text(fields, places[first]), lines[first])
    return values[spellings]
