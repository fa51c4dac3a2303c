"""Slices on their way from being issued to being counted.

Slow slices are the ones that met hubs. So a slice that was stopped is never dropped: what it left
is queued again, in parts. And slices are counted strictly in the order of issue, so that at the
deadline the quick ones have not overtaken the slow.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from subcensus.engine.task import Outcome, Role, Task, new_task_id
from subcensus.methods.slices.grid import divide
from subcensus.stats.tally import Tally

_LEVELS_SHARED = 3  # a remainder is divided at the cut or just below; deeper repeats too much
_TALLIES_BEFORE_MERGING = 8


@dataclass
class Entry:
    fraction: float
    skipped: int  # how many classes it has switched off
    parts: int = 1  # that are running or waiting
    seconds: float = 0.0
    divisions: int = 0
    tallies: list[Tally] = field(default_factory=list)


class Ledger:
    def __init__(self, cut: int) -> None:
        self._cut = cut
        self._entries: deque[Entry] = deque()
        self._owners: dict[str, Entry] = {}
        self._remainders: deque[Task] = deque()

    def __len__(self) -> int:
        """The number of slices that are issued and not yet counted."""
        return len(self._entries)

    def in_flight(self) -> set[str]:
        return self._owners.keys() - {task.id for task in self._remainders}

    def started(self) -> list[Entry]:
        """The uncounted slices on which some work has been reported."""
        return [entry for entry in self._entries if entry.seconds]

    def open(self, task: Task) -> None:
        self._entries.append(Entry(task.fraction, len(task.skip)))
        self._owners[task.id] = self._entries[-1]

    def next_remainder(self, workers: int) -> Task | None:
        """What a stopped task left, divided so that the slice has a part for each of `workers`."""
        if not self._remainders:
            return None
        task = self._remainders.popleft()
        entry = self._owners[task.id]
        if entry.parts >= workers:
            return task
        del self._owners[task.id]
        entry.divisions += 1
        level = self._cut + entry.divisions % min(_LEVELS_SHARED, len(task.windows) - self._cut)
        pieces = divide(task.windows, level, workers - entry.parts + 1)
        fraction, expected = task.fraction / len(pieces), task.expected / len(pieces)
        parts = [
            replace(task, windows=piece, fraction=fraction, expected=expected, id=new_task_id())
            for piece in pieces
        ]
        entry.parts += len(parts) - 1
        self._owners.update({part.id: entry for part in parts})
        self._remainders.extendleft(parts[1:])
        return parts[0]

    def accept(self, task: Task, outcome: Outcome) -> None:
        entry = self._owners.pop(task.id)
        entry.seconds += outcome.seconds
        entry.tallies.append(outcome.findings.tally)
        if len(entry.tallies) >= _TALLIES_BEFORE_MERGING:
            entry.tallies = [Tally.merge(entry.tallies)]
        if outcome.findings.cursor is None:
            entry.parts -= 1
            return
        rest = replace(task, role=Role.REMAINDER, cursor=outcome.findings.cursor, id=new_task_id())
        self._owners[rest.id] = entry
        self._remainders.append(rest)

    def complete(self) -> Iterator[Entry]:
        """Take out the slices that can be counted now."""
        while self._entries and not self._entries[0].parts:
            yield self._entries.popleft()
