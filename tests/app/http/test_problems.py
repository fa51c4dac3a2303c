import json

import pytest

from subcensus_app.http.intake import MOST_JSON_BYTES
from subcensus_app.http.problems import Problem

PATH = {"edges": [[1, 2], [2, 3]]}
JSON = {"Content-Type": "application/json"}


def refusal(response, status=422):
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == "application/problem+json"
    problem = Problem.model_validate(response.json(), extra="forbid")
    assert problem.status == status
    return problem


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"k": 2}, "k", "from 3 to 10"),
        ({"k": None}, "k", "missing"),
        ({"k": 9, "graph": PATH | {"directed": True}}, "k", "from 3 to 8"),
        ({"deadline": 0}, "deadline", "above zero"),
        ({"deadline": -1}, "deadline", "above zero"),
        ({"deadline": float("nan")}, "deadline", "above zero"),
        ({"deadline": "2001-01-01T00:00:00Z"}, "deadline", "passed"),
        ({"dedline": 3}, "dedline", "did you mean deadline"),
        ({"method": "magic"}, "method", "choose from"),
        ({"classes": ["4-clique"]}, "classes", "4"),
        ({"directed": True}, "directed", "beside `edges`"),
        ({"graph": None}, "graph", "give the graph once"),
        ({"graph_id": "both"}, "graph", "give the graph once"),
        ({"graph": "edges.txt"}, "graph", "dictionary"),
        ({"graph": PATH | {"weights": []}}, "graph.weights", "not permitted"),
        ({"graph": {"edges": [[1, 2], [3]]}}, "graph.edges.1", "two labels"),
        ({"graph": {"edges": [[1, None]]}}, "graph.edges.0", "two labels"),
    ],
)
def test_a_bad_field_is_named_with_its_remedy(service, change, field, words):
    body = json.dumps({"graph": PATH, "k": 3} | change)
    problem = refusal(service.http.post("/census", content=body, headers=JSON))
    assert problem.field == field
    assert words in problem.detail


def test_a_malformed_line_is_named_and_nothing_is_stored(service):
    before = set(service.redis().keys("subcensus:[gj]*"))
    bad, good = b"1 2\n2 3\n4\n5 6\n", b"71 72\n72 73\n"
    assert refusal(service.http.post("/graphs", content=bad)).line == 3
    assert refusal(service.http.post("/census", files={"graph": bad}, data={"k": 3})).line == 3
    assert refusal(service.http.post("/census", files={"graph": good}, data={"k": 1})).field == "k"
    assert set(service.redis().keys("subcensus:[gj]*")) == before


def test_a_file_name_in_place_of_a_file_is_not_opened(service, tmp_path):
    (tmp_path / "edges.txt").write_text("1 2\n2 3\n")
    fields = {"graph": str(tmp_path / "edges.txt"), "k": 3}
    assert "graph=@" in refusal(service.http.post("/census", data=fields)).detail


@pytest.mark.parametrize(
    ("request_", "status", "words"),
    [
        ({"content": "{", "headers": JSON}, 422, "not JSON"),
        ({"content": "[" * 100_000, "headers": JSON}, 422, "not JSON"),
        ({"json": [1]}, 422, "JSON object"),
        ({"content": "1 2"}, 415, "send a form"),
        ({"data": {'{"k": 3}': ""}}, 422, "Content-Type: application/json"),
        ({"data": {"k": [3, 4]}}, 422, "twice"),
        ({"files": {"file": b"1 2"}}, 422, "call it `graph`"),
        ({"json": {"graph": PATH}, "params": {"k": 3}}, 422, "in the body"),
        ({"json": {"graph_id": "0" * 32, "k": 3}}, 404, "post it to /graphs"),
        ({"content": " " * (MOST_JSON_BYTES + 1), "headers": JSON}, 413, "/graphs"),
    ],
)
def test_a_body_of_the_wrong_shape_is_explained(service, request_, status, words):
    assert words in refusal(service.http.post("/census", **request_), status).detail


@pytest.mark.parametrize("query", ["limit=-1", "offset=x", "wait=nan", "format=xml", "wiat=1"])
def test_a_bad_parameter_is_named(service, query):
    assert refusal(service.http.get(f"/census/0?{query}")).field == query.partition("=")[0]


@pytest.mark.parametrize("path", ["/census/0", "/census/a:answer", "/graphs/a:chunks", "/nowhere"])
def test_what_does_not_exist_is_404(service, path):
    assert "there is no" in refusal(service.http.get(path), 404).detail
