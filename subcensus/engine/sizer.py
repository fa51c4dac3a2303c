"""The task sizer: Cascais's search for the size at which a task's time is in the sweet spot.

It starts small and multiplies the size by a factor, but never past where the times so far point.
After an overshoot it goes on from the largest good size, with the square root of the factor. Once
it has arrived, it follows any drift in the tasks' times.

A *size* is in the units of the queue that owns the sizer: a fraction of a search tree, or a number
of vertices or draws. A task takes `floor` seconds plus a time in proportion to its size.
"""

import math

from subcensus.engine.budget import SweetSpot

# Small tasks miss the hubs and so look too quick. A larger factor often overshoots.
_FIRST_FACTOR = 32.0
_LEAST_FACTOR = 1.2  # finer steps are lost in the noise of the clock
# A size that is far too small costs much less than one that is too large. So if the first probe
# overshoots, the search starts again from its size divided by this.
RESTART_DIVISOR = 1e6
_MEMORY = 0.9  # the weight that earlier tasks keep; with less, one hub upsets the size


class TaskSizer:
    """`guess` is the seconds that a unit takes, until tasks have been timed.

    If the size is `fixed`, nothing depends on the clock.
    """

    def __init__(
        self,
        start: float,
        *,
        factor: float | None = None,
        least: float = 0.0,
        most: float = math.inf,
        guess: float = 0.0,
        fixed: bool = False,
    ) -> None:
        self.size = start
        self.least = least
        self.fixed = fixed
        self.floor = 0.0
        self.arrived = fixed  # whether the size is in the sweet spot
        self._factor = max(factor or _FIRST_FACTOR, _LEAST_FACTOR)
        self._most = most
        self._rate = guess
        self._recent_size = self._recent_seconds = 0.0
        self._largest_good = 0.0
        self._smallest_bad = math.inf

    @property
    def timed(self) -> bool:
        return self._largest_good > 0

    @property
    def has_rate(self) -> bool:
        return self.timed or self._rate > 0

    @property
    def cornered(self) -> bool:
        """Whether no size is left to try between one that was too short and one too long."""
        return self._smallest_bad < self._largest_good * _LEAST_FACTOR

    def seconds_for(self, size: float) -> float:
        return self.floor + self._rate * size if self._rate else self.floor

    def size_for(self, seconds: float) -> float:
        return max(seconds - self.floor, 0.0) / self._rate if self._rate else math.inf

    def observe(self, size: float, seconds: float) -> None:
        """Take in finished work. A task larger than all recent ones together replaces them."""
        kept = _MEMORY if size <= self._recent_size else 0.0
        self._recent_size = kept * self._recent_size + size
        self._recent_seconds = kept * self._recent_seconds + max(seconds - self.floor, 0.0)
        self._rate = self._recent_seconds / self._recent_size
        self._largest_good = max(self._largest_good, size)

    def overshot(self, size: float) -> None:
        """Take in a task that was stopped for taking too long, and that nobody will complete."""
        self._smallest_bad = size
        if self.timed:
            self._factor = max(math.sqrt(self._factor), _LEAST_FACTOR)
        else:
            self.size = size / RESTART_DIVISOR

    def for_steady_work(self, sweet_spot: SweetSpot) -> "TaskSizer":
        """A sizer that goes on from a search by probes, free of that search's overshoots."""
        steady = TaskSizer(self.next_size(sweet_spot), most=self._most)
        steady.floor = self.floor
        if self.timed:
            steady.observe(steady.size, self.seconds_for(steady.size))
        return steady

    def next_size(self, sweet_spot: SweetSpot) -> float:
        if self.fixed or not self.has_rate:
            return self.size
        low, high = sweet_spot
        self.arrived = low <= self.seconds_for(self.size) <= high and self.size < self._smallest_bad
        if not self.arrived:
            aim = self.size_for(math.sqrt(low * high)) or self.size
            reach = self._factor * self._recent_size if self.timed else math.inf
            self.size = min(max(aim, self.least), reach, self._most)
            if self.size >= self._smallest_bad:
                self.size = math.sqrt(self._largest_good * self._smallest_bad)
        return self.size
