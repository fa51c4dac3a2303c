import pytest

from subcensus.cli.figures import amount, duration, margin, percent
from subcensus.cli.layout import Column, table_lines
from subcensus.cli.progress import progress_line
from subcensus.cli.terminal import visible


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (12.3456, "12.35"),
        (999.99, "1,000"),
        (1_234_567.8, "1,235,000"),
        (2e18, "2.000e+18"),
    ],
)
def test_an_estimate_keeps_four_digits(value, text):
    assert amount(value) == text


@pytest.mark.parametrize(
    ("share", "text"), [(1, "100%"), (0.99999, "100%"), (0.000561, "0.0561%"), (1e-9, "1.00e-07%")]
)
def test_a_small_share_is_never_shown_as_zero(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ((100, 98, 103), "±3.0%"),
        ((1, 0.025, 5.6), "±460%"),
        ((100, None, None), "error unknown"),
        ((0, 0, 1234.5), "at most 1,234"),
        ((0, 0, None), "bound unknown"),
    ],
)
def test_a_margin_never_claims_more_than_the_interval(interval, text):
    assert margin(dict(zip(("estimate", "low", "high"), interval, strict=True))) == text


def test_durations_take_the_unit_that_suits_them():
    shown = [duration(seconds) for seconds in (0.02, 9.96, 125, 7300, 2e8)]
    assert shown == ["20 ms", "10.0 s", "2 min 5 s", "2 h 1 min", "2,314 d 19 h"]


def test_progress_shows_the_time_left_where_it_is_known():
    total = {"estimate": 1000.0, "low": 990.0, "high": 1010.0}
    known = progress_line({"progress": 0.25, "time_left": 7.5, "elapsed": 2.5, "total": total})
    assert known == "[#####---------------]  25%  7.5 s left  total 1,000 ±1.0%"
    assert progress_line({"progress": None, "time_left": None, "elapsed": 2}).endswith("s so far")


def test_what_a_terminal_would_obey_is_spelled_out_and_other_text_is_kept():
    assert visible("a\x1b[2J\x9b\r\n\u202eb") == "a\\x1b[2J\\x9b\\r\\n\\u202eb"
    assert visible("Pržulj 東京\u00a0<b>=1+1") == "Pržulj 東京\u00a0<b>=1+1"


def test_columns_line_up_with_wide_characters():
    columns = [Column("who", ["東京", "a"], is_text=True), Column("n", ["1", "20"])]
    assert list(table_lines(columns)) == ["who    n", "東京   1", "a     20"]
