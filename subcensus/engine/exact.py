"""An exact attempt: doing all the work of a queue, for as long as that is expected to fit.

Its owner asks `fits` before each task, and so can give it up early or take it up again later. The
first tasks are small, and tell how long the whole would take. Later ones are as large as the risk
of wasting them allows, since every task repeats a floor.
"""

import math
from collections.abc import Sequence
from typing import Generic, TypeVar

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment, Timing, WorkQueue

Q = TypeVar("Q", bound=WorkQueue)

_FIRST_SHARE = 1 / 512  # of the work, for all workers' first tasks together
WARM_UP = 0.015  # seconds that each worker's first tasks lose to cold caches, whatever their size
BRIEF_TASK = WARM_UP / 4  # so two of them, overrunning, last for the warm-up
SETTLED = 0.25  # past this share of the work, the rate so far is believed
# Before that the attempt gets the benefit of the doubt, so little that giving it up later has
# still cost at most a quarter of the time.
_DOUBT_POWER = 1 / 3
_RISKED_SHARE = 0.25  # of the time spent or the time to spare, that one round of tasks may take


def hopeful_rate(timings: Sequence[Timing], warm_up: float = 0.0) -> float:
    """The seconds that a unit of work takes, if the slowest task was a fluke; 0 if unknown."""
    size, seconds = sum(one.size for one in timings), sum(one.seconds for one in timings)
    if len(timings) < 2 or seconds <= warm_up:
        return 0.0
    fluke = max(timings, key=lambda one: one.seconds - one.size * seconds / size)
    return (seconds - fluke.seconds) / (size - fluke.size or size) * (1 - warm_up / seconds)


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

    def fits(self, seconds: float) -> bool:
        """Whether it may end within so many seconds of work."""
        if math.isinf(seconds):
            return True
        queue, done = self.queue, self.progress()
        stopped = [Timing(one.size, one.untimed_seconds) for one in queue.pieces]
        stopped = [one for one in stopped if one.seconds]
        if any(one.seconds > seconds for one in stopped):
            return False  # it is inside a hub, and nobody knows how long that takes
        timings = queue.timings + stopped
        rate = hopeful_rate(timings, self._workers * WARM_UP if done < SETTLED else 0.0)
        # Work gets quicker as workers fill their memos, so the later half may be the better guide.
        later: list[Timing] = []
        size = 0.0
        while timings and (size < queue.done / 2 or len(later) <= len(stopped)):
            later.append(timings.pop())
            size += later[-1].size
        rate = min(rate, sum(one.seconds for one in later) / size) if size else rate
        doubt = max(SETTLED / max(done, _FIRST_SHARE), 1.0) ** _DOUBT_POWER
        return max(rate * queue.total / doubt, self._least) * (1 - done) <= seconds

    def next_task(self, budget: Budget, seconds: float = math.inf) -> Assignment | None:
        """`seconds` is the work that it may still have, if the deadline alone does not decide."""
        queue = self.queue
        workers = self._workers = budget.own_workers
        shortest, work = queue.shortest_task(budget), min(budget.work_to_deadline, seconds)
        if not (queue.pieces or queue.sizer.has_rate):
            share = _FIRST_SHARE / workers if self.guess > shortest else 1.0
            queue.sizer.size = share * queue.total
        usual = budget.sweet_spot()[1]
        high = min(max(_FIRST_SHARE * work / workers, BRIEF_TASK), usual)
        if queue.done:
            risked = _RISKED_SHARE * max(self.seconds_spent(), work - self.seconds_left())
            high = min(max(risked / workers, min(shortest, usual)), budget.capacity.longest)
        return queue.next_task(budget, (high / 2, high))
