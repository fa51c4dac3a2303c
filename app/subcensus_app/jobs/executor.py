"""The executor of the service: tasks go to RQ workers, wherever they are.

It relies on no write having arrived. A few times a second it compares the tasks that it awaits
with those that the board holds, and queues the missing ones again. That one rule covers dead,
frozen and cut-off workers, broken connections and a restart of Redis.
"""

import logging
import math
import statistics
import time
from collections import deque
from collections.abc import Collection, Sequence
from contextlib import suppress

from redis import RedisError

from subcensus.engine.executor import Capacity
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal
from subcensus.records import unpack
from subcensus_app.jobs.dispatch import Dispatch, Survey
from subcensus_app.jobs.turns import out_of_turn

log = logging.getLogger("subcensus.jobs")

LONGEST_TASK = 2.0  # seconds; also the most work that a lost worker takes with it
MOST_VICTIMS = 3  # workers that may die of one task before its job fails
_SURVEY_INTERVAL, _RAREST_SURVEY = 0.1, 0.4  # seconds, for one job and among many
_FIRST_OVERHEAD = 0.001  # seconds, until workers have measured it
_RECENT = 15  # tasks, from which times are judged
# Others size their tasks to between half and all of this, so two jobs never talk each other down.
_WAIT_PER_TASK = 2
_WAITS_PER_HORIZON = 50
_LEAST_PATIENCE = 0.02
_OPEN_HORIZON = 1.0  # a job without a deadline may end this soon, or after as long again


class InterruptedJobError(Exception):
    """Raised through the master, between two of its turns, after `interrupt`."""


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
        self._victims: dict[str, set[str]] = {}  # of each task that has been queued again
        self._overheads = deque([_FIRST_OVERHEAD], _RECENT)
        self._durations: deque[float] = deque(maxlen=_RECENT)
        self._capacity = Capacity(0)
        self._next_survey = 0.0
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
            if began >= self._next_survey:
                crowding = max(math.sqrt(self._capacity.share), _SURVEY_INTERVAL / _RAREST_SURVEY)
                self._next_survey = began + _SURVEY_INTERVAL / crowding
                return self._survey()
            with out_of_turn():
                announced = self._dispatch.wait(timeout)
            return self._read(announced)
        except RedisError:
            self._next_survey = 0.0
            with out_of_turn():
                time.sleep(max(began + timeout - time.monotonic(), 0.0))
            return []

    def hurry(self, task_ids: Collection[str]) -> None:
        self._order(Signal.HURRY, task_ids)

    def withdraw(self, task_ids: Collection[str]) -> None:
        for task_id in task_ids:
            self._awaited.pop(task_id, None)
            self._victims.pop(task_id, None)
        self._order(Signal.WITHDRAW, task_ids)

    def _order(self, signal: Signal, task_ids: Collection[str]) -> None:
        """An order that is lost costs only time."""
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
                if outcome.task_id in self._victims:
                    self.withdraw([outcome.task_id])  # its other copy
        return outcomes

    def _patience(self) -> float:
        """Seconds that this job can wait for a worker: about as long as its own tasks take.

        If others' tasks were much longer, they would get the workers whenever its queue ran empty.
        """
        horizon = self._deadline or _OPEN_HORIZON + time.monotonic() - self._start
        patience = min(horizon / _WAITS_PER_HORIZON, LONGEST_TASK)
        if len(self._durations) >= _RECENT // 2:
            patience = min(patience, _WAIT_PER_TASK * statistics.median(self._durations))
        return max(patience, _LEAST_PATIENCE)

    def _survey(self) -> list[Outcome]:
        survey = self._dispatch.survey(self._patience(), set().union(*self._victims.values()))
        self.found_no_workers = not survey.workers
        self._capacity = Capacity(
            workers=survey.workers,
            share=1 / survey.jobs,
            overhead=statistics.median(self._overheads),
            longest=min(survey.patience, LONGEST_TASK) if survey.jobs > 1 else LONGEST_TASK,
        )
        return self._read(survey.finished) + self._recover(survey)

    def _recover(self, survey: Survey) -> list[Outcome]:
        """Queue lost tasks ahead of the others, whose samples count only after theirs."""
        lost = [task for task in self._awaited.values() if task.id not in survey.held]
        for task in lost:
            victims = self._victims.setdefault(task.id, set())
            victims |= {worker for task_id, worker in survey.dropped if task_id == task.id}
        for task_id, victims in self._victims.items():
            victims -= survey.revived
            if len(dead := victims & survey.dead) >= MOST_VICTIMS:
                failure = Outcome(task_id, error=_deadly(self._awaited[task_id], dead))
                self.withdraw([task_id])
                return [failure]
        if lost:
            with suppress(RedisError):
                self._dispatch.enqueue(lost, first=True)
                self.retried += len(lost)
                log.warning("job %s: %d lost tasks are run again", self._job_id, len(lost))
        return []


def _deadly(task: Task, victims: set[str]) -> str:
    return (
        f"{len(victims)} workers died or froze on the same {task.routine} task "
        f"({', '.join(sorted(victims))}); they may have run out of memory, so see their logs"
    )
