"""The track of a method that walks a search tree: from a first dash to steady slices.

1. `dash`: large slices at the top of the tree, on the chance that the whole census fits. It is
given
   up, and its slices discarded, as soon as they show that it does not.
2. `floor` and `search`: probes choose the grid and the fraction.
3. `steady`: slices of that size, until a stop rule or the last of them.
"""

import math
from dataclasses import replace

from subcensus.graph.graph import Summary
from subcensus.records import Record
from subcensus.sampling.answer import StopReason
from subcensus.sampling.estimates import Estimates
from subcensus.sampling.grid import Grid
from subcensus.sampling.options import Options
from subcensus.sampling.plan import Budget
from subcensus.sampling.probing import Probing, cut_of
from subcensus.sampling.sweep import Sweep
from subcensus.sampling.task import Outcome, Role, Task
from subcensus.sampling.track import Track

_FIRST_DASH = 1 / 256
_DASH_SETTLED = 0.25  # past this share, going on beats starting again whatever happens
_DASH_WARM = 1 / 32  # until here, first touches and new codes make slices look slow
_DASH_LONGEST = 1.0  # seconds a task, so that progress shows
_DASH_TASKS_PER_WORKER = 3  # still to come, while there is time to spare
_DASH_SAMPLES = 30  # before its coarse slices give an interval
_SHORTEST_TASK = 0.005
# Without a deadline, a dash is worth this many seconds to a job that must be exact, or need not be.
_OPEN_DASH = {True: 600.0, False: 0.5}
_SEARCH_SHARE = 0.3  # of the deadline, after which the search ends with its best guess
_HUB_SHARE = 1 / 200  # of all stars, roughly; a root with more makes roots too coarse to sample


