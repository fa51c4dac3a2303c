"""Typed graphs over HTTP and on the page."""

import json
import subprocess
from urllib.parse import quote
from xml.etree import ElementTree

import pytest

from subcensus.output.page import html_report
from subcensus.output.type_wording import by_shape, class_types, shape_total
from subcensus_app.http import responses
from tests.app.dashboard.test_access import assert_legible_on_a_phone
from tests.app.dashboard.visit import expect, number
from tests.output.typed import AWKWARD, MARKUP, typed_edges

ESCAPED = ["a.b:c/d%2E+e", "+", "x & y, z"]


def upload(service, vertex_types=None, edge_types=None, directed=False):
    edges, of_vertices, of_edges = typed_edges(vertex_types, edge_types)
    document = {
        "directed": directed,
        "nodes": [{"id": n, "kind": name} for n, name in enumerate(of_vertices or ["any"] * 40)],
        "links": [
            {"source": u, "target": v, "kind": name}
            for (u, v), name in zip(edges, of_edges or ["any"] * len(edges), strict=True)
        ],
    }
    asked = {"vertex_types": vertex_types, "edge_types": edge_types}
    reading = {option: "kind" for option, names in asked.items() if names}
    return service.upload(json.dumps(document).encode(), filename="typed.json", **reading)


def census(service, *types, directed=False, **options):
    graph_id = upload(service, *types, directed=directed)
    return service.run(graph_id=graph_id, **{"k": 3, "exact": True} | options)


def lines(visit):
    return visit["#table-body > tr"].evaluate_all("all => all.map(one => one.dataset.id)")


def test_typed_documents_are_as_described_and_give_their_patterns_back(service):
    graph_id, patterns = upload(service, ["a", "b"], ["+", "-"]), ["u3-238::+.*.-", "u3-78"]
    graph = responses.Graph.model_validate(service.get(f"/graphs/{graph_id}"), extra="forbid")
    assert (graph.vertex_types, graph.edge_types) == (["a", "b"], ["+", "-"])
    job = service.run(graph_id=graph_id, k=3, exact=True, classes=patterns)
    described = responses.Census.model_validate(job, extra="forbid")
    assert job["options"]["classes"] == patterns
    assert {shape: one.complete for shape, one in described.shapes.items()} == {
        "u3-78": True,
        "u3-238": False,
    }
    history = service.get(f"{job['url']}/history")["estimates"][-1]["classes"]
    assert [*history] == [row["id"] for row in job["classes"][:30]]
    found = service.run("find", graph_id=graph_id, **{"class": patterns[0]})
    responses.Occurrences.model_validate(found, extra="forbid")
    assert found["options"]["class"] == found["class"]["id"] == patterns[0]


def test_every_typed_id_has_a_drawing_with_its_types(service):
    for row in census(service, None, ESCAPED)["classes"]:
        response = service.http.get(f"/classes/{quote(row['id'], safe='')}.svg")
        labels = ElementTree.fromstring(response.content).findall("{*}text")
        assert {one.text.strip('"') for one in labels} == set(row["edge_types"])


@pytest.mark.parametrize(
    ("path", "field"),
    [
        ("triangle.svg?vertex=1&vertex=2", "vertex"),
        ("triangle.svg?edge=1&edge=2&edge=0", "edge"),
        ("types/edge.svg?look=1:far-too-long-a-mark", "look"),
    ],
)
def test_a_bad_look_is_refused_by_name(service, path, field):
    response = service.http.get(f"/classes/{path}")
    assert (response.status_code, response.json()["field"]) == (422, field)


def test_a_mark_stays_text(service):
    response = service.http.get("/classes/types/vertex.svg", params={"look": '9:<a>&"'})
    assert ElementTree.fromstring(response.content).find("{*}text").text == '<a>&"'


def test_the_table_groups_a_page_under_shapes_with_their_whole_totals(visit):
    job = census(visit.service, ["gene", "protein"], ["+", "-"], directed=True)
    visit.open(job)
    groups = by_shape(job["classes"][:30])
    assert lines(visit) == [
        id for rows in groups for id in (rows[0]["shape"], *(row["id"] for row in rows))
    ]
    expect(visit[".group span"]).to_have_text([f": {shape_total(job, rows)}" for rows in groups])
    expect(visit["#legend bdi"]).to_have_text(["gene", "protein", "+", "-"])
    expect(visit["#job-types"]).to_have_text("2 vertex types: gene, protein · 2 edge types: +, -")
    expect(visit["#graph-notes"]).to_contain_text("protein")
    visit.await_drawings()

    shape = groups[-1][0]["shape"]
    visit[".group"].last.click()
    assert lines(visit)[1:] == [row["id"] for row in job["classes"] if row["shape"] == shape][:30]
    visit["#filter"].fill("gene")
    assert all("gene" in id for id in visit.column("count"))


