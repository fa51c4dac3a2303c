"""Non-induced counts whose sources are few enough to list: the master adds them up."""

import functools

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.spanning import copies_among
from subcensus.graph.graph import Summary
from subcensus.jobs.census.views.base import ViewPlan
from subcensus.jobs.census.views.rows import rows_of_sums, with_total_last
from subcensus.options.checked import Options
from subcensus.stats.estimates import Columns, Estimates
from subcensus.stats.sums import Counted, Terms


class ListedPlan(ViewPlan):
    """`sources` are all the classes that hold a copy of one of `shapes`, rising."""

    def __init__(self, asked: Options, summary: Summary, shapes: Ints, sources: Ints) -> None:
        self._shapes, self._sources = shapes, sources
        self._terms = _copies(*map(tuple, (sources, shapes)), asked.k, summary.directed)
        super().__init__(asked, summary, sources)

    def answer_rows(self) -> int:
        return super().answer_rows() + len(self._terms.rows)

    def estimates(self) -> Estimates | None:
        if (induced := self.induced()) is None:
            return None
        rows = sums_of(induced, self._sources, self._terms, self._shapes)
        return with_total_last(rows, self._shapes, induced)


def sums_of(induced: Estimates, sources: Ints, terms: Terms, shapes: Ints) -> Columns:
    errors = induced.errors and induced.errors.select(sources)
    columns = induced.listing(sources).columns
    return rows_of_sums(induced.method, columns, errors, terms, Counted(shapes))


@functools.lru_cache(maxsize=16)
def _copies(sources: tuple[int, ...], shapes: tuple[int, ...], k: int, directed: bool) -> Terms:
    return Terms.of(copies_among(np.array(sources), np.array(shapes), k, directed)).with_total()
