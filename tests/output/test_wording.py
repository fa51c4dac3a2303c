import pytest

from subcensus.output import wording
from subcensus.output.wording import amount, duration, margin, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (12.3456, "12.35"),
        (999.99, "1,000"),
        (1_234_567.8, "1,235,000"),
        (2e18, "2.000 × 10¹⁸"),
        (12_345, "12,350"),
        (9.9999e11, "1.000 × 10¹²"),
        (100, "100"),
        (0.5, "0.5"),
    ],
)
def test_an_estimate_keeps_four_digits(value, text):
    assert amount(value) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(1, "100%"), (0.99999, "100%"), (0.000561, "0.0561%"), (1e-9, "1.00 × 10⁻⁷%")],
)
def test_a_small_share_is_never_shown_as_zero(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((100, 98, 103), "±3.0%"),
        ((1, 0.025, 5.6), "±460%"),
        ((100, None, None), "error unknown"),
        ((0, 0, 1234.5), "at most 1,235"),
        ((0, 0, None), "bound unknown"),
    ],
)
def test_a_margin_never_claims_more_than_the_interval(interval, text):
    assert margin(dict(zip(("estimate", "low", "high"), interval, strict=True))) == text


def test_durations_take_the_unit_that_suits_them():
    shown = [duration(seconds) for seconds in (0.02, 0.34, 9.96, 125, 7300, 2e8)]
    assert shown == ["20 ms", "0.34 s", "10.0 s", "2 min 5 s", "2 h 1 min", "2,314 d 19 h"]


def test_a_class_that_no_random_graph_has_outranks_one_with_a_z():
    def row(estimate, null_mean, z, p):
        return {"estimate": estimate, "null_mean": null_mean, "z": z, "p_over": p, "p_under": 1}

    rows = [row(5, 0, None, 0.01), row(9, 2, 7.0, 0.01), row(3, 2, 1.0, 0.3), row(0, 0, None, 1)]
    assert wording.most_surprising(rows[::-1]) == rows
    assert wording.most_surprising(rows[::-1], 2) == rows[:2]


def test_an_estimate_has_the_digits_that_its_interval_supports():
    rows = [{"estimate": 1_234_567, "low": 1_234_567 - by, "high": 1_234_567} for by in (4e5, 300)]
    assert [*map(wording.estimate, rows)] == ["1,230,000", "1,234,570"]


def test_a_confidence_is_never_rounded_up_to_certainty():
    levels = [wording.confidence({"confidence": level}) for level in (0.95, 0.999999999)]
    assert levels == ["95%", "99.9999999%"]


def test_an_exact_total_that_a_float_cannot_hold_says_that_it_is_rounded():
    result = {"exact": True, "classes": [], "class_count": 2, "total": {"estimate": 2.0**60}}
    assert wording.total(result) == ("1.153 × 10¹⁸", "exact, shown rounded")


def test_a_motif_job_that_reached_its_limit_says_how_many_graphs_it_counted():
    result = {"stop_reason": "limit", "null_model": {"graphs": 1000}, "elapsed": 0.34}
    assert wording.timed_ending(result) == "counted 1,000 random graphs in 0.34 s"
