"""The private parts of RQ that subcensus_workers/rq_internals.py relies on."""

import inspect
import re

import pytest
import rq
from rq import SimpleWorker

from subcensus_workers.connection import Script
from subcensus_workers.rq_internals import BareWorker, open_queue, restore_call
from tests.app.service import ROOT, RedisServer


def changed(part):
    return f"RQ {rq.VERSION} has changed {part}; adapt subcensus_workers/rq_internals.py"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server.client


@pytest.fixture
def redis(server):
    server.flushall()
    server.config_resetstat()
    return server


def commands(redis):
    """Those that Redis has run in this test."""
    return {name.removeprefix("cmdstat_") for name in redis.info("commandstats")}


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("dequeue_job_and_maintain_ttl", ["timeout", "max_idle_time"]),
        ("execute_job", ["job", "queue"]),
        ("_set_connection", ["connection"]),
    ],
)
def test_the_methods_that_we_replace_take_the_same_arguments(name, parameters):
    assert hasattr(SimpleWorker, name), changed(f"Worker.{name}")
    found = [*inspect.signature(getattr(SimpleWorker, name)).parameters][1:]
    assert found == parameters, changed(f"the parameters of Worker.{name}")


@pytest.mark.parametrize(
    "name",
    [
        *sorted(
            {name for name, v in vars(BareWorker).items() if v is BareWorker._skip} - {"_skip"}
        ),
        "should_run_maintenance_tasks",
    ],
)
def test_the_work_loop_uses_what_we_switch_off(name):
    assert f"self.{name}" in inspect.getsource(SimpleWorker.work), changed(f"Worker.{name}")


def test_the_work_loop_runs_our_jobs_and_leaves_redis_alone(redis):
    executed = []

    class Worker(BareWorker):
        def next_job(self):
            return len(executed)

        def execute_job(self, job, queue):
            executed.append(job)

    before = redis.connection_pool.connection_kwargs["socket_timeout"]
    Worker(redis, "name").work(max_jobs=3)
    assert executed == [0, 1, 2], changed("how Worker.work takes and executes jobs")
    used = commands(redis) - {"config|resetstat", "config"}
    assert not used, changed(f"the bookkeeping of Worker.work, which now sends {used}")
    after = redis.connection_pool.connection_kwargs["socket_timeout"]
    assert after == before, changed("Worker._set_connection")


def test_a_queued_job_is_under_the_keys_that_our_scripts_use(redis):
    queue = open_queue(redis, "name")
    queue.enqueue_many([queue.prepare_data("module.function", job_id="id")])
    queues, listed, job = Script("return {RQ_QUEUES, rq_queue('name'), rq_job('id')}")(redis)
    assert {*redis.keys()} == {queues, listed, job}, changed("the names of its keys")
    assert redis.smembers(queues) == {listed}, changed("the set rq:queues")
    assert redis.lrange(listed, 0, -1) == [b"id"], changed("the list rq:queue:NAME")


def test_a_call_is_restored_from_its_data_alone(redis):
    job = open_queue(redis, "name").enqueue("module.function", "graph", {"k": 3})
    fields = redis.hgetall(job.key)
    assert b"data" in fields, changed("the field `data` of rq:job:ID")
    try:
        call = restore_call(redis, fields)
        found = call.func_name, [*call.args]
    except Exception as error:
        found = error
    assert found == ("module.function", ["graph", {"k": 3}]), changed("Job.restore")


def test_queueing_does_not_ask_for_the_version_of_redis(redis):
    queue = open_queue(redis, "name")
    queue.enqueue_many([queue.prepare_data("module.function")])
    assert "info" not in commands(redis), changed("Queue.redis_server_version")


def test_no_other_module_uses_these_parts():
    private = re.compile(r"['\"]rq:|SimpleWorker|\.restore\(|redis_server_version")
    files = [
        file for root in ("subcensus", "app", "workers") for file in (ROOT / root).rglob("*.py")
    ]
    assert [file.name for file in files if private.search(file.read_text())] == ["rq_internals.py"]
