"""The classes of one size that the master knows, and how often each shape embeds in them.

A class's *skeleton* in a layer is its links there, without directions or types. Embeddings are
kept by skeleton, since many classes share one. Counting them takes up to 25 µs at k=10, where
millions of classes may be met. So a skeleton can wait, and until then its class has no rate.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.coding import Coding, without_types
from subcensus.methods.trees.costs import PER_PRODUCT
from subcensus.methods.trees.embeddings import embeddings_in, products_per_graph
from subcensus.methods.trees.layers import Layer, layer_count, skeletons_of
from subcensus.methods.trees.normal_form import normal_forms
from subcensus.methods.trees.shapes import shapes_and_book
from subcensus.stats.class_index import ABSENT, ClassIndex, padded
from subcensus.type_names import NO_TYPES, TypeNames

_MOST_EMBEDDINGS = 1 << 24  # 64 MB, which holds all of k=9
_WAITING = 0  # the row of a skeleton that waits, which is all zeros


class Catalogue:
    """Holds the first `limit` classes that it is given."""

    def __init__(self, size: int, directed: bool, limit: int, names: TypeNames = NO_TYPES) -> None:
        self._coding = Coding.of(names, directed)
        self._size, self._directed = size, directed
        self._index, self._skeletons = ClassIndex(limit), ClassIndex()
        self._skeleton_of = np.zeros((0, layer_count(directed)), np.int32)  # by class and layer
        self._row_of = np.zeros(0, np.int32)  # by skeleton
        self._table = np.zeros((1, len(shapes_and_book(size))), np.float32)
        self._rows = 1

    def __len__(self) -> int:
        return len(self._index)

    @property
    def codes(self) -> Ints:
        return self._index.codes

    def shapes(self, first: int) -> Ints:
        """The plain codes of the classes from this place on."""
        return without_types(self.codes[first:], self._size, self._coding)

    def find(self, codes: Ints) -> Ints:
        return self._index.find(codes)

    def add(self, codes: Ints) -> Ints:
        """The place of each canonical code, or ABSENT. New ones are numbered in rising order."""
        places, known = self._index.find(codes), len(self)
        if len(new := np.flatnonzero(places == ABSENT)):
            self._index.add(np.sort(codes[new]))
            places[new] = self._index.find(codes[new])
            skeletons = skeletons_of(self.shapes(known), self._size, self._directed)
            forms = normal_forms(skeletons.T.ravel(), self._size, False).codes
            self._skeleton_of = padded(self._skeleton_of, len(self))
            self._skeleton_of[known : len(self)] = self._skeletons.add(forms).reshape(
                -1, len(skeletons)
            )
            self._row_of = padded(self._row_of, len(self._skeletons))
        return places

    def waiting(self) -> int:
        """How many skeletons wait."""
        return len(self._skeletons) - self._rows + 1

    def work_per_skeleton(self) -> float:
        return products_per_graph(self._size) * PER_PRODUCT

    def has_rates(self, places: Ints | slice) -> Array:
        return (self._row_of[self._skeleton_of[: len(self)][places]] != _WAITING).all(axis=1)

    def count_embeddings(self, places: Ints | None = None) -> int:
        """For these classes or for all, as far as there is room. Gives how many were counted."""
        if not self.waiting():
            return 0
        skeletons = np.arange(len(self._skeletons))
        if places is not None:
            skeletons = np.unique(self._skeleton_of[places])
        room = _MOST_EMBEDDINGS // self._table.shape[1] - self._rows
        skeletons = skeletons[self._row_of[skeletons] == _WAITING][:room]
        rows = np.arange(self._rows, self._rows + len(skeletons))
        self._rows += len(rows)
        self._table = padded(self._table, self._rows)
        self._table[rows] = embeddings_in(self._skeletons.codes[skeletons], self._size)
        self._row_of[skeletons] = rows
        return len(rows)

    def embeddings(self, places: Ints) -> Array:
        """[layer, shape, class]"""
        return self._table[self._row_of[self._skeleton_of[places].T]].transpose(0, 2, 1)

    def rates(self, per_embedding: Floats, first: int = 0, power: int = 1) -> Floats:
        """By class from `first` on: Σ embeddings^power · per_embedding, over layers and shapes."""
        table, rates = self._table[: self._rows], np.zeros(len(self) - first)
        factors = ",".join(["rs"] * power)
        for layer in np.flatnonzero(per_embedding.any(axis=1)):
            by_row = np.einsum(f"s,{factors}->r", per_embedding[layer], *[table] * power)
            rates += by_row[self._row_of[self._skeleton_of[first : len(self), layer]]]
        return rates

    def holds_any(self, shapes: Array) -> Array:
        """By class: whether one of the marked shapes embeds in it."""
        marked = np.zeros((self._skeleton_of.shape[1], self._table.shape[1]))
        marked[Layer.WHOLE, : len(shapes)] = shapes
        return self.rates(marked) > 0
