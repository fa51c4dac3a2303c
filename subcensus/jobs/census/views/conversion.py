"""Turning the induced estimates of one moment into non-induced ones, on the workers.

The sources are searched for copies in the order of a `Thinning`, so an unbiased answer can be had
after any number of them. A source holds copies about in proportion to its spanning trees, so its
size is its count times a power of those. The error of leaving sources out is independent of the
sampler's.
"""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.classes.coding import Coding, without_types
from subcensus.engine.queue import Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.views.routine import NAME
from subcensus.jobs.census.views.rows import exact_rows, rows_of_sums, with_total_last
from subcensus.jobs.census.views.shown import shown_classes
from subcensus.methods.plan import wanted_by
from subcensus.methods.trees.embeddings import spanning_trees
from subcensus.methods.trees.intervals import interval
from subcensus.options.checked import Options
from subcensus.stats.estimates import UNKNOWN, Columns, Estimates
from subcensus.stats.estimator import FEWEST_FOR_INTERVAL
from subcensus.stats.sums import Counted, Terms
from subcensus.stats.tally import Tally
from subcensus.stats.thinning import Thinning

# An estimate rests on at most so many, since the master adds them up. An exact count takes all.
_MOST_SOURCES, _MOST_TERMS = 1 << 18, 1 << 21
# Under 1, since a dense source is also slower to search. At k=8 and 9, 1 gave errors half as large
# again, and 1/2 gave larger ones too.
_POWER = 0.75
_NUMBERS_PER_TERM = 3


