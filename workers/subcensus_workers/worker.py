"""The RQ worker.

RQ's own bookkeeping notices a dead worker after minutes and costs a dozen round trips a task, so
the board and the heartbeat take its place. Nothing that a queued job names is ever imported or
called, callbacks and webhooks included: a job is the task function's arguments, or it is refused.
"""

import logging
import time
from typing import Any

from redis import Redis, RedisError
from rq import Queue, SimpleWorker
from rq.job import Job
from rq.serializers import JSONSerializer

from subcensus.engine.task import Outcome
from subcensus.engine.timer import Signal
from subcensus.records import pack
from subcensus_workers import board, keys
from subcensus_workers.graphs import GraphCache
from subcensus_workers.heartbeat import Assignment, Heartbeat
from subcensus_workers.shelf import Folder
from subcensus_workers.task import TASK_FUNCTION, run_task

log = logging.getLogger("subcensus.worker")

HURRIED = "hurried"  # a field that a master sets on a task that is still queued
_IDLE_WAIT = 0.5  # seconds before the queues are looked at even though no bell rang
_RETRY_WAIT = 0.2


class TaskWorker(SimpleWorker):
    def __init__(self, redis: Redis, name: str, folder: Folder) -> None:
        super().__init__(
            [keys.queue_name("")],
            name=name,
            connection=redis,
            serializer=JSONSerializer,
            prepare_for_work=False,
        )
        self._graphs = GraphCache(redis, folder)
        self._pulse = Heartbeat(redis, name)
        self._taking = self._delivering = 0.0  # seconds that the last of each took

    def bootstrap(self, *_logging: Any, **_options: Any) -> None:
        self._pulse.start()

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue]:
        while True:
            try:
                if job := self._take():
                    return job, self.queues[0]
                self._graphs.trim()
                self.connection.blpop([keys.BELL], _IDLE_WAIT)
            except RedisError:
                time.sleep(_RETRY_WAIT)

    def execute_job(self, job: Job, queue: Queue) -> None:
        assignment = self._pulse.assignment
        assert assignment
        began = time.perf_counter()
        try:
            outcome = self._outcome(job, assignment)
            ended = time.perf_counter()
            overhead = self._taking + self._delivering
            packed = outcome and pack({"outcome": outcome.to_record(), "overhead": overhead})
            board.deliver(
                self.connection, self.name, assignment.job_id, ended - began, packed or b""
            )
            self._delivering = time.perf_counter() - ended
            self._pulse.tasks_done += outcome is not None
            self._pulse.busy_seconds += ended - began
        except RedisError as error:
            log.warning("job %s: a task is left to be run again: %s", assignment.job_id, error)
        finally:
            self._pulse.assignment = None

    def run_task(self, assignment: Assignment, *arguments: Any) -> Outcome | None:
        return run_task(self._graphs, assignment, *arguments)

    def _take(self) -> Job | None:
        began = time.perf_counter()
        with self._pulse.changing:
            if not (taken := board.take(self.connection, self.name)):
                return None
            order = Signal.HURRY if HURRIED.encode() in taken.fields else Signal.GO_ON
            self._pulse.assignment = Assignment(taken.job_id, taken.ticket, taken.patience, order)
        job = Job(connection=self.connection, serializer=JSONSerializer)
        job.restore({b"data": taken.fields.get(b"data", b"")})
        self._taking = time.perf_counter() - began
        return job

    def _outcome(self, job: Job, assignment: Assignment) -> Outcome | None:
        try:
            if job.func_name != TASK_FUNCTION:
                raise ValueError(f"workers run only {TASK_FUNCTION}, not {job.func_name!r}")
            outcome = self.run_task(assignment, *job.args)
        except RedisError:
            raise
        except Exception as error:
            task_id = assignment.ticket.partition("-")[2]
            outcome = Outcome(task_id, error=f"a worker could not run a task: {error!r}")
        if outcome and outcome.error:
            log.error("job %s: %s", assignment.job_id, outcome.error)
        return outcome

    # What follows switches RQ's bookkeeping off.

    should_run_maintenance_tasks = False

    def _set_connection(self, connection: Redis) -> Redis:
        return connection  # RQ would raise its timeout to minutes

    def _install_signal_handlers(self) -> None:
        """SIGTERM ends the process at once, and its task is run again."""

    def check_for_suspension(self, burst: bool) -> None:
        pass

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        pass

    def teardown(self) -> None:
        pass
