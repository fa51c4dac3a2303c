"""Tasks that yield, on one real worker. The test stands in for the jobs' masters."""

import os
import secrets
import signal
import sys
import time

import pytest

from subcensus.engine.task import Task
from subcensus_app.jobs.dispatch import Dispatch
from subcensus_app.jobs.executor import MOST_DEATHS, RQExecutor
from subcensus_app.store import layout, leases
from subcensus_app.store.job_state import Lease
from subcensus_workers import keys
from subcensus_workers.dispatch_state import list_workers
from subcensus_workers.graphs import MOST_GRAPHS
from tests.app.service import PATIENCE, RedisServer, until, worker
from tests.workers.test_graphs import store_path

WITH_THE_ROUTINE = """
import sys
from subcensus.cli.main import main
from subcensus.jobs.routines import ROUTINES
ROUTINES.modules = {"paused": "tests.workers.paused_routine"}
sys.exit(main())
"""


class Job:
    """A job of one task, which can wait only the shortest time for a worker."""

    def __init__(self, redis, folder, edges, options):
        self._redis, self._folder = redis, folder
        self.lease = Lease(secrets.token_hex(10), "owner")
        redis.hset(layout.job(self.lease.job_id), "owner", self.lease.owner)
        redis.zadd(layout.LEASES, {self.lease.job_id: 0})
        self.dispatch = Dispatch(redis, self.lease, store_path(redis, edges))
        self.executor = RQExecutor(self.dispatch, self.lease.job_id, deadline=1)
        options = options | {"folder": str(folder)}
        self.task = Task(routine="paused", k=3, seed=0, allowance=1e9, expected=1, options=options)
        self.outcomes, self.live = [], True
        self.executor.submit([self.task])

    def count(self, event):
        file = self._folder / self.task.id
        return file.read_text().split().count(event) if file.exists() else 0

    def end(self):
        """As when a job ends or is deleted, but without any order to the workers."""
        self.live = False
        leases.release(self._redis, self.lease)
        self.dispatch.close()


class Masters:
    def __init__(self, redis, folder):
        self.redis, self._folder, self._jobs = redis, folder, []

    def start(self, edges=1, **options):
        """A new job, once its task has begun."""
        self._jobs.append(job := Job(self.redis, self._folder, edges, options))
        self.until(lambda: job.count("begun"))
        return job

    def until(self, condition):
        def step():
            for job in self._jobs:
                job.outcomes += job.executor.collect(0) if job.live else []
            return condition()

        return until(step, PATIENCE)

    def finish(self, job):
        (self._folder / "end").touch()
        (outcome,) = self.until(lambda: job.outcomes)
        assert outcome.error is None
        return outcome

    def kill_worker(self):
        (listed,) = self.until(lambda: list_workers(self.redis))
        os.kill(listed["pid"], signal.SIGKILL)
        self.until(lambda: listed["name"] not in [one["name"] for one in list_workers(self.redis)])

    def close(self):
        for job in self._jobs:
            job.end()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder, command = tmp_path_factory.mktemp("pausing"), [sys.executable, "-c", WITH_THE_ROUTINE]
    with RedisServer(folder) as server, worker(folder, server.url, command=command) as pool:
        yield server
        assert "ERROR" not in pool.log()


@pytest.fixture
def masters(server, tmp_path):
    yield (masters := Masters(server.client, tmp_path))
    masters.close()
    until(lambda: [one["state"] for one in list_workers(server.client)] == ["idle"])


def test_many_jobs_on_more_graphs_than_a_worker_keeps_each_begin_once_and_finish(masters):
    sizes = range(1, 2 * MOST_GRAPHS)
    jobs = [masters.start(edges) for edges in sizes]
    resumed = [job.count("resumed") for job in jobs]
    masters.until(
        lambda: all(j.count("resumed") > n + 2 for j, n in zip(jobs, resumed, strict=True))
    )
    assert [(job.count("begun"), job.count("closed")) for job in jobs] == [(1, 0)] * len(jobs)
    assert [masters.finish(job).findings.data["edges"] for job in jobs] == [*sizes]


def test_a_task_that_does_not_yield_is_hurried_when_another_job_comes(masters):
    long = masters.start(never_yields=True, awaits_hurry=True)
    masters.start()
    masters.finish(long)


def test_a_paused_task_is_held_and_its_pause_is_not_work(masters):
    began = time.monotonic()
    paused, other = masters.start(), masters.start(never_yields=True)
    masters.until(lambda: paused.dispatch.read_state(1, []).held == {paused.task.id})
    time.sleep(pause := 1)
    other.end()
    assert masters.finish(paused).seconds < time.monotonic() - began - pause


def test_a_job_is_charged_for_its_task_before_that_ends(masters):
    job, _ = masters.start(), masters.start()
    masters.until(lambda: masters.redis.zscore(f"{keys.RELEASE}work", job.lease.job_id) > 0.5)
    assert not job.outcomes


def test_a_paused_task_is_run_again_and_not_blamed_when_its_workers_die(masters):
    paused = masters.start()
    # The master learns of a death after it has queued the task again, so one more is needed.
    for deaths in range(1, MOST_DEATHS + 2):
        other = masters.start(never_yields=True)
        masters.kill_worker()
        other.end()
        masters.until(lambda deaths=deaths: paused.count("begun") > deaths or paused.outcomes)
    masters.finish(paused)
    assert paused.executor.retried >= MOST_DEATHS


def test_a_paused_task_finishes_after_a_restart_of_redis(masters, server):
    jobs = masters.start(), masters.start()
    server.process.kill()
    server.start()
    for job in jobs:
        masters.finish(job)


@pytest.mark.parametrize("ordered", [True, False])
def test_an_order_to_hurry_reaches_a_paused_task(masters, ordered):
    paused, other = masters.start(awaits_hurry=ordered), masters.start(never_yields=True)
    if ordered:
        paused.executor.hurry([paused.task.id])
    other.end()
    assert masters.finish(paused).findings.data["due"] == ordered


@pytest.mark.parametrize("how", ["withdrawn", "job ended", "order lost"])
@pytest.mark.parametrize("beside", [0, 1])
def test_a_task_that_is_not_wanted_is_closed(masters, how, beside):
    job = masters.start()
    others = [masters.start() for _ in range(beside)]
    if how == "withdrawn":
        job.executor.withdraw([job.task.id])
    elif how == "job ended":
        job.end()
    else:
        job.executor._awaited.clear()
    masters.until(lambda: job.count("closed"))
    assert not job.outcomes
    for other in others:
        masters.finish(other)


def test_a_paused_task_is_closed_when_the_worker_has_nothing_else_to_do(masters):
    paused, other = masters.start(), masters.start(never_yields=True)
    paused.end()
    other.end()
    masters.until(lambda: paused.count("closed"))
    assert paused.count("begun") == 1
