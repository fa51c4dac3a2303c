"""The graphlet correlation distances, `gcd11` and `gcd73` (Yaveroğlu and others, 2014).

A graph's *signature* is Spearman's correlation between each two of its orbits, over its vertices
and one more row of ones. An orbit that is constant even so has the correlation 0 with any other.
"""

from itertools import pairwise

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.jobs.compare.euclidean import squared_distances

# The orbits of up to four vertices that do not follow from the others.
NON_REDUNDANT = [0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11]


def correlation_distances(counts: Array, starts: Ints) -> Floats:
    """The graph i has the rows of `counts` from `starts[i]` to `starts[i + 1]`."""
    upper = np.triu_indices(counts.shape[1], 1)
    signatures = np.empty((len(starts) - 1, len(upper[0])))
    for graph, (first, end) in enumerate(pairwise(starts.tolist())):
        signatures[graph] = _correlations(counts[first:end])[upper]
    return np.sqrt(squared_distances(signatures))


def _correlations(counts: Array) -> Floats:
    by_orbit = np.ones((counts.shape[1], len(counts) + 1), counts.dtype)
    by_orbit[:, :-1] = counts.T
    ranks = _centred_ranks(by_orbit)
    products = ranks @ ranks.T
    lengths = np.sqrt(np.maximum(products.diagonal(), 1))
    return products / lengths / lengths[:, None]


def _centred_ranks(values: Array) -> Floats:
    """In each row. Ties share their mean rank, and ranks are doubled, so that all are whole."""
    size = values.shape[1]
    order = (np.argsort(values) + np.arange(0, values.size, size)[:, None]).ravel()
    rising, is_first = values.ravel()[order], np.ones(values.size, bool)
    is_first[1:] = rising[1:] != rising[:-1]
    is_first[::size] = True
    firsts = np.flatnonzero(is_first)
    ties, ranks = np.diff(firsts, append=values.size), np.empty(values.size)
    ranks[order] = np.repeat(2 * (firsts % size) + ties - size, ties)
    return ranks.reshape(values.shape)
