"""The columns of a table of features.

They are the classes that were named; or else all that the types allow, which is the same list for
any graphs of those types; or, if those are too many, the classes that occur.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.coding import Coding, without_types
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.typed import Wanted, class_of, has_foreign_type
from subcensus.classes.typed_order import NO_FIT, classes_of
from subcensus.graph.graph import Summary
from subcensus.type_names import TypeNames

MOST_LISTED = 20_000  # so all plain classes up to undirected k=8 and directed k=5


class Columns(NamedTuple):
    sizes: Ints
    codes: Ints  # NO_FIT for a class with a type that none of the graphs has
    foreign_ids: list[str]  # of those classes, in order

    def ids(self, directed: bool, names: TypeNames) -> list[str]:
        foreign = iter(self.foreign_ids)
        return [
            next(foreign) if code == NO_FIT else class_of(code, k, directed, names).id
            for k, code in zip(self.sizes.tolist(), self.codes.tolist(), strict=True)
        ]


class ColumnChoice:
    """Raises InputError for a named class that the graphs cannot have by their sorts of type."""

    def __init__(self, named: list[GraphClass], sizes: range, summary: Summary) -> None:
        directed, names = self._directed, self._names = summary.directed, summary.type_names
        self._has_edges = summary.edges > 0
        self.sizes = sorted({one.k for one in named}) or [*sizes]
        self._named = named
        self._codes = [self._code_of(one) for one in named]  # None for an open pattern
        self._lists_all = _are_few(tuple(self.sizes), directed, names)
        self.is_fixed = self._lists_all or (bool(named) and None not in self._codes)

    def shapes(self, k: int) -> list[int]:
        """Those of the named classes of this size."""
        return sorted({one.code for one in self._named if one.k == k})

    def columns(self, seen: Callable[[int], Ints]) -> Columns:
        """`seen` gives the classes of a size that occur. It is not called if `is_fixed`."""

        @functools.cache
        def candidates(k: int) -> Ints:
            if self._lists_all:
                return _possible(k, self._directed, self._names)
            return _in_order(seen(k), k, Coding.of(self._names, self._directed))

        if not self._named:
            codes = [*map(candidates, self.sizes)]
            return Columns(np.repeat(self.sizes, [*map(len, codes)]), np.concatenate(codes), [])
        chosen: dict[tuple[int, int, str], None] = {}
        for one, code in zip(self._named, self._codes, strict=True):
            if code is None:
                matching = candidates(one.k)[self._wanted(one).holds(candidates(one.k))]
                chosen |= dict.fromkeys((one.k, code, "") for code in matching.tolist())
            else:
                chosen[one.k, code, one.id if code == NO_FIT else ""] = None
        sizes, own = np.array([key[:2] for key in chosen], np.int64).reshape(-1, 2).T
        return Columns(sizes.copy(), own.copy(), [id for *_, id in chosen if id])

    def _wanted(self, named: GraphClass) -> Wanted:
        return Wanted([named], named.k, self._directed, self._names)

    def _code_of(self, named: GraphClass) -> int | None:
        if not (named.is_typed or self._names.is_typed):
            return named.code
        # Graphs without edges cannot show which sorts of type they were read with.
        if has_foreign_type(named, self._names) or (named.is_typed and not self._has_edges):
            return NO_FIT
        wanted = self._wanted(named)
        return None if wanted.is_open else int(wanted.examples()[0])


@functools.lru_cache(maxsize=16)
def _are_few(sizes: tuple[int, ...], directed: bool, names: TypeNames) -> bool:
    """It counts the ways to give each shape types, some of which are the same class."""
    if sum(number_of_classes(k, directed) for k in sizes) > MOST_LISTED:
        return False
    of_vertices, of_edges = (float(max(len(some), 1)) for some in names)
    edges = {k: np.bitwise_count(all_classes(k, directed)).astype(float) for k in sizes}
    return bool(sum(of_vertices**k * (of_edges ** edges[k]).sum() for k in sizes) <= MOST_LISTED)


@functools.lru_cache(maxsize=16)
def _possible(k: int, directed: bool, names: TypeNames) -> Ints:
    coding, codes = Coding.of(names, directed), all_classes(k, directed)
    if not coding.is_plain:
        shapes = (GraphClass(k, directed, shape) for shape in codes.tolist())
        typed = np.concatenate([_typings(shape, names, coding) for shape in shapes])
        codes = np.unique(classes_of(typed, k, coding))
    return frozen(_in_order(codes, k, coding))


def _typings(shape: GraphClass, names: TypeNames, coding: Coding) -> Ints:
    of_vertices, of_edges = (np.arange(max(len(some), 1)) for some in names)
    choices = [of_vertices << coding.row_offset(vertex) for vertex in range(shape.k)]
    choices += [of_edges + 1 << coding.arc_offset(*edge) for edge in shape.edges]
    return functools.reduce(lambda codes, more: (codes[:, None] | more).ravel(), choices)


def _in_order(codes: Ints, k: int, coding: Coding) -> Ints:
    """The sparsest first, and the classes of one shape together."""
    shapes = without_types(codes, k, coding)
    return codes[np.lexsort((codes, shapes, np.bitwise_count(shapes)))]
