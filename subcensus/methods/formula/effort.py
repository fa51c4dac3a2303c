"""How much of the formula's work falls to each block, foreseen from the degrees alone.

The model is a graph with these degrees whose edges are joined at random. Only its proportions
matter: they tell how much is still to come when the few largest hubs have not been reached.
"""

import numpy as np

from subcensus.graph.graph import Summary
from subcensus.methods.formula.blocks import LIST_COST, block_count, stretches

_SECONDS_PER_ENTRY = 3e-9  # sizes the first tasks, and tells a job that is surely short
_FIVE = 8


class Effort:
    """Measured in entries read."""

    def __init__(self, summary: Summary, k: int, credited: bool = False) -> None:
        degrees = summary.degrees.astype(np.float64)
        ends = degrees * summary.degree_counts
        self._entries = int(summary.degrees @ summary.degree_counts)
        chance = ends / max(self._entries, 1)  # that a neighbour has this degree
        higher_neighbours = degrees * (1 - np.cumsum(chance) + chance / 2)
        upward = chance * (LIST_COST + higher_neighbours)
        per_entry = 1 + upward.sum() - np.cumsum(upward) + upward / 2
        if k > 3:
            downward = chance * (LIST_COST + degrees)
            per_entry += np.cumsum(downward) - downward / 2
        # Before each degree: the vertices, their entries and their work.
        columns = np.array([summary.degree_counts, ends, ends * per_entry])[:, degrees > 0]
        self._before = np.cumsum(np.insert(columns, 0, 0, axis=1), axis=1)
        self.total = max(float(self._before[-1, -1]), 1.0)
        self.seconds = self.total * _SECONDS_PER_ENTRY * (_FIVE if k == 5 else 1) * (1 + credited)
        self.blocks = block_count(self._entries)

    def share_of(self, turns: range) -> float:
        vertices, entries, work = self._before
        ends = stretches(self._entries, turns.start, turns.stop)
        bounds = np.ceil(np.interp(ends, entries, vertices))
        return float(np.diff(np.interp(bounds, vertices, work)).sum()) / self.total
