"""What the typed classes of each shape add up to, so that a page of rows can show true totals."""

import numpy as np

from subcensus.arrays import Ints
from subcensus.stats.estimates import Columns

MOST_SHAPES = 1000  # every page of rows carries their totals


def leading_shapes(rows: Columns, shapes: Ints) -> list[tuple[int, Ints]]:
    """The most frequent shapes, each with its rows. `shapes` has the shape of each row."""
    order = np.argsort(shapes)
    starts = np.flatnonzero(np.diff(shapes[order], prepend=-1))
    ends = np.append(starts[1:], len(order))
    sums = np.add.reduceat(rows.estimate[order], starts)
    leaders = np.argsort(-sums, kind="stable")[:MOST_SHAPES]
    return [(int(shapes[order[starts[n]]]), np.sort(order[starts[n] : ends[n]])) for n in leaders]
