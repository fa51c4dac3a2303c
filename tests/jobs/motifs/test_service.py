import pytest

import subcensus
from benchmarks.data import typed_graph
from subcensus.engine.shares import OVERRUN
from subcensus_app.store.graphs import GraphStore, Upload
from tests.app.service import serving
from tests.graphs import hub_edges, with_random_types

SCORES = ("null_counts", "null_mean", "null_sd", "z", "p_over", "p_under", "q")


@pytest.mark.slow
def test_worker_processes_finish_graphs_that_outlast_their_tasks(tmp_path):
    given = {"k": 4, "method": "formula", "exact": True, "seed": 1}
    given |= {"random": 8, "null_counts": True, "sweet_spot": [0.005, 0.01]}
    path = tmp_path / "edges.txt"
    edges = hub_edges(30_000, 150_000, 1)
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    (folder := tmp_path / "service").mkdir()
    with serving(folder) as service:
        graph_id = service.upload(edges)
        started = [service.start("motifs", graph_id=graph_id, **given) for _ in range(5)]
        jobs = [service.finish(job) for job in started]
        works = [service.get(f"{job['url']}/history")["work"] for job in started]
    here = subcensus.motifs(path, **given).to_dict()
    assert min(works) / given["random"] > OVERRUN * given["sweet_spot"][1]
    for job in jobs:
        assert (job["stop_reason"], job["tasks"]["retried"]) == ("limit", 0)
        for served, local in zip(job["classes"], here["classes"], strict=True):
            assert [served[name] for name in SCORES] == [local[name] for name in SCORES]


@pytest.mark.parametrize("model", ["degrees", "gnm", "vertex-types", "edge-types"])
def test_worker_processes_make_the_same_typed_graphs_as_threads(service, model):
    graph = typed_graph(with_random_types(hub_edges(60, 200, 1), 2, 2, 1), directed=True)
    GraphStore(service.redis(), retention=600).put(upload := Upload.of(graph, None))
    given = {"k": 3, "null": model, "classes": ["ffl::t9.*.*", "3-cycle"], "seed": 1}
    given |= {"random": 30, "exact": True, "null_counts": True, "method": "esu"}
    job = service.run("motifs", graph_id=upload.stored.id, **given)
    assert len(job["classes"]) > 10
    assert job["classes"] == subcensus.motifs(graph, **given).to_dict()["classes"]
