"""`rgf`: the relative graphlet frequency distance (Pržulj and others, 2004).

A class's *rarity* in a graph is -ln(count / total), with the total of all classes. The distance is
the sum of the differences in rarity. A class that both graphs lack is left out, and one that only
one of them lacks is given half an occurrence there.

The interval takes every count and total to the end of its own interval that is worst for each
class. It holds whenever those all do, and since their errors do not all go one way, it errs wide.
"""

import numpy as np

from subcensus.arrays import Array, Floats

_ABSENT = 0.5  # occurrences


def frequency_distances(counts: Array) -> Floats:
    counts = counts.astype(float)[:, counts.any(axis=0)]
    rarities, occurs = _rarities(counts, counts.sum(axis=1)), counts > 0
    distances = np.zeros((len(counts), len(counts)))
    for row in range(len(counts)):
        differences = np.abs(rarities[:row] - rarities[row]) * (occurs[:row] | occurs[row])
        distances[row, :row] = differences.sum(axis=1)
    return distances + distances.T


def frequency_intervals(low: Floats, high: Floats, row: int) -> tuple[Floats, Floats]:
    """Of one graph's distances to all. An upper end may be infinite."""
    least = np.maximum(_rarities(high, low.sum(axis=1)), 0)
    most = _rarities(low, high.sum(axis=1))
    gaps = np.maximum(np.maximum(least - most[row], least[row] - most), 0)
    spans = np.maximum(most - least[row], most[row] - least)
    nearest = np.where((low > 0) | (low[row] > 0), gaps, 0).sum(axis=1)
    return nearest, np.where((high > 0) | (high[row] > 0), spans, 0).sum(axis=1)


def _rarities(counts: Floats, totals: Floats) -> Floats:
    """An estimate below half an occurrence is raised to that too."""
    return np.log(np.maximum(totals, 1))[:, None] - np.log(np.maximum(counts, _ABSENT))
