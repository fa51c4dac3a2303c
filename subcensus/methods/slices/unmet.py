"""How much of a class one node of the search tree could hold, if no slice has met it.

The spread between slices tells only of the nodes that they met. So an upper end also allows for one
node as heavy as the degrees make likely. A node that leaves m vertices free holds up to C(n, m)
occurrences, where n is the geometric mean of their *pools*. With D the largest degree, the pool is

- D for a leaf of the class, which can be any neighbour of a hub;
- the second largest degree for a *twin*, which has the same neighbours as another vertex of the
  class, and can be any common neighbour of two hubs;
- D^0.75 for a *linked twin*, whose pool is a clique;
- D^0.6 for any other vertex, whose links must all fit.

The first two are bounds. With D for all, hardly a rare class would have an interval, so the two
powers are not: they were chosen so that no class fails the calibration benchmark.

For example, with D = 1,000 a node two vertices short of a star holds up to C(1000, 2) = 499,500. If
it is met with the chance 1 in 100, it weighs 99 times that in what the slices have not seen.

A typed class has a second bound. No vertex of it has more candidates than any one vertex of the
graph has neighbours of its type, or by its type of edge. The node holds at most the product of the
m largest of these numbers.
"""

import copy
import math

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.canonical import unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits
from subcensus.classes.coding import Coding, low_bits, without_types
from subcensus.graph.graph import Summary
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import popcount, scratch
from subcensus.methods.slices.grid import Grid
from subcensus.stats.class_index import padded

_LINKED_TWIN_POWER, _OTHER_POWER = 0.75, 0.6
_K = MAX_K_UNDIRECTED
# A class's *shape* is a number whose digits count its leaves, twins and linked twins.
_BASE = _K + 1
_SHAPES = np.indices((_BASE,) * 3).reshape(3, -1)  # by digit and shape


class UnmetNodes:
    def __init__(self, summary: Summary, k: int, grid: Grid) -> None:
        self._k, self._bits, self._grid = k, link_bits(summary.directed), grid
        self._coding = Coding.of(summary.type_names, summary.directed)
        top = np.repeat(summary.degrees[-2:], np.minimum(summary.degree_counts[-2:], 2))
        second, largest = np.maximum([1.0, 1.0, *top][-2:], 1)
        self._pools = np.array(
            [largest, second, largest**_LINKED_TWIN_POWER, largest**_OTHER_POWER]
        )
        self._shapes = np.zeros(0, np.uint16)
        self._known = 0
        self._type_degrees = None if self._coding.is_plain else summary.type_degrees
        self._typed_bounds = np.zeros((0, k), np.float32)  # [class, free vertices less 1]

    def unlearnt(self) -> "UnmetNodes":
        """A copy that knows no class."""
        blank = copy.copy(self)
        blank._shapes, blank._typed_bounds = self._shapes[:0].copy(), self._typed_bounds[:0].copy()
        blank._known = 0
        return blank

    def learn(self, codes: Ints) -> None:
        """`codes` are all the classes that were met, the known ones first."""
        self._shapes = padded(self._shapes, len(codes))
        new = without_types(codes[self._known :], self._k, self._coding)
        _find_shapes(frozen(new), self._k, self._bits, self._shapes[self._known :])
        if self._type_degrees:
            self._typed_bounds = padded(self._typed_bounds, len(codes))
            of_types, of_arcs = map(frozen, self._type_degrees)
            new, bounds = frozen(codes[self._known :]), self._typed_bounds[self._known :]
            _find_typed_bounds(new, self._coding, of_types, of_arcs, bounds)
        self._known = len(codes)

    def weights(self, covered: float, all_classes: bool) -> Floats:
        """What the heaviest unmet node stands for: in each class, and last in their total."""
        weights, of_total = np.zeros(self._known), 0.0
        for below in range(len(self._grid.windows) + 1):
            # A node of this level is unmet if none of the cells below it has been covered.
            cells = math.prod(self._grid.windows[below:])
            met = -math.expm1(cells * math.log1p(-covered)) if covered < 1 else 1.0
            free = self._k - 1 - self._grid.cut - below
            by_shape = self._most_held(free)
            held = by_shape[self._shapes[: self._known]]
            in_total = by_shape.max() if all_classes else held.max(initial=0)
            if self._type_degrees:
                held = np.minimum(held, self._typed_bounds[: self._known, free - 1])
            weights = np.maximum(weights, held * (1 - met) / met)
            of_total = max(of_total, in_total * (1 - met) / met)
        return np.append(weights, of_total)

    def _most_held(self, free: int) -> Floats:
        """By a node whose free vertices are the class's leaves, then its twins, and so on."""
        taken = np.diff(np.minimum(_SHAPES.cumsum(axis=0), free), axis=0, prepend=0, append=free)
        pools, picked = np.exp(np.log(self._pools) @ taken / free), np.arange(free)[:, None]
        return np.prod(np.maximum(pools - picked, 0) / (picked + 1), axis=0)


def warm() -> None:
    _find_shapes(frozen(np.zeros(0, np.int64)), _K, 1, np.zeros(0, np.uint16))


def warm_typed() -> None:
    none = frozen(np.zeros(0, np.int64))
    _find_typed_bounds(none, Coding(1, 1, 1), none, none, np.zeros((0, _K), np.float32))


@kernel
def _find_shapes(codes: Ints, k: int, bits: int, shapes: Array) -> None:
    """Direction is ignored, and a leaf does not also count as a twin."""
    targets, sources = scratch(_K), scratch(_K)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        leaves = twins = linked_twins = 0  # as sets of bits
        for one in range(k):
            around = targets[one] | sources[one]
            leaves |= (popcount(around) == 1) << one
            for other in range(one):
                pair, around_other = 1 << one | 1 << other, targets[other] | sources[other]
                twins |= pair * (around == around_other)
                linked_twins |= pair * (around ^ around_other == pair)
        shape = popcount(leaves) * _BASE + popcount(twins & ~leaves)
        shapes[index] = shape * _BASE + popcount(linked_twins)


@kernel
def _find_typed_bounds(
    codes: Ints, coding: Coding, of_types: Ints, of_arcs: Ints, bounds: Array
) -> None:
    """Running products of a class's typed pools, from the largest down."""
    by_type, by_arc, k = scratch(_K), scratch(_K), bounds.shape[1]
    for index in range(len(codes)):
        code = codes[index]
        for later in range(k):
            by_type[later], by_arc[later] = of_types[low_bits(code, coding.vertex_bits)], 0
            code >>= coding.vertex_bits
            for earlier in range(later):  # any of a vertex's edges may be the one that reaches it
                link = low_bits(code, coding.link_bits)
                most = max(
                    of_arcs[low_bits(link, coding.arc_bits)], of_arcs[link >> coding.arc_bits]
                )
                by_arc[earlier], by_arc[later] = (
                    max(by_arc[earlier], most),
                    max(by_arc[later], most),
                )
                code >>= coding.link_bits
        for vertex in range(k):
            pool = min(by_type[vertex], by_arc[vertex])
            for place in range(vertex):  # an insertion sort, within `by_type`
                by_type[place], pool = max(by_type[place], pool), min(by_type[place], pool)
            by_type[vertex] = pool
        product = 1.0
        for free in range(k):
            product = bounds[index, free] = product * by_type[free]
