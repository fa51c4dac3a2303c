"""The master loop: keep the workers fed from a plan until a stop rule ends the job."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from subcensus.engine.answer import Answer, Header, Status, StopReason
from subcensus.engine.checkpoint import revive, save
from subcensus.engine.executor import Capacity, Executor
from subcensus.engine.plan import Budget, Plan
from subcensus.engine.task import Outcome, Task
from subcensus.engine.trace import Trace
from subcensus.graph.graph import Summary
from subcensus.options.checked import Options
from subcensus.records import Record

_TASKS_PER_WORKER = 2  # one runs while the next waits, so a worker never waits for the master
_LONGEST_WAIT = 0.05  # seconds before a cancellation or a new worker is noticed
_REPORT_INTERVAL = 0.1
_WORK_PER_REPORT = 10  # reports of large answers are spaced to take a tenth of the time
_SECONDS_PER_ROW = 3e-7  # to make an answer, until that has been measured
_RESERVE_MARGIN = 1.5


@dataclass
class Job:
    """All of a master's state."""

    options: Options
    summary: Summary
    plan: Plan
    in_flight: dict[str, Task] = field(default_factory=dict)
    trace: Trace = field(default_factory=Trace)
    done: int = 0
    stopped: int = 0
    retried: int = 0  # under earlier masters
    work: float = 0.0  # seconds that workers spent on the finished tasks

    @staticmethod
    def from_checkpoint(record: Record) -> "Job | None":
        """None if another release wrote it; the job must then start again."""
        return revive(record)


