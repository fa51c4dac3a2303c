"""What the rows of an answer stand for, in the user's own labels: vertices, or pairs of them."""

import functools
from collections.abc import Hashable, Iterator, Sequence
from typing import overload

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError


class VertexNames:
    titles = ("vertex",)  # in a table
    keys = ("label",)  # in JSON

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = labels

    def plain(self, rows: slice) -> Iterator[tuple[int | str, ...]]:
        return ((_plain(self.labels[row]),) for row in range(rows.start, rows.stop))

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
        return ((_plain(source), _plain(target)) for source, target in self.labels[rows])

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


def _plain(label: Hashable) -> int | str:
    return label if type(label) is int else str(label)
