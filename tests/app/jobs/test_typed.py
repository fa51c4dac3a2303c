"""Typed jobs give the same answers on RQ as on threads."""

import pytest

import subcensus
from tests.graphs import hub_edges, with_random_types

EDGES, _, SIGNS = with_random_types(hub_edges(200, 900, 1), 0, 2, 1)
CONTENT = "".join(
    ["source,target,from_kind,to_kind,effect\n"]
    + [f"{u},{v},k{u % 3},k{v % 3},{sign}\n" for (u, v), sign in zip(EDGES, SIGNS, strict=True)]
).encode()
READING = {"vertex_types": "from_kind,to_kind", "edge_types": "effect"}
SAMPLED = {"fraction": 0.02, "max_tasks": 8}


@pytest.mark.parametrize(
    "options",
    [
        {"exact": True},
        {"method": "esu", "scheme": "medium", **SAMPLED},
        {"method": "gtrie", "scheme": "medium", "classes": ["paw:k0.k1.k1.k0"], **SAMPLED},
        {"method": "trees", **SAMPLED},
        {"method": "trees", "classes": ["diamond:k2.*.*.*"], **SAMPLED},
    ],
    ids=str,
)
def test_a_census(service, options):
    job = service.run(graph_id=service.upload(CONTENT, **READING), k=4, seed=1, **options)
    local = subcensus.census(CONTENT, 4, seed=1, **READING, **options).to_dict(limit=50)
    assert local["total"]["estimate"] > 0
    assert (job["total"], job["classes"][:50]) == (local["total"], local["classes"])


def test_find(service):
    pattern = "triangle:k0.k1.k1:t9.t9.t10"
    job = service.run("find", graph_id=service.upload(CONTENT, **READING), **{"class": pattern})
    local = subcensus.find(CONTENT, pattern, **READING).to_dict()
    assert job["occurrences"] == local["occurrences"] != []
