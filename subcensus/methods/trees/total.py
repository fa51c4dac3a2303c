"""The total of the wanted classes, and its interval.

Each occurrence of a class has the same number of spanning trees, τ. So the total of all classes is
the sum of 1/τ over the graph's trees on k vertices, and the direct draws of the whole graph
estimate that shape by shape. This needs no class to be known or listed, and draws are independent,
so its variance is plain.

The sum of the rows also uses the extensions and the other layers, but its variance can only be
bounded. The total has the narrower of the two intervals.

The upper end allows for a hit on a sparse class, which weighs the most. On a dense graph that can
be far more than the total, but there the number of all sets of k vertices is a close bound.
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
    """Of any class that could occur. It holds some shape, at least as often as the shape does."""
    per_embedding = evidence.per_embedding(draws)[Layer.WHOLE, : evidence.trees]
    rates = FOLDS * per_embedding * symmetries_of(evidence.family.k)
    return float(rates[~evidence.shapes_without_maps()].min())


def total_of_rows(pooled: Pooled, rate: float, confidence: float) -> Total:
    """`rate` is the least of any wanted class that could occur."""
    jump = max(pooled.jump.max(initial=0.0), 1 / rate) if rate else UNKNOWN
    sums = pooled.estimate.sum(), (pooled.estimate * pooled.jump).sum()
    return _total(*sums, pooled.variance_of_sum, jump, confidence)


def total_of_draws(evidence: Evidence, confidence: float) -> Total:
    trees, rate = slice(evidence.trees), least_rate(evidence)
    draws = FOLDS * evidence.draws[Layer.WHOLE, trees]
    weights = ratio(evidence.maps[Layer.WHOLE, trees] / symmetries_of(evidence.family.k), draws)
    shares, squares = evidence.shares[:, trees]
    variance = (weights**2 * np.maximum(squares - ratio(shares**2, draws), 0)).sum()
    sums = (weights * shares).sum(), (weights**2 * squares).sum()
    return _total(*sums, variance, 1 / rate if rate else UNKNOWN, confidence)


def best_total(of_rows: Total, of_draws: Total, complete: bool) -> Total:
    """Its estimate is the sum of the rows, or more if they are not `complete`."""
    if complete and not of_draws.high - of_draws.low < of_rows.high - of_rows.low:
        return of_rows
    estimate = of_rows.estimate if complete else np.fmax(of_rows.estimate, of_draws.estimate)
    low, high = np.minimum(of_draws.low, estimate), np.maximum(of_draws.high, estimate)
    return Total(float(estimate), float(low), float(high))


def capped(total: Total, most: float) -> Total:
    """The same for a total that cannot exceed `most`."""
    high = np.maximum(np.minimum(total.high, most), total.estimate)
    return Total(total.estimate, float(np.minimum(total.low, most)), float(high))


def _total(
    estimate: float, squares: float, variance: float, jump: float, confidence: float
) -> Total:
    """`squares` sums the square of what each hit added. Only the upper end allows for `jump`."""
    if np.isnan(jump):  # some shape has not been drawn
        return Total(float(estimate) or UNKNOWN)
    estimates, variances, jumps = np.array([[estimate], [variance], [jump]])
    if not estimate:
        return Total(0.0, 0.0, float(unseen_bound(1 / jumps, confidence)[0]))
    variances = floored(variances, estimates, squares / estimates)
    low, high = interval(estimates, variances, jumps, confidence)
    return Total(float(estimate), float(low[0]), float(high[0]))
