"""`gdda`: 1 less the arithmetic agreement of graphlet degree distributions (Pržulj, 2007).

An orbit's *distribution* has, for each count j above 0, the number of vertices with that count over
j, scaled to sum to 1. That of an orbit in which no vertex stands is all zeros.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.jobs.compare.euclidean import squared_distances

_CELLS_AT_ONCE = 1 << 22


def distribution_distances(counts: Array, starts: Ints) -> Floats:
    """The graph i has the rows of `counts` from `starts[i]` to `starts[i + 1]`."""
    graphs = len(starts) - 1
    owners, sums = np.repeat(np.arange(graphs), np.diff(starts)), np.zeros((graphs, graphs))
    for column in counts.T:
        stands = np.flatnonzero(column)
        sums += np.sqrt(_squared_distances(column[stands], owners[stands], graphs) / 2)
    return sums / counts.shape[1]


def _squared_distances(values: Array, owners: Ints, graphs: int) -> Floats:
    """A count that only one graph has adds the same to all its distances, and needs no column."""
    values, places = np.unique(values, return_inverse=True)
    cells, vertices = np.unique(places * graphs + owners, return_counts=True)
    places, owners = np.divmod(cells, graphs)
    shares = vertices / values.astype(float)[places]
    shares /= np.bincount(owners, shares)[owners]
    is_shared = np.bincount(places) > 1
    shared, columns = is_shared[places], (np.cumsum(is_shared) - 1)[places]
    alone = np.bincount(owners[~shared], shares[~shared] ** 2, graphs)
    squares = (alone[:, None] + alone) * (1.0 - np.eye(graphs))
    owners, columns, shares = owners[shared], columns[shared], shares[shared]
    width, step = int(is_shared.sum()), _CELLS_AT_ONCE // graphs + 1
    for first in range(0, width, step):
        own = slice(*columns.searchsorted([first, first + step]))
        rows = np.zeros((graphs, min(step, width - first)))
        rows[owners[own], columns[own] - first] = shares[own]
        squares += squared_distances(rows)
    return squares
