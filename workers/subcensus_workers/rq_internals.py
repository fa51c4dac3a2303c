"""All that uses RQ's private parts. tests/workers/test_rq_internals.py checks each of them."""

from typing import Any

from redis import Redis
from rq import Queue, SimpleWorker
from rq.job import Job
from rq.serializers import JSONSerializer

_OLDEST_REDIS = (6, 2, 0)

LUA = """
local RQ_QUEUES = 'rq:queues'  -- set: the key of each queue
local function rq_queue(name) return 'rq:queue:' .. name end  -- list: the ids of queued tasks
local function rq_job(id) return 'rq:job:' .. id end          -- hash: one queued task
"""


def open_queue(redis: Redis, name: str) -> Queue:
    queue = Queue(name, redis, serializer=JSONSerializer)
    queue.redis_server_version = _OLDEST_REDIS  # or RQ would ask Redis, once for each queue
    return queue


def restore_call(redis: Redis, fields: dict[bytes, bytes]) -> Job:
    """Read only the function's name and arguments from a job's hash: no callback, no webhook."""
    job = Job(connection=redis, serializer=JSONSerializer)
    job.restore({b"data": fields.get(b"data", b"")})
    return job


class BareWorker(SimpleWorker):
    """RQ's work loop without its bookkeeping.

    That notices a dead worker only after minutes, and costs a dozen round trips a task.
    """

    should_run_maintenance_tasks = False

    def __init__(self, redis: Redis, name: str) -> None:
        super().__init__(
            ["unused"], name, connection=redis, serializer=JSONSerializer, prepare_for_work=False
        )

    def next_job(self) -> Job:
        """Wait for the next job. RQ's loop passes it to `execute_job`."""
        raise NotImplementedError

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue]:
        return self.next_job(), self.queues[0]

    def _set_connection(self, connection: Redis) -> Redis:
        return connection  # RQ would raise its timeout to minutes

    def _skip(self, *_arguments: Any, **_options: Any) -> None:
        pass

    # Without RQ's signal handlers, SIGTERM ends the process at once, and its task is run again.
    bootstrap = check_for_suspension = heartbeat = teardown = _install_signal_handlers = _skip
