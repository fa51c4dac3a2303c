"""The work queue: it hands out work in pieces, queues again what stopped tasks left, and commits.

A subclass says what its work is. `take` makes a task of new work, `collect` is given every outcome
as it comes, and `commit` is given every piece once it is whole.

Slow pieces are those that met hubs. Dropping them, or letting the quick ones overtake them before
a deadline, would bias every count low. So what a stopped task left is always completed, by several
workers if it can be divided, and a queue that is `in_order` commits in the order of issue.
"""

import math
from abc import abstractmethod
from collections import deque
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.plan import Plan
from subcensus.engine.shares import BRIEF_TASK, MARGIN, OVERRUN, SIDE_SHARE
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Outcome, Role, Task, new_task_id
from subcensus.engine.timings import Timings

_MOST_UNCOMMITTED = 16  # pieces for each worker; this bounds the memory behind a slow one


@dataclass(eq=False)
class Piece:
    """The work of one task, which others may have to complete."""

    size: float
    tasks: int = 1  # that are running or waiting
    divisions: int = 0
    untimed_seconds: float = 0.0  # spent on it by tasks that could not say how far they came
    held: list[Any] = field(default_factory=list)  # what `collect` keeps for `commit`


class Assignment(NamedTuple):
    """A task, and whose it is. The master keeps one for each task in flight."""

    task: Task
    queue: "WorkQueue"
    piece: Piece


