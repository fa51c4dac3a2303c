import math

import pytest

from subcensus import InputError
from subcensus.output.page import html_report
from tests.output.results import Page, sampled, with_significance


def test_every_class_has_a_row_with_its_drawing_and_numbers():
    result = sampled()
    page = Page(html_report(result))
    assert page.column("Count")[::5] == ["5,000,000,000", "50"]
    assert page.column("Margin")[::5] == ["±0.10%", "±90%"]
    assert page.column("95% interval")[-1] == "5 to 95"
    drawn = [attrs["aria-label"] for _, attrs in page.tags if attrs.get("width") == "52"]
    assert drawn == [row["name"] or row["id"] for row in result["classes"]]


def test_the_page_loads_nothing_and_runs_nothing():
    html = html_report(with_significance(sampled(3, True)))
    tags = Page(html).tags
    assert not {tag for tag, _ in tags} & {"script", "img", "iframe", "a"}
    assert [attrs["href"] for _, attrs in tags if "href" in attrs] == ["data:,"]
    assert "url(" not in html


def test_text_that_holds_html_stays_text():
    markup = '<img src="x">&amp;'
    page = Page(html_report(sampled(warnings=[markup]), title=markup))
    assert "img" not in {tag for tag, _ in page.tags}
    assert page.text.count(markup) == 3  # the tab, the heading and the warning


def test_dots_are_placed_on_a_log_scale():
    result = sampled()
    places = [float(dot["cx"]) for dot in Page(html_report(result)).marks("dot")]
    logs = [math.log10(row["estimate"]) for row in result["classes"]]
    slopes = [(x - places[0]) / (y - logs[0]) for x, y in zip(places[1:], logs[1:], strict=True)]
    assert slopes[0] > 0
    assert slopes == pytest.approx([slopes[0]] * 5, rel=0.01)


def test_an_exact_count_keeps_every_digit():
    result = sampled(3, exact=True)
    for row in result["classes"]:
        row["exact_count"] = str(2**70 + 1)
    page = Page(html_report(result))
    assert page.column("Count") == [f"{2**70 + 1:,}"] * 2
    assert f"{2**71 + 2:,}" in page.text


def test_an_unseen_class_shows_its_bound_or_that_there_is_none():
    result = sampled()
    result["classes"][-2] |= {"estimate": 0.0, "low": 0.0, "high": 120.0}
    result["classes"][-1] |= {"estimate": 0.0, "low": 0.0, "high": None}
    page = Page(html_report(result))
    assert page.column("Margin")[-2:] == ["at most 120", "bound unknown"]
    assert len(page.marks("dot")) == 4


def test_a_motif_result_shows_z_scores_and_marks_only_the_significant():
    result = with_significance(sampled())
    result["classes"][2] |= {"z": None, "q": None, "null_sd": None}
    page = Page(html_report(result))
    assert page.column("z") == ["-4.00", "-1.00", "–", "+5.00", "+8.00", "+11.0"]
    assert page.column("In random graphs")[-1] == "25 ± 3.1"
    kinds = [bar["class"] for bar in page.marks("over", "under", "chance")]
    assert kinds == ["over", "over", "over", "chance", "under"]


def test_a_long_table_is_cut_says_so_and_keeps_the_most_surprising():
    result = with_significance(sampled(5, True))
    page = Page(html_report(result))
    assert "1,100 of 9,364" in page.text
    assert result["classes"][-1]["id"] in page.column("Class")[-1]


def test_a_result_without_estimates_invents_none():
    total = dict.fromkeys(("estimate", "low", "high"))
    page = Page(html_report(sampled(classes=[], class_count=0, total=total, warnings=["No task"])))
    assert "No task" in page.text
    assert "Occurrences– " in page.text
    assert not page.rows


def test_other_kinds_of_answer_are_refused_with_the_remedy():
    with pytest.raises(InputError, match="JSON or CSV"):
        html_report({"occurrences": []})
