"""A job on the page: live, at its end, and what can be done with it."""

import json
import math
import os
import random
import re
import shutil
import subprocess
from itertools import permutations

import pytest

from tests.app.dashboard.visit import expect, number
from tests.app.service import exact_counts
from tests.graphs import hub_edges

# No job on it at k=7 ends before it is cancelled.
HUBS = hub_edges(2000, 12_000, 1)
ENDLESS = {"k": 7, "deadline": 600, "method": "esu", "sweet_spot": [0.02, 0.05]}


def random_arcs(vertices, share):
    draw = random.Random(1)
    return [arc for arc in permutations(range(vertices), 2) if draw.random() < share]


def test_the_example_updates_live_and_a_cancel_keeps_the_api_s_numbers(visit):
    visit.open()
    visit["#example"].click()
    visit.start(6, deadline="2m")
    expect(visit["#job-status"]).to_have_text("running")
    expect(visit["#settling-chart .interval"]).to_be_visible()
    stars = visit["#table-body [data-id=count]"].first
    expect(stars).not_to_have_text(stars.inner_text())
    expect(visit["#jobs-list [aria-current] .badge"]).to_have_text("running")
    expect(visit["#workers-summary"]).to_contain_text("2 workers")

    visit["#cancel"].click()
    job = visit.await_status("cancelled")
    expect(visit["#cancel"]).to_be_hidden()
    counts, intervals, shares = map(visit.column, ("count", "interval", "share"))
    assert list(counts) == [row["id"] for row in job["classes"][: len(counts)]]
    assert len(counts) > 20
    for row in job["classes"][: len(counts)]:
        assert number(shares[row["id"]]) == pytest.approx(row["concentration"], rel=0.05)
        if row["exact_count"] is None and row["high"] is not None:
            shown = [*map(number, [counts[row["id"]], *intervals[row["id"]].split(" to ")])]
            # Rounding may cost a tenth of the margin, and never more than the third digit.
            slack = (row["high"] - row["low"]) / 10
            for one, name in zip(shown, ("estimate", "low", "high"), strict=True):
                assert abs(one - row[name]) <= min(slack, row[name] / 200)
    total = number(visit.figure("Occurrences").inner_text())
    assert total == pytest.approx(job["total"]["estimate"], rel=0.005)


def test_the_charts_show_the_counts_the_chosen_class_and_the_search(visit):
    job = visit.service.start(graph_id=visit.service.upload(HUBS), **ENDLESS)
    visit.open(job)
    expect(visit["#settling-chart .interval"]).to_be_visible()
    visit["#cancel"].click()
    job = visit.await_status("cancelled")

    heights = visit["#counts-chart .dot"].evaluate_all("all => all.map(d => d.cy.baseVal.value)")
    logs = [math.log10(row["estimate"]) for row in job["classes"][: len(heights)]]
    slope = (heights[-1] - heights[0]) / (logs[-1] - logs[0])
    assert slope < 0
    assert heights == pytest.approx([heights[0] + slope * (y - logs[0]) for y in logs], abs=0.1)

    tasks = visit.service.get(f"{job['url']}/history")["tasks"]
    marks = visit["#search-chart :is(.probe, .task, .stopped)"]
    expect(marks).to_have_count(sum(task["fraction"] > 0 for task in tasks))
    expect(visit["#search-chart .band"]).to_be_visible()

    third = job["classes"][2]
    visit["#counts-chart .column"].nth(2).click()
    expect(visit["#chosen-name"]).to_contain_text(third["name"] or third["id"])
    expect(visit["#table-body .chosen"]).to_have_attribute("data-id", third["id"])


def test_an_exact_job_shows_every_digit_survives_a_reload_and_downloads_whole(visit):
    visit.open()
    visit.choose(hub_edges(60, 240, 1))
    visit.start(4, deadline="2m")
    job = visit.await_status("done")
    expected = {row["id"]: f"{int(row['exact_count']):,}" for row in job["classes"]}
    assert visit.column("count") == expected
    expect(visit.figure("Occurrences")).to_have_text(f"{sum(exact_counts(job).values()):,}")

    visit.page.reload()
    visit.await_status("done")
    assert visit.column("count") == expected
    visit.await_drawings()
    assert json.loads(visit.download("#save-json")) == job
    assert visit.download("#save-csv") == visit.service.http.get(f"{job['url']}?format=csv").content


