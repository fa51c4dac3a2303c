"""All that the finished tasks drew and found, and how much each kind of draw says about a class.

A *rate* is the number of times that one fold is expected to have found one occurrence. For the
draws of k vertices it is Σ draws · embeddings / maps over the shapes. For a pair it is the same for
the parent, times the chance of an extension, times the ways in which the class holds the parent.
"""

import math
from collections.abc import Sequence

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.engine.shares import SIDE_SHARE
from subcensus.jit.compile import kernel
from subcensus.methods.trees.family import Family
from subcensus.methods.trees.layers import Layer, layer_count
from subcensus.methods.trees.ledger import FOLDS, FOUND, LARGEST, SCOUTED, WORK, Report
from subcensus.methods.trees.order import FIRST_HALVINGS
from subcensus.methods.trees.shapes import drawn_shapes, shapes_and_book
from subcensus.records import Record
from subcensus.stats.class_index import ABSENT, padded

_FIRST_ALLOWANCE = 10_000_000  # of work on embeddings, which covers the first tasks at any k


def ratio(top: Floats | float, bottom: Floats) -> Floats:
    """0 where the bottom is."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def sums_by(groups: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


class Evidence:
    """Unless `thrifty`, it counts the embeddings of every class, however long that takes."""

    def __init__(self, family: Family, thrifty: bool) -> None:
        self.family = family
        self.direct = len(shapes_and_book(family.k))  # how many drawn shapes have k vertices
        self.trees = self.direct - 1  # and how many of those are trees
        # By layer and drawn shape. The draws are those of one fold; the work is without extensions.
        shape = layer_count(family.directed), len(drawn_shapes(family.k))
        self.maps, self.draws, self.work = np.zeros(shape), np.zeros(shape), np.zeros(shape)
        self.shares = np.zeros(
            (2, shape[1])
        )  # by drawn shape: the sums that `Ledger.add_hits` gives
        self.total_work = self.all_hits = 0.0
        self.draws_while_complete: Floats | None = None  # set once the family has dropped a class

        self._hits, self._by_pair = np.zeros((0, FOLDS)), np.zeros((0, SCOUTED + 1))
        self._by_parent = np.zeros((0, WORK + 1))
        self.parent_rates = np.zeros(0)  # with the chance of an extension
        self.watched_rates = np.zeros(0)  # without it, and since the parent became known
        self._allowance = _FIRST_ALLOWANCE if thrifty else math.inf
        self._make_room()

    @property
    def hits(self) -> Floats:
        """[class, fold]"""
        return self._hits[: len(self.family.classes)]

    @property
    def by_parent(self) -> Floats:
        return self._by_parent[: len(self.family.parents)]

    @property
    def by_pair(self) -> Floats:
        return self._by_pair[: len(self.family.ways)]

    def per_embedding(self, draws: Floats | None = None) -> Floats:
        """[layer, drawn shape]: the rate of one embedding."""
        return ratio(self.draws if draws is None else draws, self.maps)

    def direct_rates(self) -> Floats:
        return self.family.classes.rates(self.per_embedding()[:, : self.direct])

    def pair_rates(self) -> Floats:
        return self.parent_rates[self.family.pair_parent] * self.family.ways

    def shapes_without_maps(self) -> Array:
        return self.maps[Layer.WHOLE, : self.trees] == 0

    def impossible(self) -> Array:
        """By class: whether it holds a shape of which the graph has no map."""
        return self.family.classes.holds_any(self.shapes_without_maps())

    def add(self, parts: Sequence[Record], halvings: Array) -> None:
        """Take in one order's findings. How they were cut into parts changes no digit."""
        reports = [Report(*part["report"]) for part in parts]
        report = Report(*map(np.concatenate, zip(*reports, strict=True)))
        self.maps = np.maximum(self.maps, parts[0]["maps"])  # which lack the books at first
        draws, work, shares = (
            np.sum([part[name] for part in parts], axis=0) for name in ("draws", "work", "shares")
        )
        classes, pair_classes = self._learn(report)
        self._add_parent_rates(draws, halvings)
        self.draws += draws
        self.work += work
        self.shares += np.float32(shares)  # whose last digits depend on the order of the sums
        self._add_counts(report, classes, pair_classes)
        work = work.sum() + report.by_parent[:, WORK].sum()
        self.total_work += work
        self._allowance += SIDE_SHARE * work
        self._count_embeddings(classes[classes != ABSENT])

    def _learn(self, report: Report) -> tuple[Ints, Ints]:
        """The places of the classes that were hit, and of those of the pairs."""
        family = self.family
        hits = report.hits[:, 0] + report.hits[:, 1]
        classes = family.learn(report.classes, hits)
        self.all_hits += hits.sum()
        if self.draws_while_complete is None and (classes == ABSENT).any():
            self.draws_while_complete = self.draws.copy()
        found = report.by_pair[:, FOUND] + report.by_pair[:, FOUND + 1]
        family.learn_with_pairs(report.pair_classes[found > 0], found[found > 0])
        self._make_room()
        return classes, family.classes.find(report.pair_classes)

    def _make_room(self) -> None:
        family, known = self.family, len(self.parent_rates)
        self._hits = padded(self._hits, len(family.classes))
        self._by_pair = padded(self._by_pair, len(family.ways))
        if len(family.parents) > known:  # no order has named them, so they had the first chance
            earlier = family.parents.rates(self.per_embedding()[:, self.direct :], known)
            self.parent_rates = np.append(self.parent_rates, earlier * 0.5**FIRST_HALVINGS)
            self.watched_rates = np.append(self.watched_rates, np.zeros_like(earlier))
            self._by_parent = padded(self._by_parent, len(family.parents))

    def _add_parent_rates(self, draws: Floats, halvings: Array) -> None:
        rates = self.family.parents.rates(self.per_embedding(draws)[:, self.direct :])
        chances = np.full(len(rates), 0.5**FIRST_HALVINGS)
        chances[: len(halvings)] = 0.5**halvings
        self.watched_rates += rates
        self.parent_rates += rates * chances

    def _add_counts(self, report: Report, classes: Ints, pair_classes: Ints) -> None:
        family = self.family
        pairs = family.find_pairs(family.parents.find(report.pair_parents), pair_classes)
        _add_rows(classes, report.hits, self._hits, FOLDS)
        _add_rows(family.parents.find(report.parents), report.by_parent, self._by_parent, WORK + 1)
        _add_rows(pairs, report.by_pair, self._by_pair, LARGEST)

    def _count_embeddings(self, recent: Ints) -> None:
        """If they do not all fit the allowance, the recent classes with the most hits go first."""
        classes = self.family.classes
        affordable, places = self._allowance / classes.work_per_skeleton(), None
        if classes.waiting() > affordable:
            recent = recent[~classes.has_rates(recent)]
            places = recent[np.argsort(-self._hits[recent].sum(axis=1))[: max(int(affordable), 0)]]
        self._allowance -= classes.count_embeddings(places) * classes.work_per_skeleton()


@kernel
def _add_rows(places: Ints, rows: Floats, table: Floats, summed: int) -> None:
    """Add the first columns of each row that has a place. Of the others, keep the larger."""
    for index in range(len(places)):
        place = places[index]
        if place != ABSENT:
            for column in range(summed):
                table[place, column] += rows[index, column]
            for column in range(summed, rows.shape[1]):
                table[place, column] = max(table[place, column], rows[index, column])
