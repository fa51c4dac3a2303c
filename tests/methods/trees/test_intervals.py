"""Coverage is summed over the Poisson distribution, so nothing here is random."""

import numpy as np
import pytest
from scipy import stats

from subcensus.methods.trees.intervals import interval, unseen_bound

HITS = np.arange(1.0, 2000)


def coverage(mean, confidence, given_a_hit):
    low, high = interval(HITS, HITS, np.ones_like(HITS), confidence)
    held = stats.poisson.pmf(HITS, mean)[(low <= mean) & (mean <= high)].sum()
    none = stats.poisson.pmf(0, mean)
    if given_a_hit:
        return held / (1 - none)
    return held + none * (mean <= unseen_bound(np.ones(1), confidence)[0])


@pytest.mark.parametrize("given_a_hit", [False, True])
@pytest.mark.parametrize("means", [(0.01, 1), (1, 10), (10, 1000)])
def test_intervals_hold_however_few_the_hits(means, given_a_hit):
    shares = [coverage(mean, 0.95, given_a_hit) for mean in np.geomspace(*means, 100)]
    assert min(shares) > 0.91
    assert np.mean(shares) > 0.945


@pytest.mark.parametrize("confidence", [0.5, 0.8, 0.95, 0.99])
def test_intervals_are_no_wider_than_the_confidence_needs(confidence):
    shares = [coverage(mean, confidence, False) for mean in np.geomspace(5, 500, 200)]
    assert np.mean(shares) == pytest.approx(confidence, abs=0.015)


def test_no_draws_give_no_bound():
    assert np.isnan(unseen_bound(np.zeros(1), 0.95)).all()
