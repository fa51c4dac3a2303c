"""What the rows of an answer stand for, in the user's own labels: vertices, or pairs of them."""

import functools
from collections.abc import Hashable, Iterator, Sequence
from typing import overload

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.errors import InputError
from subcensus.graph.labels import json_label
from subcensus.graph.members import Members


class VertexNames:
    titles: tuple[str, ...] = ("vertex",)  # in a table
    keys: tuple[str, ...] = ("label",)  # in JSON

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = labels

    def plain(self, rows: slice) -> Iterator[tuple[int | str, ...]]:
        return ((json_label(self.labels[row]),) for row in range(rows.start, rows.stop))

    def first_rows(self, starts: Ints) -> Ints:
        """Of the members whose labels start at these places."""
        return starts

    def of_member(self, first: int, end: int) -> "VertexNames":
        return VertexNames(self.labels[first:end])

    def place_of(self, label: Hashable) -> int:
        if label not in self._places:
            raise InputError(f"there is no vertex {label!r}; the rows are those of `labels`")
        return self._places[label]

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self.labels)}


class EdgeNames:
    """`ends` has the places of the sources and of the targets, by which the edges are sorted."""

    titles = keys = ("source", "target")

    def __init__(self, labels: Sequence[Hashable], ends: Array) -> None:
        self.labels = Pairs(labels, ends)
        self._vertices, self._ends = VertexNames(labels), ends

    def plain(self, rows: slice) -> Iterator[tuple[int | str, ...]]:
        return ((json_label(source), json_label(target)) for source, target in self.labels[rows])

    def first_rows(self, starts: Ints) -> Ints:
        return np.searchsorted(self._ends[0], starts.astype(self._ends.dtype))

    def of_member(self, first: int, end: int) -> "EdgeNames":
        rows = slice(*self.first_rows(np.array([first, end])).tolist())
        return EdgeNames(self._vertices.labels[first:end], self._ends[:, rows] - first)

    def place_of(self, label: Hashable) -> int:
        if not (isinstance(label, tuple) and len(label) == 2):
            raise InputError(f"the rows are edges, and {label!r} is none; give its two ends")
        source, target = sorted(map(self._vertices.place_of, label))
        sources, targets = self._ends
        first, end = np.searchsorted(sources, np.array([source, source + 1], sources.dtype))
        place = first + np.searchsorted(targets[first:end], targets.dtype.type(target))
        if place == end or targets[place] != target:
            raise InputError(f"there is no edge {label!r}; the rows are those of `labels`")
        return int(place)


class CollectionNames:
    """Rows of several graphs, whose labels may be the same. A row's key begins with its graph."""

    def __init__(self, rows: VertexNames | EdgeNames, members: Members) -> None:
        self.labels = rows.labels
        self.titles, self.keys = (
            ("graph_index", "graph", *own) for own in (rows.titles, rows.keys)
        )
        self._rows, self._members = rows, members
        self._first_rows = rows.first_rows(members.starts)

    def graph_index(self, rows: slice) -> Ints:
        return np.searchsorted(self._first_rows, np.arange(rows.start, rows.stop), "right") - 1

    def plain(self, rows: slice) -> Iterator[tuple[int | str, ...]]:
        name_of = functools.cache(lambda index: json_label(self._members.names[index]))
        for index, own in zip(self.graph_index(rows).tolist(), self._rows.plain(rows), strict=True):
            yield index, name_of(index), *own

    def place_of(self, key: Hashable) -> int:
        if not (isinstance(key, tuple) and len(key) == 2 and key[0] in self._indexes):
            raise InputError(
                f"there is no row {key!r}; give one of `names` and then a label of that graph"
            )
        index = self._indexes[key[0]]
        own = self._rows.of_member(*self._members.starts[index : index + 2].tolist())
        return int(self._first_rows[index]) + own.place_of(key[1])

    @functools.cached_property
    def _indexes(self) -> dict[Hashable, int]:
        return self._members.indexes()


class Pairs(Sequence[tuple[Hashable, Hashable]]):
    """The labels of each edge's ends, made only when they are asked for."""

    def __init__(self, labels: Sequence[Hashable], ends: Array) -> None:
        self._labels, self._ends = labels, ends

    def __len__(self) -> int:
        return self._ends.shape[1]

    @overload
    def __getitem__(self, index: int) -> tuple[Hashable, Hashable]: ...
    @overload
    def __getitem__(self, index: slice) -> list[tuple[Hashable, Hashable]]: ...
    def __getitem__(self, index: int | slice) -> object:
        labels, (sources, targets) = self._labels, self._ends[:, index].tolist()
        if isinstance(index, slice):
            return [(labels[u], labels[v]) for u, v in zip(sources, targets, strict=True)]
        return labels[sources], labels[targets]
