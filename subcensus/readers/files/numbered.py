"""Edges between vertices that a file declares and numbers from 1, read at the speed of a table."""

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.text import place_of
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed
from subcensus.readers.tables.ends import Columns, Ends, ends_of
from subcensus.readers.tables.fields import Fields
from subcensus.readers.wording import CUT_OFF, bad_line, listed


def whole_ends(fields: Fields, columns: Columns) -> Ends:
    ends = ends_of(fields, columns)
    if ends.misfit:
        line, cells = ends.misfit
        raise bad_line(line, f"({listed(cells)}) lacks one end of its edge. {CUT_OFF}")
    return ends


def first_letters(fields: Fields) -> Array:
    return fields.data[fields.begins[fields.starts[:-1]]]


def rows_where(fields: Fields, wanted: Array) -> Fields:
    if wanted.all():
        return fields
    widths = np.diff(fields.starts)
    kept = np.flatnonzero(np.repeat(wanted, widths)) + fields.starts[0]
    starts = np.append(0, np.cumsum(widths[wanted])).astype(np.int32)
    return Fields(fields.data, fields.begins[kept], fields.ends[kept], starts, fields.lines[wanted])


class NumberedEdges:
    def __init__(self, sources: int, targets: int, limits: Limits) -> None:
        self.count = 0
        self._highest = sources, targets
        self._limits = limits
        self._pieces = [np.empty((0, 2), np.uint32)]

    def read(self, fields: Fields, columns: Columns) -> tuple[Array, Array]:
        """The rows' ends, as places from 0, and their tags."""
        ends = whole_ends(fields, columns)
        pairs = ends.keys.values.reshape(-1, 2) - 1
        # What is not a plain integer in range is either written as 3.0 or wrong.
        for row, side in np.argwhere((pairs < 0) | (pairs >= self._highest)).tolist():
            span = slice(ends.keys.begins[2 * row + side], ends.keys.ends[2 * row + side])
            word = fields.data[span].tobytes().decode()
            pairs[row, side] = place_of(word, int(fields.lines[row]), self._highest[side])
        return pairs.astype(np.uint32), ends.tags

    def add(self, pairs: Array) -> None:
        self.count += len(pairs)
        self._limits.check_edges(self.count)
        self._pieces.append(pairs)

    def parsed(self, format: str) -> Parsed:
        sources, targets = (np.concatenate([p[:, side] for p in self._pieces]) for side in (0, 1))
        return Parsed(format, sources, targets, range(1, self._highest[0] + 1))
