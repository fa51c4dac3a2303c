"""Edge orbits, non-induced orbits and their intervals, from real workers."""

import pytest

import subcensus
from subcensus_app.http.kinds import KINDS
from tests.app.service import edge_text
from tests.graphs import hub_edges

TEXT = edge_text(hub_edges(40, 160, seed=2))


@pytest.mark.parametrize(
    ("directed", "options"),
    [
        (False, {"k": 5, "of": "edges", "exact": True}),
        (False, {"k": 5, "of": "edges", "induced": False, "draws": 40, "confidence": 0.9}),
        (False, {"k": 4, "induced": False, "exact": True, "classes": ["4-cycle"]}),
        (True, {"k": 4, "induced": False, "draws": 40}),
    ],
)
def test_the_service_answers_as_the_library_does(service, directed, options):
    options, of = options | {"seed": 1}, options.get("of", "vertices")
    form = options | {"directed": directed}
    job = service.finish(service.http.post("/orbits", files={"graph": TEXT}, data=form).json())
    KINDS["orbits"].answer.model_validate(job, extra="forbid")
    KINDS["orbits"].status.model_validate(service.status(job), extra="forbid")
    expected = subcensus.orbits(subcensus.read_graph(TEXT, directed=directed), **options)
    assert (job["of"], job["induced"]) == (of, options.get("induced", True))
    assert job[of] == expected.to_dict()[of]
    assert service.get(job["url"], limit=3, offset=20)[of] == job[of][20:23] != []
    assert service.http.get(job["url"], params={"format": "csv"}).text == "".join(expected.csv())


def test_edges_of_a_directed_graph_are_refused(service):
    form = {"k": 3, "of": "edges", "directed": True}
    response = service.http.post("/orbits", files={"graph": TEXT}, data=form)
    assert response.is_client_error
    assert "as undirected" in response.json()["detail"]
