"""The queues of `orbits`. Each hands out ranges of vertices, and keeps the rows that come back."""

import math
from dataclasses import replace

from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.options import MOST_DRAWS, OrbitOptions
from subcensus.records import Record

SECONDS_PER_STEP = 3e-8  # a guess at preparing an entry, making a cell, or a walk of two steps
# Until draws are timed: the guess at one, and the most for a row, so that a bad guess costs little.
_SECONDS_PER_DRAW, _MOST_UNTIMED_DRAWS = 5e-7, 64


class LabelQueue(RangeQueue):
    """One task, which fetches the vertices' labels, since a master does not have the graph."""

    def __init__(self, k: int) -> None:
        super().__init__(Task(routine="orbit-labels", k=k), [(0, 1)])
        self.found: Record | None = None

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self.found = findings.data


class RowQueue(RangeQueue):
    def __init__(
        self, template: Task, vertices: list[tuple[int, int]], sizer: TaskSizer, columns: int
    ) -> None:
        super().__init__(template, vertices, sizer, MOST_NUMBERS // columns)
        self.blocks: list[Record] = []  # of rows, as the answer holds them
        self.rows = self.words = 0

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        vertices, found = range_of(task, findings), findings.data
        block = {"first": vertices.start, "rows": found["rows"], "wide": found.get("wide", [])}
        self.blocks.append(block | {"draws": task.options.get("draws")})
        self.rows += len(vertices)
        self.words += sum(array.nbytes for array in found["rows"].values()) // 8


class CountedRows(RowQueue):
    """Exact rows, all of which are thought to take `guess` seconds."""

    def __init__(self, options: OrbitOptions, summary: Summary, columns: int, guess: float) -> None:
        routine = "roles" if summary.directed else "orbits"
        template = Task(routine=routine, k=options.k, classes=options.classes)
        sizer = TaskSizer(1, least=1, guess=guess / max(summary.vertices, 1))
        super().__init__(template, [(0, summary.vertices)], sizer, columns)
        self.gave_up = False  # whether a task has found the preparation or one row too slow
        self._mean_degree = int(summary.degrees @ summary.degree_counts) / max(self.items, 1)

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        super().collect(piece, task, findings)
        self.gave_up |= findings.data["gave_up"]

    def size_done(self, task: Task, findings: Findings) -> float:
        """A row's work goes roughly by its vertex's degree, plus one."""
        return (len(range_of(task, findings)) + findings.data["entries"]) / (1 + self._mean_degree)

    def missing(self) -> list[tuple[int, int]]:
        """The ranges of the vertices that have no row yet."""
        done = sorted((one["first"], len(one["rows"]["present"])) for one in self.blocks)
        ends = [0, *(first + rows for first, rows in done)]
        return list(zip(ends, [*(first for first, _ in done), self.items], strict=True))


def draw_sizer() -> TaskSizer:
    """Its unit is a draw. The rounds of a job share one, so the second knows the speed at once."""
    return TaskSizer(1, guess=_SECONDS_PER_DRAW)


class DrawnRows(RowQueue):
    """A round of estimates. A row's draws are fixed before any is made, so it is unbiased.

    The round takes `share` of the time that is left, with at least `least_draws` for each row.
    """

    def __init__(
        self,
        template: Task,
        vertices: list[tuple[int, int]],
        sizer: TaskSizer,
        columns: int,
        share: float,
        least_draws: int,
    ) -> None:
        super().__init__(template, vertices, sizer, columns)
        self._share, self._least_draws = share, least_draws
        self._row_cost = columns * SECONDS_PER_STEP / _SECONDS_PER_DRAW  # in draws

    def mean_draws(self) -> float:
        draws = sum(one["draws"] * len(one["rows"]["present"]) for one in self.blocks)
        return draws / max(self.rows, 1)

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        draws = float(self._least_draws)
        if self._share and self.items_left:
            # What the round has had or has in flight is taken off its share.
            share = self._share * self.items_left / (self.items - self._share * self._handed_out())
            draws = self.sizer.size_for(share * budget.work_left) / self.items_left - self._row_cost
        draws = draws if self.sizer.timed else min(draws, _MOST_UNTIMED_DRAWS)
        draws = math.floor(min(max(draws, self._least_draws), MOST_DRAWS))
        self.template = replace(self.template, options={"draws": draws})
        self.item_size = self.sizer.least = draws + self._row_cost
        return super().next_task(budget, sweet_spot)

    def size_done(self, task: Task, findings: Findings) -> float:
        return len(range_of(task, findings)) * (task.options["draws"] + self._row_cost)

    def _handed_out(self) -> int:
        return self.items - self.items_left
