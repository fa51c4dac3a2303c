"""A guess at the clusters that a pair has not met, where nothing gives a sign of them.

Sizes have a long tail, so the next cluster may be larger than any so far. The same parent's
clusters of other classes show how long the tail is. A cluster of n holds n² pairs of twins, so a
class with twins lies more in the rare, large ones. Without this guess, some rare directed classes
of real graphs fall short in a fifth to a third of brief runs.
"""

import numpy as np

from subcensus.arrays import Floats
from subcensus.methods.trees.family import Family

# Without twins, and with them.
_REACH = np.array([1 / 5, 2 / 3])  # from the pair's largest toward its parent's, on a log scale
_MOST_OF_ESTIMATE = np.array([1 / 3, 1])  # or one giant hub would widen all that lies near it


def guessed_jumps(family: Family, largest: Floats, weights: Floats, estimates: Floats) -> Floats:
    """By pair: what its next cluster may add to its class's estimate, at this weight a find."""
    met, jumps = np.flatnonzero(largest), np.zeros(len(largest))
    sizes, parents, kinds = largest[met], family.pair_parent[met], family.twinned[met].astype(int)
    of_parent = np.zeros(len(family.parents))
    np.maximum.at(of_parent, parents, sizes)
    coming = sizes * (of_parent[parents] / sizes) ** _REACH[kinds]
    most = _MOST_OF_ESTIMATE[kinds] * estimates[family.pair_class[met]]
    jumps[met] = np.minimum(weights[met] * coming, most)
    return jumps
