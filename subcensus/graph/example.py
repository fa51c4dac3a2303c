"""An example graph that looks like a social network, with hubs and clustering.

People join groups, a few of them very many, and most pairs within a group know each other.
"""

import numpy as np

from subcensus.arrays import Ints

_SEED = 2017
_PEOPLE = 20_000
_POPULARITY_EXPONENT = 0.7  # gives degrees a power-law tail with exponent 2.4
_GROUP_SIZES = range(2, 15)
_PAIRS_PER_SIZE = 12_000  # so that large groups are the fewer
_CHANCE_OF_EDGE = 0.7


def example_edges() -> Ints:
    """About 100,000 undirected edges, one to a row, without loops or repeats; always the same.

    Its hubs alone hold over 10^14 occurrences at k=6, far too many to list.
    """
    rng = np.random.default_rng(_SEED)
    popularity = np.arange(1, _PEOPLE + 1) ** -_POPULARITY_EXPONENT
    parts = []
    for size in _GROUP_SIZES:
        pairs = np.transpose(np.triu_indices(size, 1))
        shape = (_PAIRS_PER_SIZE // len(pairs), size)
        members = rng.choice(_PEOPLE, shape, p=popularity / popularity.sum())
        parts.append(members[:, pairs].reshape(-1, 2))
    edges = np.sort(np.concatenate(parts), axis=1)
    edges = edges[(edges[:, 0] != edges[:, 1]) & (rng.random(len(edges)) < _CHANCE_OF_EDGE)]
    return np.column_stack(np.divmod(np.unique(edges[:, 0] * _PEOPLE + edges[:, 1]), _PEOPLE))
