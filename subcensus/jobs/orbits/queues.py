"""The queues of `orbits`. Each hands out ranges of turns, and keeps the rows that come back."""

import math
from dataclasses import replace

from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.jobs.orbits.options import MOST_DRAWS
from subcensus.records import Record

SECONDS_PER_STEP = 3e-8  # a guess at preparing an entry, making a cell, or a walk of two steps
# Until draws are timed: the guess at one, and the most for a row, so that a bad guess costs little.
_SECONDS_PER_DRAW, _MOST_UNTIMED_DRAWS = 2e-7, 64
_CELLS_PER_DRAW = 20  # that take as long to pack; weighing one entry of a root takes as long too


class LabelQueue(RangeQueue):
    """One task, which fetches what the rows are called, since a master does not have the graph."""

    def __init__(self, task: Task) -> None:
        super().__init__(task, [(0, 1)])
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


def draw_sizer() -> TaskSizer:
    """Its unit is a draw. The rounds of a job share one, so the second knows the speed at once."""
    return TaskSizer(1, guess=_SECONDS_PER_DRAW)


class DrawnRows(RowQueue):
    """A round of estimates. A row's draws are fixed before any is made, so it is unbiased.

    The round takes `share` of the time that is left, with a mean of at least `least_draws` a row.
    `entries` is the mean number of a row's first edges.
    """

    def __init__(
        self,
        template: Task,
        vertices: list[tuple[int, int]],
        sizer: TaskSizer,
        columns: int,
        entries: float,
        share: float,
        least_draws: int,
    ) -> None:
        super().__init__(template, vertices, sizer, columns)
        self.share, self._least_draws = share, least_draws
        self._row_cost = entries + columns / _CELLS_PER_DRAW  # in draws

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        super().collect(piece, task, findings)
        further = {name: part for name, part in findings.data.items() if name != "rows"}
        self.blocks[-1] |= further | {name: task.options[name] for name in ("counted", "evenly")}
        self.words += sum(one.nbytes for part in further.values() for one in part.values()) // 8

    def least_seconds_left(self) -> float:
        return self.sizer.seconds_for(self.items_left * (self._least_draws + self._row_cost))

    def mean_draws(self) -> float:
        draws = sum(one["draws"] * len(one["rows"]["present"]) for one in self.blocks)
        return draws / max(self.rows, 1)

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        draws = float(self._least_draws)
        if self.share and self.items_left:
            # What the round has had or has in flight is taken off its share.
            share = self.share * self.items_left / (self.items - self.share * self._handed_out())
            draws = self.sizer.size_for(share * budget.work_left) / self.items_left - self._row_cost
        draws = draws if self.sizer.timed else min(draws, _MOST_UNTIMED_DRAWS)
        draws = math.floor(min(max(draws, self._least_draws), MOST_DRAWS))
        self.template = replace(self.template, options=self.template.options | {"draws": draws})
        self.item_size = self.sizer.least = draws + self._row_cost
        return super().next_task(budget, sweet_spot)

    def size_done(self, task: Task, findings: Findings) -> float:
        return len(range_of(task, findings)) * (task.options["draws"] + self._row_cost)

    def _handed_out(self) -> int:
        return self.items - self.items_left
