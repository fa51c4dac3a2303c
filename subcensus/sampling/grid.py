"""How a fraction is spread over the levels of a search tree, and which slices are still free.

The *cut* is the shallowest sampled level. Each deeper level is divided into a whole number of
equal windows, and a choice of one for each is a *cell*. A slice is a cell and any window of the cut
level. So slices tile the whole census under every scheme, and a job with enough time ends exact.
"""

import math
import random
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from subcensus.graph.graph import Summary
from subcensus.sampling.task import EVERYTHING, WHOLE, Window

# Deeper levels are thinned until a task has this many nodes of the cut level, so that none of
# them weighs much, or until it has this share of them.
_NODES_PER_TASK = 1 << 16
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


def nodes_at(summary: Summary, level: int) -> float:
    """A rough and low guess of how many nodes a level has."""
    return max(summary.vertices if level == 0 else max(summary.edges, stars(summary, level) / 2), 1)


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
        return cls._with_cells(cut, levels, fraction ** (1 / (levels - cut) - 1))

    @classmethod
    def thinned(cls, cut: int, levels: int, fraction: float, nodes: float) -> "Grid":
        """The cut level, of about `nodes` nodes, takes as much of the fraction as it can bear."""
        share = min(_NODES_PER_TASK / nodes, _MOST_OF_THE_CUT)
        return cls._with_cells(cut, levels, max(share / fraction, 1))

    @classmethod
    def _with_cells(cls, cut: int, levels: int, cells: float) -> "Grid":
        """At most this many, with the deepest levels the finest."""
        windows = []
        for deeper in range(levels - cut - 1, 0, -1):
            windows.append(min(max(int(cells ** (1 / deeper)), 1), _MOST_WINDOWS))
            cells /= windows[-1]
        return cls(cut, tuple(windows))

    @property
    def cells(self) -> int:
        return math.prod(self.windows)

    @property
    def scheme(self) -> str:
        """Named by the number of levels from the cut down."""
        return ("high", "medium", "low")[min(len(self.windows), 2)]

    def slice(self, place: int, width: int) -> tuple[Window, ...]:
        """The windows at a place on the line that runs through the cut level of cell after cell."""
        cell, start = divmod(place, WHOLE)
        windows = [*[EVERYTHING] * self.cut, (start, width)]
        for count in self.windows:
            cell, index = divmod(cell, count)
            start = index * WHOLE // count
            windows.append((start, (index + 1) * WHOLE // count - start))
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
    def exhausted(self) -> bool:
        return not self._gaps

    def take(self, fraction: float) -> Slice:
        """A free slice of about this fraction; less if no gap, or no cell, is that large."""
        width = max(round(min(fraction * self.grid.cells, 1) * WHOLE), 1)
        offset = random.Random(f"{self._seed} {self.taken}").randrange(self._free)
        index = 0
        while offset >= (size := self._gaps[index][1] - self._gaps[index][0]):
            offset -= size
            index += 1
        low, high = self._gaps[index]
        # Starting at a gap's edge makes no new gap, which bounds the state of a long job.
        point = low + offset if len(self._gaps) < _MOST_GAPS else low
        cell = point - point % WHOLE
        least, most = max(low, cell), min(high, cell + WHOLE)
        places = max((most - least + width - width // _SLIVER - 1) // width, 1)
        place = min((point - least) // width, places - 1)
        start = least + place * width
        end = most if place == places - 1 else start + width
        self._gaps[index : index + 1] = [(a, b) for a, b in ((low, start), (end, high)) if a < b]
        self._free -= end - start
        self.taken += 1
        return Slice(self.grid.slice(start, end - start), (end - start) / self._length)


def divide(windows: tuple[Window, ...], level: int, parts: int) -> list[tuple[Window, ...]]:
    """Slices that tile this one, cut at one level."""
    start, width = windows[level]
    edges = sorted({start + part * width // parts for part in range(parts + 1)})
    pieces = [(low, high - low) for low, high in pairwise(edges)]
    return [(*windows[:level], piece, *windows[level + 1 :]) for piece in pieces]
