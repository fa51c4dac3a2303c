"""How much of the formula's work falls to each block, foreseen from the degrees alone.

The model is a graph with these degrees whose edges are joined at random, but never twice between
two hubs. Mainly its proportions matter: they tell how much is still to come when the few largest
hubs have not been reached.
"""

import numpy as np

from subcensus.arrays import Floats
from subcensus.graph.graph import Summary
from subcensus.methods.formula.blocks import LIST_COST, block_count, stretches

_SECONDS_PER_ENTRY = 3e-9  # sizes the first tasks, and tells a job that is surely short
# k=5 reads the same lists as k=4. On twenty graphs an entry took 1.2 to 15 times the above, and
# under 3 times only where nearly all vertices were leaves or twins.
_FIVE_BESIDE_FOUR, _LEAST_BESIDE_FOUR = 6, 1.5
_CREDITS_BESIDE_CENSUS = 1.5
_FEW_ENTRIES = 1 << 11  # with fewer, the model takes about as long as the count


class Effort:
    """Measured in entries read. With `credited`, vertices or edges get the sums too."""

    def __init__(self, summary: Summary, k: int, credited: bool = False) -> None:
        self._entries = int(summary.degrees @ summary.degree_counts)
        self.blocks = block_count(self._entries)
        self._before: Floats | None = None  # before each degree: the vertices, entries and work
        if self._entries < _FEW_ENTRIES:  # a vertex has at most √entries higher neighbours
            self.total = max(self._entries * (LIST_COST + self._entries**0.5), 1.0)
        else:
            self._before = self._model(summary, k)
            self.total = float(self._before[-1, -1])
        self.seconds, self.least_seconds = self.total * _SECONDS_PER_ENTRY, 0.0
        if k == 5:
            self.least_seconds = self.seconds * _LEAST_BESIDE_FOUR
            self.seconds *= _FIVE_BESIDE_FOUR * (_CREDITS_BESIDE_CENSUS if credited else 1)

    def _model(self, summary: Summary, k: int) -> Floats:
        linked = summary.degrees > 0
        degrees, counts = summary.degrees[linked].astype(np.float64), summary.degree_counts[linked]
        ends = degrees * counts
        chance = ends / self._entries  # that a neighbour has this degree
        higher_neighbours = np.minimum(degrees * _above(chance), _above(counts))
        work = ends * (1 + _above(chance * (LIST_COST + higher_neighbours)))
        if k > 3:
            work += counts * _lower_lists(degrees, counts, self._entries)
        return np.cumsum(np.insert([counts, ends, work], 0, 0, axis=1), axis=1)

    def share_of(self, turns: range) -> float:
        if self._before is None:
            return len(turns) / self.blocks
        vertices, entries, work = self._before
        ends = stretches(self._entries, turns.start, turns.stop)
        bounds = np.ceil(np.interp(ends, entries, vertices))
        return float(np.diff(np.interp(bounds, vertices, work)).sum()) / self.total


def _above(by_degree: Floats) -> Floats:
    """For each degree, the sum over the higher ones and over half of its own."""
    return by_degree.sum() - np.cumsum(by_degree) + by_degree / 2


def _lower_lists(degrees: Floats, counts: Floats, entries: int) -> Floats:
    """For a vertex of each degree, the cost of reading the lists of its lower neighbours.

    It is linked to a vertex by chance, or for certain if their degrees multiply to over `entries`.
    """
    costs, own = LIST_COST + degrees, np.arange(len(degrees))
    by_chance = np.append(0, np.cumsum(counts * costs * degrees)) / max(entries, 1)
    for_certain = np.append(0, np.cumsum(counts * costs))
    cut = np.minimum(np.searchsorted(degrees, entries / degrees), own)
    of_own_degree = np.minimum(degrees**2 / max(entries, 1), 1) * (counts - 1) / 2 * costs
    return degrees * by_chance[cut] + for_certain[own] - for_certain[cut] + of_own_degree
