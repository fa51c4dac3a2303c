"""A worker's ledger: what one task's draws found, by class, by parent and by pair.

A *pair* is a parent and a class that it becomes by a vertex with two links or more. The ledger
learns all three as it meets them, and keeps their numbers from task to task. Its reports name them
by canonical code, so the master needs to know nothing of those numbers.

The draws are split into two *folds* that are counted apart, so that the estimator can weigh each
fold by what the other one saw.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.coding import Coding, without_types
from subcensus.classes.typed import Wanted
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import prefetch, unsigned, widen
from subcensus.methods.trees.draw import BATCH
from subcensus.methods.trees.embeddings import spanning_trees
from subcensus.methods.trees.extend import BY_SCOUT, Space
from subcensus.methods.trees.labeller import NOWHERE, Labeller, Memo, TypedLabeller
from subcensus.stats.class_index import ClassIndex, padded
from subcensus.type_names import NO_TYPES, TypeNames

FOLDS = 2
PLACE_BITS = 32  # a pair's key is its parent's place above its class's

# The columns of a class are its hits by fold. Those of a parent:
MET, EXTENDED, WORK = range(3)
# Those of a pair. For each fold: the occurrences found, the sum of the squares of the clusters, and
# the largest of them. Then the largest cluster that a scout met.
FOUND, SQUARES, LARGEST, SCOUTED = range(0, 4 * FOLDS, FOLDS)
_PENDING = SCOUTED + 1

_MOST_REMEMBERED = 1 << 20  # codes of each kind
_LOOKAHEAD = 16  # enough to hide a cache miss


class Report(NamedTuple):
    """Only what the task met. All counts are whole."""

    classes: Ints
    hits: Floats  # [class, fold]
    parents: Ints
    by_parent: Floats  # [parent, column]
    pair_parents: Ints
    pair_classes: Ints
    by_pair: Floats  # [pair, column]


class _Sheet:
    """Rows of counts, with a mark on each row that this task has changed."""

    def __init__(self, columns: int) -> None:
        self.counts, self.marks = np.zeros((1, columns)), np.zeros(1, bool)

    def with_room(self, rows: int) -> tuple[Floats, Array]:
        self.counts, self.marks = padded(self.counts, rows), padded(self.marks, rows)
        return self.counts, self.marks

    def take(self) -> tuple[Ints, Floats]:
        """The marked rows but NOWHERE's, which are then cleared."""
        self.marks[NOWHERE] = False
        rows = np.flatnonzero(self.marks)
        counts = self.counts.take(rows, axis=0)
        self.counts[rows], self.marks[rows] = 0, False
        return rows, counts


