"""Estimates and their intervals, from the hits of a piece's draws.

A tree with n draws among its W maps has the *rate* n / W. An occurrence that holds a of those maps
expects a · n / W hits, and the sum of that over the trees is its chance. A cell's estimate is its
hits over that chance.

The hits are a sum of independent draws, each of which adds at most a known number. So no spread
has to be judged from what was met, and a cell without a hit is bounded like any other.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.jobs.orbits.rooted_trees import Design
from subcensus.stats.binomial import bounded_sum_interval

_ROUNDING = 1e-6  # allows for rates that are stored in 32 bits


class Drawn(NamedTuple):
    """What the draws of some rows found."""

    hits: Floats  # by row and column
    squares: Floats  # the sums of the squares of each draw's hits
    draws: Floats  # by row and tree; 0 if it was listed
    rates: Floats


def estimates_of(drawn: Drawn, design: Design) -> Floats:
    return drawn.hits / _chances(drawn, design)[0]


def intervals_of(drawn: Drawn, design: Design, confidence: float) -> tuple[Floats, Floats]:
    """Whole numbers, rounded outward, so that the two are equal only if the count is certain."""
    chances, sampled = _chances(drawn, design)
    low = drawn.hits / chances
    high = low.copy()
    spread = _product(drawn.rates**2 / np.maximum(drawn.draws, 1), design.maps**2)
    most = np.broadcast_to(design.most_hits, sampled.shape)[sampled]
    hits, chance = drawn.hits[sampled], chances[sampled]
    # Trees differ in their chances to hit. So many equal draws would vary as much.
    trials = chance**2 / spread[sampled]
    least, greatest = bounded_sum_interval(hits, drawn.squares[sampled], most, trials, confidence)
    low[sampled] = np.floor(least / chance * (1 - _ROUNDING))
    high[sampled] = np.ceil(greatest / chance * (1 + _ROUNDING))
    return low, high


def _chances(drawn: Drawn, design: Design) -> tuple[Floats, Array]:
    """The hits that one occurrence expects, and whether that is left to chance at all."""
    trees = np.arange(len(design.trees))
    kinds, kind_of_row = np.unique((drawn.draws == 0) @ (1 << trees), return_inverse=True)
    certain = np.zeros((len(kinds), design.maps.shape[1]))
    for tree in trees[::-1]:  # the first listed tree that spans a column counted it
        counts = (kinds[:, None] >> tree & 1) * design.maps[tree]
        certain = np.where(counts, counts, certain)
    certain = certain[kind_of_row]
    sampled = certain == 0
    return np.where(sampled, _product(drawn.rates, design.maps), certain), sampled


def _product(by_row: Floats, by_column: Array) -> Floats:
    """Not `@`, whose threads cost more than they save on so few trees, and compete with workers."""
    return np.einsum("rt,tc->rc", by_row, by_column.astype(float))
