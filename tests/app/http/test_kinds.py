"""Motifs, orbits and occurrences over HTTP."""

import csv
import io
import json

import pytest

import subcensus
from subcensus_app.http.kinds import KINDS
from tests.app.service import edge_text
from tests.graphs import random_edges

LABELS = ["=1+1", "<b>", *(f"v{number}" for number in range(28))]
EDGES = [(LABELS[u], LABELS[v]) for u, v in random_edges(30, 110, seed=2)]
JOBS = {
    "motifs": {"k": 3, "random": 50, "seed": 1, "null_counts": True},
    "orbits": {"k": 4, "exact": True},
    "find": {"class": "4-cycle", "limit": 5000},
}
ENDLESS = {
    "motifs": {"k": 6, "random": 1_000_000},
    "orbits": {"k": 5, "draws": 10**6},
    "find": {"class": "0-1 1-2 2-3 3-4 4-5 5-6 6-7 7-8 8-9 9-0", "exact": True, "limit": 10**6},
}


def in_library(kind):
    text, options = edge_text(EDGES), dict(JOBS[kind])
    arguments = [options.pop("class")] if kind == "find" else []
    return getattr(subcensus, kind)(
        subcensus.read_graph(text, directed=False), *arguments, **options
    )


@pytest.mark.parametrize("kind", JOBS)
def test_each_kind_answers_as_the_library_does_in_every_form(service, kind):
    files, rows = {"graph": edge_text(EDGES)}, KINDS[kind].rows
    posted = service.http.post(f"/{kind}", files=files, data=JOBS[kind] | {"directed": False})
    job = service.finish(posted.json())
    assert posted.headers["Location"] == job["url"] == f"/{kind}/{job['id']}"
    KINDS[kind].answer.model_validate(job, extra="forbid")
    expected = in_library(kind)
    assert len(job[rows]) > 1
    assert job[rows] == expected.to_dict()[rows]
    assert service.get(job["url"], limit=1, offset=1)[rows] == job[rows][1:2]
    assert service.get(f"/census/{job['id']}") == job
    assert service.http.get(
        f"/{'find' if kind != 'find' else 'orbits'}/{job['id']}"
    ).is_client_error
    assert service.get("/census", limit=1)["jobs"] == [service.status(job)]
    assert json.loads(service.http.get(f"{job['url']}/events").text.removeprefix("data: ")) == job
    assert service.get(f"{job['url']}/history")["work"] > 0
    table = service.http.get(job["url"], params={"format": "csv"}).text
    assert table == "".join(expected.csv())
    assert "=1+1" not in {cell for row in csv.reader(io.StringIO(table)) for cell in row}
    assert service.http.delete(job["url"]).status_code == 204


@pytest.mark.parametrize("kind", JOBS)
def test_each_kind_is_checkpointed_and_can_be_cancelled(service, hubs, kind):
    job = service.start(kind, graph_id=hubs, **ENDLESS[kind])
    service.await_tasks(job, 2)
    assert service.redis().exists(f"subcensus:job:{job['id']}:checkpoint")
    stopped = service.http.post(f"{job['url']}/cancel").json()
    assert stopped["status"] == "cancelled"
    KINDS[kind].answer.model_validate(stopped, extra="forbid")


def test_an_answer_that_would_be_too_large_is_refused_with_its_size(service, hubs):
    body = {"graph_id": hubs, "class": "triangle", "limit": 10**8}
    response = service.http.post("/find", json=body)
    assert response.status_code == 413
    assert "300,000,000 labels" in response.json()["detail"]
