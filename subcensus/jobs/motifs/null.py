"""The null distribution of every class, in constant memory for each, as the random graphs come in.

The moments are kept by Welford's update over the graphs that have a row for the class, and the
zeros of the others are added when they are asked for. Graphs are taken one by one, so how they were
shared out among tasks changes no digit.

A random graph ranks below the real one only if its whole interval lies below the real interval, and
likewise above. Exact counts thus rank as usual, and sampling noise can only make ties.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints, frozen
from subcensus.jit.compile import kernel
from subcensus.jobs.motifs.batch import ESTIMATE, HIGH, LOW, NOISE, Batch, Counts
from subcensus.stats.class_index import ABSENT, ClassIndex, padded
from subcensus.stats.tally import Tally

MOST_ABSENT = 1 << 20  # classes that only random graphs have

_SEEN, _MEAN, _SQUARES, _NOISE, _BELOW, _ABOVE, _SAMPLED, _MISSED = range(8)
_COLUMNS = _MISSED + 1


class Moments(NamedTuple):
    """By class."""

    graphs: int
    all_exact: bool
    mean: Floats
    variance: Floats  # of the graphs' estimates, noise included
    noise: Floats  # the mean variance of one graph's estimate
    below: Floats  # how many graphs surely have fewer than the real one
    above: Floats
    missed: Floats  # the mean squared upper bound, with 0 for a graph that showed the class


class Null:
    """Its classes are those of the real graph, in their order, then the others as they come."""

    def __init__(self, real: Counts, keep_counts: bool) -> None:
        self.graphs = self.exact_graphs = 0
        self.left_out = False
        self.has_all_seen = True  # whether every class that a random graph showed is here
        self._index = ClassIndex(len(real.codes) + MOST_ABSENT)
        self._index.add(real.codes)
        # A last row stands for every class that the real graph has none for.
        self._real = np.vstack([real.rows, [0.0, 0.0, real.unseen, 0.0]])
        self._sums = np.zeros((len(real.codes), _COLUMNS))
        self._bounds: list[float] = []  # on the unseen classes of each sampled graph
        self._kept: list[Floats] | None = [] if keep_counts else None

    def __len__(self) -> int:
        return len(self._index)

    @property
    def codes(self) -> Ints:
        return self._index.codes

    def graphs_that_fit(self, batch: Batch, most_counts: int) -> int:
        """How many of these can be added before classes times graphs are more than that."""
        ends, unknown = batch.facts["rows"].cumsum(), np.flatnonzero(~self._index.has(batch.codes))
        firsts = np.sort(unknown[np.unique(batch.codes[unknown], return_index=True)[1]])
        classes = len(self) + firsts.searchsorted(ends)
        return int((classes * (self.graphs + 1 + np.arange(len(ends))) <= most_counts).sum())

    def add(self, batch: Batch) -> None:
        facts, places = batch.facts, self._index.add(batch.codes)
        self.left_out |= bool((places == ABSENT).any())
        self.has_all_seen &= bool(facts["has_all_seen"].all()) and not self.left_out
        self._sums = padded(self._sums, len(self))
        bounds = np.repeat(facts["unseen"], facts["rows"])
        _add(self._sums, frozen(self._real), places, frozen(batch.rows), bounds)
        self.graphs += len(facts)
        self.exact_graphs += int(facts["exact"].sum())
        self._bounds += facts["unseen"][facts["unseen"] > 0].tolist()
        if self._kept is not None:
            counts = np.zeros((len(self), len(facts)))
            graphs, listed = np.repeat(np.arange(len(facts)), facts["rows"]), places != ABSENT
            counts[places[listed], graphs[listed]] = batch.rows[listed, ESTIMATE]
            self._kept.append(counts)

    def real_rows(self) -> Floats:
        return self._real[np.minimum(np.arange(len(self)), len(self._real) - 1)]

    def moments(self) -> Moments:
        """Needs one graph or more."""
        seen, mean, squares, noise, below, above, sampled, missed = self._sums[: len(self)].T
        graphs, lows = self.graphs, self.real_rows()[:, LOW]
        squares = squares + mean**2 * (seen * (graphs - seen) / graphs)
        variance = squares / (graphs - 1) if graphs > 1 else np.full(len(self), np.nan)
        without_rows = np.searchsorted(np.sort(self._bounds), lows)
        without_rows += (graphs - len(self._bounds)) * (lows > 0)
        if self._bounds:  # each sampled graph without a row is taken to have their mean bound
            lacking = len(self._bounds) - sampled
            missed = missed + lacking * np.where(lacking > 0, np.square(self._bounds).mean(), 0.0)
        return Moments(
            graphs=graphs,
            all_exact=self.exact_graphs == graphs,
            mean=mean * (seen / graphs),
            variance=variance,
            noise=noise / graphs,
            below=below + without_rows,
            above=above.copy(),
            missed=missed / graphs,
        )

    def counts(self) -> Floats | None:
        """[class, graph], if they were to be kept."""
        if self._kept is None:
            return None
        counts, graph = np.zeros((len(self), self.graphs)), 0
        for part in self._kept:
            counts[: len(part), graph : graph + part.shape[1]] = part
            graph += part.shape[1]
        self._kept = [counts]
        return frozen(counts)


def warm() -> None:
    counts = Counts.counted("esu", Tally.of({1: 1}))
    Null(counts, False).add(Batch.of(0, [(counts, 0.0, False, 0.0, 0.0)]))


@kernel
def _add(sums: Floats, real: Floats, places: Ints, rows: Floats, bounds: Floats) -> None:
    """`_BELOW` takes only what a row changes, against its graph's bound on unseen classes."""
    for row in range(len(places)):
        place = places[row]
        if place == ABSENT:
            continue
        deviation = rows[row, ESTIMATE] - sums[place, _MEAN]
        sums[place, _SEEN] += 1
        sums[place, _MEAN] += deviation / sums[place, _SEEN]
        sums[place, _SQUARES] += deviation * (rows[row, ESTIMATE] - sums[place, _MEAN])
        sums[place, _NOISE] += rows[row, NOISE]
        own = min(place, len(real) - 1)
        sums[place, _BELOW] += rows[row, HIGH] < real[own, LOW]
        sums[place, _BELOW] -= bounds[row] < real[own, LOW]
        sums[place, _ABOVE] += rows[row, LOW] > real[own, HIGH]
        sums[place, _SAMPLED] += bounds[row] > 0
        sums[place, _MISSED] += 0.0 if rows[row, ESTIMATE] else rows[row, HIGH] ** 2
