"""The distances between all pairs of rows."""

import numpy as np

from subcensus.arrays import Floats

# A product of matrices gives a square to about 1e-15 of the rows' own. Below this share of those,
# too few digits are left, and the rows are subtracted instead.
_CLOSE = 1e-6
_CELLS_AT_ONCE = 1 << 20


def squared_distances(rows: Floats) -> Floats:
    """Symmetric, and exactly 0 between equal rows."""
    places: dict[bytes, int] = {}
    distinct = np.array([places.setdefault(row.tobytes(), len(places)) for row in rows], np.int64)
    rows = rows[np.unique(distinct, return_index=True)[1]]
    own = np.einsum("ij,ij->i", rows, rows)
    sums = own[:, None] + own
    squares = np.triu(sums - 2 * (rows @ rows.T), 1)
    pairs = np.argwhere(np.triu(squares < _CLOSE * sums, 1))
    step = _CELLS_AT_ONCE // max(rows.shape[1], 1) + 1
    for one, other in (pairs[start : start + step].T for start in range(0, len(pairs), step)):
        squares[one, other] = np.square(rows[one] - rows[other]).sum(axis=1)
    return (squares + squares.T)[distinct][:, distinct]