@pytest.mark.skipif(not shutil.which("curl"), reason="there is no curl on PATH")
def test_the_curl_commands_start_the_same_job_and_fetch_this_one(visit):
    graph_id = visit.service.upload(hub_edges(60, 240, 1))
    job = visit.service.run(graph_id=graph_id, k=4, classes="4-cycle,G8", precision="5%")
    visit.open(job)
    again, same = (
        json.loads(subprocess.check_output(line, shell=True, env=os.environ | {"no_proxy": "*"}))
        for line in visit["#curl"].inner_text().splitlines()
    )
    assert again["id"] != job["id"]
    assert (again["graph_id"], again["options"]) == (graph_id, job["options"])
    assert same == job


def test_ten_thousand_classes_sort_filter_and_page_with_few_elements(visit):
    graph_id = visit.service.upload(random_arcs(20, 0.3), directed=True)
    job = visit.service.start(graph_id=graph_id, k=6, exact=True)
    visit.open(job)
    rows = visit.await_status("done")["classes"]
    assert len(rows) > 10_000
    expect(visit["#table-caption"]).to_contain_text(f"1 to 30 of {len(rows):,}.")
    assert visit["*"].count() < 2000

    visit["#next"].click()
    assert list(visit.column("count")) == [row["id"] for row in rows[30:60]]

    visit.page.get_by_role("button", name="Count", exact=True).click()
    assert set(visit.column("count").values()) == {rows[-1]["exact_count"]}
    visit.page.get_by_role("button", name="Class", exact=True).click()
    numbers = sorted(int(row["id"][3:]) for row in rows if not row["name"])
    shown = [int(one[3:]) for one, text in visit.column("name").items() if text.startswith(one)]
    assert len(shown) > 20
    assert shown == numbers[: len(shown)]

    visit["#filter"].fill(rows[-1]["id"].upper())
    assert set(visit.column("count")) == {row["id"] for row in rows if rows[-1]["id"] in row["id"]}
    visit["#filter"].fill("no such class")
    expect(visit["#table-caption"]).to_contain_text("No classes")


def test_a_graph_without_occurrences_is_a_census_of_zeros(visit):
    visit.open(visit.service.run(graph_id=visit.service.upload([(1, 2), (3, 4)]), k=4))
    assert set(visit.column("count").values()) == {"0"}
    expect(visit["#counts-chart"]).to_contain_text("No occurrences")


def test_a_deadline_too_short_for_any_task_invents_nothing(visit):
    visit.open(visit.service.run(graph_id=visit.service.upload(HUBS), k=7, deadline=1e-4))
    expect(visit["#job-warnings"]).to_contain_text("No task finished")
    expect(visit.figure("Occurrences")).to_have_text("–")


def test_the_list_opens_a_job_and_a_deleted_job_s_link_says_that_it_is_gone(visit):
    visit.allow_failed_requests("404")
    job = visit.service.run(graph_id=visit.service.upload([(1, 2), (2, 3)], filename="v.txt"), k=3)
    visit.open()
    visit["#jobs-list a"].first.click()
    expect(visit["#job-title"]).to_have_text("v.txt")
    expect(visit["#graph-size"]).to_have_text("3 vertices, 2 edges")

    visit.page.once("dialog", lambda dialog: dialog.accept())
    visit["#delete"].click()
    expect(visit["#welcome"]).to_be_visible()
    expect(visit[f"#jobs-list [data-id='{job['id']}']"]).to_have_count(0)
    visit.page.go_back()
    expect(visit["#job-missing"]).to_contain_text(re.compile(f"no job.*{job['id']}"))


def test_a_job_that_gave_up_on_a_class_says_why(visit):
    graph_id = visit.service.upload([(v, (v + 1) % 9) for v in range(9)])
    options = {"k": 3, "classes": "triangle", "method": "trees", "precision": "5%"}
    visit.open(visit.service.run(graph_id=graph_id, **options))
    expect(visit["#figures"]).to_contain_text("stopped looking for rare classes")
    expect(visit["#job-warnings"]).to_contain_text("1 class was never seen: it occurs at most")
