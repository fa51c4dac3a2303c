"""Clustering by average linkage, which puts like graphs side by side in a heat map."""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats


class Merge(NamedTuple):
    """A cluster goes by one of its items, and the merged one by `kept`."""

    kept: int
    joined: int
    height: float


def cluster(distances: Floats) -> tuple[list[int], list[Merge]]:
    """The items in the order of the tree's leaves, and the merges, each after those of its parts.

    It follows a chain of nearest neighbours until two are each other's, so it takes n² steps.
    """
    between = distances + np.diag(np.full(len(distances), np.inf))
    leaves = {item: [item] for item in range(len(between))}
    merges: list[Merge] = []
    chain: list[int] = []
    while len(leaves) > 1:
        chain = chain or [next(iter(leaves))]
        last, nearest = chain[-1], int(between[chain[-1]].argmin())
        if len(chain) == 1 or between[last, nearest] < between[last, chain[-2]]:
            chain.append(nearest)
            continue
        kept, joined = sorted((chain.pop(), chain.pop()))
        merges.append(Merge(kept, joined, float(between[kept, joined])))
        sizes = len(leaves[kept]), len(leaves[joined])
        between[kept] = between[:, kept] = np.average(between[[kept, joined]], 0, sizes)
        between[joined] = between[:, joined] = np.inf
        leaves[kept] += leaves.pop(joined)
    return next(iter(leaves.values()), []), merges
