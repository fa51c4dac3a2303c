"""The ledger: what draws found, as counts that add up over tasks.

Every shape's draws are split into two *folds* that are counted apart, so that the estimator can
weigh each fold by what the other one saw.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats
from subcensus.methods.trees.family import Family

FOLDS = 2


class Ledger(NamedTuple):
    """Views of one flat array. Each is indexed by fold first. The counts are whole."""

    hits: Floats  # by class: draws of k vertices
    met: Floats  # by parent: draws of k - 1 vertices
    extended: Floats  # by parent: those of them that were extended
    work: Floats  # by parent: what that cost
    found: Floats  # by pair: the occurrences that extensions found
    squares: Floats  # by pair: the sum of the squares of what each extension found


def _lengths(family: Family) -> list[int]:
    parents, pairs = len(family.lookup.child), len(family.pair_class)
    return [len(family.codes), parents, parents, parents, pairs, pairs]


def blank_counts(family: Family) -> Floats:
    return np.zeros(FOLDS * sum(_lengths(family)))


def ledger_of(counts: Floats, family: Family) -> Ledger:
    views, start = [], 0
    for length in _lengths(family):
        views.append(counts[start : start + FOLDS * length].reshape(FOLDS, length))
        start += FOLDS * length
    return Ledger(*views)
