"""A dash: an exact count by large slices at the top of the tree, with no search and no waste.

Its owner asks `fits` before each task, and so can give it up early or take it up again later. The
first slices are small, and tell how long the whole would take.
"""

from subcensus.engine.answer import StopReason
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task
from subcensus.methods.plan import Track
from subcensus.methods.slices.grid import Grid
from subcensus.methods.slices.queue import Sweep
from subcensus.records import Record
from subcensus.stats.estimates import Estimates

# Of all workers' first slices together; the second if no slice of the first ends soon.
_FIRST_FRACTIONS = (1 / 512, 1 / 65536)
_PATIENCE = 4  # times the band's top, for the first slices
_ABOVE_QUICKEST = 8  # a slice of a few milliseconds may have been all floor
_AMPLE = 4  # times the work that seems to be needed
_DOUBT_POWER = 1 / 3  # so a dash that is given up has cost at most a quarter of the time
_SETTLED = 0.25  # past this share, the pace is known
_LONGEST_TASK = 1.0  # so that progress shows
_SHORTEST_TASK = 0.005
_TASKS_PER_WORKER = 2  # still to come
# Its slices are coarse, so an interval needs this many of them or this share.
_SAMPLES_FOR_INTERVAL = 30
_SHARE_FOR_INTERVAL = 0.5


class Dash(Track):
    """`least_work` is a lower bound on its seconds of work.

    Without a `confidence` it gives no intervals. That is for slices of whole roots where one is a
    hub: until that one is counted, the others look like all there is.
    """

    def __init__(
        self, template: Task, grid: Grid, confidence: float | None, least_work: float
    ) -> None:
        self._confidence = confidence
        self._least_work = least_work
        self._sweep = Sweep(template, grid, _FIRST_FRACTIONS[0])
        self._issued: set[str] = set()
        self._band = (0.0, 0.0)
        self._patience = 0.0
        self._too_coarse = False
        self._restarted = False

    def fits(self, seconds: float, *, rivalled: bool = False) -> bool:
        """Whether it may end within so much work.

        One that has come far goes on regardless, as the best sampler at hand, unless `rivalled`.
        """
        covered = self.progress()
        stuck = max((entry.seconds for entry in self._sweep.ledger.started()), default=0.0)
        if self._confidence is None and stuck > seconds:
            return False  # nobody knows how long a hub takes, and a sampler needs what is left
        # Early slices look slow, for first touches and new codes, and they vary widely.
        doubt = (_SETTLED / max(covered, _FIRST_FRACTIONS[0])) ** _DOUBT_POWER
        needed = self._sweep.work_left(typical=True) / max(doubt, 1.0)
        hopeful = max(needed, self._least_work * (1 - covered)) <= seconds and not self._too_coarse
        return hopeful or (covered >= _SETTLED and not rivalled)

    def work_left(self) -> float:
        """In seconds, by the slices so far; 0 before the first."""
        return self._sweep.work_left()

    def routines(self) -> set[str]:
        return {self._sweep.template.routine}

    def next_task(self, budget: Budget) -> Task | None:
        self._band = self._choose_band(budget)
        if not self._sweep.slices.taken:
            self._sweep.fraction /= budget.own_workers
        self._sweep.follow(self._band)
        task = self._sweep.next_remainder(budget) or self._sweep.next_slice(budget, self._band)
        if task:
            self._issued.add(task.id)
        self._patience = _PATIENCE * budget.band()[1] * budget.capacity.workers
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._issued.discard(task.id)
        sweep = self._sweep
        sweep.accept(task, outcome)
        if self.samples() or sum(one.seconds for one in sweep.ledger.started()) < self._patience:
            return
        self._least_work = max(self._least_work, self.work_left())
        self._too_coarse, self._restarted = self._restarted, True
        self._sweep = Sweep(sweep.template, sweep.slices.grid, _FIRST_FRACTIONS[1])

    def unwanted(self) -> set[str]:
        unwanted = self._issued - self._sweep.ledger.in_flight()
        self._issued -= unwanted
        return unwanted

    def shareable(self, budget: Budget) -> set[str]:
        return set(self._issued)

    def stop_reason(self) -> StopReason | None:
        return StopReason.EXACT if self._sweep.exact else None

    def samples(self) -> int:
        return self._sweep.estimator.samples

    def size(self) -> int:
        return len(self._sweep.estimator)

    def progress(self) -> float:
        return self._sweep.estimator.fraction

    def estimates(self) -> Estimates | None:
        enough = self.samples() >= _SAMPLES_FOR_INTERVAL or self.progress() >= _SHARE_FOR_INTERVAL
        return self._sweep.estimates(self._confidence if enough else None)

    def search(self) -> Record:
        return {
            "phase": "exact",
            "scheme": self._sweep.slices.grid.scheme,
            "fraction": self._sweep.fraction,
            "sweet_spot": list(self._band) if self._band[1] else None,
        }

    def _choose_band(self, budget: Budget) -> tuple[float, float]:
        """Every task repeats a floor, so they are as few as the risk of wasting them allows."""
        workers, time = budget.own_workers, budget.work_to_deadline
        needed, spent = self.work_left(), self._sweep.seconds
        top = min(budget.band()[1], max(_FIRST_FRACTIONS[0] * time / workers, _SHORTEST_TASK))
        affordable = needed if self.samples() and _AMPLE * needed < time else spent / 2
        large = min(affordable, needed / _TASKS_PER_WORKER) / workers
        ordinary = min(budget.band()[1], spent)
        large = max(large, _ABOVE_QUICKEST * min(self._sweep.quickest(), _SHORTEST_TASK))
        top = max(top, ordinary, min(large, _LONGEST_TASK, budget.capacity.longest))
        return top / 2, top
