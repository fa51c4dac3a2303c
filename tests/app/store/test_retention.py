import time

from tests.app.service import serving, until
from tests.app.workloads import HUBS, SAMPLED
from tests.graphs import random_edges


def lasting_keys(service):
    """All but the two keys that list the workers, and the one that wakes them."""
    keys = {key.decode() for key in service.redis().scan_iter()}
    return {key for key in keys if not key.endswith((":beats", ":workers", ":wake-ups"))}


def test_jobs_and_graphs_expire_and_leave_nothing_but_never_from_under_a_job(tmp_path):
    with serving(tmp_path, result_retention="2s", graph_retention="2s") as service:
        long = service.start(graph={"edges": HUBS}, **SAMPLED)
        graph_id = long["graph_id"]
        for seed in range(10):
            body = {"graph": {"edges": random_edges(30, 90, seed)}, "k": 5}
            posted = service.http.post("/census", json=body, headers={"Idempotency-Key": str(seed)})
            short = service.finish(posted.json())
        until(lambda: service.get("/census")["total"] == 1)
        until(lambda: service.http.get(f"/graphs/{short['graph_id']}").status_code == 404)
        assert service.http.get(short["url"]).status_code == 404
        time.sleep(1)
        assert service.get(f"/graphs/{graph_id}")["id"] == graph_id
        assert service.http.post(f"{long['url']}/cancel").json()["status"] == "cancelled"
        until(lambda: not lasting_keys(service))


def test_interim_answers_stay_out_of_the_append_only_file(tmp_path):
    """On a service of its own, whose file is far too small for Redis to rewrite meanwhile."""
    with serving(tmp_path) as service:
        job = service.start(graph_id=service.upload(HUBS), **SAMPLED, sweet_spot=[0.01, 0.02])
        revisions = set()

        def enough():
            revisions.add(service.redis().hget(f"subcensus:job:{job['id']}", "revision"))
            return len(revisions) >= 12

        until(enough)
        log = b"".join(file.read_bytes() for file in service.data.glob("appendonlydir/*.aof"))
    assert 0 < sum(revision in log for revision in revisions) < len(revisions)
    assert b'"findings"' not in log
