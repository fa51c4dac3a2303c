"""Turns a graph's typed codes into named classes, and tests codes against users' patterns.

Types are numbered graph by graph, so a code means nothing without that graph's `TypeNames`.
"""

import functools
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.coding import Coding, without_types
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.isomorphisms import isomorphisms, neighbour_sets
from subcensus.classes.notation import bad_class
from subcensus.classes.parse import parse_class
from subcensus.classes.typed_order import NO_FIT, Fitted, classes_of, fit, shapes_of
from subcensus.type_names import TYPE_OPTIONS, TypeNames

_MOST_TYPES_SHOWN = 8


def class_of(code: int, k: int, directed: bool, names: TypeNames) -> GraphClass:
    """The class of a canonical code, typed or plain."""
    if not names.is_typed:
        return GraphClass(k, directed, code)
    coding = Coding.of(names, directed)
    shape = int(without_types(np.array([code]), k, coding)[0])
    vertex_places, arc_places = _places(k, shape, coding)
    vertex_mask, arc_mask = (1 << coding.vertex_bits) - 1, (1 << coding.arc_bits) - 1
    of_vertices = names.vertex and [names.vertex[code >> at & vertex_mask] for at in vertex_places]
    of_edges = names.edge and [names.edge[(code >> at & arc_mask) - 1] for at in arc_places]
    return GraphClass(k, directed, shape, tuple(of_vertices) or None, tuple(of_edges) or None)


@functools.lru_cache(maxsize=1 << 14)
def _places(k: int, shape: int, coding: Coding) -> tuple[list[int], list[int]]:
    """Where a code of this shape has the type of each vertex, and of each edge."""
    edges = GraphClass(k, coding.directed, shape).edges
    return [*map(coding.row_offset, range(k))], [coding.arc_offset(*edge) for edge in edges]


class Pattern(NamedTuple):
    """The classes of one shape that can be ordered so that they agree with `code` under `mask`."""

    shape: int
    code: int  # with the first type wherever the pattern leaves one open
    mask: int
    is_open: bool  # whether it stands for more than one class

    @classmethod
    def of(cls, named: GraphClass, names: TypeNames) -> "Pattern":
        """Raises InputError for a type that the graph does not have."""
        coding = Coding.of(names, named.directed)
        if coding.is_plain and not named.is_typed:
            return cls(named.code, named.code, 0, False)
        vertex_places, arc_places = _places(named.k, named.code, coding)
        code = mask = 0
        is_open = False
        for of, given, places, first, bits in (
            ("vertex", named.vertex_types, vertex_places, 0, coding.vertex_bits),
            ("edge", named.edge_types, arc_places, 1, coding.arc_bits),
        ):
            known = getattr(names, of)
            for place, name in zip(places, given or [None] * len(places), strict=True):
                number = 0 if name is None else _number(name, known, of, named)
                code |= first + number << place
                mask |= (name is not None) * ((1 << bits) - 1) << place
                is_open |= name is None and len(known) > 1
        return cls(named.code, code, mask, is_open)

    def fit(self, codes: Array, k: int, coding: Coding) -> Fitted:
        """A code of another shape does not fit."""
        return fit(codes, np.full(len(codes), self.shape), k, coding, self.code, self.mask)


def _number(name: str, known: Sequence[str], of: str, named: GraphClass) -> int:
    place = bisect_left(known, name)
    if place < len(known) and known[place] == name:
        return place
    if not known:
        option = TYPE_OPTIONS[of]
        cause = f"has {of} types, and the graph has none; read it with {option}, or leave them out"
        raise bad_class(named.id, cause)
    close = known if len(known) <= _MOST_TYPES_SHOWN else get_close_matches(name, known)
    shown = ", ".join(map(repr, close or known[:_MOST_TYPES_SHOWN]))
    some = "" if close is known else f"{len(known):,} types, such as "
    raise bad_class(named.id, f"has the {of} type {name!r}, and the graph has only {some}{shown}")


class Wanted:
    """The classes that a job asks for. A shape alone stands for all its typed classes."""

    def __init__(
        self, named: Iterable[GraphClass], k: int, directed: bool, names: TypeNames
    ) -> None:
        self._k, self._coding = k, Coding.of(names, directed)
        self._patterns = [Pattern.of(one, names) for one in named]
        self._shapes = np.array([one.shape for one in self._patterns if not one.mask], np.int64)
        self.is_open = any(pattern.is_open for pattern in self._patterns)

    def examples(self) -> Ints:
        """One class of each pattern, rising. Unless a pattern is open, there are no others."""
        codes = np.array([pattern.code for pattern in self._patterns], np.int64)
        return np.unique(classes_of(codes, self._k, self._coding))

    def has_shape_of(self, codes: Ints) -> Array:
        """By code, in any vertex order: whether a pattern has its shape."""
        shapes = shapes_of(codes, self._k, self._coding)
        return np.isin(shapes, [one.shape for one in self._patterns])

    def holds(self, codes: Ints) -> Array:
        """By canonical code: whether it is wanted."""
        shapes = without_types(codes, self._k, self._coding)
        held = (
            shapes == self._shapes[0] if len(self._shapes) == 1 else np.isin(shapes, self._shapes)
        )
        for pattern in (one for one in self._patterns if one.mask):
            rows = np.flatnonzero((shapes == pattern.shape) & ~held)
            held[rows] = pattern.fit(codes[rows], self._k, self._coding).codes != NO_FIT
        return held


def lies_within(inner: GraphClass, outer: GraphClass) -> bool:
    """Whether, in some order, the inner class or pattern names every type that the outer does."""
    if inner.code != outer.code or not outer.is_typed:
        return inner.code == outer.code
    edges = inner.edges
    of_vertices = inner.vertex_types or [None] * inner.k
    of_edges = dict(zip(edges, inner.edge_types or [None] * len(edges), strict=True))
    if not inner.directed:
        of_edges |= {(v, u): name for (u, v), name in of_edges.items()}
    wanted = [*(outer.vertex_types or [None] * inner.k), *(outer.edge_types or ())]
    around = neighbour_sets(edges, inner.k)
    for image in isomorphisms(around, around):
        moved = [(image[u], image[v]) for u, v in edges]
        if all(edge in of_edges for edge in moved):
            had = [*(of_vertices[vertex] for vertex in image), *(of_edges[one] for one in moved)]
            if all(name in (None, own) for name, own in zip(wanted, had, strict=False)):
                return True
    return False


def has_foreign_type(named: GraphClass, names: TypeNames) -> bool:
    """Whether it names a type that the graph lacks, as a class of another graph may.

    A pattern with an open type is no such class, nor is one with other sorts of type.
    """
    lists = [named.vertex_types or (), named.edge_types or ()]
    is_alike = [*map(bool, lists)] == [*map(bool, names)] and None not in lists[0] + lists[1]
    return is_alike and any({*own} - {*known} for own, known in zip(lists, names, strict=True))


def named_classes(
    shapes: Sequence[int], patterns: Sequence[str] | None, k: int, directed: bool
) -> list[GraphClass]:
    """From the `classes` and `patterns` of a job or a task. Other shapes are left out."""
    if patterns is None:
        return [GraphClass(k, directed, shape) for shape in shapes]
    return [one for one in map(parse_class, patterns) if one.code in shapes]
