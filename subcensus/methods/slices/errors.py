"""The errors of sums of classes, from slices.

A slice's own sum is one sample of the whole sum, so the spread between slices holds every
correlation. The sums are not known when the slices come, and keeping each slice would take memory
without end. So slices are dealt into a few *groups*, and each group is one large slice.
"""

from dataclasses import dataclass, replace

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.methods.plan import ENOUGH_SAMPLES
from subcensus.methods.slices.unmet import UnmetNodes
from subcensus.stats.class_index import ABSENT, ClassIndex, padded
from subcensus.stats.estimates import UNKNOWN
from subcensus.stats.estimator import Estimator
from subcensus.stats.sums import Counted, Errors, Spread, Terms
from subcensus.stats.tally import WORD, Tally


class Groups:
    def __init__(self) -> None:
        self.counts = np.zeros((0, ENOUGH_SAMPLES), np.float32)  # [class, group]
        self.fractions = np.zeros(ENOUGH_SAMPLES)

    def add(self, places: Ints, tally: Tally, fraction: float) -> None:
        """The slice joins the smallest group, so that the groups stay alike."""
        group, kept = int(self.fractions.argmin()), places != ABSENT
        self.counts = padded(self.counts, int(places.max(initial=0)) + 1)
        self.counts[places[kept], group] += tally.floats()[kept]
        self.fractions[group] += fraction


@dataclass(frozen=True, eq=False)
class SliceErrors(Errors):
    method: str
    confidence: float
    codes: Ints
    counts: Array  # [class, group]
    fractions: Floats  # by group
    unmet: Floats  # by class, as `UnmetNodes.weights` gives them
    nodes: UnmetNodes

    def select(self, codes: Ints) -> "SliceErrors":
        index = ClassIndex()
        index.add(self.codes)
        rows = index.find(codes)
        seen = rows != ABSENT
        counts, unmet = np.zeros((len(rows), ENOUGH_SAMPLES), np.float32), np.zeros(len(rows))
        counts[seen], unmet[seen] = self.counts[rows[seen]], self.unmet[rows[seen]]
        fractions, nodes = self.fractions.copy(), self.nodes.unlearnt()
        return replace(
            self, codes=codes, counts=counts, fractions=fractions, unmet=unmet, nodes=nodes
        )

    def of_sums(self, terms: Terms, estimate: Floats, counted: Counted) -> Spread:
        estimator, terms = Estimator(self.method), terms.where(self.counts.sum(axis=1) > 0)
        for group in np.flatnonzero(self.fractions).tolist():
            found = terms.added(self.counts[:, group].astype(np.float64))
            sums = np.flatnonzero(found)
            carries, counts = np.array(np.divmod(np.rint(found[sums]), WORD), np.int64)
            estimator.add(Tally(sums, counts, carries), self.fractions[group])
        unmet = np.maximum(terms.largest(self.unmet), self._own_unmet(counted, terms.size))
        rows = estimator.estimates(self.confidence, np.append(unmet[estimator.codes], 0)).columns
        low, (high, error) = np.zeros(terms.size), np.full((2, terms.size), UNKNOWN)
        # The groups' counts are rounded, so their estimate is not quite the same.
        scale = estimate[rows.codes] / rows.estimate
        low[rows.codes], high[rows.codes] = rows.low * scale, rows.high * scale
        error[rows.codes] = rows.std_error
        return Spread(low, high, error)

    def _own_unmet(self, counted: Counted, size: int) -> Floats:
        """An unmet node may hold the counted class itself, even if no slice has seen it induced."""
        nodes = self.nodes.unlearnt()
        nodes.learn(counted.codes)
        weights = nodes.weights(float(self.fractions.sum()), all_classes=False)
        return np.append(weights[:-1], np.full(size - len(counted.codes), weights[-1]))
