"""One pass over a grid: slices of a size that follows the band, counted as they complete."""

import math
from dataclasses import replace

from subcensus.engine.plan import Budget
from subcensus.engine.queue import Ledger
from subcensus.engine.task import Outcome, Task, new_task_id
from subcensus.methods.slices.grid import Grid, Slices
from subcensus.stats.estimates import Estimates
from subcensus.stats.estimator import Estimator
from subcensus.stats.tally import Tally

_MEMORY = 0.9  # of the recent pace, from slice to slice
_FIRST_FEW = 16
_OVERHEAD = 0.015  # seconds: the floors of a few small slices
_MOST_GROWTH = 16
_STOP_AT = 2  # times the band's top
_LAST_TASK_MARGIN = 0.7  # of the time left, so that the last tasks seldom run over
_LEAST_LAST_TASK = 0.15  # of the band's bottom
_MOST_UNCOUNTED = 16  # slices for each worker, behind one that is slow


class Sweep:
    """`fraction` is the size of the next slice, which takes about `seconds` if that is given.

    If it is `fixed`, no slice depends on the clock.
    """

    def __init__(
        self,
        template: Task,
        grid: Grid,
        fraction: float,
        *,
        seconds: float = 0.0,
        floor: float = 0.0,
        fixed: bool = False,
    ) -> None:
        self.template = template
        self.fraction = fraction
        self.slices = Slices(grid, template.seed)
        self.ledger = Ledger(grid.cut)
        self.estimator = Estimator(template.routine)
        self.phase = "steady"
        self._floor = floor
        self._fixed = fixed
        self.seconds = 0.0  # of the counted slices
        self._first: list[tuple[float, float]] = []  # the seconds and fraction of the first few
        self._recent = (seconds, fraction if seconds else 0.0)
        # The seconds and fraction so far, the last two times that the fraction had doubled.
        self._marks = [(0.0, 0.0)] * 2

    @property
    def exact(self) -> bool:
        return self.slices.exhausted and not len(self.ledger)

    def work_left(self, *, typical: bool = False) -> float:
        """Seconds for the rest of the grid, by the slices so far; 0 if there is none to go by.

        With `typical`, the slice that most exceeded its share is taken for a fluke, and the first
        moments of work for overhead. Or the later half is gone by, if that met fewer new codes.
        """
        started = [(entry.seconds, entry.fraction) for entry in self.ledger.started()]
        seconds = self.seconds + sum(seconds for seconds, _ in started)
        fraction = self.estimator.fraction + sum(fraction for _, fraction in started)
        if typical and fraction:
            pace = seconds / fraction
            fluke = max(started + self._first, key=lambda one: one[0] - pace * one[1])
            usual = max(seconds - fluke[0] - _OVERHEAD, 0), fraction - fluke[1]
            later = seconds - self._marks[0][0], fraction - self._marks[0][1]
            seconds, fraction = later if later[0] * usual[1] < usual[0] * later[1] else usual
        return seconds / fraction * (1 - self.estimator.fraction) if fraction > 0 else 0.0

    def quickest(self) -> float:
        """The seconds of the quickest of the first slices; 0 before there is one."""
        return min((seconds for seconds, _ in self._first), default=0.0)

    def follow(self, band: tuple[float, float]) -> None:
        """Change the fraction if tasks have drifted out of the band."""
        if self._fixed or not (pace := self._pace()):
            return
        if band[0] <= pace * self.fraction <= band[1]:
            self.phase = "steady"
        else:
            aim = math.sqrt(band[0] * band[1]) / pace
            self.fraction = min(aim, _MOST_GROWTH * self._recent[1], 1.0)

    def skip(self, codes: tuple[int, ...]) -> None:
        """Switch these classes off. The slices that follow search for the new sweet spot."""
        self.template = replace(self.template, skip=codes)
        self._recent = (0.0, 0.0)
        self.phase = "steady" if self._fixed else "search"

    def estimates(self, confidence: float | None) -> Estimates | None:
        if self.exact:
            return self.estimator.exact()
        return self.estimator.estimates(confidence) if self.estimator.samples else None

    def next_remainder(self, budget: Budget) -> Task | None:
        """Work is shared where a slow slice could hold up the end."""
        urgent = self.slices.exhausted or math.isfinite(budget.deadline) or self._blocked(budget)
        return self.ledger.next_remainder(budget.capacity.workers if urgent else 1)

    def next_slice(self, budget: Budget, band: tuple[float, float]) -> Task | None:
        """The last ones shrink to fit the deadline."""
        if self.slices.exhausted or self._blocked(budget):
            return None
        fraction, pace = self.fraction, self._pace()
        time = _LAST_TASK_MARGIN * budget.left
        if not self._fixed and pace * fraction > time and self.slices.taken:
            if time < max(_LEAST_LAST_TASK * band[0], 2 * self._floor):
                return None
            fraction = time / pace
        windows, fraction = self.slices.take(fraction)
        task = replace(
            self.template,
            windows=windows,
            fraction=fraction,
            allowance=_STOP_AT * band[1],
            expected=min(pace * fraction or band[0], _STOP_AT * band[1]),
            id=new_task_id(),
        )
        self.ledger.open(task)
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        self.ledger.accept(task, outcome)
        for entry in self.ledger.complete():
            self.estimator.add(Tally.merge(entry.tallies), entry.fraction)
            self.seconds += entry.seconds
            if self.estimator.fraction >= 2 * self._marks[1][1]:
                self._marks = [self._marks[1], (self.seconds, self.estimator.fraction)]
            self._first = [*self._first, (entry.seconds, entry.fraction)][:_FIRST_FEW]
            if entry.skipped == len(self.template.skip):
                seconds, fraction = (_MEMORY * part for part in self._recent)
                self._recent = (seconds + entry.seconds, fraction + entry.fraction)

    def _pace(self) -> float:
        """Recent seconds for a fraction of 1."""
        seconds, fraction = self._recent
        return seconds / fraction if fraction else 0.0

    def _blocked(self, budget: Budget) -> bool:
        return len(self.ledger) >= _MOST_UNCOUNTED * budget.capacity.workers
