"""How much work a task gets: the search for the sweet spot, and what follows it.

Time grows in step with work, so each outcome says how large a task fits the band. The search only
limits how far that is trusted. Its tasks are samples like any other, so none of its time is lost.
"""

import math

from subcensus.engine.plan import Budget

FIRST_WORK = 500_000  # within one step of the kernel, so that the first task is never cut short
_FACTOR = 8.0
_MEMORY = 0.7  # the weight that earlier tasks keep, as the machine's speed drifts
_SMALLEST_TASK = 0.001  # seconds; a task's overhead would outweigh less
_ALLOWANCE_OVER_BAND = 2.0
_WORK_PER_OVERHEAD = 4  # or a narrow band would shrink tasks until they were all overhead


class Sizing:
    def __init__(
        self, band: tuple[float, float] | None, factor: float | None, overhead: float
    ) -> None:
        """`overhead` is the work that a task costs beside its draws."""
        self.band = band
        self.steady = False
        self._given_band = band
        self._factor = factor or _FACTOR
        self._largest = float(FIRST_WORK)  # that may be tried
        self._least = 0.0 if band else max(FIRST_WORK, _WORK_PER_OVERHEAD * overhead)
        self._work = 0.0
        self._seconds = 0.0

    def start_at(self, work: float) -> None:
        self._largest = work

    def observe(self, work: float, seconds: float) -> None:
        self._work = _MEMORY * self._work + work
        self._seconds = _MEMORY * self._seconds + seconds
        self._largest = max(self._largest, self._factor * work)

    def seconds(self, work: float) -> float:
        return work * self._seconds / self._work if self._work else _SMALLEST_TASK

    def allowance(self, budget: Budget) -> float | None:
        """The most seconds that the next task may take; None if it is too late for one."""
        self.band = self._given_band or budget.band()
        if budget.left <= 0 or (self._work and budget.left < _SMALLEST_TASK):
            return None
        return min(_ALLOWANCE_OVER_BAND * max(self.band[1], self.seconds(self._least)), budget.left)

    def next_work(self, budget: Budget) -> float:
        if not self._seconds or not self._work:
            return self._largest
        speed = self._work / self._seconds
        middle = math.sqrt(math.prod(self._given_band or budget.band()))
        self.steady = middle * speed <= self._largest
        return min(self._largest, max(middle * speed, self._least), budget.left * speed)
