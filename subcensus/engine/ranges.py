"""Sharing out work that must all be done, as runs of numbered turns that each fit one task."""

import math
import sys
from typing import Any, TypeAlias

from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task

Run: TypeAlias = tuple[int, int]  # the first turn, and the one after the last

# Below this many seconds, or this many times a task's overhead, splitting work gains nothing.
_SHORTEST_TASK = 0.005
_WORK_PER_OVERHEAD = 10
_OVERRUN = 3  # a task stops at this many times its expected time, so a bad guess is soon mended


class Shares:
    """A task's one window is its first turn and how many it has; its cursor, the first one left."""

    def __init__(self, runs: list[Run], guess: float, most_turns: int = sys.maxsize) -> None:
        """`guess` is the seconds that a turn takes; `most_turns` bounds a task."""
        self._guess = guess
        self._most_turns = most_turns
        self._waiting = sorted((run for run in runs if run[0] < run[1]), reverse=True)
        self.running: dict[str, Task] = {}
        self.turns = self.waiting()
        self.done = 0
        self.seconds = 0.0

    def finished(self) -> bool:
        return self.done == self.turns

    def waiting(self) -> int:
        """How many turns no task has."""
        return sum(end - first for first, end in self._waiting)

    def unfinished(self) -> list[Run]:
        windows = [task.windows[0] for task in self.running.values()]
        return self._waiting + [(first, first + width) for first, width in windows]

    def next_task(self, budget: Budget, per_turn: float = 0.0, **fields: Any) -> Task | None:
        """A task with these fields. `per_turn` overrides the seconds that turns have taken."""
        if not self._waiting:
            return None
        measured = self.seconds / self.done if self.done else self._guess
        per_turn = max(per_turn or measured, math.ulp(1.0))
        even_share = per_turn * (self.turns - self.done) / max(budget.capacity.workers, 1)
        top, shortest = budget.band()[1], _shortest(budget)
        first, end = self._waiting.pop()
        fitting = math.ceil(min(max(even_share, shortest), top) / per_turn)
        width = min(fitting, end - first, self._most_turns)
        if first + width < end:
            self._waiting.append((first + width, end))
        expected = width * per_turn
        task = Task(
            allowance=min(_OVERRUN * expected + shortest, 2 * top),
            expected=expected,
            fraction=width / self.turns,
            windows=((first, width),),
            **fields,
        )
        self.running[task.id] = task
        return task

    def accept(self, task: Task, outcome: Outcome) -> Run:
        """Gives the turns that the task did."""
        del self.running[task.id]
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
            for task in self.running.values()
            if task.expected > worthwhile and task.windows[0][1] > 1
        }


def _shortest(budget: Budget) -> float:
    return max(_SHORTEST_TASK, _WORK_PER_OVERHEAD * budget.capacity.overhead)
