import os
import signal
import time
from contextlib import ExitStack, suppress
from datetime import datetime

import pytest

from subcensus_app.store.leases import LEASE_SECONDS
from tests.app.service import RedisServer, Service, descendants, exact_counts, serving, until
from tests.app.workloads import ENDLESS, EXACT, HUBS, SAMPLED, exact_truth


def stored_history(client, job):
    """It is written with each checkpoint."""
    return client.hget(f"subcensus:job:{job['id']}", "history") or b""


def stored_tasks(service, job):
    return stored_history(service.redis(), job).count(b'"role"')


def await_deadline(job):
    time.sleep(max(datetime.fromisoformat(job["deadline_at"]).timestamp() - time.time(), 0))


def test_everything_accepted_survives_kill_9_of_every_process(tmp_path):
    with serving(tmp_path) as first:
        graph_id = first.upload(HUBS)
        finished = first.run(graph_id=graph_id, k=4)
        lasting = first.start(graph_id=graph_id, **SAMPLED, sweet_spot=[0.02, 0.04])
        until(lambda: stored_tasks(first, lasting) > 10)
        brief = first.start_brief(
            lambda job: b'"total"' in stored_history(first.redis(), job),
            graph_id=graph_id,
            **SAMPLED,
        )
        exact = first.start(graph_id=graph_id, **EXACT)
        until(lambda: stored_tasks(first, exact))
        processes = descendants(first.pid)
        newest = first.start(graph={"edges": [[1, 2], [2, 3]]}, k=3, exact=True)
        for pid in [first.pid, *processes]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
    await_deadline(brief)
    with serving(tmp_path) as second:
        assert second.get(finished["url"]) == finished
        assert second.get(f"/graphs/{graph_id}")["edges"] == finished["graph"]["edges"]
        brief = second.finish(brief)
        assert (brief["status"], brief["stop_reason"]) == ("done", "deadline")
        assert brief["total"]["estimate"] > 0
        assert exact_counts(second.finish(newest)) == {"u3-78": 1}
        assert exact_counts(second.finish(exact)) == exact_truth()
        second.await_log(f"job {lasting['id']}: going on from its checkpoint")
        assert second.status(lasting)["tasks"]["done"] > 10


def test_a_restart_of_the_embedded_redis_loses_nothing(service, hubs):
    job = service.start(graph_id=hubs, **EXACT)
    service.await_tasks(job, 3)
    os.kill(service.redis().info()["process_id"], signal.SIGKILL)
    service.await_log("Redis ended")
    until(lambda: service.http.get("/readyz").is_success)
    assert exact_counts(service.finish(job)) == exact_truth()
    until(lambda: len(service.workers()) == 2)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """Two API processes on one Redis. The first has the workers."""
    folder = tmp_path_factory.mktemp("pair")
    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer(folder))
        both = [Service(folder, redis=redis.url, workers=n, max_jobs=3) for n in (2, 0)]
        for one in both:
            stack.callback(one.stop)
        yield *(one.ready() for one in both), redis


def test_two_processes_serve_each_other_s_jobs(pair):
    one, other, _ = pair
    graph_id = one.upload(HUBS)
    assert exact_counts(one.finish(other.start(graph_id=graph_id, **EXACT))) == exact_truth()
    job = one.start(graph_id=graph_id, **SAMPLED)
    until(lambda: other.get(job["url"])["total"]["estimate"])
    assert other.http.post(f"{job['url']}/cancel").json() == one.finish(job)
    assert one.status(job)["status"] == "cancelled"
    job = one.start(graph_id=graph_id, **SAMPLED)
    assert other.http.delete(job["url"]).status_code == 204
    until(lambda: one.http.get(job["url"]).status_code == 404 and not one.workers("busy"))


def test_past_the_limit_of_live_jobs_comes_429(pair):
    one, other, _ = pair
    body, key = {"graph_id": one.upload(HUBS), **ENDLESS}, {"Idempotency-Key": "first"}
    jobs = [one.http.post("/census", json=body, headers=key).json()]
    jobs += [one.start(**body), other.start(**body)]
    refusal = other.http.post("/census", json=body)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "1")
    assert other.http.post("/census", json=body, headers=key).json()["id"] == jobs[0]["id"]
    one.http.post(f"{jobs[0]['url']}/cancel")
    for job in [*jobs, other.start(**body)]:
        one.http.delete(job["url"])


def test_a_frozen_master_loses_its_job_and_cannot_spoil_it_on_waking(pair):
    one, other, redis = pair
    job = other.start(graph_id=one.upload(HUBS), **EXACT)
    other.await_tasks(job, 3)
    os.kill(other.pid, signal.SIGSTOP)
    try:
        ended = one.finish(job)
    finally:
        os.kill(other.pid, signal.SIGCONT)
    assert exact_counts(ended) == exact_truth()
    other.await_log(f"job {job['id']}: (it was deleted, or another master|saved)")
    until(lambda: other.get(job["url"]) == ended)
    assert not redis.client.keys("rq:job:*") + redis.client.keys("*outcomes*")


def test_while_redis_is_away_requests_get_503_and_then_everything_goes_on(pair):
    one, other, redis = pair
    graph_id = one.upload(HUBS)
    brief = other.start_brief(
        lambda job: b'"total"' in stored_history(redis.client, job), graph_id=graph_id, **SAMPLED
    )
    job = one.start(graph_id=graph_id, **EXACT)
    one.await_tasks(job, 1)
    redis.process.kill()
    until(lambda: one.http.get(job["url"]).status_code == 503)
    for response in (one.http.post("/graphs", content=b"1 2"), other.http.get("/readyz")):
        assert (response.status_code, response.headers["Retry-After"]) == (503, "1")
    assert one.http.get("/healthz").is_success
    assert "subcensus_redis_up 0" in one.http.get("/metrics").text
    await_deadline(brief)
    time.sleep(LEASE_SECONDS)
    redis.start()
    assert exact_counts(one.finish(job)) == exact_truth()
    assert other.finish(brief)["total"]["estimate"] > 0
