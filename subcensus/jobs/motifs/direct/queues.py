"""The queues of `direct`: one task that lists the classes, and then rounds of draws for them."""

from dataclasses import replace

from subcensus.arrays import Ints
from subcensus.engine.queue import Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.task import Findings, Task
from subcensus.jobs.motifs.direct.expectations import Expectations

_MOST_CLASSES_PER_TASK = 4096  # whose codes travel with it


class Listing(RangeQueue):
    def __init__(self, template: Task) -> None:
        super().__init__(template, [(0, 1)])
        self.codes: Ints | None = None  # stays None if they are too many
        self.most_candidates = 0  # for one place of a class
        self.lost_sides = False  # whether the graph is bipartite, and the model is not

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self.codes, self.most_candidates = findings.data["codes"], findings.data["most_candidates"]
        self.lost_sides = findings.data["lost_sides"]


class Round(RangeQueue):
    """So many more `draws` for each class at these places of the expectations, in their order."""

    def __init__(self, template: Task, expected: Expectations, places: Ints, draws: int) -> None:
        super().__init__(template, [(0, len(places))], widest=_MOST_CLASSES_PER_TASK)
        self._expected, self._places, self._draws = expected, places, draws

    def take(self, size: float) -> tuple[Task, float]:
        task, size = super().take(size)
        codes = self._expected.codes[self._places[range_of(task)]].tolist()
        return replace(task, options=task.options | {"codes": codes, "draws": self._draws}), size

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        places = self._places[range_of(task, findings)]
        self._expected.sums[places] += findings.data["sums"]
        self._expected.strains[places] = findings.data["strains"]
