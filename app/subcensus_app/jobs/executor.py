"""The executor of the service: tasks go to RQ workers, wherever they are.

It relies on no write having arrived. A few times a second it compares the tasks that it awaits
with those that are queued or on a live worker, and queues the missing ones again. That one rule
covers dead, frozen and cut-off workers, broken connections and a restart of Redis.
"""

import logging
import math
import statistics
import time
from collections import deque
from collections.abc import Collection, Sequence
from contextlib import suppress

from redis import RedisError

from subcensus.engine.executor import LONGEST_TASK, Capacity
from subcensus.engine.shares import OVERRUN, SMALL_SHARE
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal
from subcensus.records import unpack
from subcensus_app.jobs.dispatch import Dispatch, DispatchState
from subcensus_app.jobs.turns import LONGEST_TURN, out_of_turn
from subcensus_workers.dispatch_state import SILENCE

log = logging.getLogger("subcensus.jobs")


MOST_DEATHS = 3  # a job fails when this many workers die of one task; fewer may be chance
_CHECK_INTERVAL = 0.1  # seconds until a job that is alone notices a new worker, job or lost task
_FIRST_OVERHEAD = 0.001  # seconds that a task costs on one host; used until workers measure it
_RECENT = 15  # tasks; the median of so many times ignores outliers, and still follows a change


class InterruptedJobError(Exception):
    """After `interrupt`, `collect` raises this to get out of the master's loop."""


class RQExecutor:
    def __init__(
        self, dispatch: Dispatch, job_id: str, deadline: float | None, elapsed: float = 0.0
    ) -> None:
        self.retried = 0
        self.found_no_workers = False
        self._dispatch = dispatch
        self._job_id = job_id
        self._deadline = deadline
        self._start = time.monotonic() - elapsed
        self._awaited: dict[str, Task] = {}
        # For each task that was queued again: the workers that fell silent while they ran it.
        self._lost_with: dict[str, set[str]] = {}
        self._overheads = deque([_FIRST_OVERHEAD], _RECENT)
        self._durations: deque[float] = deque(maxlen=_RECENT)
        self._capacity = Capacity(0)
        self._next_check = 0.0
        self._interrupted = False

    def interrupt(self) -> None:
        """May be called from any thread."""
        self._interrupted = True

    def capacity(self) -> Capacity:
        return self._capacity

    def submit(self, tasks: Sequence[Task]) -> None:
        self._awaited.update((task.id, task) for task in tasks)
        with suppress(RedisError):
            self._dispatch.enqueue(tasks)

    def collect(self, timeout: float) -> list[Outcome]:
        if self._interrupted:
            raise InterruptedJobError
        began = time.monotonic()
        try:
            if began >= self._next_check:
                # Among many jobs each checks less often, but still soon after a worker's silence.
                interval = _CHECK_INTERVAL / math.sqrt(self._capacity.share)
                self._next_check = began + min(interval, SILENCE / 2)
                return self._check()
            with out_of_turn():
                announced = self._dispatch.wait(timeout)
            return self._read(announced)
        except RedisError:
            self._next_check = 0.0
            with out_of_turn():
                time.sleep(max(began + timeout - time.monotonic(), 0.0))
            return []

    def hurry(self, task_ids: Collection[str]) -> None:
        self._order(Signal.HURRY, task_ids)

    def withdraw(self, task_ids: Collection[str]) -> None:
        for task_id in task_ids:
            self._awaited.pop(task_id, None)
            self._lost_with.pop(task_id, None)
        self._order(Signal.WITHDRAW, task_ids)

    def _order(self, signal: Signal, task_ids: Collection[str]) -> None:
        """An order may be lost, which costs time but changes no result."""
        if task_ids:
            with suppress(RedisError):
                self._dispatch.order(signal, task_ids)

    def _read(self, count: int) -> list[Outcome]:
        outcomes = []
        for packed in self._dispatch.outcomes(count) if count else ():
            record = unpack(packed)
            outcome = Outcome.from_record(record["outcome"])
            self._overheads.append(record["overhead"])
            self._durations.append(outcome.seconds)
            if self._awaited.pop(outcome.task_id, None):
                outcomes.append(outcome)
                if outcome.task_id in self._lost_with:
                    self.withdraw([outcome.task_id])  # its other copy
        return outcomes

    def _max_wait(self) -> float:
        """The seconds that this job can wait for a worker. Other jobs size their tasks to this."""
        # No limit is below LONGEST_TURN, since the master itself may be held up for that long.
        if self._deadline:
            limit = SMALL_SHARE * self._deadline
        else:
            limit = LONGEST_TURN + SMALL_SHARE * (time.monotonic() - self._start)
        if len(self._durations) >= _RECENT // 2:
            # Much longer tasks than its own would take the workers whenever its queue ran empty.
            # Without that factor, two jobs would make each other's tasks shorter and shorter.
            limit = min(limit, OVERRUN * statistics.median(self._durations))
        return max(min(limit, LONGEST_TASK), LONGEST_TURN)

    def _check(self) -> list[Outcome]:
        state = self._dispatch.read_state(self._max_wait(), set().union(*self._lost_with.values()))
        self.found_no_workers = not state.workers
        self._capacity = Capacity(
            workers=state.workers,
            share=1 / state.jobs,
            overhead=statistics.median(self._overheads),
            longest=min(state.others_max_wait, LONGEST_TASK),
        )
        # An earlier master may have left tasks behind, or an order to withdraw may have been lost.
        self._order(Signal.WITHDRAW, state.held - self._awaited.keys())
        return self._read(state.finished) + self._recover(state)

    def _recover(self, state: DispatchState) -> list[Outcome]:
        """Queue lost tasks again. They go first, since later samples count only after theirs."""
        lost = [task for task in self._awaited.values() if task.id not in state.held]
        for task in lost:
            workers = self._lost_with.setdefault(task.id, set())
            workers |= {worker for task_id, worker in state.cut_off if task_id == task.id}
        for task_id, workers in self._lost_with.items():
            workers -= state.revived
            if len(dead := workers & state.dead) >= MOST_DEATHS:
                failure = Outcome(task_id, error=_deadly(self._awaited[task_id], dead))
                self.withdraw([task_id])
                return [failure]
        if lost:
            with suppress(RedisError):
                self._dispatch.enqueue(lost, first=True)
                self.retried += len(lost)
                log.warning("job %s: %d lost tasks are run again", self._job_id, len(lost))
        return []


def _deadly(task: Task, workers: set[str]) -> str:
    return (
        f"{len(workers)} workers died or froze on the same {task.routine} task "
        f"({', '.join(sorted(workers))}); they may have run out of memory, so see their logs"
    )