def test_a_class_with_another_look_in_the_next_job_is_drawn_anew(visit):
    def drawing(job):
        visit.page.evaluate("id => location.hash = `job=${id}`", job["id"])
        expect(visit["#legend bdi"]).to_have_text(job["vertex_types"])
        line = "[data-id='u3-78:b.b.b:']"
        chart = visit[f"#counts-chart {line} image"].get_attribute("href")
        assert visit[f"#table-body {line} .shape > img"].get_attribute("src") == chart
        return chart

    jobs = [census(visit.service, types) for types in (["a", "b", "b"], ["b", "b", "c"])]
    visit.open()
    assert [drawing(job)[-8:] for job in jobs] == ["vertex=2", "vertex=1"]


def test_awkward_types_stay_text_and_are_drawn(visit):
    job = census(visit.service, AWKWARD, AWKWARD)
    visit.open(job)
    expect(visit["#legend"]).to_contain_text(MARKUP)
    expect(visit["#legend bdi"]).to_have_count(2 * len(AWKWARD))
    expect(visit["img[src=x]"]).to_have_count(0)
    first = job["classes"][0]
    expect(visit["#counts-chart title"].first).to_contain_text(class_types(job, first))
    visit.await_drawings()


def test_the_chosen_class_leads_to_its_occurrences(visit):
    job = census(visit.service, None, ESCAPED, directed=True)
    visit.open(job)
    row = next(one for one in job["classes"] if {*one["edge_types"]} == {*ESCAPED[::2]})
    visit[f"#table-body [data-id='{row['id']}']"].click()
    visit["#find"].click()
    expect(visit["#found-caption"]).to_contain_text(f"Found {row['exact_count']} occurrences. That")
    found = visit.await_status("done")
    assert found["class"]["id"] == row["id"]
    expect(visit["#found-body tr"].first.locator("td")).to_have_text(
        [*map(str, found["occurrences"][0])]
    )
    visit.await_drawings()


def test_a_pattern_shows_what_it_leaves_open(visit):
    graph_id = upload(visit.service, None, ["+", "-"], directed=True)
    visit.open(visit.service.run("find", graph_id=graph_id, **{"class": "ffl::+.*.-"}))
    expect(visit["#found-types .type"]).to_have_text(["0>1+", "0>2any", "1>2-"])
    visit.await_drawings()


def test_the_curl_text_starts_the_same_typed_job(visit):
    whole = census(visit.service, None, ESCAPED)
    classes = [*(row["id"] for row in whole["classes"][:4]), "u3-238::+.*.*"]
    job = census(visit.service, None, ESCAPED, classes=classes)
    visit.open(job)
    start = visit["#curl"].text_content().splitlines()[0].replace("curl", "curl --noproxy '*'", 1)
    again = json.loads(subprocess.run(["sh", "-c", start], capture_output=True).stdout)
    assert again["options"]["classes"] == classes
    assert visit.service.finish(again)["classes"] == job["classes"]


def test_an_estimated_typed_class_has_its_course(visit):
    graph_id = upload(visit.service, None, ESCAPED)
    options = {"method": "esu", "fraction": 0.01, "max_tasks": 30, "seed": 1}
    job = visit.service.run(graph_id=graph_id, k=5, **options)
    visit.open(job)
    expect(visit["#chosen-name"]).to_contain_text(class_types(job, job["classes"][0]))
    visit.await_drawings()


def test_the_form_starts_the_null_model_that_is_chosen(visit):
    visit.open(census(visit.service, None, ["+", "-"]))
    expect(visit["#graph"]).to_be_visible()
    visit["#significance"].check()
    visit["#null"].select_option("edge-types")
    visit.start(3, random="50", deadline="4m")
    expect(visit["#z-caption"]).to_contain_text("50 random graphs with the same edges and shuffled")
    job = visit.await_status("done")
    responses.Motifs.model_validate(job, extra="forbid")
    shown = {id: number(text) for id, text in visit.column("enrichment").items()}
    ratios = {row["id"]: row["enrichment"] for row in job["classes"]}
    assert shown == pytest.approx(ratios, rel=0.005)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_awkward_types_fit_a_phone(visit, scheme, tmp_path):
    visit.page.set_viewport_size({"width": 360, "height": 740})
    visit.page.emulate_media(color_scheme=scheme)
    job = census(visit.service, AWKWARD[-6:], AWKWARD[:5])
    visit.open(job)
    assert_legible_on_a_phone(visit, scheme)
    report = tmp_path / "report.html"
    report.write_text(html_report(job | {"classes": job["classes"][:40]}), "utf-8")
    visit.page.goto(report.as_uri())
    assert_legible_on_a_phone(visit, scheme)
