"""At k=5, RQ workers, which share their preparation in files, give what threads give."""

import pytest

import subcensus
from tests.graphs import hub_edges

EDGES = hub_edges(20_000, 150_000, 1)


def test_a_census_is_exact_past_two_to_the_64(service):
    edges = [*EDGES, *((0, leaf) for leaf in range(20_000, 220_000))]
    job = service.run(graph_id=service.upload(edges), k=5, exact=True)
    local = subcensus.census(edges, 5, exact=True)
    assert local["5-star"].exact_count > 2**64
    assert job["classes"] == local.to_dict()["classes"]
    assert {one["method"] for one in job["classes"]} == {"formula"}


@pytest.mark.parametrize("of", ["vertices", "edges"])
def test_orbits_are_exact(service, of):
    job = service.run("orbits", graph_id=service.upload(EDGES), k=5, of=of, exact=True)
    local = subcensus.orbits(EDGES, 5, of=of, exact=True)
    for offset in (0, len(local) - 50):
        page = service.get(job["url"], offset=offset, limit=50)
        assert page[of] == local.to_dict(offset=offset, limit=50)[of]
