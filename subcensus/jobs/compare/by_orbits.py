"""The distances that rest on orbits, from the rows of the graphs that have all of theirs."""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.jobs.compare.correlations import NON_REDUNDANT, correlation_distances
from subcensus.jobs.compare.distributions import distribution_distances
from subcensus.jobs.orbits.answer import OrbitCounts

FEWEST_SAMPLED = 1000  # vertices of a graph; a correlation is then right to about 0.03


def orbit_distances(
    rows: OrbitCounts, starts: Ints, measure: str, most_vertices: float
) -> tuple[Floats, Array]:
    """The distances, and for each graph whether they rest on all its vertices.

    A graph that lacks a row has NaN. The largest are sampled, to keep to `most_vertices` in all.
    """
    orders = np.diff(starts)
    is_known = np.diff(np.append(0, rows.exact_rows.cumsum())[starts]) == orders
    taken = _vertices_taken(orders * is_known, most_vertices)
    counts = rows.counted_at(_places(starts, taken, rows.seed))
    counts = counts[:, NON_REDUNDANT] if measure == "gcd11" else counts
    between = distribution_distances if measure == "gdda" else correlation_distances
    distances = between(counts, np.append(0, taken.cumsum()))
    distances[~is_known] = distances[:, ~is_known] = np.nan
    return distances, is_known & (taken == orders)


def _vertices_taken(orders: Ints, most: float) -> Ints:
    """The small graphs are taken whole, and the others share what those leave equally."""
    if orders.sum() <= most:
        return orders
    rising = np.sort(orders)
    shares = (most - (rising.cumsum() - rising)) / np.arange(len(rising), 0, -1)
    return np.minimum(orders, max(int(shares.max()), FEWEST_SAMPLED))


def _places(starts: Ints, taken: Ints, seed: int) -> Ints:
    orders, random = np.diff(starts), np.random.default_rng(seed)
    is_taken = np.repeat(taken == orders, orders)
    for graph in np.flatnonzero((taken > 0) & (taken < orders)).tolist():
        is_taken[starts[graph] + random.choice(orders[graph], taken[graph], replace=False)] = True
    return np.flatnonzero(is_taken)
