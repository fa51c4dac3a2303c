"""Weighted sums of the counts of classes, such as a non-induced count.

One slice or one extension finds many classes at once, so their errors go together, and the rows'
own intervals do not tell the error of a sum. A sampler therefore gives `Errors` with its estimates.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.stats.tally import WORD, Tally


class Terms(NamedTuple):
    """Sum number `sums[i]` holds the class in row `rows[i]`, `factors[i]` times."""

    rows: Ints
    sums: Ints
    factors: Floats  # above 0
    size: int  # how many sums there are

    @classmethod
    def of(cls, factors: Array) -> "Terms":
        """From [row, sum]."""
        rows, sums = np.nonzero(factors)
        return cls(rows, sums, factors[rows, sums].astype(np.float64), factors.shape[1])

    def where(self, kept: Array) -> "Terms":
        """Without the terms of the rows that are not kept."""
        terms = kept[self.rows]
        return Terms(self.rows[terms], self.sums[terms], self.factors[terms], self.size)

    def with_total(self) -> "Terms":
        """With one more sum, of all the others."""
        by_row = np.bincount(self.rows, self.factors)
        rows = np.flatnonzero(by_row)
        sums = np.append(self.sums, np.full(len(rows), self.size))
        factors = np.append(self.factors, by_row[rows]).astype(np.float64)
        return Terms(np.append(self.rows, rows), sums, factors, self.size + 1)

    def added(self, values: Floats, power: int = 1) -> Floats:
        """By sum: Σ factor^power · value."""
        terms = self.factors**power * values[self.rows]
        return np.bincount(self.sums, terms, self.size).astype(np.float64, copy=False)

    def largest(self, values: Floats) -> Floats:
        """By sum: the largest factor · value."""
        largest = np.zeros(self.size)
        np.maximum.at(largest, self.sums, self.factors * values[self.rows])
        return largest

    def added_exactly(self, tally: Tally) -> Array:
        """By sum, as Python's integers. The factors are whole."""
        counts, factors = tally.counts, self.factors.astype(np.int64)
        if self.added(tally.floats()).max(initial=0) >= WORD:
            carries = 0 if tally.carries is None else tally.carries.astype(object)
            counts, factors = counts.astype(object) + carries * WORD, factors.astype(object)
        sums = np.zeros(self.size, counts.dtype)
        np.add.at(sums, self.sums, factors * counts[self.rows])
        return sums.astype(object)


class Counted(NamedTuple):
    """The classes whose copies the first sums count. A later sum may hold any of those."""

    codes: Ints
    symmetries: Floats | None = None  # of each; None if every class that holds one has a term


class Spread(NamedTuple):
    """By sum. What is unknown is NaN."""

    low: Floats
    high: Floats
    std_error: Floats


class Errors(ABC):
    """How the errors of a sampler's classes go together."""

    @abstractmethod
    def select(self, codes: Ints) -> "Errors":
        """A copy with these rows. Call it at once, since the sampler goes on to change this one."""

    @abstractmethod
    def of_sums(self, terms: Terms, estimate: Floats, counted: Counted) -> Spread:
        """`estimate` is by sum, and the terms go by the rows that were selected."""
