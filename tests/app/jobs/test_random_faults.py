"""Exact jobs while workers, the API and Redis are killed at random."""

import os
import random
import signal
import time
from collections import Counter
from contextlib import ExitStack, suppress

import httpx
import pytest

from tests.app.service import (
    PATIENCE,
    RedisServer,
    Service,
    descendants,
    exact_counts,
    until,
    worker,
)
from tests.shared_data import graph_path, needs_shared, reference

CASES = [
    *[("jazz", 5, False), ("email", 5, False), ("power", 8, False), ("netscience", 6, False)],
    *[("dolphins", 8, False), ("facebook", 4, False), ("as-caida", 4, False)],
    *[("celegans", 5, True), ("polblogs", 4, True), ("ecoli", 6, True)],
]
# The others are so quick that every random kill may miss their tasks. This one is counted by ESU.
FIRST_CASE = ("as-caida", 5, False)
JOBS_PER_KILL = 2
LIVE = 5  # jobs at a time


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self.redis = stack.enter_context(RedisServer(folder))
        self.pool = stack.enter_context(worker(folder, self.redis.url, workers=2))
        self._start_api()

    def _start_api(self):
        self.api = self._stack.enter_context(Service(self._folder, redis=self.redis.url, workers=0))

    def kill(self, victim, chance):
        if victim == "redis":
            self.redis.process.kill()
            time.sleep(chance.uniform(0, 1))
            self.redis.start()
        elif victim == "api":
            self.api.kill()
            self._start_api()
        else:
            with suppress(ProcessLookupError):
                pids = until(lambda: descendants(self.pool.pid), PATIENCE)
                os.kill(pids[int(chance.random() * len(pids))], signal.SIGKILL)

    def kill_workers_at_work(self):
        until(lambda: self.api.workers("busy"), PATIENCE, "a busy worker")
        for pid in descendants(self.pool.pid):
            os.kill(pid, signal.SIGKILL)

    def live(self):
        time.sleep(0.1)
        jobs = self.ask("GET", "/census", params={"limit": 1000})["jobs"]
        return sum(not job["finished_at"] for job in jobs)

    def ask(self, method, path, **request):
        """As a careful client would: again, for as long as the service says to."""

        def answered():
            with suppress(httpx.TransportError):
                response = self.api.http.request(method, path, **request)
                assert response.is_success or response.status_code == 503, response.text
                return response.is_success and response.json()

        return until(answered)


@needs_shared
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("count", [20, pytest.param(100, marks=pytest.mark.slow)])
def test_no_job_is_lost_stuck_or_wrong(tmp_path, count):
    chance, kills, victims, jobs = random.Random(count), Counter(), [], {}
    with ExitStack() as stack:
        cluster = Cluster(tmp_path, stack)
        for number in range(count):
            name, k, directed = case = chance.choice(CASES) if number else FIRST_CASE
            job = cluster.ask(
                "POST",
                "/census",
                files={"graph": graph_path(name).read_bytes()},
                data={"k": k, "directed": directed, "exact": True, "seed": number}
                | {"method": "auto" if number else "esu"},
                headers={"Idempotency-Key": str(number)},
            )
            jobs[job["url"]] = case
            if not number:
                cluster.kill_workers_at_work()
            if number % JOBS_PER_KILL:
                time.sleep(chance.uniform(0, 0.3))
                victims = victims or chance.sample(["worker"] * 3 + ["redis", "api"], 5)
                kills[victim := victims.pop()] += 1
                cluster.kill(victim, chance)
            until(lambda: cluster.live() < LIVE, PATIENCE, "the end of a job")
        until(lambda: not cluster.live(), PATIENCE, "the end of the last job")
        assert cluster.ask("GET", "/census")["total"] == count
        retried = 0
        for url, case in jobs.items():
            job = cluster.ask("GET", url, params={"limit": 10**6})
            truth = {one: int(n) for one, n in reference(*case)["counts"].items() if int(n)}
            assert (job["status"], job["error"], job["exact"]) == ("done", None, True)
            assert exact_counts(job) == truth, case
            retried += job["tasks"]["retried"]
    print(f"{count} jobs, kills: {dict(kills)}, tasks run again: {retried}")
    assert kills.keys() == {"worker", "redis", "api"}
    assert retried
