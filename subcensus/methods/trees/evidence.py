"""All that the finished tasks drew and found, and how much each kind of draw says about a class.

A *rate* is the number of times that one occurrence is expected to have been found. For the draws of
k vertices it is Σ draws · embeddings / maps over the shapes. For a pair it is the same for the
parent, times the chance of an extension, times the ways in which the class holds the parent.

Every sum here is of whole numbers or of halves of them, so the order of the tasks changes no digit.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.methods.trees.family import Family, Ways, family_of, ways_of
from subcensus.methods.trees.ledger import FOLDS, Ledger, blank_counts, ledger_of
from subcensus.methods.trees.shapes import drawn_shapes, shapes_of
from subcensus.records import Record

# Until a pair has been seen, an extension that finds it is taken to find this many at once.
_PRIOR_CLUSTER = 2.0


def ratio(top: Floats | float, bottom: Floats) -> Floats:
    """0 where the bottom is."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def sums_by(groups: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


class Evidence:
    def __init__(self, k: int, directed: bool) -> None:
        self._k, self._directed = k, directed
        self.direct = len(shapes_of(k))  # how many of the drawn shapes have k vertices
        shapes = len(drawn_shapes(k))
        self.maps = np.zeros(shapes)
        self.work = np.zeros(shapes)  # of the draws, extensions aside
        self.draws = np.zeros((FOLDS, shapes))
        # By fold, smaller shape and parent: the draws, each times its chance of an extension.
        self._offered = np.zeros((FOLDS, *self.ways.parent_by_shape.shape))
        self._counts = blank_counts(self.family)

    @property
    def family(self) -> Family:
        return family_of(self._k, self._directed)

    @property
    def ways(self) -> Ways:
        return ways_of(self._k, self._directed)

    @property
    def ledger(self) -> Ledger:
        return ledger_of(self._counts, self.family)

    def add(self, data: Record, halvings: Ints) -> float:
        """Take in a task's findings; give the work that they cost."""
        before = self.total_work()
        draws = data["draws"].reshape(-1, FOLDS).T
        self.maps = data["maps"].copy()
        self.work += data["work"]
        self.draws += draws
        self._offered += draws[:, self.direct :, None] * 0.5**halvings
        self._counts[data["places"]] += data["counts"]
        return self.total_work() - before

    def total_work(self) -> float:
        return float(self.work.sum() + self.ledger.work.sum())

    def impossible(self) -> Array:
        """By class: whether it holds a shape of which the graph has no map."""
        return self.ways.by_shape[self.maps[: self.direct] == 0].any(axis=0)

    def chances(self) -> Floats:
        """[shape, class]: the chance that one draw is one given occurrence."""
        return self.ways.by_shape * ratio(1.0, self.maps[: self.direct, None])

    def parent_chances(self) -> Floats:
        return self.ways.parent_by_shape * ratio(1.0, self.maps[self.direct :, None])

    def direct_rates(self) -> Floats:
        """[fold, class]"""
        return np.einsum("fs,sc->fc", self.draws[:, : self.direct], self.chances())

    def pair_rates(self) -> Floats:
        """[fold, pair]"""
        by_parent = np.einsum("fsp,sp->fp", self._offered, self.parent_chances())
        return by_parent[:, self.family.pair_parent] * self.ways.by_pair

    def by_class(self, by_pair: Floats) -> Floats:
        return sums_by(self.family.pair_class, by_pair, len(self.family.codes))

    def worth(
        self, hits: Floats, rates: Floats, found: Floats, squares: Floats, pair_rates: Floats
    ) -> Floats:
        """By pair: what one occurrence found by extension is worth, where a direct hit is worth 1.

        Finds come in clusters, and a cluster of any size is one piece of evidence. So the worth is
        the effective number of clusters over the number of finds. A pair that has found less than
        the others lead one to expect may hide large clusters, and is judged by what was expected.
        """
        plain = ratio(found, squares)
        clusters = plain * found
        count = ratio(hits + self.by_class(clusters), rates + self.by_class(plain * pair_rates))
        expected = count[self.family.pair_class] * pair_rates
        return (clusters + 1) / (np.maximum(found, expected) + _PRIOR_CLUSTER)
