"""Counting the worst classes exactly by g-trie, which is often cheap for rare and dense ones.

A sampler's mean error is mostly that of a few rare classes. Each round is an exact attempt for the
densest of them, which are the cheapest. The sampler first has `SIDE_SHARE` of the work, to learn
its worst classes. A round may take that share again, and must remove that share of the summed
errors. The first attempt that would not fit ends the rounds.

A typed graph has no rounds, since the g-trie would list a whole shape for each rare class.
"""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.codes import link_bits
from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import BRIEF_TASK, OVERRUN, RISKED_SHARE, SIDE_SHARE, SMALL_SHARE
from subcensus.graph.graph import Summary
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.plan import Attempt, MethodPlan, is_plain, listed_classes
from subcensus.options.checked import Options
from subcensus.stats.estimates import Columns, Estimates
from subcensus.stats.estimator import FEWEST_FOR_INTERVAL

_MOST_ROUNDS = 5  # since choosing the classes takes the master's time
_MOST_CLASSES = 1024  # in a round, as its trie is built on the clock
_LEAST_CYCLES = 2  # with fewer, the g-trie walks nearly all that ESU does


class RareClasses(Plan):
    def __init__(self, options: Options, summary: Summary, wanted: bool) -> None:
        self._options, self._summary = options, summary
        self._rounds_left = _MOST_ROUNDS if wanted and is_plain(summary) else 0
        self._attempt: Attempt | None = None
        self._counted: list[Columns] = []
        self._seconds = 0.0  # that a round may take

    def parts(self) -> list[Plan]:
        return [self._attempt] if self._attempt else []

    def routines(self) -> set[str]:
        return {"gtrie"} if self._rounds_left else set()

    def stop_reason(self) -> StopReason | None:
        """The job is exact if every class that was asked for has been counted here."""
        counted, wanted = sum(len(one.codes) for one in self.counted()), self._options.classes
        return StopReason.EXACT if wanted and counted == len(wanted) else None

    def counted(self) -> list[Columns]:
        """The rows that have become exact."""
        if self._attempt and (queue := self._attempt.queue).finished:
            estimates = queue.estimates()
            assert estimates is not None
            self._counted.append(estimates.listing(np.array(queue.template.classes)).columns)
            self._attempt = None
        return self._counted

    def consider(self, sampler: MethodPlan, seconds: float) -> None:
        """Start a round if the sampler's estimates call for one. The job has `seconds` of work."""
        self._seconds = SIDE_SHARE * seconds
        if self._attempt or not self._rounds_left or sampler.samples() < FEWEST_FOR_INTERVAL:
            return
        if self._seconds < OVERRUN * BRIEF_TASK:
            return  # the round's first task alone could overrun its time
        done = np.concatenate([[0], *(columns.codes for columns in self._counted)])
        if sampler.seconds_spent() < self._seconds and not self._counted:
            return
        if not sampler.covered():  # slices go on counting a class, in case they end exact
            sampler.switch_off(done[1:].tolist())
        # With more classes than this, those of a round could not matter.
        few = sampler.answer_rows() * SMALL_SHARE <= _MOST_CLASSES
        estimates = sampler.estimates() if few else None
        codes = self._worst(estimates, done) if estimates else []
        self._rounds_left = self._rounds_left - 1 if codes else 0
        if codes:
            options = replace(self._options, classes=tuple(sorted(codes)), patterns=None)
            self._attempt = ROUTINES["gtrie"].exact(options, self._summary)

    def next_task(self, budget: Budget) -> Assignment | None:
        # In a short job, a full warm-up would use up all of the round's time.
        if self._attempt and not self._attempt.fits(self._seconds, RISKED_SHARE * self._seconds):
            self._attempt.close()
            self._attempt, self._rounds_left = None, 0
        return self._attempt.next_task(budget, self._seconds) if self._attempt else None

    def _worst(self, estimates: Estimates, done: Ints) -> list[int]:
        """The densest classes that are twice as bad as the typical one, if they matter enough."""
        listed = listed_classes(self._options, self._summary)
        columns = (estimates if listed is None else estimates.listing(listed)).columns
        columns = columns.select(~np.isin(columns.codes, done))
        errors = np.minimum(columns.relative_error(), 1.0)
        links = _links(columns.codes, self._summary.directed)
        typical = np.median(errors) if len(errors) > 2 else 0.0
        bad = errors >= min(2 * typical, 1.0)
        rows = np.flatnonzero(bad & (errors > 0) & (links >= self._options.k - 1 + _LEAST_CYCLES))
        rows = rows[np.lexsort((-errors[rows], -links[rows]))][:_MOST_CLASSES]
        shares = np.cumsum(errors[rows]) / (errors.sum() or 1)
        last = int(np.searchsorted(shares, SIDE_SHARE))
        return columns.codes[rows[: last + 1]].tolist() if last < len(rows) else []


def _links(codes: Ints, directed: bool) -> Ints:
    """How many pairs of vertices are linked, either way."""
    if link_bits(directed) > 1:
        codes = (codes | codes >> 1) & int("01" * 31, 2)
    return np.bitwise_count(codes).astype(np.int64)
