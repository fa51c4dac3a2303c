"""Counting the worst classes exactly by g-trie, which is often cheap for rare and dense ones.

A sampler's mean error is mostly that of a few rare classes. Each round starts a dash for the
densest of them, which are the cheapest. The first dash that would not fit ends the rounds.
"""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.codes import link_bits
from subcensus.engine.plan import Budget
from subcensus.engine.task import Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.lane import Lane
from subcensus.jobs.census.plan import listed_classes
from subcensus.jobs.routines import ROUTINES
from subcensus.options.checked import Options
from subcensus.stats.estimates import Columns, Estimates

_MOST_CLASSES = 1024  # in a round
_MOST_ROUNDS = 5
_LEAST_CYCLES = 2  # with fewer, the g-trie walks nearly all that ESU does
_LEAST_ERROR_SHARE = 0.15  # of the summed errors, that a round takes on
_MOST_TIME_SHARE = 0.1  # of the work left; the other classes' errors grow by half as much
_TASK_SCALE = 0.25
_ABOVE_MEDIAN = 2  # how much worse than the typical class one must be


class RareClasses:
    def __init__(self, options: Options, summary: Summary) -> None:
        self.lane: Lane | None = None
        self.counted: list[Columns] = []
        self._options, self._summary = options, summary
        self._codes = np.zeros(0, np.int64)  # of this round, densest first
        self._rounds = 0

    @property
    def idle(self) -> bool:
        return self.lane is None and self._rounds < _MOST_ROUNDS

    def choose(self, estimates: Estimates) -> None:
        """Start a round, if the sampler's estimates call for one."""
        listed = listed_classes(self._options, self._summary.directed)
        columns = (estimates if listed is None else estimates.listing(listed)).columns
        done = [one.codes for one in self.counted]
        columns = columns.select(~np.isin(columns.codes, np.concatenate([[0], *done])))
        errors = np.minimum(columns.relative_error(), 1.0)
        links = _links(columns.codes, self._summary.directed)
        typical = np.median(errors) if len(errors) > 2 else 0.0
        bad = errors >= min(_ABOVE_MEDIAN * typical, 1.0)
        rows = np.flatnonzero(bad & (errors > 0) & (links >= self._options.k - 1 + _LEAST_CYCLES))
        rows = rows[np.lexsort((-errors[rows], -links[rows]))][:_MOST_CLASSES]
        shares = np.cumsum(errors[rows]) / (errors.sum() or 1)
        last = int(np.searchsorted(shares, _LEAST_ERROR_SHARE))
        if last == len(rows):
            self._rounds = _MOST_ROUNDS
            return
        self._rounds += 1
        self._codes = columns.codes[rows[: last + 1]]
        options = replace(
            self._options, classes=tuple(sorted(self._codes.tolist())), max_tasks=None
        )
        self.lane = Lane(ROUTINES["gtrie"].track(options, self._summary).take_dash())

    def next_task(self, budget: Budget, seconds: float) -> Task | None:
        """`seconds` is the work that the job has left."""
        if self.lane and not self.lane.fits(seconds * _MOST_TIME_SHARE):
            self.lane, self._rounds = None, _MOST_ROUNDS
        return self.lane.next_task(budget.scaled(_TASK_SCALE)) if self.lane else None

    def collect(self) -> list[int]:
        """The classes that have just become exact."""
        if not (self.lane and self.lane.track.stop_reason()):
            return []
        estimates = self.lane.track.estimates()
        assert estimates is not None
        self.counted.append(estimates.listing(self._codes).columns)
        self.lane = None
        return self._codes.tolist()


def _links(codes: Ints, directed: bool) -> Ints:
    """How many pairs of vertices are linked, either way."""
    if link_bits(directed) > 1:
        codes = (codes | codes >> 1) & int("01" * 31, 2)
    return np.bitwise_count(codes).astype(np.int64)
