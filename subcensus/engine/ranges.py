"""A queue of numbered items, such as vertices or random graphs, handed out in ranges.

A task's one window is its first item and how many it has. Its cursor is the first that it left.
"""

import math
from dataclasses import replace
from itertools import pairwise

from subcensus.engine.queue import Piece, WorkQueue
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task


def range_of(task: Task, findings: Findings | None = None) -> range:
    """The items that a task has; with its findings, those that it did."""
    ((first, width),) = task.windows
    return range(first, findings.cursor[0] if findings and findings.cursor else first + width)


class RangeQueue(WorkQueue):
    """`items` are pairs of a first item and the one after the last. A task has at most `widest`."""

    def __init__(
        self,
        template: Task,
        items: list[tuple[int, int]],
        sizer: TaskSizer | None = None,
        widest: float = math.inf,
    ) -> None:
        self._free = sorted((one for one in items if one[0] < one[1]), reverse=True)
        self.items = self.items_left = sum(end - first for first, end in self._free)
        self.item_size = 1.0  # in the sizer's units
        self._widest = widest
        super().__init__(template, sizer or TaskSizer(1, least=1), self.items)

    def unissued(self) -> float:
        return self.items_left * self.item_size

    def take(self, size: float) -> tuple[Task, float]:
        first, end = self._free.pop()
        width = round(min(max(size / self.item_size, 1), end - first, self._widest))
        if first + width < end:
            self._free.append((first + width, end))
        self.items_left -= width
        task = replace(self.template, windows=((first, width),), fraction=width / self.items)
        return task, width * self.item_size

    def size_done(self, task: Task, findings: Findings) -> float:
        return len(range_of(task, findings))

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        """Where the order does not matter, what was left is simply handed out anew."""
        first, end = range_of(task, findings).stop, range_of(task).stop
        if self.in_order:
            return replace(task, windows=((first, end - first),))
        self._free.append((first, end))
        self.items_left += end - first
        return None

    def divide(self, piece: Piece, task: Task, parts: int) -> list[Task]:
        ((first, width),) = task.windows
        cuts = sorted({first + part * width // parts for part in range(parts + 1)})
        return [replace(task, windows=((low, high - low),)) for low, high in pairwise(cuts)]
