"""The censuses of random graphs, as they travel from a worker to the master."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.jobs.census.timed import TimedCensus
from subcensus.stats.estimates import METHODS, Estimates
from subcensus.stats.tally import Tally

# The columns of `Counts.rows`.
ESTIMATE, LOW, HIGH, NOISE = range(4)

# Of a graph.
FACTS = np.dtype(
    [
        ("rows", np.int64),
        ("exact", np.int64),
        ("method", np.int64),  # a place in METHODS
        ("unseen", np.float64),
        ("has_all_seen", np.int64),
        ("moved", np.float64),
        ("lost_sides", np.int64),  # it has an odd cycle, and the real graph is bipartite
        ("shuffling", np.float64),  # seconds
        ("counting", np.float64),
    ]
)

_MISSED = 3.7  # expected sightings, of which a sample has none one time in forty


class Counts(NamedTuple):
    """One graph's census. A bound that is unknown is infinite, and such noise is NaN."""

    codes: Ints
    rows: Floats  # by class: the estimate, its interval and its variance
    unseen: float  # the upper bound for a class without a row
    exact: bool
    method: str
    has_all_seen: bool = True  # whether every class that was seen has a row

    @classmethod
    def counted(cls, method: str, tally: Tally) -> "Counts":
        rows = np.zeros((len(tally), NOISE + 1))
        rows[:, :NOISE] = tally.floats()[:, None]
        return cls(tally.codes, rows, 0.0, True, method)

    @classmethod
    def of(cls, timed: TimedCensus) -> "Counts | None":
        estimates = timed.estimates()
        return cls.estimated(estimates, timed.census.methods.covered()) if estimates else None

    @classmethod
    def estimated(cls, estimates: Estimates, covered: float) -> "Counts":
        columns, unseen = estimates.columns, _unseen_bound(estimates, covered)
        seen = columns.estimate > 0
        high = np.where(np.isnan(columns.high), np.where(seen, np.inf, unseen), columns.high)
        noise = np.where(seen, columns.std_error**2, 0.0)
        rows = np.stack([columns.estimate, np.nan_to_num(columns.low), high, noise], axis=1)
        return cls(
            columns.codes, rows, unseen, estimates.exact, estimates.method, estimates.has_all_seen
        )


def _unseen_bound(estimates: Estimates, covered: float) -> float:
    """Slices give no true bound, so theirs is the one that holds if occurrences do not cluster."""
    if not np.isnan(estimates.unseen_high):
        return estimates.unseen_high
    return _MISSED / covered if covered else np.inf


class Batch(NamedTuple):
    """Random graphs of consecutive indices. Each one's rows follow the last one's."""

    first: int
    codes: Ints
    rows: Floats
    table: Array  # the bytes of `facts`, since a record holds only plain arrays

    @classmethod
    def of(cls, first: int, graphs: Sequence[tuple[Counts, float, bool, float, float]]) -> "Batch":
        """From each graph's counts, and its `FACTS` from "moved" on."""
        facts = [
            (
                len(one.codes),
                one.exact,
                METHODS.index(one.method),
                one.unseen,
                one.has_all_seen,
                *rest,
            )
            for one, *rest in graphs
        ]
        codes = np.concatenate([graph[0].codes for graph in graphs])
        rows = np.concatenate([graph[0].rows for graph in graphs])
        return cls(first, codes, rows, np.array(facts, FACTS).view(np.uint8))

    def head(self, graphs: int) -> "Batch":
        """Only the first so many graphs."""
        facts = self.facts[:graphs]
        rows = slice(facts["rows"].sum())
        return Batch(self.first, self.codes[rows], self.rows[rows], facts.view(np.uint8))

    @property
    def facts(self) -> Array:
        return self.table.view(FACTS)

    @property
    def end(self) -> int:
        return self.first + len(self.facts)