class Ledger:
    """`wanted` are the only classes and parents to count, if not all are."""

    def __init__(
        self,
        k: int,
        directed: bool,
        wanted: tuple[Wanted, Ints] | None,
        names: TypeNames = NO_TYPES,
    ) -> None:
        self._k, self._directed, self._wanted = k, directed, wanted
        self._coding = Coding.of(names, directed)
        self._forget()

    def _forget(self) -> None:
        classes, parents = self._wanted or (None, None)
        self.class_of = (
            Labeller(self._k, self._directed, classes.examples() if classes else None)
            if self._coding.is_plain
            else TypedLabeller(self._k, self._coding, classes)
        )
        self.parent_of = Labeller(self._k - 1, self._directed, parents)
        self._pair_of, self._pairs = Memo(), ClassIndex()
        self._pairs.add(np.array([NOWHERE]))
        self._by_class, self._by_parent = _Sheet(FOLDS), _Sheet(WORK + 1)
        self._by_pair = _Sheet(_PENDING + 1)
        self._shares, self._shared = np.zeros(1), 1

    def begin_task(self) -> None:
        """Drop what a withdrawn task left, and bound the memory."""
        if max(len(self.class_of), len(self.parent_of), len(self._pair_of)) > _MOST_REMEMBERED:
            self._forget()
        for sheet in (self._by_class, self._by_parent, self._by_pair):
            if sheet.marks[1:].any():
                sheet.take()

    def numbers(self) -> int:
        """About how many the report would hold."""
        sheets = (self._by_class, self._by_parent, self._by_pair)
        return sum(int(np.count_nonzero(one.marks)) * one.counts.shape[1] for one in sheets)

    def add_hits(self, codes: Ints) -> Floats:
        """Count batches of draws of k vertices. Give, by batch, the sum of each hit's *share*,
        which is 1 over the spanning trees of its class, and the sum of their squares."""
        places, known = self.class_of(codes), self.class_of.classes.codes
        if len(known) > self._shared:
            shapes = without_types(known[self._shared :], self._k, self._coding)
            new = spanning_trees(shapes, self._k, self._directed)
            self._shares = padded(self._shares, len(known))
            self._shares[self._shared : len(known)], self._shared = 1 / new, len(known)
        sums = np.empty((len(codes) // BATCH, 2))
        _add_hits(places, self._shares, *self._by_class.with_room(len(known)), sums)
        return sums

    def add_parents(self, places: Array, extended: Ints, work: Ints) -> None:
        """Count draws of k - 1 vertices. Those at `extended` were extended, with this work."""
        sheet = self._by_parent.with_room(len(self.parent_of.classes))
        _add_parents(places, extended, work, *sheet)

    def add_clusters(self, space: Space, count: int, positions: Ints) -> None:
        pairs = self._pair_of.places(space.codes[:count], self._learn_pairs)
        _add_clusters(pairs, space, positions, *self._by_pair.with_room(len(self._pairs)))

    def _learn_pairs(self, codes: Ints) -> Ints:
        classes = self.class_of(codes)
        smaller = codes & (1 << self._coding.row_offset(self._k - 1)) - 1
        parents = self.parent_of(without_types(smaller, self._k - 1, self._coding))
        keys = parents.astype(np.int64) << PLACE_BITS | classes
        return self._pairs.add(keys * (classes != NOWHERE))

    def report(self) -> Report:
        classes, parents = self.class_of.classes.codes, self.parent_of.classes.codes
        hit, hits = self._by_class.take()
        met, by_parent = self._by_parent.take()
        pairs, by_pair = self._by_pair.take()
        pair_parents, pair_classes = np.divmod(self._pairs.codes[pairs], 1 << PLACE_BITS)
        return Report(
            *(classes[hit], hits, parents[met], by_parent),
            *(parents[pair_parents], classes[pair_classes], by_pair[:, :_PENDING]),
        )


@kernel
def _add_hits(places: Array, shares: Floats, counts: Floats, marks: Array, sums: Floats) -> None:
    for batch in range(len(sums)):
        total = squares = 0.0
        for draw in range(batch * BATCH, (batch + 1) * BATCH):
            place = unsigned(widen(places[unsigned(draw)]))
            counts[place, unsigned(draw & 1)] += 1
            marks[place], share = True, shares[place]
            total, squares = total + share, squares + share * share
        sums[batch, 0], sums[batch, 1] = total, squares


@kernel
def _add_parents(places: Array, extended: Ints, work: Ints, counts: Floats, marks: Array) -> None:
    for draw in range(len(places)):
        counts[unsigned(widen(places[draw])), MET] += 1
        marks[unsigned(widen(places[draw]))] = True
    for index in range(len(extended)):
        counts[places[extended[index]], EXTENDED] += 1
        counts[places[extended[index]], WORK] += work[index]


@kernel
def _add_clusters(
    pairs: Array, space: Space, positions: Ints, counts: Floats, marks: Array
) -> None:
    """A parent's symmetries give several clusters of one pair. They count as one."""
    start = 0
    while start < len(pairs):
        owner, end = space.owners[start], start
        fold = positions[owner >> 1] & 1
        while end < len(pairs) and space.owners[unsigned(end)] == owner:
            ahead = pairs[unsigned(min(end + _LOOKAHEAD, len(pairs) - 1))]
            prefetch(counts, widen(ahead) * counts.shape[1])
            counts[unsigned(widen(pairs[unsigned(end)])), _PENDING] += space.sizes[unsigned(end)]
            end += 1
        for index in range(start, end):
            pair = unsigned(widen(pairs[unsigned(index)]))
            size, counts[pair, _PENDING], marks[pair] = counts[pair, _PENDING], 0.0, True
            largest = unsigned(SCOUTED if owner & BY_SCOUT else LARGEST + fold)
            counts[pair, largest] = max(counts[pair, largest], size)
            size *= owner & BY_SCOUT == 0
            counts[pair, unsigned(FOUND + fold)] += size
            counts[pair, unsigned(SQUARES + fold)] += size * size
        start = end
