"""The answer of `compare`."""

import functools
from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.jobs.by_graph import GraphTable, Page, known_numbers
from subcensus.records import Record


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(GraphTable):
    """How unlike each two graphs are: the square `distances`, by `names` on both sides."""

    kind: ClassVar[str] = "compare"
    VALUES: ClassVar[str] = "distances"

    measure: str
    _distances: Floats | None  # None until the job has ended
    _inexact: Ints  # the graphs whose counts are not exact
    _ends: Floats | None  # [low or high, inexact graph, graph]; None if there are no intervals

    @property
    def columns(self) -> list[Hashable]:
        return self.names

    @functools.cached_property
    def distances(self) -> Floats:
        """NaN for a graph whose counts are not whole, as all are until the job ends."""
        return self._values(range(len(self))).copy()

    @property
    def low(self) -> Floats:
        """The lower end of each distance's interval; 0 where there is no bound."""
        return self._intervals(range(len(self)))[0]

    @property
    def high(self) -> Floats:
        """The upper end of each distance's interval; infinite where there is no bound."""
        return self._intervals(range(len(self)))[1]

    @property
    def exact_rows(self) -> Array:
        """For each graph, whether its counts are exact. So is a distance between two such."""
        exact = np.full(len(self), self._distances is not None)
        exact[self._inexact] = False
        return exact

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {len(self):,} graphs by {self.measure}, "
            f"{'exact' if self.exact else 'not exact'}, {self.status} after {self.elapsed:.3g} s>"
        )

    def overview(self) -> Record:
        return super().overview() | {"measure": self.measure}

    def _values(self, rows: range) -> Floats:
        if self._distances is None:
            return np.full((len(rows), len(self)), np.nan)
        return self._distances[rows.start : rows.stop]

    def _intervals(self, rows: range) -> Floats:
        values, inexact, own = self._values(rows), self._inexact, np.array(rows, np.int64)
        ends, none = np.array([values, values]), np.array([0, np.inf])[:, None, None]
        found = (
            np.broadcast_to(none, (2, len(inexact), len(self)))
            if self._ends is None
            else self._ends
        )
        ends[:, :, inexact] = found[:, :, own].swapaxes(1, 2)
        is_shown = (inexact >= rows.start) & (inexact < rows.stop)
        ends[:, inexact[is_shown] - rows.start] = found[:, is_shown]
        ends[:, own - rows.start, own] = 0
        return np.where(np.isnan(values), none, ends)

    def _page(self, rows: range) -> Page:
        """Unless the whole answer is exact, every row has some distance that is not."""
        if self.exact:
            return ((values, None, None) for values in self._values(rows).tolist())
        tables = (
            known_numbers(one).tolist() for one in (self._values(rows), *self._intervals(rows))
        )
        return zip(*tables, strict=True)
