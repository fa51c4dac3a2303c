"""The queue of exact rows. At undirected k=5 it first gathers the credits that all rows need."""

from dataclasses import replace

import numpy as np

from subcensus.engine.queue import Piece
from subcensus.engine.ranges import range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.catalog import MAX_K_DIRECTED, orbits_up_to
from subcensus.jobs.orbits.exact import needs_credits, with_credits
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.queues import SECONDS_PER_STEP, RowQueue
from subcensus.jobs.orbits.undirected import crediting
from subcensus.methods.formula.effort import Effort
from subcensus.methods.formula.five.credits import TARGETS
from subcensus.methods.formula.queue import BlockQueue

_SECONDS_PER_CREDIT = 1e-9  # to clear and to search one cell of the table, as each task does


class CountedRows(RowQueue):
    """Exact rows, all of which are thought to take `guess` seconds. Its unit of size is a row."""

    def __init__(self, options: OrbitOptions, summary: Summary) -> None:
        k, directed, of = options.k, summary.directed, options.of
        items = summary.edges if of == "edges" else summary.vertices
        self.guess = _seconds_of_rows(options, summary, items)
        effort = Effort(summary, 3 if directed else min(k, 4))
        # The seconds that one worker is thought to prepare for, and at least does.
        self.preparation, self.least_preparation = effort.total * SECONDS_PER_STEP, effort.seconds
        routine = "roles" if directed else "edge-orbits" if of == "edges" else "orbits"
        template = Task(routine=routine, k=k, classes=options.classes)
        sizer = TaskSizer(1, least=1, guess=self.guess / max(items, 1))
        columns = len(columns_of(k, directed, options.classes, of))
        self._credits = None
        if needs_credits(k, directed) and items:
            self._credits = _Credits(summary, of, sizer.seconds_for(1))
            columns = len(orbits_up_to(k, directed, of))  # since unsolved rows have them all
        super().__init__(template, [(0, items)], sizer, columns)
        self.gave_up = False  # whether a task has found the preparation or one row too slow
        self._asked = {"of": of, "induced": options.induced}
        self._mean_degree = int(summary.degrees @ summary.degree_counts) / max(items, 1)
        if self._credits:
            self.total += self._credits.unissued()
            self.guess += self._credits.effort.seconds
            sizer.floor = self._credits.floor

    def routines(self) -> set[str]:
        return super().routines() | (self._credits.routines() if self._credits else set())

    def unissued(self) -> float:
        return super().unissued() + (self._credits.unissued() if self._credits else 0.0)

    def ready(self) -> float:
        return (self._credits.unissued() if self._credits else 0.0) or self.unissued()

    def take(self, size: float) -> tuple[Task, float] | None:  # type: ignore[override]
        credits = self._credits
        if credits and credits.items_left:
            task, size = credits.take(size)
        elif credits and credits.items_done < credits.items:
            return None
        else:
            task, size = super().take(size)
        return replace(task, options=self.template.options | self._asked), size

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self.gave_up |= findings.data["gave_up"]
        if credits := self._credits_of(task):
            credits.collect(piece, task, findings)
            return
        if self._credits:
            findings = replace(findings, data=with_credits(task, findings, self._credits.table))
        super().collect(piece, task, findings)
        if self.rows == self.items:
            self._credits = None

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        if credits := self._credits_of(task):
            return credits.remainder(piece, task, findings)
        return super().remainder(piece, task, findings)

    def size_done(self, task: Task, findings: Findings) -> float:
        """A vertex's work goes roughly by its degree, plus one."""
        if credits := self._credits_of(task):
            return credits.size_done(task, findings)
        rows = len(range_of(task, findings))
        if self._asked["of"] == "edges":
            return rows
        return (rows + findings.data["entries"]) / (1 + self._mean_degree)

    def missing(self) -> list[tuple[int, int]]:
        """The ranges of the items that have no row yet."""
        done = sorted((one["first"], len(one["rows"]["present"])) for one in self.blocks)
        ends = [0, *(first + rows for first, rows in done)]
        return list(zip(ends, [*(first for first, _ in done), self.items], strict=True))

    def _credits_of(self, task: Task) -> "_Credits | None":
        return self._credits if task.routine == crediting.NAME else None


class _Credits(BlockQueue):
    """The blocks whose credits are needed. `CountedRows` issues and times their tasks."""

    def __init__(self, summary: Summary, of: str, seconds_per_row: float) -> None:
        super().__init__(Task(routine=crediting.NAME, k=5), Effort(summary, 5, credited=True))
        self.item_size = self.effort.seconds / seconds_per_row / self.items
        self.items_done = 0
        self._shape = crediting.shape_of_credits(summary.vertices, summary.edges, TARGETS[of])
        self.floor = self._shape[0] * self._shape[1] * _SECONDS_PER_CREDIT
        self.table = np.zeros((0, 0), np.int64)  # until there is something to add

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self.items_done += len(range_of(task, findings))
        if not findings.data["gave_up"]:
            if not len(self.table):
                self.table = np.zeros(self._shape, np.int64)
            np.add.at(
                self.table.ravel(), findings.data["cells"], findings.data["values"].astype(np.int64)
            )


def _seconds_of_rows(options: OrbitOptions, summary: Summary, items: int) -> float:
    steps = float(items * len(orbits_up_to(options.k, summary.directed, options.of)))
    if summary.directed and options.k == MAX_K_DIRECTED:  # these walk two steps
        steps += float(summary.degrees.astype(float) ** 2 @ summary.degree_counts)
    return steps * SECONDS_PER_STEP
