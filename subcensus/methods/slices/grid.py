"""How a fraction is spread over the levels of a search tree, and which slices are still free.

The *cut* is the shallowest sampled level. Each deeper level is divided into a whole number of
equal windows, and a choice of one for each is a *cell*. A slice is a cell and any window of the cut
level. So slices tile the whole census under every scheme, and a job with enough time ends exact.
"""

import math
import random
from dataclasses import dataclass
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

import numpy as np

from subcensus.engine.task import EVERYTHING, WHOLE, Window
from subcensus.graph.graph import Summary

# The more the deeper levels are thinned, the more nodes of the cut level a task has, and the less
# any one of them weighs. But a node that is opened should lead somewhere, and one just above the
# last level costs as much as several children. So nodes keep about this many children.
_BRANCHES_KEPT = 1.5
_CHILDREN_KEPT = 6
_MOST_OF_THE_CUT = 0.25
_MOST_WINDOWS = 1 << 40  # of one level; they stay equal to within a millionth
_MOST_GAPS = 1024
_SLIVER = 4  # a gap under this part of a slice is added to the slice


def stars(summary: Summary, leaves: int) -> float:
    """The number of ways to pick a vertex and `leaves` of its neighbours."""
    ways = summary.degree_counts.astype(np.float64)
    for picked in range(leaves):
        ways *= np.maximum(summary.degrees - picked, 0) / (picked + 1)
    return float(ways.sum())


def most_connected_sets(summary: Summary, size: int) -> float:
    """An upper bound. Each set has a spanning tree, and no tree has more maps than the star."""
    maps = summary.degrees ** float(size - 1) @ summary.degree_counts
    return float(maps * size ** (size - 2) / math.factorial(size))


def nodes_at(summary: Summary, level: int) -> float:
    """A rough and low guess of how many nodes a level has."""
    return max(summary.vertices if level == 0 else max(summary.edges, stars(summary, level) / 2), 1)


def _degree_of_most_stars(summary: Summary, leaves: int) -> float:
    weights = summary.degrees ** float(leaves) * summary.degree_counts
    return float(weights @ summary.degrees / max(weights.sum(), 1))


def _branching(summary: Summary, level: int) -> float:
    """About how many children lead to a level from a typical node above it."""
    neighbours = 2 * stars(summary, 2) / max(stars(summary, 1), 1)
    return max(neighbours, stars(summary, level) / max(stars(summary, level - 1), 1))


@dataclass(frozen=True)
class Grid:
    cut: int
    windows: tuple[int, ...]  # how many each deeper level has

    @classmethod
    def plain(cls, cut: int, levels: int) -> "Grid":
        return cls(cut, (1,) * (levels - cut - 1))

    @classmethod
    def even(cls, cut: int, levels: int, fraction: float) -> "Grid":
        """Each sampled level takes the same root of the fraction."""
        return cls(cut, _spread(fraction ** (1 / (levels - cut) - 1), levels - cut - 1))

    @classmethod
    def thinned(cls, cut: int, levels: int, fraction: float, summary: Summary) -> "Grid":
        """The spread that gave the least error for the time, on graphs of many kinds."""
        if cut == levels - 1:
            return cls(cut, ())
        children = _branching(summary, levels - 1)
        (last,) = _spread(min(children / _CHILDREN_KEPT, _MOST_OF_THE_CUT / fraction), 1)
        # Most of the census lies below hubs, so it is their branching that must be thinned.
        between, branching = levels - cut - 2, _degree_of_most_stars(summary, levels + 1) / 2
        cells = min((branching / _BRANCHES_KEPT) ** between, _MOST_OF_THE_CUT / fraction / last)
        return cls(cut, (*_spread(cells, between), last))

    @property
    def cells(self) -> int:
        return math.prod(self.windows)

    @property
    def scheme(self) -> str:
        """Named by the number of levels from the cut down."""
        return ("high", "medium", "low")[min(len(self.windows), 2)]

    @property
    def units(self) -> list[int]:
        """The grid is one line, written in digits: a position of the cut level, and then a window
        of each deeper level. These are the digits' values, and last the length of the line."""
        return [1, *accumulate(self.windows, mul, initial=WHOLE)]

    def slice(self, start: int, end: int) -> tuple[Window, ...]:
        """The windows of a stretch of the line in which one digit alone is partly covered."""
        windows = [EVERYTHING] * self.cut
        for count, unit in zip((WHOLE, *self.windows), self.units, strict=False):
            low, high = start // unit % count, (end - 1) // unit % count + 1
            windows.append((low * WHOLE // count, high * WHOLE // count - low * WHOLE // count))
        return tuple(windows)


def _spread(cells: float, levels: int) -> tuple[int, ...]:
    """Numbers of windows whose product is at most `cells`, with the deepest levels the finest."""
    windows = []
    for deeper in range(levels, 0, -1):
        windows.append(min(max(int(cells ** (1 / deeper)), 1), _MOST_WINDOWS))
        cells /= windows[-1]
    return tuple(windows)


class Slice(NamedTuple):
    windows: tuple[Window, ...]
    fraction: float


class Slices:
    """Hands out each part of a grid once, in random order, as the variance formula assumes."""

    def __init__(self, grid: Grid, seed: int) -> None:
        self.grid = grid
        self._seed = seed
        self._length = self._free = grid.cells * WHOLE
        self._gaps = [(0, self._length)]
        self.taken = 0

    @property
    def free(self) -> float:
        """The fraction that has not been handed out."""
        return self._free / self._length

    def take(self, fraction: float) -> Slice:
        """A free slice of about this fraction; less if it falls in a smaller gap."""
        offset = random.Random(f"{self._seed} {self.taken}").randrange(self._free)
        index = 0
        while offset >= (size := self._gaps[index][1] - self._gaps[index][0]):
            offset -= size
            index += 1
        low, high = self._gaps[index]
        # Starting at a gap's edge makes no new gap, which bounds the state of a long job.
        point = low + offset if len(self._gaps) < _MOST_GAPS else low
        start, end = self._around(point, max(round(fraction * self._length), 1), low, high)
        self._gaps[index : index + 1] = [(a, b) for a, b in ((low, start), (end, high)) if a < b]
        self._free -= end - start
        self.taken += 1
        return Slice(self.grid.slice(start, end), (end - start) / self._length)

    def _around(self, point: int, width: int, low: int, high: int) -> tuple[int, int]:
        """A stretch within the gap, in whole units of the largest digit that fits there."""
        unit, row = next(
            (unit, row)
            for unit, row in reversed([*pairwise(self.grid.units)])
            if unit <= width and low <= point - point % unit <= high - unit
        )
        least = max(low + -low % unit, point - point % row)
        most = min(high - high % unit, point - point % row + row)
        width -= width % unit
        places = max((most - least + width - width // _SLIVER - 1) // width, 1)
        place = min((point - least) // width, places - 1)
        start = least + place * width
        return start, most if place == places - 1 else start + width


def divide(windows: tuple[Window, ...], level: int, parts: int) -> list[tuple[Window, ...]]:
    """Slices that tile this one, cut at one level."""
    start, width = windows[level]
    edges = sorted({start + part * width // parts for part in range(parts + 1)})
    pieces = [(low, high - low) for low, high in pairwise(edges)]
    return [(*windows[:level], piece, *windows[level + 1 :]) for piece in pieces]
