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
from subcensus.methods.trees.evidence import Evidence, ratio, sums_by
from subcensus.methods.trees.intervals import beside_unseen, floored, interval, unseen_bound
from subcensus.methods.trees.ledger import FOLDS, FOUND, LARGEST, SCOUTED, SQUARES
from subcensus.methods.trees.unmet import guessed_jumps
from subcensus.methods.trees.worth import Finds, worth_of
from subcensus.stats.estimates import UNKNOWN, Columns

_TABLED_HITS = 64  # most of a million classes have fewer, and share their intervals


class Pooled(NamedTuple):
    """By class, but for the last two."""

    estimate: Floats
    variance: Floats
    jump: Floats  # the most that one more draw could add, as far as is known
    rates: Floats  # of the direct draws of both folds; 0 while the class waits for its embeddings
    variance_of_sum: float  # at most
    pair_variance: Floats  # by pair: its part of its class's variance


def pool(evidence: Evidence, *, extensions: bool = True) -> Pooled:
    rates, paired = evidence.direct_rates(), evidence.family.with_pairs
    jump = ratio(1 / FOLDS, rates)
    estimate = (evidence.hits[:, 0] + evidence.hits[:, 1]) * jump
    variance = estimate * jump
    pair_variance = np.zeros(len(evidence.family.ways))
    if extensions:
        with_pairs = _pool_folds(evidence, rates[:paired])
        estimate[:paired], variance[:paired], jump[:paired], pair_variance = with_pairs

    # Hits are binomial, and so vary less than a Poisson count.
    chances = ratio(evidence.per_embedding(), evidence.maps)[:, : evidence.direct]
    crowding = ratio(evidence.family.classes.rates(chances, power=2), rates)
    variance *= np.maximum(1 - estimate * crowding, 0)
    # One extension finds several classes at once; at worst their errors all go the same way.
    together = sums_by(evidence.family.pair_parent, np.sqrt(pair_variance), 0)
    variance_of_sum = float(variance.sum() + np.square(together).sum())
    variance[:paired] += sums_by(evidence.family.pair_class, pair_variance, paired)
    return Pooled(estimate, variance, jump, FOLDS * rates, variance_of_sum, pair_variance)


def _pool_folds(evidence: Evidence, rates: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The estimates, their variance from direct hits, their jumps, and the variance by pair."""
    pair_class, pair_rates = evidence.family.pair_class, evidence.pair_rates()
    by_pair = np.ascontiguousarray(evidence.by_pair.T)
    folds = [
        Finds(
            *(evidence.hits[: len(rates), fold], rates, pair_class),
            *(by_pair[FOUND + fold], by_pair[SQUARES + fold]),
            *(np.maximum(by_pair[LARGEST + fold], by_pair[SCOUTED]), pair_rates),
        )
        for fold in range(FOLDS)
    ]
    worths, clusters = zip(*map(worth_of, folds), strict=True)
    largest = np.maximum(*clusters)
    smaller_draws = max(evidence.draws[:, evidence.direct :].sum(), 1)
    estimate, variance, jump = np.zeros((3, len(rates)))
    pair_variance, pair_weights = np.zeros((2, len(pair_class)))
    for finds, worth in zip(folds, reversed(worths), strict=True):
        weight = ratio((rates > 0) / FOLDS, rates + finds.by_class(worth * pair_rates))
        pair_weight = weight[pair_class] * worth
        estimate += weight * finds.hits + finds.by_class(pair_weight * finds.found)
        variance += weight**2 * finds.hits
        spread = finds.squares - finds.found**2 / smaller_draws
        pair_variance += pair_weight**2 * np.maximum(spread, finds.squares / smaller_draws)
        np.maximum(jump, weight, out=jump)
        np.maximum(pair_weights, pair_weight, out=pair_weights)
    met = np.maximum(*(finds.largest for finds in folds))
    guessed = guessed_jumps(evidence.family, met, pair_weights, estimate)
    np.maximum.at(jump, pair_class, np.maximum(pair_weights * largest, guessed))
    return estimate, variance, jump, pair_variance


def rows_of(evidence: Evidence, pooled: Pooled, confidence: float, tasks: int) -> Columns:
    """A row for each class of the family, seen or not."""
    estimate, jump, paired = pooled.estimate, pooled.jump, evidence.family.with_pairs
    variance = floored(pooled.variance, estimate, jump)
    low, high = np.zeros(len(estimate)), unseen_bound(pooled.rates, confidence)
    seen = estimate > 0

    hits = np.rint(ratio(estimate[paired:], jump[paired:])).astype(np.int64)
    few = np.arange(1.0, _TABLED_HITS)
    lows, highs = interval(few, few, np.ones_like(few), confidence)
    tabled = paired + np.flatnonzero((hits > 0) & (hits <= len(few)))
    low[tabled], high[tabled] = (
        ends[hits[tabled - paired] - 1] * jump[tabled] for ends in (lows, highs)
    )
    seen[tabled] = False
    low[seen], high[seen] = interval(estimate[seen], variance[seen], jump[seen], confidence)
    unseen = unseen_bound(pooled.rates[:paired], confidence)
    high[:paired] = beside_unseen(high[:paired], estimate[:paired], jump[:paired], unseen)

    columns = _columns(evidence.family.classes.codes.copy(), estimate, low, high, variance, tasks)
    _settle(columns, evidence.impossible())
    return columns


def _settle(columns: Columns, impossible: Array) -> None:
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
