import re
from xml.etree import ElementTree

import pytest

from subcensus.graph.example import example_edges
from subcensus.options.table import FORMATS, METHOD_CHOICES


def test_the_page_may_load_only_its_own_files(service):
    response = service.http.get("/")
    assert response.headers["content-type"].startswith("text/html")
    policy = response.headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert set(re.findall(r"-src ([^;]+)", policy)) == {"'none'", "'self'"}


def test_an_unchanged_file_is_not_sent_twice(service):
    first = service.http.get("/static/main.js")
    assert first.headers["content-type"].startswith("text/javascript")
    known = {"If-None-Match": first.headers["etag"]}
    assert service.http.get("/static/main.js", headers=known).status_code == 304
    assert service.http.get("/static/api.js", headers=known).status_code == 200


@pytest.mark.parametrize("name", ["absent.js", "..%2Froutes.py"])
def test_only_the_page_s_files_are_served(service, name):
    assert service.http.get(f"/static/{name}").status_code == 404


def test_a_class_has_one_drawing_under_all_its_names(service):
    by_id, *others = (
        service.http.get(f"/classes/{name}.svg") for name in ("d3-38", "030T", "feed-forward-loop")
    )
    assert by_id.headers["content-type"] == "image/svg+xml"
    assert len(ElementTree.fromstring(by_id.text).findall(".//{*}circle")) == 3
    assert [other.text for other in others] == [by_id.text] * 2


@pytest.mark.parametrize("name", ["u4-0", "u99-1", "no-such-shape", "<b>", "d3-" + "9" * 5000])
def test_what_is_no_class_is_not_found(service, name):
    response = service.http.get(f"/classes/{name}.svg")
    assert (response.status_code, response.json()["field"]) == (404, "id")


def test_the_example_is_a_graph_that_the_service_reads_whole(service):
    graph = service.get(f"/graphs/{service.upload(service.http.get('/example.txt').content)}")
    assert (graph["edges"], graph["warnings"]) == (len(example_edges()), [])


@pytest.mark.parametrize(("field", "choices"), [("format", FORMATS), ("method", METHOD_CHOICES)])
def test_the_form_offers_the_library_s_choices(service, field, choices):
    page = service.http.get("/").text
    menu = re.search(f'<select id="{field}".*?</select>', page, re.DOTALL)[0]
    assert tuple(re.findall(r"<option(?: selected)?>(\w+)", menu)) == choices
