"""Intervals for a weighted sum of rare events, which hold from no hit to billions.

The sum is matched with a gamma distribution of the same mean and variance (Fay and Feuer). Half a
hit is added, as in Jeffreys's interval, which for equal weights it then is. Few hits would not have
been listed had there been none, so their lower end follows the Poisson distribution without its 0.
"""

import math

import numpy as np

from subcensus.arrays import Floats
from subcensus.methods.trees.evidence import ratio
from subcensus.stats.quantiles import gamma_quantile, truncation

_LEAST_SHAPE = 0.05
# When nearly every draw hits, the misses are the rare events: allow the variance of this many.
_FEWEST_MISSES = 2.0


def unseen_bound(rates: Floats, confidence: float) -> Floats:
    """The most occurrences that independent draws could all have missed; NaN if none were made."""
    return np.where(rates > 0, ratio(-math.log((1 - confidence) / 2), rates), np.nan)


def beside_unseen(high: Floats, estimate: Floats, jump: Floats, unseen: Floats) -> Floats:
    """The upper ends, where a count that is less than one more draw could add is taken as unseen.

    Its few small clusters tell no more of the large ones than no find at all would.
    """
    return np.where(estimate < jump, np.fmax(high, unseen), high)


def floored(variance: Floats, estimate: Floats, weight: Floats) -> Floats:
    """A variance that is not zero just because no draw happened to miss."""
    return np.maximum(variance, weight * np.minimum(estimate, _FEWEST_MISSES * weight))


def interval(
    estimate: Floats, variance: Floats, weight: Floats, confidence: float
) -> tuple[Floats, Floats]:
    """For positive estimates. `weight` is what one more hit would add."""
    tail, scale = (1 - confidence) / 2, variance / estimate
    hits = estimate / scale
    shape = hits + 0.5 - 1.5 * truncation(hits)
    low = (shape > _LEAST_SHAPE) * scale * gamma_quantile(tail, np.maximum(shape, _LEAST_SHAPE))
    weight = np.maximum(weight, scale)
    mean, spread = estimate + weight / 2, variance + weight * weight / 2
    high = spread / mean * gamma_quantile(1 - tail, mean * mean / spread)
    return np.minimum(low, estimate), np.maximum(high, estimate)
