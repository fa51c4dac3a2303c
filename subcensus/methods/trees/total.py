"""The total of the wanted classes, and its interval.

Each occurrence of a class has the same number of spanning trees, τ. So the total of all classes is
the sum of 1/τ over the graph's trees on k vertices, and the direct draws of the whole graph
estimate that shape by shape. This needs no class to be known or listed, and draws are independent,
so its variance is plain.

The sum of the rows also uses the extensions and the other layers, but its variance can only be
bounded. The total has the narrower of the two intervals.
"""

import numpy as np

from subcensus.arrays import Floats
from subcensus.methods.trees.embeddings import symmetries_of
from subcensus.methods.trees.estimator import Pooled
from subcensus.methods.trees.evidence import Evidence, ratio
from subcensus.methods.trees.intervals import floored, interval, unseen_bound
from subcensus.methods.trees.layers import Layer
from subcensus.methods.trees.ledger import FOLDS
from subcensus.stats.estimates import UNKNOWN, Total


def least_rate(evidence: Evidence, draws: Floats | None = None) -> float:
    """Of any class that could occur. A class holds some shape, in as many ways as the shape does."""
    per_embedding = evidence.per_embedding(draws)[Layer.WHOLE, : evidence.trees]
    rates = FOLDS * per_embedding * symmetries_of(evidence.family.k)
    return float(rates[~evidence.shapes_without_maps()].min())


def total_of_rows(pooled: Pooled, rate: float, confidence: float) -> Total:
    """`rate` is the least of any wanted class that could occur."""
    jump = max(pooled.jump.max(initial=0.0), 1 / rate) if rate else UNKNOWN
    return _total(pooled.estimate.sum(), pooled.variance_of_sum, jump, confidence)


def total_of_draws(evidence: Evidence, confidence: float) -> Total:
    trees, rate = slice(evidence.trees), least_rate(evidence)
    draws = FOLDS * evidence.draws[Layer.WHOLE, trees]
    weights = ratio(evidence.maps[Layer.WHOLE, trees] / symmetries_of(evidence.family.k), draws)
    shares, squares = evidence.shares[:, trees]
    variance = (weights**2 * np.maximum(squares - ratio(shares**2, draws), 0)).sum()
    return _total((weights * shares).sum(), variance, 1 / rate if rate else UNKNOWN, confidence)


def best_total(of_rows: Total, of_draws: Total, complete: bool) -> Total:
    """Its estimate is the sum of the rows, or more if they are not `complete`."""
    if complete and not of_draws.high - of_draws.low < of_rows.high - of_rows.low:
        return of_rows
    estimate = of_rows.estimate if complete else np.fmax(of_rows.estimate, of_draws.estimate)
    low, high = np.minimum(of_draws.low, estimate), np.maximum(of_draws.high, estimate)
    return Total(float(estimate), float(low), float(high))


def _total(estimate: float, variance: float, jump: float, confidence: float) -> Total:
    if np.isnan(jump):  # some shape has not been drawn
        return Total(float(estimate) or UNKNOWN)
    estimates, variances, jumps = np.array([[estimate], [variance], [jump]])
    if not estimate:
        return Total(0.0, 0.0, float(unseen_bound(1 / jumps, confidence)[0]))
    low, high = interval(estimates, floored(variances, estimates, jumps), jumps, confidence)
    return Total(float(estimate), float(low[0]), float(high[0]))
