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

import math
from itertools import permutations

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.canonical import unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits
from subcensus.classes.coding import Coding, without_types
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

    def learn(self, codes: Ints) -> None:
        """`codes` are all the classes that were met, the known ones first."""
        self._shapes = padded(self._shapes, len(codes))
        new = without_types(codes[self._known :], self._k, self._coding)
        _find_shapes(frozen(new), self._k, self._bits, self._shapes[self._known :])
        if self._type_degrees:
            self._typed_bounds = padded(self._typed_bounds, len(codes))
            pools = _typed_pools(codes[self._known :], self._k, self._coding, *self._type_degrees)
            self._typed_bounds[self._known : len(codes)] = np.sort(pools)[:, ::-1].cumprod(axis=1)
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


def _typed_pools(codes: Ints, k: int, coding: Coding, of_types: Ints, of_arcs: Ints) -> Floats:
    """[class, vertex]. Any of a vertex's edges may be the one by which it is reached."""
    pools = np.zeros((k, len(codes)))
    for ends in permutations(range(k), 2):
        arcs = codes >> coding.arc_offset(*ends) & (1 << coding.arc_bits) - 1
        pools[[*ends]] = np.maximum(pools[[*ends]], of_arcs[arcs])
    types = [codes >> coding.row_offset(v) & (1 << coding.vertex_bits) - 1 for v in range(k)]
    return np.minimum(pools, of_types[types]).T


def warm() -> None:
    _find_shapes(frozen(np.zeros(0, np.int64)), _K, 1, np.zeros(0, np.uint16))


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