class Conversion(RangeQueue):
    in_order = True

    def __init__(self, asked: Options, summary: Summary, induced: Estimates) -> None:
        k, coding = asked.k, Coding.of(summary.type_names, summary.directed)
        seen = induced.columns.select(induced.columns.estimate > 0)
        self.shown = shown_classes(seen, wanted_by(asked, summary), k, coding)
        self.is_exact = induced.exact and induced.has_all_seen
        worth, self._own_worth = (
            spanning_trees(without_types(codes, k, coding), k, summary.directed) ** _POWER
            for codes in (seen.codes, self.shown.codes)
        )
        most = len(worth) if self.is_exact else _MOST_SOURCES
        self._thinning = Thinning.of(seen.codes, seen.estimate * worth, asked.seed ^ 1, most)
        sources = seen.select(self._thinning.rows)
        errors = induced.errors and induced.errors.select(sources.codes)
        self.induced = replace(induced, columns=sources, errors=errors)
        self._confidence, size = asked.confidence, len(self.shown.codes)
        self.taken = 0  # the sources whose terms are kept
        self._terms = [np.zeros((_NUMBERS_PER_TERM, 0), np.int32)]
        self._symmetries, self._exact_sums = np.ones(size), [0] * size
        self._made: Estimates | None = None
        template = Task(routine=NAME, k=k, options={"shown": self.shown.codes.tolist()})
        widest = MOST_NUMBERS // (_NUMBERS_PER_TERM * max(size, 1))
        super().__init__(template, [(0, len(sources.codes) * (size > 0))], widest=widest)

    @property
    def is_done(self) -> bool:
        return self.finished or (self._is_full() and not self.is_exact)

    @property
    def has_estimates(self) -> bool:
        return self.is_done or self.taken >= FEWEST_FOR_INTERVAL

    def take(self, size: float) -> tuple[Task, float]:
        task, size = super().take(size)
        numbers = range_of(task)
        sources = self.induced.columns.codes[numbers.start : numbers.stop].tolist()
        options = task.options | {"first": numbers.start, "sources": sources}
        # It is no share of the census, and so has no place on a chart of the search.
        return replace(task, options=options, fraction=0.0), size

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        piece.held.append(findings.data["terms"])
        self._symmetries = findings.data["symmetries"].astype(np.float64)

    def commit(self, piece: Piece) -> None:
        terms, first = np.hstack(piece.held), self.taken
        if self.is_exact:
            sums = self._as_terms(terms).added_exactly(self.census())
            self._exact_sums = (sums + np.array(self._exact_sums, object)).tolist()
        if not self._is_full():
            # The cut follows from the sources alone, and not from how tasks divided them.
            terms = terms[:, np.argsort(terms[0], kind="stable")]
            room = _MOST_TERMS - self._term_count()
            is_cut = terms.shape[1] >= room
            self.taken = int(terms[0, room - 1]) + 1 if is_cut else first + round(piece.size)
            self._terms.append(terms[:, terms[0] < self.taken].astype(np.int32))
            self._made = None

    def census(self) -> Tally:
        """The sources' counts, if they are exact."""
        columns = self.induced.columns
        return Tally(columns.codes, columns.counts, columns.carries)

    def answer_rows(self) -> int:
        return self._term_count()

    def estimates(self) -> Estimates:
        if self.is_exact and self.finished:
            counts = np.array([*self._exact_sums, sum(self._exact_sums)], object)
            return self._of_shown(exact_rows(self.induced.method, np.arange(len(counts)), counts))
        self._made = self._made or self._of_shown(self._estimated_rows())
        return self._made

    def _term_count(self) -> int:
        return sum(terms.shape[1] for terms in self._terms)

    def _is_full(self) -> bool:
        return self._term_count() >= _MOST_TERMS

    def _as_terms(self, found: Array) -> Terms:
        return Terms(found[0], found[1], found[2].astype(np.float64), len(self.shown.codes))

    def _of_shown(self, rows: Columns) -> Estimates:
        estimates = with_total_last(rows, self.shown.codes, self.induced)
        unseen = 0.0 if estimates.exact and self.shown.is_all else UNKNOWN
        return replace(estimates, unseen_high=unseen, has_all_seen=self.shown.is_all)

    def _estimated_rows(self) -> Columns:
        induced, weights = self.induced, self._thinning.weights(self.taken)
        terms = self._as_terms(np.hstack(self._terms)).with_total()
        terms = terms._replace(factors=terms.factors * weights[terms.rows])
        counted = Counted(self.shown.codes, None if self.is_exact else self._symmetries)
        if self.is_exact:  # the only error is that of the thinning
            estimate, zeros = terms.added(induced.columns.estimate), np.zeros(terms.size)
            ends, numbers = (estimate, estimate), np.arange(terms.size)
            rows = Columns.estimated(
                induced.method, numbers, estimate, ends, zeros, zeros + UNKNOWN
            )
        else:
            rows = rows_of_sums(induced.method, induced.columns, induced.errors, terms, counted)
        if not induced.has_all_seen:
            rows = rows._replace(high=rows.high + UNKNOWN)
        is_thinned = self.items and self._thinning.thresholds[self.taken]
        return self._widened(rows, terms, weights) if is_thinned else rows

    def _widened(self, rows: Columns, terms: Terms, weights: Floats) -> Columns:
        """For the sources that were left out. One would add its copies per size × threshold."""
        counts, sizes = self.induced.columns.estimate[: self.taken], self._thinning.sizes
        variance = terms.added(counts**2 * (1 - 1 / weights), power=2)
        threshold = self._thinning.thresholds[self.taken]
        per_size = terms.largest(counts / (sizes[: self.taken] * weights))
        # A sparse source is seldom taken, and the sparsest that holds a class is that class.
        in_itself = np.append(1 / self._own_worth, 1 / self._own_worth.min(initial=np.inf))
        jump = threshold * np.maximum(per_size, in_itself)
        seen = rows.estimate > 0
        estimate, low, high = rows.estimate[seen], rows.low.copy(), rows.high + UNKNOWN
        variance[seen] = np.maximum(
            variance[seen], np.minimum(threshold * per_size[seen], estimate) ** 2
        )
        own_low, own_high = interval(estimate, variance[seen], jump[seen], self._confidence)
        low[seen] = np.maximum(estimate - np.hypot(estimate - own_low, estimate - low[seen]), 0)
        high[seen] = estimate + np.hypot(own_high - estimate, rows.high[seen] - estimate)
        error = np.where(seen, np.sqrt(rows.std_error**2 + variance), UNKNOWN)
        return rows._replace(low=low, high=high, std_error=error)
