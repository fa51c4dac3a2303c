"""Non-induced counts and all triads, through Redis and workers."""

import pytest

import subcensus
from subcensus_app.http.kinds import KINDS
from tests.app.service import PATIENCE, edge_text, until
from tests.graphs import random_edges

TEXT = edge_text(random_edges(13, 32, seed=2))


@pytest.mark.parametrize(
    ("directed", "options"),
    [
        (False, {"k": 4, "induced": False}),
        (False, {"k": 8, "induced": False}),
        (True, {"k": 3, "connected": False}),
        (True, {"k": 3, "connected": False, "induced": False, "classes": "003,102,030T"}),
    ],
    ids=str,
)
def test_the_service_answers_as_the_library_does(service, directed, options):
    fields = options | {"directed": directed, "exact": True, "method": "esu"}
    posted = service.http.post("/census", files={"graph": TEXT}, data=fields)
    job = service.finish(posted.json())
    KINDS["census"].answer.model_validate(job, extra="forbid")
    graph = subcensus.read_graph(TEXT, directed=directed)
    expected = subcensus.census(graph, exact=True, method="esu", **options)
    assert job["classes"] == expected.to_dict(limit=len(job["classes"]))["classes"] != []
    for name in ("induced", "connected"):
        assert job[name] == job["options"][name] == options.get(name, True)
    assert service.http.get(job["url"], params={"format": "csv"}).text == "".join(expected.csv())


def test_estimates_at_a_large_k_come_while_the_job_runs_and_can_be_kept(service, hubs):
    job = service.start("census", graph_id=hubs, k=9, induced=False, deadline=600)
    until(lambda: service.status(job)["class_count"], PATIENCE, "a first round")
    stopped = service.http.post(f"{job['url']}/cancel").json()
    assert (stopped["status"], stopped["induced"]) == ("cancelled", False)
    assert stopped["total"]["estimate"] > 0


@pytest.mark.parametrize(
    ("kind", "options", "field"),
    [
        ("census", {"k": 4, "connected": False}, "connected"),
        ("motifs", {"k": 3, "induced": False}, "induced"),
        ("find", {"class": "triangle", "induced": False}, "induced"),
    ],
)
def test_a_view_that_a_job_does_not_have_is_refused(service, hubs, kind, options, field):
    response = service.http.post(f"/{kind}", json={"graph_id": hubs, **options})
    assert (response.is_client_error, response.json()["field"]) == (True, field)
