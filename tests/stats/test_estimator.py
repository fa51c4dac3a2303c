import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus.stats import estimator as estimator_module
from subcensus.stats.estimator import Estimator
from subcensus.stats.tally import Tally


def fed(counts, fractions):
    """`counts` has a row for each slice and a column for each class."""
    estimator = Estimator("esu")
    for row, fraction in zip(counts, fractions, strict=True):
        estimator.add(Tally.of(dict(enumerate(map(int, row), 1))), fraction)
    return estimator


def in_order(estimates, classes):
    return estimates.listing(np.arange(1, classes + 1)).columns


@given(st.integers(0, 2**32), st.integers(5, 30))
def test_the_moments_equal_their_definitions(seed, slices):
    random = np.random.default_rng(seed)
    fractions = random.uniform(0.001, 0.03, slices)
    counts = random.integers(50, 1000, (slices, 4)) * (random.random((slices, 4)) < 0.6)
    counts[0] += 100
    columns = in_order(fed(counts, fractions).estimates(0.95), 4)
    values = counts / fractions[:, None]
    mean = np.average(values, 0, fractions)
    variance = np.average((values - mean) ** 2, 0, fractions)
    assert columns.estimate == pytest.approx(mean)
    assert columns.cv == pytest.approx(np.sqrt(variance) / mean)
    error = np.sqrt(variance / (slices - 1) * (1 - fractions.sum()))
    assert columns.std_error == pytest.approx(error)
    assert (counts.sum(0) <= columns.low).all()
    assert (columns.low < columns.estimate).all()
    assert (columns.estimate < columns.high).all()


def test_a_small_spread_of_large_counts_does_not_cancel():
    counts = 10**15 + np.array([[-300], [300]] * 10)
    columns = fed(counts, [2**-10] * 20).estimates(0.95).columns
    assert columns.cv[0] == pytest.approx(3e-13, rel=0.01)


def test_equal_slices_never_give_an_interval_of_no_width():
    columns = fed([[7]] * 10, [0.01] * 10).estimates(0.95).columns
    assert columns.low[0] < 700 < columns.high[0]


def test_few_slices_and_unseen_classes_have_no_upper_bound():
    few = in_order(fed([[5, 0]] * 2, [0.01] * 2).estimates(0.95), 2)
    assert few.low.tolist() == [10, 0]
    assert np.isnan(few.high).all()
    assert np.isnan(in_order(fed([[5, 0]] * 20, [0.01] * 20).estimates(0.95), 2).high[1])


@pytest.mark.parametrize(
    "draw",
    [
        lambda random, size: random.normal(1e4, 500, size),
        lambda random, size: random.poisson(0.15, size),
        lambda random, size: random.lognormal(5, 1.2, size),
        lambda random, size: random.poisson(0.2, size) * random.exponential(100, size),
    ],
    ids=["normal", "rare", "heavy-tailed", "in clumps"],
)
@pytest.mark.parametrize("population", [50, 2000])
def test_intervals_hold_the_truth_about_95_times_in_100(draw, population):
    # With 2,000 classes the share's standard error is 0.005, so the limits are four or more off.
    counts = draw(np.random.default_rng(7), (population, 2000)).astype(np.int64)
    columns = in_order(fed(counts[:40], [1 / population] * 40).estimates(0.95), 2000)
    seen, truth = columns.estimate > 0, counts.sum(0)
    held = (columns.low <= truth) & (truth <= columns.high)
    assert 0.93 < held[seen].mean() < 0.999


@pytest.mark.parametrize("mean", [0.02, 0.1, 0.5])
@pytest.mark.parametrize("largest", [1, 30])
def test_intervals_hold_for_classes_that_are_listed_by_luck(mean, largest):
    """Most such classes are never seen. One slice may be far larger than the others."""
    fractions = np.array([1.0] * 20 + [largest] + [1.0] * 19) * 1e-5
    truth = mean / fractions.sum()
    counts = np.random.default_rng(7).poisson(truth * fractions[:, None], (40, 30_000))
    columns = in_order(fed(counts, fractions).estimates(0.95), 30_000)
    seen = columns.estimate > 0
    assert seen.sum() > 500
    assert (columns.low[seen] > truth).mean() < 0.05


def test_an_extreme_slice_widens_the_interval_wherever_it_comes():
    counts = np.full((40, 3), 100)
    counts[[0, 1, 39], [0, 1, 2]] = 5000
    high = in_order(fed(counts, [1e-4] * 40).estimates(0.95), 3).high
    assert high == pytest.approx(np.full(3, high[2]))


def test_classes_past_the_limit_are_left_out_and_reported(monkeypatch):
    monkeypatch.setattr(estimator_module, "MOST_CLASSES", 2)
    estimates = fed([[1, 2, 3, 4]] * 2, [0.5] * 2).exact()
    assert estimates.columns.counts.tolist() == [2, 4]
    assert estimates.total.estimate == 20
    assert np.isnan(estimates.unseen_high)
    assert "hold 0.7 of all occurrences" in estimates.warnings[0]


def test_an_unmet_node_widens_the_upper_end_until_it_is_unknown():
    estimator = fed([[1000 + 10 * (-1) ** place] * 4 for place in range(20)], [1e-3] * 20)
    plain = estimator.estimates(0.95)
    widened = estimator.estimates(0.95, np.array([0, 1e5, 9e6, 1.1e7, 0]))
    low, high = widened.columns.low, widened.columns.high
    assert (low[0], high[0], widened.total) == (*plain.columns.select(0)[2:4], plain.total)
    assert high[0] < 1e6 + 2e5 < high[1] < 9e6 < high[2]
    assert np.isnan(high[3])
    assert low[3] == 20_000 < low[2] < low[1] < 1e6
    assert (widened.columns.std_error == plain.columns.std_error).all()
    assert (len(plain.warnings), len(widened.warnings)) == (0, 1)
