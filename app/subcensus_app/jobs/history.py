"""How a job's estimates moved, in bounded space."""

from subcensus.engine.answer import Answer
from subcensus.engine.master import Job
from subcensus.jobs.census.result import Result
from subcensus.records import Record
from subcensus_app.store import layout

MOST_POINTS = 100
LEADING_CLASSES = 30
_INTERVAL = ("estimate", "low", "high")


class History:
    """Evenly thinned snapshots of the total and of the most frequent classes."""

    def __init__(self, stored: Record | None = None) -> None:
        self._work: float = stored["work"] if stored else 0.0
        self._tasks: list[Record] = stored["tasks"] if stored else []
        self._points: list[Record] = stored["estimates"] if stored else []
        self._spacing = 0.0
        self._tasks_done = 0

    def follow(self, job: Job) -> None:
        self._work, self._tasks = job.work, job.trace.entries()

    def add(self, answer: Answer, *, final: bool = False) -> None:
        if not isinstance(answer, Result) or answer.total.estimate is None:
            return
        due = not self._points or answer.elapsed >= self._points[-1]["elapsed"] + self._spacing
        if not final and not (due and answer.tasks["done"] != self._tasks_done):
            return
        self._tasks_done = answer.tasks["done"]
        points = self._points
        if len(points) >= MOST_POINTS:
            points = points[::2]
            self._spacing = answer.elapsed / len(points)
        # Not `to_dict`, which would also add up the shapes of a typed graph.
        titles, *lines = answer.table(limit=LEADING_CLASSES)
        rows = (dict(zip(titles, line, strict=True)) for line in lines)
        classes = {row["id"]: {name: row[name] for name in _INTERVAL} for row in rows}
        point = {"elapsed": answer.elapsed, "total": answer.total._asdict(), "classes": classes}
        self._points = [*points, point]  # a new list, since other threads read the old one

    def to_record(self) -> Record:
        fields = {"work": self._work, "tasks": self._tasks, "estimates": self._points}
        return fields | {"version": layout.VERSION}
