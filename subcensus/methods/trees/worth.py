"""What an occurrence that an extension found is worth, where a direct hit is worth 1.

Finds come in clusters, and a cluster of any size is one piece of evidence. So the worth is the
effective number of clusters over the number of finds. The danger is a pair whose large clusters
have not come yet: it looks steady, and falls short. So a pair is judged as if it held one cluster
as large as any that there is a sign of. There are two signs:

- a scout has met one;
- the pair has found far less than the direct draws or another pair show to be there.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.methods.trees.evidence import ratio, sums_by

# Until a pair has been seen, an extension that finds it is taken to find this many at once.
_PRIOR_CLUSTER = 2.0
_SURE = 2.0  # standard errors, on each side, by which two counts must differ


class Finds(NamedTuple):
    """Of one fold, or of both together."""

    hits: Floats  # by class
    rates: Floats
    pair_class: Ints
    found: Floats  # by pair
    squares: Floats
    largest: Floats
    pair_rates: Floats

    def by_class(self, by_pair: Floats) -> Floats:
        return sums_by(self.pair_class, by_pair, len(self.hits))


def worth_of(finds: Finds) -> tuple[Floats, Floats]:
    """By pair: the worth, and the largest cluster that it allows for."""
    largest = np.maximum(finds.largest, _shortfall(finds))
    plain = ratio(finds.found, np.maximum(finds.squares, largest * largest))
    clusters = plain * finds.found
    hits, rates = finds.by_class(clusters), finds.by_class(plain * finds.pair_rates)
    expected = ratio(finds.hits + hits, finds.rates + rates)[finds.pair_class] * finds.pair_rates
    prior = np.maximum(largest, _PRIOR_CLUSTER)
    return (clusters + 1) / (np.maximum(finds.found, expected) + prior), largest


def _shortfall(finds: Finds) -> Floats:
    """By pair: how much it has surely missed. Unmet clusters never make a count too high."""
    errors = _SURE * np.sqrt(finds.squares)
    least = ratio(finds.hits - _SURE * np.sqrt(finds.hits), finds.rates)
    np.maximum.at(least, finds.pair_class, ratio(finds.found - errors, finds.pair_rates))
    return least[finds.pair_class] * finds.pair_rates - finds.found - errors
