"""One pass over a grid: each slice is a piece of work, and a sample once it is whole."""

from dataclasses import replace

from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.shares import BRIEF_TASK
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.methods.plan import ENOUGH_SAMPLES, MethodQueue, is_plain
from subcensus.methods.slices.errors import Groups, SliceErrors
from subcensus.methods.slices.grid import Grid, Slices, divide
from subcensus.methods.slices.unmet import UnmetNodes
from subcensus.records import Record
from subcensus.stats.estimates import Estimates
from subcensus.stats.estimator import Estimator
from subcensus.stats.tally import Tally

_LEVELS_DIVIDED = 3  # a remainder is divided at the cut or just below; deeper repeats too much


class SliceQueue(MethodQueue):
    """Sizes are fractions of the census. Without a `confidence` it gives no intervals.

    `for_sums` has it keep what the errors of sums of classes need.
    """

    in_order = True

    def __init__(
        self,
        template: Task,
        summary: Summary,
        grid: Grid,
        sizer: TaskSizer,
        confidence: float | None,
        most_slices: int | None = None,
        *,
        for_sums: bool = False,
    ) -> None:
        super().__init__(template, sizer, total=1.0)
        self.grid = grid
        self.estimator = Estimator(template.routine)
        self._unmet = UnmetNodes(summary, template.k, grid)
        self._confidence, self._is_plain = confidence, is_plain(summary)
        self._most_slices = most_slices
        self._slices = Slices(grid, template.seed)
        self._groups = Groups() if for_sums else None

    def unissued(self) -> float:
        return self._slices.free

    def take(self, size: float) -> tuple[Task, float] | None:
        if self._slices.taken == self._most_slices:
            return None
        windows, fraction = self._slices.take(size)
        return replace(self.template, windows=windows, fraction=fraction), fraction

    def divide(self, piece: Piece, task: Task, parts: int) -> list[Task]:
        """Nobody knows at which level the work lies, so each division tries the next."""
        cut = self.grid.cut
        level = cut + piece.divisions % min(_LEVELS_DIVIDED, len(task.windows) - cut)
        return [replace(task, windows=part) for part in divide(task.windows, level, parts)]

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        piece.held.append(findings.tally)
        if sum(map(len, piece.held[1:])) >= len(piece.held[0]):  # so merging stays linear
            piece.held = [Tally.merge(piece.held)]

    def commit(self, piece: Piece) -> None:
        tally = Tally.merge(piece.held)
        self.estimator.add(tally, piece.size)
        self._unmet.learn(self.estimator.codes)
        if self._groups:
            self._groups.add(self.estimator.places(tally.codes), tally, piece.size)

    def samples(self) -> int:
        return self.estimator.samples

    def covered(self) -> float:
        return self.estimator.fraction

    def answer_rows(self) -> int:
        """Typed slices share few of their classes, so one commit can add all that are held."""
        held = (len(tally) for piece in self.pieces for tally in piece.held)
        return len(self.estimator) + (0 if self._is_plain else sum(held))

    def gives_intervals(self) -> bool:
        return self._confidence is not None

    def estimates(self, *, intervals: bool = True) -> Estimates | None:
        if self.finished:
            return self.estimator.exact()
        if not self.samples():
            return None
        unmet = self._unmet.weights(self.covered(), self.template.classes is None)
        confidence = self._confidence if intervals else None
        estimates, groups = self.estimator.estimates(confidence, unmet), self._groups
        if not (groups and confidence):
            return estimates
        by_group = self.estimator.codes, groups.counts, groups.fractions
        errors = SliceErrors(estimates.method, confidence, *by_group, unmet, self._unmet)
        return replace(estimates, errors=errors)

    def search(self) -> Record:
        return {
            "phase": "steady",
            "scheme": self.grid.scheme,
            "fraction": self.sizer.size,
            "sweet_spot": self.sweet_spot and list(self.sweet_spot),
        }


class CoarseSliceQueue(SliceQueue):
    """The queue of an exact attempt. It has no probes, and its slices are few and unequal."""

    def accept(self, assignment: Assignment, outcome: Outcome) -> None:
        """The quickest slice is taken to be all floor, if it was brief."""
        super().accept(assignment, outcome)
        if outcome.findings.cursor is None and assignment.task.cursor is None:
            self.sizer.floor = min(self.sizer.floor or BRIEF_TASK, outcome.seconds)

    def estimates(self, *, intervals: bool = True) -> Estimates | None:
        enough = self.samples() >= ENOUGH_SAMPLES or self.covered() >= 0.5
        return super().estimates(intervals=intervals and enough)

    def search(self) -> Record:
        return super().search() | {"phase": "exact"}
