"""Which random graphs are still to be handed out, and which can be counted.

Graphs are counted strictly by index, so that at the deadline the quick ones have not overtaken the
slow. A graph that a worker has parked is left to that worker for as long as it is heard of. Making
a graph twice costs only time: the index fixes the graph, and the second result is dropped.
"""

import heapq
from collections.abc import Iterator

from subcensus.engine.task import Outcome, Role, Task
from subcensus.jobs.motifs.batch import Batch

_SILENT_OUTCOMES = 8  # for each worker, after which a parked graph is taken for lost
_MOST_WAITING = 16  # batches for each worker, behind one that is slow


class Schedule:
    def __init__(self, graphs: int) -> None:
        self.counted = 0
        self._fresh, self._end = 0, graphs
        self._returned: list[tuple[int, int]] = []  # a heap of runs that tasks did not begin
        self._parked: dict[int, int] = {}  # the number of the outcome that last told of each
        self._waiting: list[Batch] = []
        self._outcomes = 0

    def take(self, width: int, workers: int) -> tuple[int, int, Role] | None:
        """The first index and the length of the next task's run, and its role."""
        for index, heard in list(self._parked.items()):
            if self._outcomes - heard > _SILENT_OUTCOMES * workers:
                del self._parked[index]
                heapq.heappush(self._returned, (index, index + 1))
        while self._returned and self._is_done(self._returned[0][0]):
            first, end = heapq.heappop(self._returned)
            self._give_back(first + 1, end)
        if self._returned:
            first, end = heapq.heappop(self._returned)
            self._give_back(first + width, end)
            return first, min(width, end - first), Role.SAMPLE
        if self._fresh < self._end and len(self._waiting) < _MOST_WAITING * workers:
            first, self._fresh = self._fresh, min(self._fresh + width, self._end)
            return first, self._fresh - first, Role.SAMPLE
        return self.again()

    def again(self) -> tuple[int, int, Role] | None:
        """A task cannot be sent to one worker. Whichever gets this one goes on, or starts anew."""
        return (min(self._parked), 1, Role.REMAINDER) if self._parked else None

    def accept(self, task: Task, outcome: Outcome) -> list[Batch]:
        """Gives the batches that are new."""
        self._outcomes += 1
        found, new = outcome.findings, []
        for batch in (Batch(*fields) for fields in found.data["batches"]):
            if not all(map(self._is_done, range(batch.first, batch.end))):
                self._waiting.append(batch)
                new.append(batch)
        self._parked = {i: heard for i, heard in self._parked.items() if not self._is_done(i)}
        if (parked := found.data["parked"]) is not None and not self._is_done(parked):
            self._parked[parked] = self._outcomes
        if found.cursor and task.role == Role.SAMPLE:
            self._give_back(found.cursor[0], sum(task.windows[0]))
        return new

    def ready(self) -> Iterator[Batch]:
        """Take out the batches that can be counted now."""
        self._waiting.sort(key=lambda batch: batch.first)
        while self._waiting and self._waiting[0].first <= self.counted:
            if (batch := self._waiting.pop(0)).end > self.counted:
                rest, self.counted = batch.starting_at(self.counted), batch.end
                yield rest

    def _is_done(self, index: int) -> bool:
        return index < self.counted or any(b.first <= index < b.end for b in self._waiting)

    def _give_back(self, first: int, end: int) -> None:
        if first < end:
            heapq.heappush(self._returned, (first, end))
