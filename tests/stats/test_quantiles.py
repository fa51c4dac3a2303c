import numpy as np
import pytest
from scipy import stats

from subcensus.stats.quantiles import gamma_quantile, t_quantile


@pytest.mark.parametrize("p", [0.6, 0.95, 0.975, 0.9995])
def test_t_quantiles_equal_scipys(p):
    for freedom in (*range(1, 40), 100, 10_000):
        assert t_quantile(p, freedom) == pytest.approx(stats.t.ppf(p, freedom), rel=1e-4)


@pytest.mark.parametrize("p", [0.025, 0.5, 0.975])
def test_gamma_quantiles_are_within_a_small_part_of_the_spread(p):
    shapes = np.array([1, 1.5, 2, 5, 30, 1e4, 1e12])
    misses = np.abs(gamma_quantile(p, shapes) - stats.gamma.ppf(p, shapes))
    assert (misses < 0.025 * np.sqrt(shapes)).all()