class WorkQueue(Plan):
    """`template` has the fields that all its tasks share, and `total` is the size of all work."""

    in_order = False

    def __init__(self, template: Task, sizer: TaskSizer, total: float = math.inf) -> None:
        self.template = template
        self.sizer = sizer
        self.total = total
        self.closed = False
        self.sweet_spot: SweetSpot | None = None  # that the last task was sized for
        self.pieces: list[Piece] = []  # issued and not yet committed, in order
        self.timings = Timings()  # of the finished work
        self._remainders: deque[Assignment] = deque()  # as they came back from the workers
        self._parts: deque[Assignment] = deque()  # of a divided one; they are not divided again
        self.seconds = 0.0

    @abstractmethod
    def unissued(self) -> float:
        """The size of the work that no task has had yet."""

    @abstractmethod
    def take(self, size: float) -> tuple[Task, float] | None:
        """A task with new work of about this size, and its true size. None is "not now"."""

    def ready(self) -> float:
        """The part of the unissued work that need not wait for the rest to end."""
        return self.unissued()

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        piece.held.append(findings)

    def commit(self, piece: Piece) -> None:
        """Only a queue that is `in_order` needs this."""

    def size_done(self, task: Task, findings: Findings) -> float | None:
        """How much work the task did; None if that is only known of a whole piece."""
        return None

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        """The task that completes a stopped one."""
        return replace(task, cursor=findings.cursor)

    def divide(self, piece: Piece, task: Task, parts: int) -> list[Task]:
        """At most so many tasks that together do the same work."""
        return [task]

    @property
    def finished(self) -> bool:
        return not self.pieces and not self.unissued()

    def routines(self) -> set[str]:
        return {self.template.routine}

    def seconds_spent(self) -> float:
        return self.seconds

    def is_busy(self) -> bool:
        return bool(self.pieces) and not self.closed

    def stop_reason(self) -> StopReason | None:
        return StopReason.EXACT if self.finished else None

    def progress(self) -> float:
        return 1.0 if self.finished else min(self.timings.size / self.total, 1.0)

    def close(self) -> None:
        self.closed = True

    def shortest_task(self, budget: Budget) -> float:
        return max(budget.capacity.shortest, BRIEF_TASK, self.sizer.floor / SIDE_SHARE)

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        self.sweet_spot = sweet_spot = sweet_spot or budget.sweet_spot()
        allowance = OVERRUN * max(sweet_spot[1], self.sizer.seconds_for(self.sizer.least))
        allowance = min(allowance, max(budget.left, budget.capacity.shortest))
        workers = budget.capacity.workers
        if self.closed:
            return None
        if rest := self.next_remainder(budget.own_workers, allowance):
            return rest
        held_up = self.in_order and len(self.pieces) >= _MOST_UNCOMMITTED * workers
        size = 0.0 if held_up or not self.unissued() else self._next_size(budget, sweet_spot)
        if not (taken := self.take(size) if size else None):
            return None
        task, size = taken
        expected = self.sizer.seconds_for(size) if self.sizer.has_rate else allowance
        return self.issue(task, size, allowance, expected)

    def next_remainder(self, workers: int, allowance: float) -> Assignment | None:
        if self._remainders and not self._parts:
            self._divide_remainder(workers)
        if not self._parts:
            return None
        task, _, piece = self._parts.popleft()
        return Assignment(replace(task, allowance=allowance, id=new_task_id()), self, piece)

    def issue(self, task: Task, size: float, allowance: float, expected: float) -> Assignment:
        self.pieces.append(Piece(size))
        task = replace(task, allowance=allowance, expected=expected, id=new_task_id())
        return Assignment(task, self, self.pieces[-1])

    def accept(self, assignment: Assignment, outcome: Outcome) -> None:
        (task, _, piece), findings = assignment, outcome.findings
        self.collect(piece, task, findings)
        if findings.cursor is not None and (rest := self.remainder(piece, task, findings)):
            expected = min(task.expected, task.allowance)
            rest = replace(rest, role=Role.REMAINDER, expected=expected)
            self._remainders.append(Assignment(rest, self, piece))
        else:
            piece.tasks -= 1
        self._time(piece, self.size_done(task, findings), outcome.seconds)
        if not (self.in_order or piece.tasks):
            self.pieces.remove(piece)
        while self.pieces and not self.pieces[0].tasks:
            self.commit(self.pieces.pop(0))

    def _time(self, piece: Piece, size: float | None, seconds: float) -> None:
        self.seconds += seconds
        piece.untimed_seconds += seconds
        if size is None:
            size = 0.0 if piece.tasks else piece.size
        if size:
            self.sizer.observe(size, piece.untimed_seconds)
            self.timings.add(size, piece.untimed_seconds)
            piece.untimed_seconds = 0.0

    def _divide_remainder(self, workers: int) -> None:
        """Its piece then has a task for each worker, and so holds up later commits less."""
        task, _, piece = self._remainders.popleft()
        parts = [task]
        if piece.tasks < workers:
            piece.divisions += 1
            parts = self.divide(piece, task, workers - piece.tasks + 1)
            piece.tasks += len(parts) - 1
        fraction, expected = task.fraction / len(parts), task.expected / len(parts)
        for part in parts:
            part = replace(part, fraction=fraction, expected=expected)
            self._parts.append(Assignment(part, self, piece))

    def _next_size(self, budget: Budget, sweet_spot: SweetSpot) -> float:
        """Tasks shrink toward the end, so that the workers finish together and by the deadline."""
        sizer, workers = self.sizer, budget.capacity.workers
        size = sizer.next_size(sweet_spot)
        if sizer.fixed or not sizer.has_rate:
            return size
        if sizer.seconds_for(self.unissued()) <= budget.work_left:
            needed = sizer.seconds_for(self.ready())
            shortest = self.shortest_task(budget)  # a very short rest stays in one task
            seconds = max(needed / workers, shortest) if needed > 2 * shortest else math.inf
            return max(min(size, sizer.size_for(seconds)), sizer.least)
        seconds = budget.left / MARGIN
        too_late = seconds < max(2 * sizer.floor, budget.capacity.overhead)
        if sizer.timed and (too_late or sizer.seconds_for(sizer.least) > budget.left):
            return 0.0
        return max(min(size, sizer.size_for(seconds)), sizer.least)
