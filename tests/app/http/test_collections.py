"""Collections over HTTP, with real workers."""

import numpy as np
import pytest

import subcensus
from subcensus_app.http.kinds import KINDS
from tests.app.service import edge_text
from tests.graphs import hub_edges, random_edges
from tests.readers.collections.test_files import as_zip

GRAPHS = {f"g{n}": random_edges(10, 8 * n, n) for n in (1, 2, 3)}
FILES = {f"{name}.txt": edge_text(edges) for name, edges in GRAPHS.items()}
JOBS = {"features": {"k": 4}, "orbits": {"k": 4, "exact": True}, "compare": {"measure": "gcd73"}}


def every_way(service, kind):
    options, plain = JOBS[kind], {"directed": False}
    inline = {name: {"edges": edges} for name, edges in GRAPHS.items()}
    ids = [service.upload(text, filename=name, **plain) for name, text in FILES.items()]
    stored = service.upload(as_zip(FILES), collection=True, **plain)
    for source in ({"graphs": inline}, {"graph_ids": ids}, {"graph_id": stored}):
        yield service.http.post(f"/{kind}", json=options | source)
    for files in ([("graph", one) for one in FILES.items()], {"graph": as_zip(FILES)}):
        yield service.http.post(f"/{kind}", files=files, data=options | plain)


@pytest.mark.parametrize("kind", JOBS)
def test_every_way_to_give_a_collection_answers_as_the_library_does(service, kind):
    graphs = subcensus.read_graphs(
        {name: edge_text(one) for name, one in GRAPHS.items()}, directed=False
    )
    expected = getattr(subcensus, kind)(graphs, **JOBS[kind])
    for posted in every_way(service, kind):
        assert posted.status_code == 202, posted.text
        job = service.finish(posted.json())
        KINDS[kind].answer.model_validate(job, extra="forbid")
        assert (job["exact"], job["graph"]["graphs"]) == (True, 3)
        for key in (KINDS[kind].rows, *KINDS[kind].beside):
            assert job[key] == expected.to_dict()[key]
        assert service.http.get(job["url"], params={"format": "csv"}).text == "".join(
            expected.csv()
        )


def test_more_rows_than_a_page_are_streamed_with_their_names(service):
    lines = b"Bw\nBg\nB?\n" * 900
    job = service.run("features", graph_id=service.upload(lines, collection=True), k=3)
    assert (len(job["names"]), len(job["counts"]), job["graph_count"]) == (1000, 1000, 2700)
    whole = service.get(job["url"], offset=3, limit=10**6)
    assert whole["names"] == [*range(4, 2701)]
    assert whole["counts"] == [[0, 1], [1, 0], [0, 0]] * 899


def test_a_large_member_is_shared_by_the_workers_and_a_cancel_keeps_the_rest(service):
    files = FILES | {"large.txt": edge_text(hub_edges(3000, 30_000, 1))}
    graph_id = service.upload(as_zip(files), collection=True, directed=False)
    exact = service.run("features", graph_id=graph_id, k=5, exact=True)
    local = subcensus.features(as_zip(files), 5, exact=True, directed=False)
    assert exact["counts"] == local.counts.tolist()

    job = service.start(
        "features", graph_id=graph_id, k=8, deadline="1h", classes="8-star,triangle"
    )
    service.await_tasks(job, 20)
    job = service.http.post(f"{job['url']}/cancel").json()
    assert (job["status"], job["exact_graphs"], job["low"][:3]) == ("cancelled", 3, [None] * 3)
    assert np.array(job["counts"])[:, 1].tolist() == local.counts[:, 1].tolist()
    assert job["options"]["classes"] == job["columns"]


def test_what_does_not_fit_is_refused_with_a_remedy(service):
    stored, one = service.upload(as_zip(FILES), collection=True), service.upload(GRAPHS["g1"])
    assert service.get(f"/graphs/{stored}")["graphs"] == 3
    refused = [
        ("census", {"graph_id": stored, "k": 3}, 422, "use features, orbits or compare"),
        ("motifs", {"graph_id": one, "k": 3, "null": [stored]}, 422, "is a collection"),
        ("features", {"graph_ids": [stored], "k": 3}, 422, "is a collection"),
        ("features", {"graph_ids": [], "k": 3}, 422, "graph_ids is empty"),
        ("features", {"graph_ids": ["0" * 32], "k": 3}, 404, "there is no graph"),
        ("features", {"graphs": [{"edges": [[1]]}], "k": 3}, 422, "In the graph 0: edge 0"),
        ("compare", {"graphs": []}, 422, "holds no graphs"),
        ("compare", {"graphs": [], "graph_id": one}, 422, "give the graph once"),
    ]
    for kind, body, status, message in refused:
        response = service.http.post(f"/{kind}", json=body)
        assert (response.status_code, message in response.json()["detail"]) == (status, True), body
    twice = service.http.post(
        "/census", files=[("graph", one) for one in FILES.items()], data={"k": 3}
    )
    assert "/features" in twice.json()["detail"]


def test_no_name_in_an_upload_is_taken_for_a_path(service, tmp_path):
    (tmp_path / "secret.txt").write_text("x y\n")
    files = [("graph", (str(tmp_path / "secret.txt"), b"a b\nb c\n")), ("graph", ("..", b"a b\n"))]
    job = service.finish(service.http.post("/features", files=files, data={"k": 3}).json())
    assert job["counts"] == [[1, 0], [0, 0]]
