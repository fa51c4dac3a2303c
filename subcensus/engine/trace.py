"""A bounded log of finished tasks, from which the search can be drawn."""

from subcensus.engine.task import Outcome, Role, Task
from subcensus.records import Record

_MOST_ENTRIES = 200  # of probes, and of other tasks; a chart can show no more


class Trace:
    """Keeps the first probes, and an evenly thinned selection of the other tasks."""

    def __init__(self) -> None:
        self._probes: list[Record] = []
        self._others: list[Record] = []
        self._offered = 0
        self._stride = 1

    def add(self, task: Task, outcome: Outcome, elapsed: float) -> None:
        entry = {
            "elapsed": elapsed,
            "method": task.routine,
            "role": task.role.value,
            "fraction": task.fraction,
            "seconds": outcome.seconds,
            "stopped": outcome.findings.cursor is not None,
        }
        if task.role == Role.PROBE:
            self._probes = [*self._probes, entry][:_MOST_ENTRIES]
            return
        if self._offered % self._stride == 0:
            self._others.append(entry)
        self._offered += 1
        if len(self._others) > _MOST_ENTRIES:
            self._others, self._stride = self._others[::2], 2 * self._stride

    def entries(self) -> list[Record]:
        return sorted(self._probes + self._others, key=lambda entry: entry["elapsed"])
