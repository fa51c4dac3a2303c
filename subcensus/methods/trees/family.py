"""The classes that the master knows, with their parents and pairs. No graph is involved.

A family learns classes as they are met. Where all classes of a size are few, it starts with them,
so that those never met are aimed at and bounded too. It keeps the pairs of its first classes only,
which include the frequent ones; the later ones are known by their direct hits alone.
Parents have no types, whether or not the classes do.
"""

import functools

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.canonical import canonical_codes, pack_code, unpack_code
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.codes import link_bits
from subcensus.classes.coding import Coding
from subcensus.classes.typed import Wanted
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import popcount, scratch
from subcensus.methods.trees.catalogue import Catalogue
from subcensus.methods.trees.ledger import PLACE_BITS
from subcensus.methods.trees.normal_form import normal_forms
from subcensus.methods.trees.scout import stays_connected
from subcensus.methods.trees.shapes import MAX_K
from subcensus.stats.class_index import ABSENT, ClassIndex, padded
from subcensus.type_names import NO_TYPES, TypeNames

MOST_CLASSES = 2_000_000
MOST_WITH_PAIRS = 1 << 16
_MOST_LISTED = 12_000  # so all up to undirected k=8 and directed k=5


def is_listed(k: int, directed: bool, names: TypeNames = NO_TYPES) -> bool:
    """Whether a family starts with every class."""
    return number_of_classes(k, directed) <= _MOST_LISTED and Coding.of(names, directed).is_plain


class Family:
    def __init__(self, k: int, directed: bool, limit: int, names: TypeNames = NO_TYPES) -> None:
        self.k, self.directed = k, directed
        self.is_typed = not Coding.of(names, directed).is_plain
        self.classes = Catalogue(k, directed, limit, names)
        self.parents = Catalogue(k - 1, directed, MAX_K * MOST_WITH_PAIRS)
        self.with_pairs = 0  # how many of the first classes have them
        self._pairs = ClassIndex()
        self._ways, self._twinned = np.zeros(0), np.zeros(0, bool)
        self._parent_forms, self._parent_places = ClassIndex(), np.zeros(0, np.int64)

    @property
    def pair_parent(self) -> Ints:
        return self._pairs.codes >> PLACE_BITS

    @property
    def pair_class(self) -> Ints:
        return self._pairs.codes & (1 << PLACE_BITS) - 1

    @property
    def ways(self) -> Array:
        """By pair: the class's vertices, of two links or more, without which it is the parent."""
        return self._ways[: len(self._pairs)]

    @property
    def twinned(self) -> Array:
        """By pair: whether such a vertex has a *twin* in the class, with the very same links."""
        return self._twinned[: len(self._pairs)]

    def find_pairs(self, parents: Ints, classes: Ints) -> Ints:
        """From places, which may be ABSENT."""
        return self._pairs.find(parents << PLACE_BITS | classes)

    def learn(self, codes: Ints, hits: Floats) -> Ints:
        """The place of each canonical code, new or known, or ABSENT."""
        self.learn_with_pairs(codes, hits)
        return self.classes.add(codes)

    def learn_with_pairs(self, codes: Ints, hits: Floats) -> None:
        """Learn those of these classes that can still get pairs, the ones with most hits first."""
        first = self.with_pairs
        if first == MOST_WITH_PAIRS or not (new := self.classes.find(codes) == ABSENT).any():
            return
        distinct, rows = np.unique(codes[new], return_inverse=True)
        ranking = np.argsort(-np.bincount(rows, hits[new]), kind="stable")
        self.classes.add(distinct[ranking[: MOST_WITH_PAIRS - first]])
        self.with_pairs = len(self.classes)
        self._add_pairs(first, self.classes.shapes(first))

    def _add_pairs(self, first: int, codes: Ints) -> None:
        smaller = np.empty((len(codes), self.k), np.int64)
        twinned = np.empty(smaller.shape, bool)
        _remove_each_vertex(codes, self.k, link_bits(self.directed), smaller, twinned)
        classes, _ = np.nonzero(smaller)
        forms = normal_forms(smaller[smaller != 0], self.k - 1, self.directed).codes
        known, rows = len(self._parent_forms), self._parent_forms.add(forms)
        new = canonical_codes(self._parent_forms.codes[known:], self.k - 1, self.directed)
        self._parent_places = np.append(self._parent_places, self.parents.add(new))
        self.parents.count_embeddings()
        pairs = self._pairs.add(self._parent_places[rows] << PLACE_BITS | first + classes)
        self._ways = padded(self._ways, len(self._pairs))
        np.add.at(self._ways, pairs, 1.0)
        self._twinned = padded(self._twinned, len(self._pairs))
        self._twinned[pairs[twinned[smaller != 0]]] = True


def first_family(
    k: int, directed: bool, wanted: Wanted | None, names: TypeNames = NO_TYPES
) -> Family:
    """The family that a job starts with. It has a class of each pattern, to aim at its shape."""
    if wanted is not None:
        codes = wanted.examples()
        return _knowing(
            Family(k, directed, MOST_CLASSES if wanted.is_open else len(codes), names), codes
        )
    if is_listed(k, directed, names):
        return _listed_family(k, directed)
    return Family(k, directed, MOST_CLASSES, names)


@functools.cache
def _listed_family(k: int, directed: bool) -> Family:
    """Jobs can share it, since it has nothing left to learn."""
    return _knowing(Family(k, directed, number_of_classes(k, directed)), all_classes(k, directed))


def _knowing(family: Family, codes: Ints) -> Family:
    family.learn(codes, np.zeros(len(codes)))
    family.classes.count_embeddings()
    return family


@kernel
def _remove_each_vertex(codes: Ints, k: int, bits: int, smaller: Ints, twinned: Array) -> None:
    """[class, vertex]: the code without that vertex, if an extension could add it; else 0."""
    targets, sources, order = scratch(MAX_K), scratch(MAX_K), scratch(MAX_K)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        for vertex in range(k):
            alike = 0
            for other in range(k):
                alike += (targets[other] == targets[vertex]) & (sources[other] == sources[vertex])
            smaller[index, vertex], twinned[index, vertex] = 0, alike > 1
            closes = popcount(targets[vertex] | sources[vertex]) >= 2
            if closes and stays_connected(targets, sources, k, vertex):
                for slot in range(k - 1):
                    order[slot] = slot + (slot >= vertex)
                smaller[index, vertex] = pack_code(targets, order, k - 1, bits)
