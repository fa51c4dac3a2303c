"""An exact attempt: doing all the work of a queue, for as long as that is expected to fit.

Its owner asks `fits` before each task, and so can give it up early or take it up again later. The
first tasks are small, and tell how long the whole would take. Later ones are as large as the risk
of wasting them allows, since every task repeats a floor.
"""

import math
from typing import Generic, TypeVar

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment, WorkQueue
from subcensus.engine.shares import BRIEF_TASK, RISKED_SHARE, WARM_UP
from subcensus.engine.timings import Timing

Q = TypeVar("Q", bound=WorkQueue)

_FIRST_SHARE = 1 / 512  # of the work, for all workers' first tasks together
# Early tasks look slow, so the forecast is divided by (RISKED_SHARE / share done) to this power.
# An attempt that is given up late has then still cost at most RISKED_SHARE of the time.
_OPTIMISM_POWER = 1 / 3


class ExactAttempt(Plan, Generic[Q]):
    """`guess` and `least` are the seconds that the whole is thought to take, and takes at least."""

    def __init__(self, queue: Q, guess: float, least: float = 0.0) -> None:
        self.queue = queue
        self.guess = guess
        self._least = least
        self._workers = 1

    def parts(self) -> list[Q]:
        return [self.queue]

    def stop_reason(self) -> StopReason | None:
        return self.queue.stop_reason()

    def progress(self) -> float:
        return self.queue.progress()

    def seconds_left(self) -> float:
        """The work that is still to do, going by the work so far."""
        done = self.progress()
        return self.seconds_spent() / done * (1 - done) if done else self.guess

    def fits(self, seconds: float, most_warm_up: float = math.inf) -> bool:
        """Whether it may end within so many seconds of work.

        At most `most_warm_up` seconds of its work so far are put down to cold caches.
        """
        if math.isinf(seconds):
            return True
        queue, done = self.queue, self.progress()
        stopped = [Timing(one.size, one.untimed_seconds) for one in queue.pieces]
        stopped = [one for one in stopped if one.seconds]
        if any(one.seconds > seconds for one in stopped):
            return False  # it is inside a hub, and nobody knows how long that takes
        # If every task so far was stopped, the work itself is slow, and no warm-up is allowed for.
        warm_up = min(self._workers * WARM_UP, most_warm_up) if 0 < done < RISKED_SHARE else 0.0
        rate = queue.timings.hopeful_rate(stopped, warm_up)
        optimism = max(RISKED_SHARE / max(done, _FIRST_SHARE), 1.0) ** _OPTIMISM_POWER
        return max(rate * queue.total / optimism, self._least) * (1 - done) <= seconds

    def next_task(self, budget: Budget, seconds: float = math.inf) -> Assignment | None:
        """`seconds` is the work that it may still have, if the deadline alone does not decide."""
        queue = self.queue
        workers = self._workers = budget.own_workers
        overran = not queue.timings.tasks and any(one.untimed_seconds for one in queue.pieces)
        if overran and budget.in_flight >= workers:
            return None  # the tasks in flight may show that it is hopeless, so none is queued ahead
        shortest, work = queue.shortest_task(budget), min(budget.work_to_deadline, seconds)
        if not (queue.pieces or queue.sizer.has_rate):
            share = _FIRST_SHARE / workers if self.guess > shortest else 1.0
            queue.sizer.size = share * queue.total
        usual = budget.sweet_spot()[1]
        high = min(max(_FIRST_SHARE * work / workers, BRIEF_TASK), usual)
        if queue.timings.tasks:
            risked = RISKED_SHARE * max(self.seconds_spent(), work - self.seconds_left())
            high = min(max(risked / workers, min(shortest, usual)), budget.capacity.longest)
        return queue.next_task(budget, (high / 2, high))
