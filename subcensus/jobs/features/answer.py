"""The answer of `features`. It holds the tasks' rows as they came, and orders them when asked."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.jobs.by_graph import GraphTable, Page, known_numbers
from subcensus.jobs.cell_limit import check_cells
from subcensus.jobs.features.cells import Cells, Estimated
from subcensus.jobs.features.columns import Columns
from subcensus.records import Record
from subcensus.type_names import TypeNames


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Features(GraphTable):
    """How often each class occurs in each graph: `counts`, by `names` and `columns`."""

    kind: ClassVar[str] = "features"
    VALUES: ClassVar[str] = "counts"

    induced: bool  # if not, an occurrence may have further edges
    _type_names: Sequence[Sequence[str]]
    _columns: Sequence[Any]  # the fields of `Columns`
    _sizes: list[int]  # this and the next three are as `cells` describes them
    _blocks: list[Record]
    _censuses: list[Record]
    _missing: Ints

    @property
    def columns(self) -> list[str]:
        """The id of each column's class."""
        return [*self._ids]

    @functools.cached_property
    def counts(self) -> Array:
        """int64 if exact (objects, if a count is past 2^63); else float64, NaN if unknown."""
        if not self.exact:
            return self._estimated.counts
        return self._cells.counted(self._all_rows(), object if self._cells.is_wide else np.int64)

    @property
    def low(self) -> Array:
        """The lower end of each count's interval, at `confidence`."""
        return self.counts if self.exact else self._estimated.low

    @property
    def high(self) -> Array:
        """The upper end of each count's interval; infinite where there is no bound."""
        return self.counts if self.exact else self._estimated.high

    @property
    def exact_rows(self) -> Array:
        """For each row, whether all its counts were counted rather than estimated."""
        return self._cells.are_exact(range(len(self)))

    @property
    def known_rows(self) -> Array:
        """For each row, whether it has all its counts. Only a job cut short leaves any out."""
        return self._cells.are_known(range(len(self)))

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} k={self.k}, {len(self):,} graphs by {self._width:,} "
            f"{'' if self.induced else 'non-induced '}classes, "
            f"{'exact' if self.exact else 'not exact'}, {self.status} after {self.elapsed:.3g} s>"
        )

    def overview(self) -> Record:
        sizes = {"induced": self.induced, "column_count": self._width}
        return super().overview() | TypeNames.of(self._type_names).describe() | sizes

    @property
    def _width(self) -> int:
        return len(Columns(*self._columns).codes)

    @functools.cached_property
    def _ids(self) -> list[str]:
        return Columns(*self._columns).ids(self.directed, TypeNames.of(self._type_names))

    @functools.cached_property
    def _cells(self) -> Cells:
        found = self._blocks, self._censuses, self._missing
        return Cells(Columns(*self._columns), self._sizes, *found)

    @functools.cached_property
    def _estimated(self) -> Estimated:
        return self._cells.estimated(self._all_rows())

    def _all_rows(self) -> range:
        remedy = "name the classes that you need, read the rows in pages or as CSV"
        check_cells(len(self), "graphs", self._width, "classes", remedy)
        return range(len(self))

    def _page(self, rows: range) -> Page:
        """What is certain is written in full, in an estimated row too."""
        counted = self._cells.counted(rows, object if self._cells.is_wide else np.int64).tolist()
        for member, values, is_exact in zip(
            rows, counted, self._cells.are_exact(rows), strict=True
        ):
            if is_exact:
                yield values, None, None
                continue
            found = np.vstack(self._cells.estimated(range(member, member + 1)))
            plain, is_certain = known_numbers(found), (found == np.array(values, float)).all(axis=0)
            plain[:, is_certain] = np.array(values, object)[is_certain]
            yield tuple(plain.tolist())