class SliceTrack(Track):
    """For a routine that walks `levels` levels. `least_work` is a lower bound on an exact count."""

    def __init__(
        self, routine: str, options: Options, summary: Summary, levels: int, least_work: float = 0.0
    ) -> None:
        self._options = options
        self._least_work = least_work
        self._template = Task(
            routine=routine,
            k=options.k,
            seed=options.seed,
            classes=options.classes,
            allowance=0.0,
            expected=0.0,
        )
        least_cut = min(int(_has_hub(summary, options.k)), levels - 1)
        self._probing = Probing(self._template, options, summary, levels, least_cut)
        self._band: tuple[float, float] | None = options.sweet_spot
        self._issued: set[str] = set()
        self._search_began: float | None = None
        self._sweep: Sweep | None = None
        self.dashing = False
        if options.fraction:
            grid = Grid.even(cut_of(options.scheme or "high", levels), levels, options.fraction)
            self._sweep = Sweep(self._template, grid, options.fraction)
        elif not any(
            (options.scheme, options.sweet_spot, options.initial_fraction, options.initial_factor)
        ) and not (options.max_tasks):
            grid = Grid.plain(least_cut if levels > 2 else 0, levels)
            self._sweep, self.dashing = Sweep(self._template, grid, _FIRST_DASH), True

    def routines(self) -> set[str]:
        return {self._template.routine}

    def next_task(self, budget: Budget) -> Task | None:
        band = self._options.sweet_spot or budget.band()
        if not self._options.sweet_spot and self._probing.phase != "floor":
            band = self._probing.above_floor(band)
        self._band = band
        if self.dashing and not self.dash_fits(budget):
            self._sweep, self.dashing = None, False
        task = self._next_slice(budget, band) if self._sweep else self._next_probe(budget, band)
        if task:
            self._issued.add(task.id)
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._issued.remove(task.id)
        if task.role == Role.PROBE and self._band:
            self._probing.accept(task, outcome, self._band)
        elif self._sweep:
            self._sweep.accept(task, outcome)

    def unwanted(self) -> set[str]:
        wanted = self._sweep.ledger.in_flight() if self._sweep else self._probing.wanted()
        unwanted, self._issued = self._issued - wanted, self._issued & wanted
        return unwanted

    def shareable(self, budget: Budget) -> set[str]:
        return self._sweep.ledger.in_flight() if self._sweep else set()

    def stop_reason(self) -> StopReason | None:
        if self._sweep and self._sweep.exact:
            return StopReason.EXACT
        return StopReason.MAX_TASKS if self.samples() == self._options.max_tasks else None

    def samples(self) -> int:
        return self._sweep.estimator.samples if self._sweep else 0

    def size(self) -> int:
        return len(self._sweep.estimator) if self._sweep else 0

    def progress(self) -> float:
        covered = self._sweep.estimator.fraction if self._sweep else 0.0
        return max(covered, self.samples() / (self._options.max_tasks or math.inf))

    def work_left(self) -> float:
        """Seconds of work that an exact count still needs; infinite while probing."""
        return self._sweep.work_left() if self._sweep else math.inf

    def estimates(self) -> Estimates | None:
        if self._sweep and self._sweep.exact:
            return self._sweep.estimator.exact()
        if self._sweep and self.samples():
            coarse = self.dashing and self.samples() < _DASH_SAMPLES
            return self._sweep.estimator.estimates(None if coarse else self._options.confidence)
        probed = self._probing.estimator
        return probed.estimates(None) if probed is not None else None

    def search(self) -> Record:
        grid = self._sweep.slices.grid if self._sweep else self._probing.grid(1.0)
        steady = "dash" if self.dashing else "steady"
        named = self._options.scheme
        levels = grid.cut + 1 + len(grid.windows)
        return {
            "phase": steady if self._sweep else self._probing.phase,
            "scheme": named if named and cut_of(named, levels) == grid.cut else grid.scheme,
            "fraction": self._sweep.fraction if self._sweep else None,
            "sweet_spot": self._band and list(self._band),
        }

    def dash_fits(self, budget: Budget) -> bool:
        """Whether the dash is on and still worth going on with."""
        if not (self.dashing and self._sweep):
            return False
        covered = self._sweep.estimator.fraction
        needed = self._sweep.work_left() / (1 if covered >= _DASH_WARM else 3)
        return covered >= _DASH_SETTLED or max(needed, self._least_work) <= self._dash_time(budget)

    def _dash_time(self, budget: Budget) -> float:
        """Seconds of work left for it, counting what is in flight."""
        if math.isinf(budget.deadline):
            return _OPEN_DASH[self._options.exact] * budget.capacity.workers
        workers, share = budget.capacity.workers, budget.capacity.share
        return (budget.deadline - budget.elapsed) * workers * share

    def _dash_band(self, sweep: Sweep, budget: Budget) -> tuple[float, float]:
        """Few large tasks if time is ample; else ordinary ones, as the deadline may come first."""
        needed, time, top = sweep.work_left(), self._dash_time(budget), budget.band()[1]
        if sweep.estimator.fraction < _DASH_WARM and (not needed or needed > time / 2):
            top = min(top, max(_FIRST_DASH * time, _SHORTEST_TASK))
        elif needed < time / 2:
            tasks = _DASH_TASKS_PER_WORKER * budget.capacity.workers
            top = max(top, min(needed / tasks, _DASH_LONGEST, budget.capacity.longest))
        return top / 2, top

    def _next_slice(self, budget: Budget, band: tuple[float, float]) -> Task | None:
        sweep = self._sweep
        assert sweep is not None
        if remainder := sweep.next_remainder(budget):
            return remainder
        if sweep.slices.taken == self._options.max_tasks:
            return None
        if self.dashing:
            band = self._dash_band(sweep, budget)
        if not self._options.fraction:
            sweep.follow(band)
        return sweep.next_slice(budget, band, shrink=not self._options.fraction)

    def _next_probe(self, budget: Budget, band: tuple[float, float]) -> Task | None:
        if self._search_began is None:
            self._search_began = budget.elapsed
        if budget.elapsed - self._search_began > _SEARCH_SHARE * budget.deadline:
            self._probing.conclude(band)
        if self._probing.found is None:
            workers = math.ceil(budget.capacity.workers * budget.capacity.share)
            return self._probing.next_task(workers, band)
        fraction, seconds = self._probing.found
        grid = self._probing.grid(fraction)
        template = replace(self._template, seed=self._template.seed ^ 1)  # not the dash's slices
        self._sweep = Sweep(template, grid, fraction, seconds, self._probing.floor)
        return self._next_slice(budget, band)


def _has_hub(summary: Summary, k: int) -> bool:
    weights = summary.degrees ** float(k - 1)
    return bool(weights.max(initial=0) > _HUB_SHARE * (weights @ summary.degree_counts))
