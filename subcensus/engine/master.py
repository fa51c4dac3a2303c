"""The master loop: keep the workers fed from a plan until a stop rule ends the job."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from subcensus.engine.answer import Answer, Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.checkpoint import revive, save
from subcensus.engine.executor import Capacity, Executor
from subcensus.engine.plan import JobPlan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import BRIEF_TASK, MARGIN, RISKED_SHARE, SIDE_SHARE
from subcensus.engine.task import Outcome
from subcensus.engine.trace import Trace
from subcensus.graph.graph import Summary
from subcensus.options.checked import Options
from subcensus.records import Record

_REPORT_INTERVAL = 0.1  # seconds; a progress bar then looks smooth
SECONDS_PER_ROW = 3e-7  # to make an answer, until that has been measured


@dataclass
class Job:
    """All of a master's state."""

    options: Options
    summary: Summary
    plan: JobPlan
    in_flight: dict[str, Assignment] = field(default_factory=dict)  # by task id, oldest first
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

    Call `run`, or call `step` until it gives False. Only `cancel` may come from another thread.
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
        self._unsent = [one.task for one in job.in_flight.values()]
        self._running_since: dict[str, float] = {}
        self._hurried: set[str] = set()
        self._cancelled = False
        self._reason: StopReason | None = None
        self._error: str | None = None
        self._seconds_per_row = SECONDS_PER_ROW
        self._next_report = 0.0
        self._reported = -1

    def cancel(self) -> None:
        self._cancelled = True

    def run(self, report: Callable[[Answer], None] | None = None) -> Answer:
        """Give the final answer. `report` gets interim ones, several a second if they are small."""
        try:
            while self.step(report):
                pass
        finally:
            self._executor.withdraw(list(self.job.in_flight))
        if self._error is not None:
            return self._answer(Status.FAILED, None)
        status = Status.CANCELLED if self._reason == StopReason.CANCELLED else Status.DONE
        answer = self._answer(status, self._reason)
        return replace(answer, elapsed=self._elapsed())  # making a large answer takes time too

    def step(self, report: Callable[[Answer], None] | None = None) -> bool:
        """Feed the workers, wait a little, and take in their outcomes. False once the job ends."""
        self._reason = self._stop_reason()
        if self._reason or self._error is not None:
            return False
        self._feed()
        if not self.job.in_flight and self._executor.capacity().workers:
            self._reason = self._stop_reason() or StopReason.DEADLINE  # no further task would fit
            return False
        if report:
            self._report(report)
        # The wait is short, so that a cancellation or a new worker is soon noticed.
        wait = min(_REPORT_INTERVAL / 2, max(self._time_left(), 0.0))
        for outcome in self._executor.collect(wait):
            self._accept(outcome)
        return True

    def interim(self) -> Answer:
        return self._answer(Status.RUNNING if self.job.done else Status.QUEUED, None)

    def checkpoint(self) -> Record:
        """For `Job.from_checkpoint`. Pack it at once, inside `report` or between steps."""
        return save(replace(self.job, retried=self._retried()))

    def _elapsed(self) -> float:
        return self._clock() - self._start

    def _retried(self) -> int:
        return self.job.retried + self._executor.retried

    def _reserve(self) -> float:
        return MARGIN * self._seconds_per_row * self.job.plan.answer_rows()

    def _time_left(self) -> float:
        return self._deadline - self.margin - self._reserve() - self._elapsed()

    def _stop_reason(self) -> StopReason | None:
        if reason := self.job.plan.stop_reason():
            return reason
        if self._cancelled:
            return StopReason.CANCELLED
        return StopReason.DEADLINE if self._time_left() <= 0 else None

    def _feed(self) -> None:
        capacity, in_flight = self._executor.capacity(), self.job.in_flight
        self._withdraw_closed()
        while self._has_room(capacity):
            assignment = self.job.plan.next_task(self._budget(capacity))
            if assignment:
                in_flight[assignment.task.id] = assignment
                self._unsent.append(assignment.task)
            if not (self._withdraw_closed() or assignment):
                break
        if tasks := [task for task in self._unsent if task.id in in_flight]:
            self._executor.submit(tasks)
        self._unsent = []
        self._note_running(capacity)
        if len(in_flight) < capacity.workers * capacity.share:
            self._hurry_for_idle_workers()

    def _has_room(self, capacity: Capacity) -> bool:
        """Very short tasks are queued twice as deep, or the workers would run out of them."""
        own_workers, tasks = capacity.workers * capacity.share, self.job.in_flight.values()
        slots = capacity.tasks_per_worker * math.ceil(own_workers)
        if slots <= len(tasks) < 2 * slots and capacity.tasks_per_worker > 1:
            return (
                sum(one.task.expected for one in tasks)
                < BRIEF_TASK * capacity.tasks_per_worker * own_workers
            )
        return len(tasks) < slots

    def _note_running(self, capacity: Capacity) -> None:
        """Workers take tasks in order, so the oldest ones are those that are running."""
        running, now = list(self.job.in_flight)[: capacity.workers], self._elapsed()
        self._running_since = {one: self._running_since.get(one, now) for one in running}

    def _budget(self, capacity: Capacity) -> Budget:
        in_flight, now = self.job.in_flight, self._elapsed()
        unreported = sum(
            min((now - since) * capacity.share, in_flight[task_id].task.expected)
            for task_id, since in self._running_since.items()
            if task_id in in_flight
        )
        wait = 0.0
        if len(in_flight) >= capacity.workers:
            expected = sum(one.task.expected for one in in_flight.values())
            wait = (expected - unreported) / capacity.workers
        time_left = self._time_left()
        # Other jobs may soon end, so their share is no reason to end this one with much time left.
        would_end_early = not in_flight and time_left > RISKED_SHARE * self._deadline
        left = time_left * (1 if would_end_early else capacity.share) - wait - 2 * capacity.overhead
        sweet_spot = self.job.options.sweet_spot
        return Budget(now, self._deadline, left, capacity, len(in_flight), unreported, sweet_spot)

    def _hurry_for_idle_workers(self) -> None:
        """A hurried task soon reports what it has left, which the idle workers then share."""
        self._hurried &= self.job.in_flight.keys()
        ids = {
            task.id
            for task, queue, piece in self.job.in_flight.values()
            if task.id not in self._hurried and len(queue.divide(piece, task, 2)) > 1
        }
        if ids:
            self._executor.hurry(ids)
            self._hurried |= ids

    def _withdraw_closed(self) -> bool:
        if ids := {task_id for task_id, one in self.job.in_flight.items() if one.queue.closed}:
            self._executor.withdraw(ids)
            self.job.stopped += len(ids)
            for task_id in ids:
                del self.job.in_flight[task_id]
        return bool(ids)

    def _accept(self, outcome: Outcome) -> None:
        job = self.job
        if outcome.task_id not in job.in_flight or self._error is not None or self._stop_reason():
            return
        assignment = job.in_flight.pop(outcome.task_id)
        if outcome.error is not None:
            self._error = outcome.error
            return
        job.done += 1
        job.stopped += outcome.findings.cursor is not None
        job.work += outcome.seconds + outcome.setup
        job.trace.add(assignment.task, outcome, self._elapsed())
        assignment.queue.accept(assignment, outcome)

    def _report(self, report: Callable[[Answer], None]) -> None:
        began = self._elapsed()
        first_news = self._reported <= 0 < self.job.done
        if (began < self._next_report and not first_news) or self._time_left() < self._reserve():
            return
        self._reported = self.job.done
        report(self.interim())
        cost, rows = self._elapsed() - began, self.job.plan.answer_rows()
        # A small answer's cost is mostly fixed, and says nothing about a large one's.
        if rows * SECONDS_PER_ROW > SIDE_SHARE * _REPORT_INTERVAL:
            self._seconds_per_row = max(cost / rows, SECONDS_PER_ROW)
        # Jobs that share the workers have less news each, and their masters share a process.
        crowding = math.sqrt(self._executor.capacity().share)
        self._next_report = began + max(_REPORT_INTERVAL, cost / SIDE_SHARE) / crowding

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
                **job.summary.collection(),
                "vertices": job.summary.vertices,
                "edges": job.summary.edges,
                "self_loops_dropped": job.summary.report.self_loops_dropped,
                "duplicates_dropped": job.summary.report.duplicates_dropped,
            },
            tasks={"done": job.done, "retried": self._retried(), "stopped": job.stopped},
            warnings=list(job.summary.report.warnings),
        )
        return job.plan.answer(header)
