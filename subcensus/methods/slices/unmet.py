"""How much of a class one node of the search tree could hold, if no slice has met it.

The spread between slices tells only of the nodes that they met. So an upper end also allows for one
node as heavy as the degrees make likely. A node that leaves m vertices free holds up to C(n, m)
occurrences, where n is the geometric mean of their *pools*. With D the largest degree, the pool is

- D for a leaf of the class, which can be any neighbour of a hub;
- D^0.75 for a twin, which has the same neighbours as another vertex. Twins come from the common
  neighbours of two hubs or from a clique, and any of those will do;
- D^0.6 for any other vertex, whose links must all fit.

Only the first is a bound. With D for all, no rare class would have an interval on any graph, so the
other two are measured: with lower powers, classes of real graphs fail the calibration benchmark.

For example, with D = 1,000 a node two vertices short of a star holds up to C(1000, 2) = 499,500. If
it is met with the chance 1 in 100, it weighs 99 times that in what the slices have not seen.
"""

import math

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.canonical import unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits
from subcensus.graph.graph import Summary
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import popcount, scratch
from subcensus.methods.slices.grid import Grid
from subcensus.stats.class_index import padded

_TWIN_POWER, _OTHER_POWER = 0.75, 0.6
_K = MAX_K_UNDIRECTED
_BASE = _K + 1  # a class's *shape* is leaves · _BASE + twins


class UnmetNodes:
    def __init__(self, summary: Summary, k: int, grid: Grid) -> None:
        self._k, self._bits, self._grid = k, link_bits(summary.directed), grid
        self._degree = float(summary.degrees.max(initial=1))
        self._shapes = np.zeros(0, np.uint8)
        self._known = 0

    def learn(self, codes: Ints) -> None:
        """`codes` are all the classes that were met, the known ones first."""
        self._shapes = padded(self._shapes, len(codes))
        _find_shapes(frozen(codes[self._known :]), self._k, self._bits, self._shapes[self._known :])
        self._known = len(codes)

    def weights(self, covered: float, all_classes: bool) -> Floats:
        """What the heaviest unmet node stands for: in each class, and last in their total."""
        by_shape = self._weights_by_shape(covered)
        weights = by_shape[self._shapes[: self._known]]
        return np.append(weights, by_shape.max() if all_classes else weights.max(initial=0))

    def _weights_by_shape(self, covered: float) -> Floats:
        leaves, twins = np.divmod(np.arange(_BASE**2), _BASE)
        weights = np.zeros(_BASE**2)
        for below in range(len(self._grid.windows) + 1):
            # A node of this level is unmet if none of the cells below it has been covered.
            cells = math.prod(self._grid.windows[below:])
            met = -math.expm1(cells * math.log1p(-covered)) if covered < 1 else 1.0
            free = self._k - 1 - self._grid.cut - below
            weights = np.maximum(weights, self._most_held(free, leaves, twins) * (1 - met) / met)
        return weights

    def _most_held(self, free: int, leaves: Array, twins: Array) -> Floats:
        """By a node whose free vertices are those of the class that have the largest pools."""
        leaves = np.minimum(leaves, free)
        twins = np.minimum(twins, free - leaves)
        powers = leaves + _TWIN_POWER * twins + _OTHER_POWER * (free - leaves - twins)
        pools, picked = self._degree ** (powers / free), np.arange(free)[:, None]
        return np.prod(np.maximum(pools - picked, 0) / (picked + 1), axis=0)


def warm() -> None:
    _find_shapes(frozen(np.zeros(0, np.int64)), _K, 1, np.zeros(0, np.uint8))


@kernel
def _find_shapes(codes: Ints, k: int, bits: int, shapes: Array) -> None:
    """Direction is ignored, and a leaf does not also count as a twin."""
    targets, sources = scratch(_K), scratch(_K)
    for index in range(len(codes)):
        unpack_code(codes[index], k, bits, targets, sources)
        leaves = twins = 0
        for one in range(k):
            around = targets[one] | sources[one]
            leaves |= (popcount(around) == 1) << one
            for other in range(one):
                pair = 1 << one | 1 << other
                twins |= pair * (around | pair == targets[other] | sources[other] | pair)
        shapes[index] = popcount(leaves) * _BASE + popcount(twins & ~leaves)
