import numpy as np
import pytest
from scipy import stats

from subcensus.stats.binomial import bounded_sum_interval


@pytest.mark.parametrize("trials", [1, 5, 40, 10**3, 10**9])
def test_single_hits_get_the_interval_of_clopper_and_pearson(trials):
    hits = np.unique(np.clip([0, 1, 2, 7, trials // 2, trials - 1, trials], 0, trials)) * 1.0
    low, high = bounded_sum_interval(hits, hits, np.ones(1), np.full(len(hits), trials * 1.0), 0.95)
    true_low = trials * np.nan_to_num(stats.beta.ppf(0.025, hits, trials - hits + 1))
    true_high = trials * np.nan_to_num(stats.beta.ppf(0.975, hits + 1, trials - hits), nan=1)
    close = 0.02 * (true_high - true_low)
    assert np.all(np.abs(low - true_low) <= close)
    assert np.all(np.abs(high - true_high) <= close)


@pytest.mark.parametrize(
    "chances", [(0.9, 0.095, 0.005), (0, 0.99, 0.01), (0.99, 0, 0.01), (0.3, 0.3, 0.4)]
)
@pytest.mark.parametrize("trials", [10, 100, 1000])
def test_a_rare_large_draw_is_allowed_for(chances, trials):
    """Of 4,000 intervals that hold 95%, under 93% do so once in 10^8."""
    adds = np.array([0.0, 1.0, 12.0])
    counts = np.random.default_rng(1).multinomial(trials, chances, 4000)
    low, high = bounded_sum_interval(
        counts @ adds, counts @ adds**2, adds[-1:], np.full(4000, float(trials)), 0.95
    )
    truth = trials * (adds @ chances)
    assert np.mean((low <= truth) & (truth <= high)) > 0.93
