"""A lane: one track among several, and the work that it has been given."""

import math

import numpy as np

from subcensus.engine.exact import Dash
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task
from subcensus.methods.plan import Track


class Lane:
    """If its first task `prepares`, it gets no second until then: that would only hold a worker."""

    def __init__(self, track: Track, *, prepares: bool = False) -> None:
        self.track = track
        self._preparing = prepares
        self.work = 0.0  # seconds, preparation aside
        self.in_flight: dict[str, float] = {}  # the seconds that each task is expected to take

    @property
    def given(self) -> float:
        return self.work + sum(self.in_flight.values())

    def next_task(self, budget: Budget) -> Task | None:
        if self._preparing and self.in_flight:
            return None
        if task := self.track.next_task(budget):
            self.in_flight[task.id] = task.expected
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        del self.in_flight[task.id]
        self._preparing = False
        self.work += outcome.seconds
        self.track.accept(task, outcome)

    def unwanted(self) -> set[str]:
        unwanted = self.track.unwanted() & self.in_flight.keys()
        for task_id in unwanted:
            del self.in_flight[task_id]
        return unwanted

    def work_left(self) -> float:
        """Seconds until an exact track ends, as far as is known; 0 before any is done."""
        if isinstance(self.track, Dash):
            return self.track.work_left()
        done = self.track.progress()
        return self.work * (1 - done) / done if done else 0.0

    def fits(self, seconds: float, *, rivalled: bool = False) -> bool:
        if isinstance(self.track, Dash):
            return self.track.fits(seconds, rivalled=rivalled)
        return self.work_left() <= seconds

    def error_scale(self, seconds: float) -> float:
        """By how much a sampler's errors would shrink with so much more work."""
        growth = 1 + seconds / max(self.work, np.finfo(float).eps)
        covered = self.track.covered()
        return math.sqrt(max(1 - covered * growth, 0) / max(1 - covered, 1e-9) / growth)
