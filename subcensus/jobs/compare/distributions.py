"""`gdda`: 1 less the arithmetic agreement of graphlet degree distributions (Pržulj, 2007).

An orbit's *distribution* has, for each count j above 0, the number of vertices with that count over
j, scaled to sum to 1. That of an orbit in which no vertex stands is all zeros.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints

_CELLS_AT_ONCE = 1 << 22
_ROUNDING = 1e-14  # is taken off each square, so that equal distributions give exactly 0


def distribution_distances(counts: Array, starts: Ints) -> Floats:
    """The graph i has the rows of `counts` from `starts[i]` to `starts[i + 1]`."""
    graphs = len(starts) - 1
    owners, sums = np.repeat(np.arange(graphs), np.diff(starts)), np.zeros((graphs, graphs))
    for column in counts.T:
        stands = np.flatnonzero(column)
        if len(stands):
            squares = _squared_distances(column[stands], owners[stands], graphs)
            sums += np.sqrt(squares, out=squares)
    sums = np.triu(sums, 1) / (2**0.5 * counts.shape[1])
    return sums + sums.T


def _squared_distances(values: Array, owners: Ints, graphs: int) -> Floats:
    """Between different graphs. A count that only one of them has needs no column."""
    values, places = np.unique(values, return_inverse=True)
    cells, vertices = np.unique(places * graphs + owners, return_counts=True)
    places, owners = np.divmod(cells, graphs)
    shares = vertices / values.astype(float)[places]
    shares /= np.bincount(owners, shares)[owners]
    own = np.bincount(owners, shares**2, graphs)
    is_shared = np.bincount(places) > 1
    shared, columns = is_shared[places], (np.cumsum(is_shared) - 1)[places]
    owners, columns, shares = owners[shared], columns[shared], shares[shared]
    squares = (own[:, None] + own) * (1 - _ROUNDING)
    width, step = int(is_shared.sum()), _CELLS_AT_ONCE // graphs + 1
    for first in range(0, width, step):
        part = slice(*columns.searchsorted([first, first + step]))
        rows = np.zeros((graphs, min(step, width - first)))
        rows[owners[part], columns[part] - first] = shares[part]
        squares -= 2 * rows @ rows.T
    return np.maximum(squares, 0, out=squares)
