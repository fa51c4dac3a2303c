"""The RQ worker.

It never imports or calls what a queued job names: a job holds the task function's arguments, or
it is refused. A task that yields is paused when it has kept other jobs waiting for too long. It
then stays in this worker, which resumes it when its job is next in the fair order.
"""

import logging
import time

from redis import Redis, RedisError
from rq import Queue
from rq.job import Job

from subcensus.engine.task import Outcome
from subcensus.engine.timer import Signal
from subcensus.records import pack
from subcensus_workers import keys
from subcensus_workers.dispatch_state import HEARTBEAT, deliver, take
from subcensus_workers.graphs import GraphCache
from subcensus_workers.heartbeat import Heartbeat
from subcensus_workers.rq_internals import BareWorker, restore_call
from subcensus_workers.shared_cache import Folder
from subcensus_workers.task import HeldTask

log = logging.getLogger("subcensus.worker")


class TaskWorker(BareWorker):
    def __init__(self, redis: Redis, name: str, folder: Folder) -> None:
        """The heartbeat starts at once, so call `work` next."""
        super().__init__(redis, name)
        self._graphs = GraphCache(redis, folder)
        self._held: dict[str, HeldTask] = {}  # by job: the running task and the paused ones
        self._running = ""  # the job whose task was taken last
        self._taking = self._delivering = 0.0  # seconds that the last of each took
        self._heartbeat = Heartbeat(redis, name, self._held)

    def next_job(self) -> Job:
        while True:
            try:
                self._drop_withdrawn()
                if task := self._take():
                    self._running = task.job_id
                    return task.call
                self._graphs.trim()
                self.connection.blpop([keys.WAKE_UPS], HEARTBEAT)
            except RedisError:
                time.sleep(HEARTBEAT)

    def execute_job(self, job: Job, queue: Queue) -> None:
        job_id, began = self._running, time.perf_counter()
        try:
            outcome = self._advance(self._held[job_id])
            ended = time.perf_counter()
            if outcome and outcome.error:
                log.error("job %s: %s", job_id, outcome.error)
            overhead = {"overhead": self._taking + self._delivering}
            packed = pack({"outcome": outcome.to_record()} | overhead) if outcome else b""
            deliver(self.connection, self.name, self._paused(), job_id, ended - began, packed)
            self._delivering = time.perf_counter() - ended
            self._heartbeat.tasks_done += outcome is not None
            self._heartbeat.busy_seconds += ended - began
        except RedisError as error:
            log.warning("job %s: a task is left to be run again: %s", job_id, error)

    def _take(self) -> HeldTask | None:
        began = time.perf_counter()
        with self._heartbeat.taking:
            if not (taken := take(self.connection, self.name, self._paused())):
                return None
            if not (task := self._held.get(taken.job_id)):
                call = restore_call(self.connection, taken.fields)
                task = HeldTask(self._graphs, taken.job_id, taken.rq_id, call)
                task.order = Signal.HURRY if keys.HURRIED.encode() in taken.fields else Signal.GO_ON
                self._held[task.job_id] = task
            task.others_max_wait = taken.others_max_wait
        self._taking = time.perf_counter() - began
        return task

    def _advance(self, task: HeldTask) -> Outcome | None:
        """Run the task until it ends. There is no outcome if it is paused or withdrawn first."""
        resumed = time.perf_counter()
        task.timer.leave_out(resumed - task.paused_at)
        try:
            while task.job_id in self._held:
                next(task.steps)
                self._drop_withdrawn()
                task.paused_at = time.perf_counter()
                if task.keeps_others_waiting(task.paused_at - resumed):
                    break
        except StopIteration as end:
            del self._held[task.job_id]
            return end.value
        return None

    def _paused(self) -> list[str]:
        """Between two tasks, every task that the worker holds is paused."""
        return [task.rq_id for task in self._held.values()]

    def _drop_withdrawn(self) -> None:
        for task in list(self._held.values()):
            if task.order == Signal.WITHDRAW:
                self._held.pop(task.job_id).steps.close()
