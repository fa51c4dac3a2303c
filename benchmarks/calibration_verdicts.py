"""Which classes' intervals miss the truth more often than chance explains.

A class is judged by two exact binomial tests: on the runs that gave it both ends, since a user
takes those at their word, and on all runs, since a lower end alone can be wrong too. Each test gets
an equal part of the false-alarm rate (Bonferroni), which holds however the classes move together.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import binom

from benchmarks.calibration_scores import Ends
from subcensus.arrays import Floats, Ints
from subcensus.options.table import DEFAULT_CONFIDENCE

FALSE_ALARMS = 0.01  # the chance that any class fails, if every interval is honest


class Coverage(NamedTuple):
    """Many runs of one job. Arrays have an element for each class."""

    ids: list[str]
    runs: int
    intervals: Ints  # runs that gave an estimate with both ends
    held: Ints  # of those
    unknown: Ints  # runs that gave no upper end
    unseen: Ints  # of those, the runs that did not meet the class
    wrong: Ints  # runs in which an end, or an exact count, was on the wrong side of the truth
    wrong_exact: Ints
    highs: Floats  # by run and class: the upper end over the truth, or NaN

    @classmethod
    def of(cls, counts: Mapping[str, int], runs: Sequence[Ends]) -> "Coverage":
        truth = np.array([float(count) for count in counts.values()])
        estimate, low, high, exact = (np.array(column) for column in zip(*runs, strict=True))
        unknown, wrong = np.isnan(high), (low > truth) | (high < truth)
        intervals = ~unknown & ~exact
        flags = intervals, intervals & ~wrong, unknown, unknown & (estimate == 0), wrong
        sums = [np.sum(one, axis=0) for one in (*flags, wrong & exact)]
        highs = high / np.where(truth > 0, truth, np.nan)
        return cls._make([list(counts), len(runs), *sums, highs])

    def p_values(self) -> Floats:
        """The chance of so many misses, by the stricter test. A wrong exact count has none."""
        miss = 1 - DEFAULT_CONFIDENCE
        of_intervals = binom.sf(self.intervals - self.held - 1, self.intervals, miss)
        of_runs = binom.sf(self.wrong - 1, self.runs, miss)
        return np.where(self.wrong_exact, 0.0, np.minimum(of_intervals, of_runs))


def threshold(jobs: Sequence[Coverage], false_alarms: float = FALSE_ALARMS) -> float:
    """The p-value below which a class of one of these jobs fails."""
    return false_alarms / max(2 * sum(len(job.ids) for job in jobs), 1)


def failing(job: Coverage, limit: float) -> list[int]:
    """The places of its classes that fail, the worst first."""
    p_values = job.p_values()
    return [int(place) for place in np.argsort(p_values) if p_values[place] < limit]


def fewest_misses_that_fail(runs: int, limit: float) -> int:
    return int(binom.isf(limit, runs, 1 - DEFAULT_CONFIDENCE)) + 1
