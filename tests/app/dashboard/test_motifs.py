"""Significance on the page, and the kinds of job that it only lists."""

import json
from itertools import combinations

import pytest

from subcensus_app.http import responses
from tests.app.dashboard.visit import expect, number
from tests.graphs import hub_edges

# Feed-forward loops in a ring: far more of them than chance gives.
LOOPS = [(2 * i + u, (2 * i + v) % 60) for i in range(30) for u, v in ((0, 1), (1, 2), (0, 2))]


def test_a_motif_job_shows_the_api_s_z_scores(visit):
    visit.open()
    visit.choose(LOOPS)
    visit.page.get_by_role("radio", name="Directed", exact=True).check()
    visit["#significance"].check()
    visit.start(3, random="300", deadline="4m")
    job = visit.await_status("done")
    expect(visit.figure("Random graphs")).to_have_text("300")

    scores = {row["id"]: row["z"] for row in job["classes"] if row["z"] is not None}
    shown = {one: number(text) for one, text in visit.column("z").items() if text != "–"}
    assert shown == pytest.approx(scores, rel=0.005)
    columns = visit["#z-chart .column"]
    expect(columns).to_have_count(len(scores))
    expect(columns.first).to_have_attribute("data-id", "d3-38")
    marked = [row for row in job["classes"] if row["id"] in scores and row["q"] < 0.05]
    expect(visit["#z-chart .over"]).to_have_count(sum(row["z"] > 0 for row in marked))
    expect(visit["#table-body [data-id=d3-38]"]).to_contain_class("significant")


def test_direct_shows_enrichment_and_no_random_graphs(visit):
    visit.open()
    visit.choose(hub_edges(200, 500, 1))
    visit["#significance"].check()
    visit["#random"].fill("300")
    visit["#null"].select_option("direct")
    expect(visit["#random"]).to_be_hidden()
    visit.start(3, deadline="20s", precision="5%")
    job = visit.await_status("done")
    responses.Motifs.model_validate(job, extra="forbid")
    expect(visit["#z-title"]).to_have_text("Against the expected counts")
    expect(visit["#z-chart :is(.over, .under)"]).to_have_count(2)
    expect(visit.figure("Random graphs")).to_have_count(0)
    assert not visit.column("z")
    shown = {one: number(text) for one, text in visit.column("enrichment").items()}
    assert shown == pytest.approx({row["id"]: row["enrichment"] for row in job["classes"]}, 0.005)


def test_a_graph_that_cannot_be_shuffled_has_no_z_scores_and_says_why(visit):
    graph_id = visit.service.upload(combinations(range(6), 2))
    job = visit.service.run("motifs", graph_id=graph_id, k=3, random=20)
    visit.open(job)
    expect(visit["#z-chart"]).to_contain_text("No class has a z-score")
    expect(visit["#job-warnings .notice"]).to_have_count(len(job["warnings"]))
    assert job["warnings"]


def test_a_job_without_classes_can_still_be_downloaded(visit):
    job = visit.service.run("orbits", graph_id=visit.service.upload(LOOPS), k=3, exact=True)
    visit.open(job)
    expect(visit["#findings"]).to_be_hidden()
    assert json.loads(visit.download("#save-json")) == job
