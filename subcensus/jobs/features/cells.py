"""The cells of a table of features, read from what the tasks and the censuses found.

A *block* has the `rows` of each size for the members from `first` to `end`. A deferred
member's census has the counts of that size, unless the pair of size and member is `missing`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.typed_order import NO_FIT
from subcensus.jobs.features.columns import Columns
from subcensus.jobs.features.rows import Rows
from subcensus.records import Record
from subcensus.stats.class_index import ABSENT, ClassIndex
from subcensus.stats.estimates import INEXACT
from subcensus.stats.tally import WORD


class Estimated(NamedTuple):
    """By row and column. An unknown count is NaN, and an unknown upper end infinite."""

    counts: Floats
    low: Floats
    high: Floats


class Cells:
    def __init__(
        self,
        columns: Columns,
        sizes: list[int],
        blocks: list[Record],
        censuses: list[Record],
        missing: Ints,
    ) -> None:
        self._width, self._sizes, self._blocks = len(columns.codes), sizes, blocks
        self._censuses, self._missing = sorted(censuses, key=lambda one: one["member"]), missing
        self._is_possible = columns.codes != NO_FIT
        self._of_size = {k: np.flatnonzero((columns.sizes == k) & self._is_possible) for k in sizes}
        self._indexes = {k: ClassIndex() for k in sizes}
        for k, index in self._indexes.items():
            index.add(columns.codes[self._of_size[k]])

    @property
    def is_wide(self) -> bool:
        """Whether a count is past 2^63."""
        return any((one["carries"] > 1).any() for one in self._censuses)

    def are_known(self, rows: range) -> Array:
        known = self._are_walked(rows)
        known[self._missing_in(rows)[:, 1] - rows.start] = False
        for one in self._censuses_of(rows):
            known[one["member"] - rows.start] &= not np.isnan(self._estimated(one)[0]).any()
        return known

    def are_exact(self, rows: range) -> Array:
        exact = self._are_walked(rows)
        exact[self._missing_in(rows)[:, 1] - rows.start] = False
        for one in self._censuses_of(rows):
            exact[one["member"] - rows.start] &= one["exact"]
        return exact

    def counted(self, rows: range, kind: type) -> Array:
        """Every count that is certain, and 0 for the others."""
        cells: Array = np.zeros((len(rows), self._width), kind)
        for block, own in self._blocks_of(rows):
            for k, found in zip(self._sizes, map(Rows._make, block["rows"]), strict=True):
                owners, places, counts = found.cells(*(end - block["first"] for end in own))
                columns = self._columns_of(k, found.codes)[places]
                if (columns == ABSENT).any():
                    owners, counts, columns = (
                        one[columns != ABSENT] for one in (owners, counts, columns)
                    )
                cells[owners + (own[0] - rows.start), columns] = counts
        for one in self._censuses_of(rows):
            columns = self._columns_of(one["k"], one["codes"])
            kept = (columns != ABSENT) & (one["counts"] != INEXACT)
            low, carries = (one[name][kept].astype(object) for name in ("counts", "carries"))
            cells[one["member"] - rows.start, columns[kept]] = low + carries * WORD
        return cells

    def estimated(self, rows: range) -> Estimated:
        cells = np.repeat(self.counted(rows, float)[None], len(Estimated._fields), axis=0)
        unknown = np.array([np.nan, 0, np.inf])[:, None]
        for row in np.flatnonzero(~self._are_walked(rows)).tolist():
            cells[:, row, self._is_possible] = unknown
        for k, member in self._missing_in(rows).tolist():
            cells[:, member - rows.start, self._of_size[k]] = unknown
        for one in self._censuses_of(rows):
            cells[:, one["member"] - rows.start, self._of_size[one["k"]]] = self._estimated(one)
        return Estimated(*cells)

    def _estimated(self, census: Record) -> Floats:
        """The counts and both ends, in the columns of its size."""
        count, high = census["unseen"]
        index = self._indexes[census["k"]]
        cells, places = np.tile([[count], [0.0], [high]], len(index)), index.find(census["codes"])
        found = np.array([census[name] for name in ("estimate", "low", "high")])
        cells[:, places[places != ABSENT]] = found[:, places != ABSENT]
        cells[1, np.isnan(cells[1])], cells[2, np.isnan(cells[2])] = 0, np.inf
        return cells

    def _columns_of(self, k: int, codes: Ints) -> Ints:
        return np.append(self._of_size[k], ABSENT)[self._indexes[k].find(codes)]

    def _blocks_of(self, rows: range) -> Iterator[tuple[Record, tuple[int, int]]]:
        """Each with the first of these rows that it has, and the one after the last."""
        first = bisect_right(self._blocks, rows.start, key=lambda block: block["end"])
        end = bisect_left(self._blocks, rows.stop, key=lambda block: block["first"])
        for block in self._blocks[first:end]:
            yield block, (max(block["first"], rows.start), min(block["end"], rows.stop))

    def _are_walked(self, rows: range) -> Array:
        walked = np.zeros(len(rows), bool)
        for _, (first, end) in self._blocks_of(rows):
            walked[first - rows.start : end - rows.start] = True
        return walked

    def _censuses_of(self, rows: range) -> list[Record]:
        ends = (rows.start, rows.stop)
        first, end = (bisect_left(self._censuses, at, key=lambda one: one["member"]) for at in ends)
        return self._censuses[first:end]

    def _missing_in(self, rows: range) -> Ints:
        members = self._missing[:, 1]
        return self._missing[(members >= rows.start) & (members < rows.stop)]
