"""How fast work goes, judged hopefully, since its first tasks mislead."""

from collections.abc import Sequence
from typing import NamedTuple


class Timing(NamedTuple):
    size: float = 0.0
    seconds: float = 0.0


class Timings:
    """The sums of all finished work, in constant memory."""

    def __init__(self) -> None:
        self.size = self.seconds = 0.0
        self.tasks = 0
        self._slowest_task = Timing()  # the one that most exceeded its share of the time
        self._earlier = [Timing(), Timing()]  # the sums when the size doubled, the last two times

    def add(self, size: float, seconds: float) -> None:
        self.size, self.seconds = self.size + size, self.seconds + seconds
        self.tasks += 1
        candidates = [Timing(size, seconds), self._slowest_task][: self.tasks]
        self._slowest_task = _slowest(candidates, self.seconds / self.size)
        if self.size >= 2 * self._earlier[1].size:
            self._earlier = [self._earlier[1], Timing(self.size, self.seconds)]

    def hopeful_rate(self, unfinished: Sequence[Timing] = (), warm_up: float = 0.0) -> float:
        """The seconds that a unit of work takes at best; 0 until two tasks have been timed.

        The slowest task may have met a hub, so it is left out. Work also gets quicker as workers
        fill their memos, so the rate of the later half counts if that is lower.
        """
        size = self.size + sum(one.size for one in unfinished)
        seconds = self.seconds + sum(one.seconds for one in unfinished)
        if self.tasks + len(unfinished) < 2 or seconds <= warm_up:
            return 0.0
        fluke = _slowest(
            [*unfinished, self._slowest_task] if self.tasks else unfinished, seconds / size
        )
        usual = (seconds - fluke.seconds) / (size - fluke.size or size) * (1 - warm_up / seconds)
        earlier = self._earlier[0]
        return min(usual, (seconds - earlier.seconds) / (size - earlier.size))


def _slowest(timings: Sequence[Timing], rate: float) -> Timing:
    return max(timings, key=lambda one: one.seconds - one.size * rate)
