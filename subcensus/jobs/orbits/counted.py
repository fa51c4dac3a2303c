"""The queue of exact rows."""

from subcensus.engine.queue import Piece
from subcensus.engine.ranges import range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.catalog import MAX_K_DIRECTED, MAX_K_UNDIRECTED
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.queues import SECONDS_PER_STEP, RowQueue
from subcensus.methods.formula.effort import Effort


class CountedRows(RowQueue):
    """Exact rows, all of which are thought to take `guess` seconds."""

    def __init__(self, options: OrbitOptions, summary: Summary) -> None:
        columns = len(columns_of(options.k, summary.directed, options.classes, options.of))
        self.guess = guess = _seconds_of_rows(options.k, summary)
        effort = Effort(summary, 3 if summary.directed else min(options.k, 4))
        # The seconds that one worker is thought to prepare for, and at least does.
        self.preparation, self.least_preparation = effort.total * SECONDS_PER_STEP, effort.seconds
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


def _seconds_of_rows(k: int, summary: Summary) -> float:
    steps = float(summary.vertices * len(columns_of(k, summary.directed, None)))
    if k == (MAX_K_DIRECTED if summary.directed else MAX_K_UNDIRECTED):  # these walk two steps
        steps += float(summary.degrees.astype(float) ** 2 @ summary.degree_counts)
    return steps * SECONDS_PER_STEP
