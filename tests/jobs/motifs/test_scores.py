import numpy as np
import pytest
from scipy.stats import binom, false_discovery_control

from subcensus.jobs.motifs import null as nulls
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.null import Null
from subcensus.jobs.motifs.scores import false_discovery, least_sure_mean, score

FALSE_ALARM = 1e-4  # of each statistical check


def counts_of(values, noise=0.0, unseen=0.0):
    """Class c + 1 has `values[c]`, and no row if that is 0."""
    values = np.asarray(values, float)
    seen, arm = np.flatnonzero(values), 1.96 * noise
    rows = np.stack([values, values - arm, values + arm, values * 0 + noise**2], axis=1)
    return Counts(seen + 1, rows[seen], unseen, noise == 0, "esu")


def null_of(real, graphs, per_batch=7):
    null = Null(real, keep_counts=True)
    for first in range(0, len(graphs), per_batch):
        null.add(
            Batch.of(first, [(g, 1.0, False, 0.0, 0.0) for g in graphs[first : first + per_batch]])
        )
    return null


def scores_of(real, graphs):
    null = null_of(real, graphs)
    scores = score(null.real_rows(), null.moments())
    return type(scores)(*(column[np.argsort(null.codes)] for column in scores))


def test_exact_scores_follow_their_definitions():
    random = np.random.default_rng(1)
    table = random.poisson(np.geomspace(0.1, 500, 40), (61, 40))
    table[1] += 1  # every class occurs
    real, others = table[0], table[1:]
    scores = scores_of(counts_of(real), [*map(counts_of, others)])
    z = (real - others.mean(axis=0)) / others.std(axis=0, ddof=1)
    over, under = ((others >= real).sum(axis=0) + 1) / 61, ((others <= real).sum(axis=0) + 1) / 61
    q = false_discovery_control(np.minimum(2 * np.minimum(over, under), 1))
    expected = others.mean(axis=0), others.std(axis=0, ddof=1), z, over, under, q
    np.testing.assert_allclose(scores, [*expected, z / np.linalg.norm(z)], atol=1e-12)


def test_false_discovery_rates_equal_scipys_with_ties():
    p = np.random.default_rng(2).integers(1, 40, 300) ** 2 / 1600
    np.testing.assert_allclose(false_discovery(p), false_discovery_control(p))


def test_batches_change_no_digit_and_raw_counts_keep_their_places():
    table = np.random.default_rng(3).poisson(0.4, (30, 50)) * 1e15 / 3
    one, other = (null_of(counts_of(table[0]), [*map(counts_of, table[1:])], n) for n in (1, 11))
    for left, right in zip(one.moments(), other.moments(), strict=True):
        np.testing.assert_array_equal(left, right)
    np.testing.assert_array_equal(other.counts(), table[1:, other.codes - 1].T)


def test_a_null_without_spread_has_no_z():
    scores = scores_of(counts_of([9, 1e17 / 3]), [counts_of([0, 1e17 / 3])] * 50)
    assert np.isnan(scores.z).all()
    assert scores.null_sd.tolist() == [0, 0]
    assert scores.p_over.tolist() == [1 / 51, 1]


@pytest.mark.parametrize(("real_noise", "null_noise"), [(0, 10), (30, 0), (30, 100), (0, 100)])
def test_noise_makes_no_false_discoveries(real_noise, null_noise):
    random, classes = np.random.default_rng(4), 2000
    truth = random.normal(1e4, 10, (101, classes))
    real = counts_of(random.normal(truth[0], real_noise), real_noise)
    scores = scores_of(
        real, [counts_of(random.normal(t, null_noise), null_noise) for t in truth[1:]]
    )
    most = binom.isf(FALSE_ALARM, classes, 0.05)
    assert (scores.p_over < 0.05).sum() <= most
    assert (scores.p_under < 0.05).sum() <= most
    assert (abs(scores.z) > 2).sum() <= most


def test_noise_is_taken_off_the_spread_and_a_real_difference_still_shows():
    random = np.random.default_rng(5)
    graphs = [counts_of(random.normal(1e4, np.hypot(10, 10), 400), 10) for _ in range(200)]
    scores = scores_of(counts_of(np.full(400, 1e4 + 100)), graphs)
    # Each variance has a standard error of 20, so their mean one of 1.
    assert (scores.null_sd**2).mean() == pytest.approx(100, abs=4)
    assert np.median(scores.z) == pytest.approx(10, rel=0.05)
    assert (scores.q < 0.05).all()


def test_a_class_that_samples_could_have_missed_is_no_discovery():
    scores = scores_of(counts_of([5, 5000, 9]), [counts_of([0, 0, 9], 1, unseen=300)] * 99)
    assert scores.p_over.tolist() == [1, 0.01, 1]
    assert np.isnan(scores.null_sd).all()


def test_classes_that_only_random_graphs_have_are_bounded(monkeypatch):
    monkeypatch.setattr(nulls, "MOST_ABSENT", 3)
    null = Null(counts_of([4, 4]), keep_counts=False)
    null.add(Batch.of(0, [(counts_of(np.arange(1, 20)), 1.0, False, 0.0, 0.0)] * 2))
    assert null.left_out
    assert null.moments().mean.tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("listed", [False, True])
def test_samples_that_missed_a_class_do_not_make_it_look_enriched(listed):
    """One exact graph has the class once, and 40 samples could each have missed 500 of it."""
    code, none = np.array([1]), np.zeros(0, np.int64)
    null = Null(Counts(code, np.array([[15.0, 15, 15, 0]]), 0.0, True, "esu"), False)
    rows = (code, np.array([[0.0, 0, 500, 0]])) if listed else (none, np.zeros((0, 4)))
    graphs = [Counts(code, np.array([[1.0, 1, 1, 0]]), 0.0, True, "esu")]
    graphs += [Counts(*rows, 500.0, False, "trees")] * 40
    null.add(Batch.of(0, [(one, 1.0, False, 0.0, 0.0) for one in graphs]))
    scores = score(null.real_rows(), null.moments())
    assert 0 < scores.z[0] < 1
    assert np.isnan(scores.null_sd[0])
    assert scores.null_mean[0] < least_sure_mean(null.moments())[0]


def test_the_order_in_which_classes_come_changes_no_digit():
    random, codes = np.random.default_rng(1), np.arange(1, 400)
    counts = random.poisson(5, (20, len(codes))).astype(float)
    counts[0] *= random.integers(1, 1000, len(codes))

    def profile(order):
        rows = np.stack([counts, counts, counts, 0 * counts], axis=2)[:, order]
        real, *others = (Counts(codes[order], one, 0.0, True, "esu") for one in rows)
        null = Null(real, False)
        null.add(Batch.of(0, [(one, 1.0, False, 0.0, 0.0) for one in others]))
        return tuple(score(null.real_rows(), null.moments()).profile[np.argsort(order)])

    assert len({profile(random.permutation(len(codes))) for _ in range(100)}) == 1
