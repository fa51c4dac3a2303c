"""From the null distribution to each class's scores. What is unknown is NaN."""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats
from subcensus.jobs.motifs.batch import ESTIMATE, HIGH, NOISE
from subcensus.jobs.motifs.null import Moments

_BOUND_IN_ERRORS = 2  # an unseen class's upper bound stands in for this many standard errors


class Scores(NamedTuple):
    null_mean: Floats
    null_sd: Floats
    z: Floats
    p_over: Floats
    p_under: Floats
    q: Floats
    profile: Floats

    @classmethod
    def unknown(cls, classes: int) -> "Scores":
        return cls(*(np.full(classes, np.nan) for _ in cls._fields))


def score(real: Floats, null: Moments) -> Scores:
    """`real` has the rows of a `Counts`, one for each class of `null`."""
    spread = null.variance - null.noise
    # Among estimates, a spread of nothing is one that the noise hides.
    shows = (spread > _error_of_spread(_unseen_noise(null), null)) | null.all_exact
    z = _z(real, null, spread)
    p_over, p_under = ((null.graphs - r + 1) / (null.graphs + 1) for r in (null.below, null.above))
    # A class that no graph has is no test. That choice treats the real graph like the others.
    tested = (real[:, ESTIMATE] > 0) | (null.mean > 0)
    q = np.ones(len(z))
    q[tested] = false_discovery(np.minimum(2 * np.minimum(p_over, p_under), 1)[tested])
    # The order of the classes depends on the workers, so the sum is made in an order of its own.
    length = math.sqrt(np.sort(z[~np.isnan(z)] ** 2).sum()) or np.nan
    return Scores(
        null.mean, np.sqrt(np.where(shows, spread, np.nan)), z, p_over, p_under, q, z / length
    )


def score_of_exact(count: float, null_counts: Floats) -> Scores:
    """Of one exact count against exact ones. Being one test alone, it has no q or profile."""
    graphs, mean = len(null_counts), null_counts.mean(keepdims=True)
    variance = null_counts.var(ddof=1, keepdims=True) if graphs > 1 else mean * np.nan
    below, above = (
        np.array([side.sum()], float) for side in (null_counts < count, null_counts > count)
    )
    moments = Moments(graphs, True, mean, variance, np.zeros(1), below, above, np.zeros(1))
    unknown = np.full(1, np.nan)
    return score(np.array([[count, count, count, 0.0]]), moments)._replace(
        q=unknown, profile=unknown
    )


def least_sure_mean(null: Moments) -> Floats:
    """A `null_mean` below this may be far too low, since samples mostly missed the class."""
    return np.sqrt(_unseen_noise(null) / null.graphs)


def _unseen_noise(null: Moments) -> Floats:
    """A sample that missed a class gives 0 and shows no noise, but has as much as its bound."""
    return null.missed / _BOUND_IN_ERRORS**2


def _error_of_spread(noise: Floats, null: Moments) -> Floats:
    return noise * math.sqrt(2 / max(null.graphs - 1, 1))


def _z(real: Floats, null: Moments, spread: Floats) -> Floats:
    """The difference over all that could have made it by chance: the null, and both samplings.

    Taking the noise off leaves a spread that may by chance be near zero, which would blow z up. So
    it counts as at least the standard error of that subtraction.
    """
    noise = null.noise + _unseen_noise(null)
    estimate = real[:, ESTIMATE]
    own = np.where(estimate > 0, real[:, NOISE], (real[:, HIGH] / _BOUND_IN_ERRORS) ** 2)
    variance = np.maximum(spread, _error_of_spread(noise, null)) + noise / null.graphs + own
    known = (null.variance > 0) & np.isfinite(variance)
    return (estimate - null.mean) / np.sqrt(np.where(known, variance, np.nan))


def false_discovery(p: Floats) -> Floats:
    """The q-values of Benjamini and Hochberg."""
    levels, level_of, tied = np.unique(p, return_inverse=True, return_counts=True)
    adjusted = levels * len(p) / np.cumsum(tied)
    return np.minimum.accumulate(adjusted[::-1])[::-1][level_of]
