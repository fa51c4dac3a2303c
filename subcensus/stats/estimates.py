"""Estimates of many classes, as columns. What is unknown is NaN."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.stats.class_index import ABSENT, ClassIndex
from subcensus.stats.sums import Errors
from subcensus.stats.tally import WORD, Tally

# A class's method is stored as its place here, so names are only ever appended.
METHODS = ("esu", "gtrie", "trees", "formula")
INEXACT = -1
UNKNOWN = float("nan")


class Total(NamedTuple):
    estimate: float = UNKNOWN
    low: float = UNKNOWN
    high: float = UNKNOWN


class Columns(NamedTuple):
    """A row for each class, in no particular order."""

    codes: Ints
    estimate: Floats
    low: Floats
    high: Floats
    std_error: Floats
    cv: Floats  # the spread of single tasks' estimates over their mean
    method: Array  # uint8: a place in METHODS
    counts: Ints  # with `carries`, as in a tally, if the class is exact; else INEXACT
    carries: Ints

    @classmethod
    def estimated(
        cls,
        method: str,
        codes: Ints,
        estimate: Floats,
        interval: tuple[Floats, Floats],
        std_error: Floats,
        cv: Floats,
    ) -> "Columns":
        methods = np.full(len(codes), METHODS.index(method), np.uint8)
        counts, carries = np.full(len(codes), INEXACT), np.zeros(len(codes), np.int64)
        return cls(codes, estimate, *interval, std_error, cv, methods, counts, carries)

    @classmethod
    def counted(cls, method: str, tally: Tally) -> "Columns":
        value, zeros = tally.floats(), np.zeros(len(tally))
        columns = cls.estimated(method, tally.codes, value, (value, value), zeros, zeros + UNKNOWN)
        carries = columns.carries if tally.carries is None else tally.carries
        return columns._replace(counts=tally.counts, carries=carries)

    @classmethod
    def zeros(cls, method: str, codes: Ints) -> "Columns":
        """Classes that surely do not occur."""
        return cls.counted(method, Tally(codes, np.zeros(len(codes), np.int64)))

    @classmethod
    def join(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def select(self, rows: Array | slice) -> "Columns":
        return Columns._make(column[rows] for column in self)

    def exact_count(self, row: int) -> int | None:
        count = self.counts.item(row)
        return None if count == INEXACT else count + self.carries.item(row) * WORD

    def summed(self, whole: bool) -> "Columns":
        """One row for all of these, whose interval errs wide. If not `whole`, some are missing."""
        method, codes = METHODS[self.method[0]], self.codes[:1]
        if whole and (self.counts != INEXACT).all():
            total = Tally(self.codes, self.counts, self.carries).total()
            return Columns.counted(
                method, Tally(codes, *np.array([[total % WORD], [total // WORD]]))
            )
        estimate, low, high = (
            one.sum(keepdims=True) for one in (self.estimate, self.low, self.high)
        )
        unknown = np.array([UNKNOWN])
        interval = low, high if whole else unknown
        return Columns.estimated(method, codes, estimate, interval, unknown, unknown)

    def relative_error(self) -> Floats:
        """The longer arm of each interval over the estimate; infinite where that is unknown."""
        arm = np.maximum(self.high - self.estimate, self.estimate - self.low)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(arm == 0, 0.0, np.nan_to_num(arm / self.estimate, nan=np.inf))


@dataclass(frozen=True, eq=False)
class Estimates:
    """All that one method has found. A wanted class without a row was not seen."""

    method: str  # that speaks for the classes without a row
    columns: Columns
    total: Total  # of the wanted classes
    exact: bool = False
    unseen_high: float = UNKNOWN  # an upper bound for each class without a row
    warnings: list[str] = field(default_factory=list)
    has_all_seen: bool = True  # whether every class that was seen has a row
    errors: Errors | None = None  # of the rows that are not exact, if the job sums classes

    @classmethod
    def counted(cls, method: str, tally: Tally) -> "Estimates":
        total = float(tally.total())
        return cls(method, Columns.counted(method, tally), Total(total, total, total), True, 0.0)

    def with_rows(self, rows: Columns) -> "Estimates":
        """The same with these rows in place of its own for their classes. The total moves along."""
        kept = ~np.isin(self.columns.codes, rows.codes)
        change = rows.estimate.sum() - self.columns.estimate[~kept].sum()
        total = Total(*(max(value + change, 0.0) for value in self.total))
        columns = Columns.join([self.columns.select(kept), rows])
        return replace(self, columns=columns, total=total)

    def summed(self) -> "Estimates":
        """The same with the total, and its interval, added up from the rows, which errs wide."""
        columns = self.columns
        total = Total(*(float(one.sum()) for one in (columns.estimate, columns.low, columns.high)))
        return replace(self, total=total, exact=bool((columns.counts != INEXACT).all()))

    def listing(self, codes: Ints) -> "Estimates":
        """The same with exactly these rows, in this order."""
        index = ClassIndex()
        index.add(self.columns.codes)
        rows = index.find(codes)
        unseen = codes[rows == ABSENT]
        rows[rows == ABSENT] = len(index) + np.arange(len(unseen))
        zeros = np.zeros(len(unseen))
        if self.unseen_high == 0:
            filler = Columns.zeros(self.method, unseen)
        else:
            interval, unknown = (zeros, zeros + self.unseen_high), zeros + UNKNOWN
            filler = Columns.estimated(self.method, unseen, zeros, interval, unknown, unknown)
        return replace(self, columns=Columns.join([self.columns, filler]).select(rows))