class Master:
    """Runs one job, new or revived, of which `elapsed` seconds have already passed.

    Only `cancel` may be called from another thread.
    """

    def __init__(
        self,
        job: Job,
        executor: Executor,
        *,
        elapsed: float = 0.0,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.job = job
        self.margin = 0.0  # seconds that the caller needs to bring the final answer to its reader
        self._executor = executor
        self._clock = clock
        self._start = clock() - elapsed
        self._deadline = job.options.deadline or math.inf
        self._cancelled = False
        self._error: str | None = None
        self._hurried: set[str] = set()
        self._last_outcome = elapsed
        self._seconds_per_row = _SECONDS_PER_ROW
        self._next_report = 0.0
        self._reported = -1

    def cancel(self) -> None:
        self._cancelled = True

    def run(self, report: Callable[[Answer], None] | None = None) -> Answer:
        """Give the final answer. `report` gets interim ones, several a second if they are small."""
        try:
            if self.job.in_flight:
                self._executor.submit(list(self.job.in_flight.values()))
            while not (reason := self._stop_reason()) and self._error is None:
                self._feed()
                if not self.job.in_flight and self._executor.capacity().workers:
                    reason = self._stop_reason() or StopReason.DEADLINE
                    break
                if report:
                    self._report(report)
                wait = min(_LONGEST_WAIT, max(self._time_left(), 0.0))
                self._accept(self._executor.collect(wait))
        finally:
            self._executor.withdraw(list(self.job.in_flight))
        if self._error is not None:
            return self._answer(Status.FAILED, None)
        status = Status.CANCELLED if reason == StopReason.CANCELLED else Status.DONE
        return self._answer(status, reason)

    def interim(self) -> Answer:
        return self._answer(Status.RUNNING if self.job.done else Status.QUEUED, None)

    def checkpoint(self) -> Record:
        """For `Job.from_checkpoint`. Pack it at once, inside `report` or before `run`."""
        return save(replace(self.job, retried=self._retried()))

    def _elapsed(self) -> float:
        return self._clock() - self._start

    def _retried(self) -> int:
        return self.job.retried + self._executor.retried

    def _reserve(self) -> float:
        return _RESERVE_MARGIN * self._seconds_per_row * self.job.plan.size()

    def _time_left(self) -> float:
        return self._deadline - self.margin - self._reserve() - self._elapsed()

    def _stop_reason(self) -> StopReason | None:
        if reason := self.job.plan.stop_reason():
            return reason
        if self._cancelled:
            return StopReason.CANCELLED
        return StopReason.DEADLINE if self._time_left() <= 0 else None

    def _budget(self, capacity: Capacity) -> Budget:
        tasks = self.job.in_flight.values()
        queued = 0.0
        if len(tasks) >= capacity.workers:
            since = (self._elapsed() - self._last_outcome) * capacity.share
            queued = max(sum(task.expected for task in tasks) / capacity.workers - since, 0.0)
        left = self._time_left() * capacity.share - queued - 2 * capacity.overhead
        return Budget(self._elapsed(), self._deadline, left, capacity, len(tasks))

    def _feed(self) -> None:
        capacity, in_flight = self._executor.capacity(), self.job.in_flight
        slots = _TASKS_PER_WORKER * math.ceil(capacity.workers * capacity.share)
        tasks = []
        while len(in_flight) < slots and (task := self.job.plan.next_task(self._budget(capacity))):
            in_flight[task.id] = task
            tasks.append(task)
        if tasks:
            self._executor.submit(tasks)
        self._withdraw_unwanted()
        if 0 < len(in_flight) < capacity.workers * capacity.share:
            self._hurried &= in_flight.keys()
            if ids := self.job.plan.shareable(self._budget(capacity)) - self._hurried:
                self._executor.hurry(ids)
                self._hurried |= ids

    def _withdraw_unwanted(self) -> None:
        if ids := self.job.plan.unwanted() & self.job.in_flight.keys():
            self._executor.withdraw(ids)
            self.job.stopped += len(ids)
            for task_id in ids:
                del self.job.in_flight[task_id]

    def _accept(self, outcomes: list[Outcome]) -> None:
        job = self.job
        for outcome in outcomes:
            if outcome.task_id not in job.in_flight or self._stop_reason():
                continue
            task = job.in_flight.pop(outcome.task_id)
            if outcome.error is not None:
                self._error = outcome.error
                return
            job.done += 1
            job.stopped += outcome.findings.cursor is not None
            job.work += outcome.seconds + outcome.setup
            self._last_outcome = self._elapsed()
            job.trace.add(task, outcome, self._last_outcome)
            job.plan.accept(task, outcome)
            self._withdraw_unwanted()

    def _report(self, report: Callable[[Answer], None]) -> None:
        began = self._elapsed()
        first_news = self._reported <= 0 < self.job.done
        if (began < self._next_report and not first_news) or self._time_left() < self._reserve():
            return
        self._reported = self.job.done
        report(self.interim())
        cost = self._elapsed() - began
        # A small answer's cost is mostly fixed, and says nothing about a large one's.
        if (rows := self.job.plan.size()) * _SECONDS_PER_ROW > _REPORT_INTERVAL / _WORK_PER_REPORT:
            self._seconds_per_row = max(cost / rows, _SECONDS_PER_ROW)
        # Jobs that share the workers have less news each, and their masters share a process.
        crowding = math.sqrt(self._executor.capacity().share)
        self._next_report = began + max(_REPORT_INTERVAL, _WORK_PER_REPORT * cost) / crowding

    def _answer(self, status: Status, reason: StopReason | None) -> Answer:
        job, elapsed = self.job, self._elapsed()
        progress: float | None = 1.0
        time_left: float | None = 0.0
        if status in (Status.QUEUED, Status.RUNNING):
            share = min(max(job.plan.progress(), elapsed / self._deadline), 1.0)
            progress, time_left = (share, elapsed / share - elapsed) if share else (None, None)
        header = Header(
            status=status,
            stop_reason=reason,
            error=self._error,
            k=job.options.k,
            directed=job.summary.directed,
            confidence=job.options.confidence,
            seed=job.options.seed,
            elapsed=elapsed,
            progress=progress,
            time_left=time_left,
            graph={
                "vertices": job.summary.vertices,
                "edges": job.summary.edges,
                "self_loops_dropped": job.summary.report.self_loops_dropped,
                "duplicates_dropped": job.summary.report.duplicates_dropped,
            },
            tasks={"done": job.done, "retried": self._retried(), "stopped": job.stopped},
            warnings=list(job.summary.report.warnings),
        )
        return job.plan.answer(header)
