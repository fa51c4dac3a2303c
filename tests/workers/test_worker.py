import pickle

import pytest
from rq import Callback, Queue
from rq.serializers import JSONSerializer

from subcensus.engine.task import Task
from subcensus.records import unpack
from subcensus_workers import keys
from subcensus_workers.task import TASK_FUNCTION
from tests.app.service import until


@pytest.fixture
def offer(service):
    """Put one RQ job before the real workers, as a master would, and give its outcome's error."""
    redis = service.redis()
    queue = Queue(keys.queue_name("test"), redis, serializer=JSONSerializer)

    def offer(function, *arguments, data=None, **options):
        job = queue.enqueue(function, *arguments, job_id="test-task", **options)
        if data:
            redis.hset(job.key, "data", data)
        redis.zadd(f"{keys.RELEASE}work", {"test": 0})
        return unpack(until(lambda: redis.lpop(keys.outcomes("test"))))["outcome"]["error"]

    yield offer
    redis.zrem(f"{keys.RELEASE}work", "test")
    redis.srem("rq:queues", queue.key)


def test_workers_run_no_function_but_the_task_function(offer, tmp_path):
    assert "workers run only" in offer("os.mkdir", str(tmp_path / "made"))
    assert not (tmp_path / "made").exists()


def test_workers_unpickle_nothing(offer, tmp_path):
    class Folder:
        def __reduce__(self):
            return (tmp_path / "made").mkdir, ()

    assert "DeserializationError" in offer(TASK_FUNCTION, data=pickle.dumps(Folder()))
    assert not (tmp_path / "made").exists()


def test_workers_call_no_callback(offer, service):
    task = Task(routine="esu", k=3, seed=1, allowance=1, expected=1)
    # If it were called, it would write its arguments to the service's log.
    callback = Callback("builtins.print")
    error = offer(TASK_FUNCTION, "0", task.to_json(), on_success=callback, on_failure=callback)
    assert "no longer in Redis" in error
    until(lambda: not service.workers("busy"))
    assert "test-task" not in service.log()
