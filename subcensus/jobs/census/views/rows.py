"""The rows of weighted sums of a census's classes, with their intervals."""

import math

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.stats.estimates import INEXACT, UNKNOWN, Columns, Estimates, Total
from subcensus.stats.sums import Counted, Errors, Spread, Terms
from subcensus.stats.tally import WORD, Tally

_UNBOUNDED = (
    "Some classes have no upper end, because what was not sampled could hold far more of them than "
    "was estimated. Allow more time, or use the method trees, as auto does where it is better."
)


def exact_rows(method: str, codes: Ints, counts: Array) -> Columns:
    """`counts` are Python's integers."""
    words = (np.array(part, np.int64) for part in (counts % WORD, counts // WORD))
    return Columns.counted(method, Tally(codes, *words))


def rows_of_sums(
    method: str, sources: Columns, errors: Errors | None, terms: Terms, counted: Counted
) -> Columns:
    """A row for each sum, whose code is its number. `errors` go by the rows of `sources`.

    A sum is exact if its terms are, and it can have no others.
    """
    is_exact, numbers = sources.counts != INEXACT, np.arange(terms.size)
    sure, unsure = terms.where(is_exact), terms.where(~is_exact)
    known, estimate = sure.added(sources.estimate), unsure.added(sources.estimate)
    # Where the sampler cannot tell more, the errors are taken to go all the same way.
    low, high = unsure.added(sources.low), unsure.added(sources.high)
    has_all_terms = counted.symmetries is None
    spread = Spread(low, high if has_all_terms else high + UNKNOWN, high + UNKNOWN)
    if errors:
        own = errors.of_sums(unsure, estimate, counted)
        unbounded = (estimate == 0) & np.isnan(own.high)
        spread = own._replace(high=np.where(unbounded, spread.high, own.high))
    interval, cv = (known + spread.low, known + spread.high), np.full(terms.size, UNKNOWN)
    rows = Columns.estimated(method, numbers, known + estimate, interval, spread.std_error, cv)
    if not has_all_terms:
        return rows
    exact = np.flatnonzero(np.bincount(unsure.sums, minlength=terms.size) == 0)
    counts = sure.added_exactly(Tally(sources.codes, sources.counts, sources.carries))
    for column, values in zip(rows, exact_rows(method, exact, counts[exact]), strict=True):
        column[exact] = values
    return rows


def with_total_last(rows: Columns, codes: Ints, induced: Estimates) -> Estimates:
    """The estimates of these classes, from their sums and that of `Terms.with_total`."""
    total = Total(*(column.item(-1) for column in (rows.estimate, rows.low, rows.high)))
    columns = rows.select(slice(-1))._replace(codes=codes)
    exact = bool((rows.counts != INEXACT).all())
    unbounded = math.isfinite(total.high) and np.isnan(columns.high[columns.estimate > 0]).any()
    return Estimates(induced.method, columns, total, exact, warnings=[_UNBOUNDED] * bool(unbounded))
