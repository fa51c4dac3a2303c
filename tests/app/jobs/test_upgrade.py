"""A job that release 0.1.0 left running starts again, and what that release queued is removed."""

import pytest
from rq import Queue
from rq.serializers import JSONSerializer

from subcensus.records import pack
from subcensus_app.store import layout
from tests.app.service import RedisServer, exact_counts, serving, until, worker
from tests.brute_force import brute_census
from tests.graphs import random_edges

EDGES = random_edges(20, 50, 1)
OLD_OUTCOME = pack({"outcome": {"task_id": "old", "counts": []}, "overhead": 0.001})
OLD_CHECKPOINT = pack({"source": "0" * 64, "state": ["subcensus.sampling.master:Job", ["dict"]]})
JOBS = {"census": {"exact": True}, "motifs": {"random": 5, "deadline": "1h"}}


def leave_tasks_as_the_old_release(redis, job_id):
    """Gives the keys that this makes."""
    queue = Queue(f"subcensus-{job_id}", redis, serializer=JSONSerializer)
    task = queue.enqueue("workers.task.run_task", "graph", {}, job_id=f"{job_id}-old")
    redis.rpush(outcomes := f"subcensus:outcomes:{job_id}", OLD_OUTCOME)
    sets = ["subcensus:0.1.0:turns", "subcensus:0.1.0:patience"]
    for key in sets:
        redis.zadd(key, {job_id: 0})
    return [queue.key, task.key, outcomes, *sets]


@pytest.mark.parametrize("kind", JOBS)
def test_a_job_that_the_old_release_left_running_starts_again(tmp_path, kind):
    with RedisServer(tmp_path) as server:
        redis = server.client
        with serving(tmp_path, redis=server.url, workers=0) as old:
            job = old.start(kind, graph_id=old.upload(EDGES), k=4, **JOBS[kind])
            old.kill()
        redis.rpush(f"{layout.job(job['id'])}:checkpoint", OLD_CHECKPOINT)
        left = leave_tasks_as_the_old_release(redis, job["id"])
        with serving(tmp_path, redis=server.url, workers=0) as new:
            new.await_log(f"job {job['id']}: going on from its options")
            assert not redis.exists(*left)
            # Processes of the old release that are still up may write more.
            leave_tasks_as_the_old_release(redis, job["id"])
            with worker(tmp_path, server.url) as pool:
                job = new.finish(job)
        assert (job["status"], job["error"]) == ("done", None)
        assert exact_counts(job) == brute_census(EDGES, 4, False)
        assert "ERROR" not in new.log() + pool.log()
        until(lambda: not redis.exists(*left, "rq:queues"))
