"""The interval of a sum of independent draws, each of which adds from 0 to a known most.

If each adds 0 or 1, it is the interval of Clopper and Pearson. Otherwise the sum is taken as so
many equal hits as would spread as much, and the upper end allows for one more draw that adds the
most, as in the gamma interval of Fay and Feuer.
"""

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.stats.quantiles import beta_odds_at_score, normal_quantile


def bounded_sum_interval(
    sums: Floats, squares: Floats, most: Array, trials: Floats, confidence: float
) -> tuple[Floats, Floats]:
    """For the expected sum. `squares` are the sums of the squares of what each draw added."""
    score, met = normal_quantile((1 + confidence) / 2), np.flatnonzero(sums)
    hits = sums[met] ** 2 / squares[met]
    trials = trials.copy()
    trials[met] = np.maximum(trials[met], hits)
    low = np.zeros(len(sums))
    against = beta_odds_at_score(score, trials[met] - hits + 1, hits)
    low[met] = sums[met] / hits * trials[met] / (1 + against)

    size = (squares + most**2) / (sums + most)
    hits = (sums + most) / size
    odds = beta_odds_at_score(score, hits, trials + 1 - hits)
    return np.minimum(low, sums), np.maximum(size * trials / (1 + 1 / odds), sums)
