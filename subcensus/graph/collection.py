"""A collection as users see it, and the way from its union back to each member."""

import functools
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple, overload

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.errors import InputError
from subcensus.graph.csr import OUT, Csr, spans
from subcensus.graph.graph import Graph, Report
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.records import Record


class Layout(NamedTuple):
    """The union with its vertices sorted by member, so that `Members.starts` bounds them too.

    Within each member, the invariants of `Csr` still hold.
    """

    offsets: Array
    neighbours: Array
    links: Array
    origin: Array
    vertex_types: Array  # these two are empty in a plain graph
    typed_links: Array

    def whole(self, union: Graph) -> Graph:
        """For a kernel that never compares the degrees of two members."""
        types = union.types and union.types._replace(
            vertices=self.vertex_types, links=self.typed_links
        )
        csr = Csr(self.offsets, self.neighbours, self.links)
        return replace(union, csr=csr, origin=self.origin, types=types)

    def member(self, union: Graph, number: int) -> Graph:
        """It keeps the union's lists of types, so that all members' codes mean the same."""
        first, end = union.all_members().starts[number : number + 2].tolist()
        entries = slice(*self.offsets[[first, end]].tolist())
        offsets = self.offsets[first : end + 1] - self.offsets[first]
        csr = Csr(*map(frozen, (offsets, self.neighbours[entries] - first, self.links[entries])))
        types = union.types and union.types._replace(
            vertices=self.vertex_types[first:end], links=self.typed_links[entries]
        )
        edges = int(np.count_nonzero(csr.links & OUT)) if union.directed else len(csr.links) // 2
        origin, labels = frozen(self.origin[first:end] - first), range(end - first)
        return Graph(union.directed, end - first, edges, Report(), labels, csr, origin, types)


def lay_out(union: Graph, check: Callable[[], object] = lambda: None) -> Record:
    """The fields of `Layout`. It calls `check` as it goes."""
    old, types, sizes = union.csr, union.types, np.diff(union.all_members().starts)
    owners = np.repeat(np.arange(len(sizes), dtype=np.min_scalar_type(len(sizes))), sizes)
    order = np.argsort(owners[union.origin], kind="stable")
    check()
    places, offsets = np.empty(len(order), np.uint32), np.zeros(len(order) + 1, np.uint32)
    places[order] = np.arange(len(order), dtype=np.uint32)
    np.diff(old.offsets).take(order).cumsum(out=offsets[1:])
    neighbours, links = np.empty_like(old.neighbours), np.empty_like(old.links)
    old_types = types.links if types else frozen(neighbours[:0])
    new, typed_links = Csr(offsets, neighbours, links), np.empty_like(old_types)
    for first, end in spans(offsets):
        check()
        _move_lists(old, old_types, order[first:end], places, new, typed_links)
    vertex_types = types.vertices[order] if types else typed_links
    arrays = *new, union.origin.take(order), vertex_types, typed_links
    return Layout(*map(frozen, arrays))._asdict()


@kernel
def _move_lists(
    old: Csr, old_types: Array, vertices: Array, places: Array, new: Csr, new_types: Array
) -> None:
    for vertex in vertices:
        entry = word(new.offsets[places[vertex]])
        for source in range(word(old.offsets[vertex]), word(old.offsets[vertex + 1])):
            new.neighbours[unsigned(entry)] = places[old.neighbours[unsigned(source)]]
            new.links[unsigned(entry)] = old.links[unsigned(source)]
            if len(old_types):
                new_types[unsigned(entry)] = old_types[unsigned(source)]
            entry += 1


class Collection(Sequence[Graph]):
    """Many graphs, all directed or all undirected. Get one from `read_graphs`.

    It is a sequence of graphs, in the order of `names`. A name that is text is an index too.
    """

    def __init__(self, union: Graph) -> None:
        self._union, self._members = union, union.all_members()

    @property
    def names(self) -> list[Hashable]:
        return [*self._members.names]

    @property
    def graph_labels(self) -> list[Hashable] | None:
        """What a TU data set says each graph is; None for any other source."""
        labels = self._members.graph_labels
        return None if labels is None else [*labels]

    @property
    def directed(self) -> bool:
        return self._union.directed

    @property
    def report(self) -> Report:
        """How the graphs were read, and what was dropped from all of them together."""
        return self._union.report

    def __len__(self) -> int:
        return len(self._members.names)

    @overload
    def __getitem__(self, index: int | str) -> Graph: ...
    @overload
    def __getitem__(self, index: slice) -> list[Graph]: ...
    def __getitem__(self, index: int | str | slice) -> Graph | list[Graph]:
        if isinstance(index, str):
            if index not in self._indexes:
                raise InputError(f"there is no graph {index!r}; give one of `names`, or a place")
            index = self._indexes[index]
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        number = range(len(self))[index]
        labels = self._union.labels[slice(*self._members.starts[number : number + 2].tolist())]
        return replace(self._layout.member(self._union, number), labels=labels)

    def __repr__(self) -> str:
        union, direction = self._union, "directed" if self.directed else "undirected"
        return (
            f"<Collection of {len(self):,} {direction} graphs, with {union.vertices:,} vertices "
            f"and {union.edges:,} edges in all>"
        )

    @functools.cached_property
    def _indexes(self) -> dict[Hashable, int]:
        return self._members.indexes()

    @functools.cached_property
    def _layout(self) -> Layout:
        return Layout(**lay_out(self._union))


def union_of(collection: Collection) -> Graph:
    """The graph that jobs run on."""
    return collection._union
