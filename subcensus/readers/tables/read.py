"""The one way from a table to edges, whether it is text, a sheet, a data frame or an array.

The first rows are looked at as text. They give the plausible readings: an edge list in some two
columns, a matrix of some shape, lists of neighbours. The best is then carried out by the table.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from subcensus.readers.files.stream import Stream
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.layout import Layout, plan, propose
from subcensus.readers.tables.matrix import Entries, graph_of_entries
from subcensus.readers.tables.matrix_shape import Shape
from subcensus.readers.tables.matrix_signs import best_shape, lone_vertex
from subcensus.readers.tables.sample import Sample
from subcensus.readers.tables.text_table import TextTable
from subcensus.readers.tables.type_columns import numbers_a_column
from subcensus.readers.tables.weighing import CLEAR, Candidate, read_best
from subcensus.readers.wording import bad_graph

# SNAP and KONECT announce their edge lists, which may happen to be square.
_ANNOUNCEMENT = re.compile(r"%\s*(a?sym|bip)\b|# FromNode")
# A reading with fewer points is not worth a mention beside another.
_PLAUSIBLE = 1.0


class Table(Protocol):
    sample: Sample

    def edges(self, layout: Layout, reading: Reading) -> Parsed: ...

    def entries(self, shape: Shape, reading: Reading) -> Entries: ...

    def other_readings(self, reading: Reading) -> Iterator[Candidate]:
        """The readings that only this kind of table has."""


def read_table(text: Stream, reading: Reading, separator: int | None = None) -> Parsed:
    return read_any_table(TextTable(text, separator), reading)


def read_any_table(table: Table, reading: Reading) -> Parsed:
    sample = table.sample
    if reading.format is None and any(map(_ANNOUNCEMENT.match, sample.comments)):
        reading = replace(reading, format="edges")
    if (reading.is_free or reading.format == "matrix") and (label := lone_vertex(sample)):
        none = np.zeros(0, np.int64)
        return graph_of_entries(Entries(none, none, none, (1, 1), [label], [label], True), reading)
    if reading.format == "matrix":
        if (found := best_shape(sample, reading.header, asked=True)) is None:
            raise bad_graph("The matrix has no rows of numbers. Leave out the option format.")
        return _read_matrix(table, found[0], reading, sure=True)

    proposal = propose(sample, reading)
    free = reading.is_free and sample.rows
    candidates = [*table.other_readings(reading)] if free else []
    if free and not numbers_a_column(reading):
        candidates += _as_matrix(table, reading)
    if proposal.points >= _PLAUSIBLE or not candidates:

        def read() -> Parsed:
            return table.edges(plan(sample, proposal, reading), reading)

        candidates.append(Candidate(proposal.points, "an edge list", ("format", "edges"), read))
    square = all(len(row.cells) == len(proposal.data) for row in proposal.data)
    return read_best(candidates, f"The table is {'square' if square else 'full of numbers'}")


def _as_matrix(table: Table, reading: Reading) -> Iterator[Candidate]:
    shape, points = best_shape(table.sample, reading.header, asked=False) or (None, 0)
    if shape and points >= _PLAUSIBLE:
        read = partial(_read_matrix, table, shape, reading, sure=points >= 2 * CLEAR)
        yield Candidate(points, "a matrix", ("format", "matrix"), read)


def _read_matrix(table: Table, shape: Shape, reading: Reading, sure: bool) -> Parsed:
    parsed = graph_of_entries(table.entries(shape, reading), reading, sure)
    parsed.notes += shape.notes
    return parsed
