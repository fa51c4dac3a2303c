"""Sharing out work that must all be done, as runs of turns that each fit one task."""

import math

from subcensus.sampling.plan import Budget
from subcensus.sampling.task import Outcome, Task

# Below this many seconds, or this many times a task's overhead, splitting work gains nothing.
_SHORTEST_TASK = 0.005
_WORK_PER_OVERHEAD = 10
_OVERRUN = 3  # a task stops at this many times its expected time, so a bad guess is soon mended


class Shares:
    """The turns 0 to `turns`. A task's one window is its run; its cursor, the first turn left."""

    def __init__(self, turns: int, guessed_seconds: float) -> None:
        self._turns = turns
        self._guess = guessed_seconds / turns
        self._waiting = [(0, turns)]
        self._running: dict[str, Task] = {}
        self.done = 0
        self.seconds = 0.0

    def finished(self) -> bool:
        return self.done == self._turns

    def next_task(self, budget: Budget, routine: str, k: int) -> Task | None:
        if not self._waiting:
            return None
        per_turn = max(self.seconds / self.done if self.done else self._guess, math.ulp(1.0))
        even_share = per_turn * (self._turns - self.done) / max(budget.capacity.workers, 1)
        top, shortest = budget.band()[1], _shortest(budget)
        first, end = self._waiting.pop()
        width = min(math.ceil(min(max(even_share, shortest), top) / per_turn), end - first)
        if first + width < end:
            self._waiting.append((first + width, end))
        expected = width * per_turn
        task = Task(
            routine=routine,
            k=k,
            seed=0,
            allowance=min(_OVERRUN * expected + shortest, 2 * top),
            expected=expected,
            fraction=width / self._turns,
            windows=((first, width),),
        )
        self._running[task.id] = task
        return task

    def accept(self, task: Task, outcome: Outcome) -> tuple[int, int]:
        """Gives the first turn that the task did, and the one after its last."""
        del self._running[task.id]
        ((first, width),) = task.windows
        (reached,) = outcome.findings.cursor or (first + width,)
        if reached < first + width:
            self._waiting.append((reached, first + width))
        self.done += reached - first
        self.seconds += outcome.seconds
        return first, reached

    def shareable(self, budget: Budget) -> set[str]:
        worthwhile = _OVERRUN * _shortest(budget)
        return {
            task.id
            for task in self._running.values()
            if task.expected > worthwhile and task.windows[0][1] > 1
        }


def _shortest(budget: Budget) -> float:
    return max(_SHORTEST_TASK, _WORK_PER_OVERHEAD * budget.capacity.overhead)
