"""From evidence to counts.

A class is found by the direct draws and by the extensions of each of its parents. Each gives an
unbiased count: finds over rate. They are pooled as

    count = (hits + Σ worth · found) / (rate + Σ worth · pair's rate)

which is unbiased for any worth that does not depend on these finds. So each fold is pooled with the
worths that the other one gives. Draws are independent, so variances follow from sums of squares.
"""

import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.methods.trees.evidence import Evidence, ratio
from subcensus.methods.trees.intervals import floored, interval, unseen_bound
from subcensus.methods.trees.ledger import FOLDS
from subcensus.stats.estimates import INEXACT, UNKNOWN, Columns, Total

_TABLED_HITS = 64  # most of a million classes have fewer, and share their intervals


class Pooled(NamedTuple):
    """By class."""

    estimate: Floats
    variance: Floats
    extension_variance: Floats  # the part of it that is not from direct draws
    hit_weights: Floats  # [fold, class]: what a direct hit adds to the estimate
    rates: Floats  # of the direct draws


def pool(evidence: Evidence) -> Pooled:
    ledger, rates, pair_rates = evidence.ledger, evidence.direct_rates(), evidence.pair_rates()
    folds = list(zip(ledger.hits, rates, ledger.found, ledger.squares, pair_rates, strict=True))
    shares, chances = ratio(rates, rates.sum(axis=0)), evidence.chances()
    estimate, direct, extension = np.zeros((3, len(evidence.family.codes)))
    weights = np.zeros_like(rates)
    for fold, (hits, rate, found, squares, pair_rate) in enumerate(folds):
        worth = evidence.worth(*folds[FOLDS - 1 - fold])
        weight = weights[fold] = ratio(shares[fold], rate + evidence.by_class(worth * pair_rate))
        smaller_draws = max(evidence.draws[fold, evidence.direct :].sum(), 1)
        spread = np.maximum(squares - found * found / smaller_draws, squares / smaller_draws)
        estimate += weight * (hits + evidence.by_class(worth * found))
        direct += weight**2 * hits
        extension += weight**2 * evidence.by_class(worth**2 * spread)
    direct *= np.maximum(1 - estimate * _crowding(evidence, chances, rates.sum(axis=0)), 0)
    variance = floored(direct + extension, estimate, weights.max(axis=0))
    return Pooled(estimate, variance, extension, weights, rates.sum(axis=0))


def _crowding(evidence: Evidence, chances: Floats, rates: Floats) -> Floats:
    """Times a class's count: by how much its hits vary less than Poisson, being binomial."""
    draws = evidence.draws[:, : evidence.direct].sum(axis=0)
    return ratio(np.einsum("s,sc,sc->c", draws, chances, chances), rates)


def listed_rows(
    evidence: Evidence, places: Ints, confidence: float, tasks: int
) -> tuple[Columns, Total]:
    """A row for each of these classes of the family, seen or not."""
    pooled = pool(evidence)
    estimate, variance = pooled.estimate[places], pooled.variance[places]
    seen = estimate > 0
    low, high = np.zeros(len(places)), unseen_bound(pooled.rates[places], confidence)
    weight = pooled.hit_weights.max(axis=0)[places]
    low[seen], high[seen] = interval(estimate[seen], variance[seen], weight[seen], confidence)
    columns = _columns(evidence.family.codes[places], estimate, low, high, variance, tasks)
    settle(columns, evidence.impossible()[places])

    wanted = np.zeros((2, len(pooled.estimate)))
    wanted[:, places] = estimate, np.sqrt(pooled.extension_variance[places])
    possible = places[columns.counts == INEXACT]
    # One extension finds several classes at once; at worst their errors all go the same way.
    total = _total(
        evidence, wanted[0], pooled.hit_weights, wanted[1].sum() ** 2, possible, confidence
    )
    return columns, total


def unlisted_rows(
    evidence: Evidence, codes: Ints, skeletons: Array, hits: Ints, confidence: float, tasks: int
) -> Columns:
    """A row for each class that is known by its direct hits and its skeleton."""
    rates = evidence.direct_rates().sum(axis=0)
    weight = ratio(1.0, rates)[skeletons]
    estimate = hits * weight
    few = np.arange(1.0, _TABLED_HITS)
    lows, highs = interval(few, few, np.ones_like(few), confidence)
    tabled = np.minimum(hits, len(few))
    low = np.append(0.0, lows)[tabled] * weight
    high = np.append(unseen_bound(np.ones(1), confidence), highs)[tabled] * weight
    high[weight == 0] = UNKNOWN
    variance = estimate * weight

    many = np.flatnonzero(hits > len(few))
    crowding = _crowding(evidence, evidence.chances(), rates)[skeletons[many]]
    binomial = variance[many] * (1 - estimate[many] * crowding)
    variance[many] = floored(binomial, estimate[many], weight[many])
    low[many], high[many] = interval(estimate[many], variance[many], weight[many], confidence)
    columns = _columns(codes.copy(), estimate, low, high, variance, tasks)
    settle(columns, evidence.impossible()[skeletons])
    return columns


def unlisted_total(evidence: Evidence, hits: Floats, possible: Ints, confidence: float) -> Total:
    """Of classes with these hits by skeleton, whose skeletons are among `possible`."""
    weight = ratio(1.0, evidence.direct_rates().sum(axis=0))
    return _total(evidence, hits * weight, np.tile(weight, (FOLDS, 1)), 0.0, possible, confidence)


def settle(columns: Columns, impossible: Array) -> None:
    """Make these rows exact zeros."""
    for column in (columns.high, columns.std_error, columns.counts):
        column[impossible] = 0


def _columns(
    codes: Ints, estimate: Floats, low: Floats, high: Floats, variance: Floats, tasks: int
) -> Columns:
    seen = estimate > 0
    error = np.where(seen, np.sqrt(variance), UNKNOWN)
    # What has been seen occurs at least once.
    low, high = np.maximum(low, np.minimum(estimate, 1.0)), np.maximum(high, seen)
    cv = error / estimate * (math.sqrt(tasks) if tasks > 1 else UNKNOWN)
    return Columns.estimated("trees", codes, estimate, (low, high), error, cv)


def _total(
    evidence: Evidence,
    estimates: Floats,
    weights: Floats,
    other_variance: float,
    possible: Ints,
    confidence: float,
) -> Total:
    """A direct draw hits one class at most, so the classes' errors partly cancel in their sum."""
    if len(possible) == 0:
        return Total(0.0, 0.0, 0.0)
    total, rates = estimates.sum(keepdims=True), evidence.direct_rates().sum(axis=0)[possible]
    if rates.min() == 0:
        return Total(total[0] or UNKNOWN)
    if total[0] == 0:
        return Total(0.0, 0.0, float(unseen_bound(rates, confidence).max()))
    landing = evidence.chances() * estimates
    landing /= np.maximum(landing.sum(axis=1, keepdims=True), 1)
    mean, square = (np.einsum("sc,fc->fs", landing, weights**power) for power in (1, 2))
    variance = (evidence.draws[:, : evidence.direct] * (square - mean**2)).sum() + other_variance
    weight = weights[:, possible].max().reshape(1)
    low, high = interval(total, floored(np.array([variance]), total, weight), weight, confidence)
    return Total(float(total[0]), float(low[0]), float(high[0]))
