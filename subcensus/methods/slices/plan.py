"""The track of a method that walks a search tree. Its phases:

1. `exact`: a dash, on the chance that the whole census fits. It is discarded if it does not.
2. `floor` and `search`: probes choose the grid and the fraction.
3. `steady`: slices of that size, until a stop rule or the last of them.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.engine.answer import StopReason
from subcensus.engine.exact import Dash
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Role, Task
from subcensus.graph.graph import Summary
from subcensus.methods.plan import Track
from subcensus.methods.slices.grid import Grid, stars
from subcensus.methods.slices.probing import Probing, cut_of
from subcensus.methods.slices.queue import Sweep
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates

# A dash is worth this many seconds to a job that must be exact, or that may end at any time.
_OPEN_DASH = {True: math.inf, False: 0.5}
_SEARCH_SHARE = 0.3  # of the deadline, after which the search ends with its best guess
_LONGEST_TASK = 0.25  # of the deadline, whatever band was asked for
_DOMINANT_SHARE = 0.1
_HUB_SHARE = 1 / 200  # of all stars, roughly; a root with more makes roots too coarse to sample


class SliceTrack(Track):
    """For a routine that walks `levels` levels.

    `least_work` is a lower bound on the seconds of an exact count. `can_skip` says that the routine
    saves work on classes that are switched off. `whole_roots` keeps a dash from cutting below the
    roots, even where there are hubs.
    """

    def __init__(
        self,
        routine: str,
        options: Options,
        summary: Summary,
        levels: int,
        *,
        least_work: float = 0.0,
        can_skip: bool = False,
        whole_roots: bool = False,
    ) -> None:
        self._options = options
        self._levels = levels
        self._can_skip = can_skip
        self._least_total = _least_total(summary, options.k)
        template = Task(
            routine=routine,
            k=options.k,
            seed=options.seed,
            classes=options.classes,
            allowance=0.0,
            expected=0.0,
        )
        self._hub = hub = _share_of_largest_hub(summary, options.k)
        least_cut = min(int(hub > _HUB_SHARE), levels - 1)
        self._template = template
        self._probing = Probing(template, options, summary, levels, least_cut)
        self._band = options.sweet_spot
        self._issued: set[str] = set()
        self._search_began: float | None = None
        self._settled: list[Columns] = []  # the classes that are switched off, as they were then
        self._sweep: Sweep | None = None
        self._dash: Dash | None = None
        if options.fraction:
            grid = Grid.even(cut_of(options.scheme or "high", levels), levels, options.fraction)
            self._sweep = Sweep(template, grid, options.fraction, fixed=True)
        elif not (options.steers_search() or options.max_tasks):
            # The last level's floor is too high for a dash, and its slices are not the sweep's.
            grid = Grid.plain(least_cut if levels > 2 and not whole_roots else 0, levels)
            dashing = replace(template, seed=options.seed ^ 1)
            confidence = None if hub > _HUB_SHARE and not grid.cut else options.confidence
            self._dash = Dash(dashing, grid, confidence, least_work)

    def take_dash(self) -> Dash | None:
        """Hand over the dash, if there is one, and go straight to the search."""
        dash, self._dash = self._dash, None
        return dash

    def routines(self) -> set[str]:
        return {self._template.routine}

    def next_task(self, budget: Budget) -> Task | None:
        time = budget.work_to_deadline
        if math.isinf(time) or self._options.precision:
            time = min(time, _OPEN_DASH[self._options.exact] * budget.capacity.workers)
        if self._dash and not self._dash.fits(time):
            self._dash = None
        task = self._dash.next_task(budget) if self._dash else self._next_sample(budget)
        if task:
            self._issued.add(task.id)
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._issued.remove(task.id)
        if task.role == Role.PROBE and self._band:
            self._probing.accept(task, outcome, self._band)
        elif slices := self._dash or self._sweep:
            slices.accept(task, outcome)

    def unwanted(self) -> set[str]:
        if self._dash:
            unwanted = self._dash.unwanted()
        else:
            wanted = self._sweep.ledger.in_flight() if self._sweep else self._probing.wanted()
            unwanted = self._issued - wanted
        self._issued -= unwanted
        return unwanted

    def shareable(self, budget: Budget) -> set[str]:
        return set(self._issued) if self._dash or self._sweep else set()

    def stop_reason(self) -> StopReason | None:
        if self._dash:
            return self._dash.stop_reason()
        if self._sweep and self._sweep.exact:
            return StopReason.PRECISION if self._settled else StopReason.EXACT
        return StopReason.MAX_TASKS if self.samples() == self._options.max_tasks else None

    def samples(self) -> int:
        if self._dash:
            return self._dash.samples()
        return self._sweep.estimator.samples if self._sweep else 0

    def size(self) -> int:
        if self._dash:
            return self._dash.size()
        return len(self._sweep.estimator) if self._sweep else 0

    def progress(self) -> float:
        if self._dash:
            return self._dash.progress()
        return max(self.covered(), self.samples() / (self._options.max_tasks or math.inf))

    def covered(self) -> float:
        return self._sweep.estimator.fraction if self._sweep else 0.0

    def switch_off(self, codes: list[int]) -> None:
        if not (self._can_skip and self._sweep and (estimates := self.estimates())):
            return
        skip = self._sweep.template.skip
        new = np.isin(estimates.columns.codes, codes) & ~np.isin(estimates.columns.codes, skip)
        if new.any():
            self._settled.append(estimates.columns.select(new))
            self._sweep.skip((*skip, *self._settled[-1].codes.tolist()))

    def estimates(self) -> Estimates | None:
        if self._dash:
            return self._dash.estimates()
        estimates = self._sweep and self._sweep.estimates(self._options.confidence)
        if estimates and self._settled:
            return estimates.with_rows(Columns.join(self._settled)).summed()
        if self._sweep and estimates and self._may_have_missed_a_hub(self._sweep, estimates):
            return self._sweep.estimates(None)
        probed = self._probing.estimator
        return estimates or (probed.estimates(None) if probed is not None else None)

    def search(self) -> Record:
        if self._dash:
            return self._dash.search()
        grid = self._sweep.slices.grid if self._sweep else self._probing.grid(1.0)
        named = self._options.scheme
        return {
            "phase": self._sweep.phase if self._sweep else self._probing.phase,
            "scheme": named if named and cut_of(named, self._levels) == grid.cut else grid.scheme,
            "fraction": self._sweep.fraction if self._sweep else None,
            "sweet_spot": self._band and list(self._band),
        }

    def _may_have_missed_a_hub(self, sweep: Sweep, estimates: Estimates) -> bool:
        """If so, the spread of the slices says nothing about the error."""
        if self._options.classes is None:
            return estimates.total.high < self._least_total
        return self._hub > _DOMINANT_SHARE and not sweep.slices.grid.cut

    def _next_sample(self, budget: Budget) -> Task | None:
        band = self._options.sweet_spot or budget.band()
        scale = min(_LONGEST_TASK * budget.deadline / band[1], 1.0)
        band = scale * band[0], scale * band[1]
        if not self._options.sweet_spot and self._probing.phase != "floor":
            band = self._probing.above_floor(band)
        self._band = band
        sweep = self._sweep or self._sweep_if_found(budget, band)
        if sweep is None:
            return self._probing.next_task(budget.own_workers, band)
        if remainder := sweep.next_remainder(budget):
            return remainder
        if sweep.slices.taken == self._options.max_tasks:
            return None
        sweep.follow(band)
        return sweep.next_slice(budget, band)

    def _sweep_if_found(self, budget: Budget, band: tuple[float, float]) -> Sweep | None:
        if self._search_began is None:
            self._search_began = budget.elapsed
        if budget.elapsed - self._search_began > _SEARCH_SHARE * budget.deadline:
            self._probing.conclude(band)
        if self._probing.found:
            fraction, seconds = self._probing.found
            grid, floor = self._probing.grid(fraction), self._probing.floor
            self._sweep = Sweep(self._template, grid, fraction, seconds=seconds, floor=floor)
        return self._sweep


def _least_total(summary: Summary, k: int) -> float:
    """A vertex and any k − 1 of its neighbours are an occurrence, and one has at most k centres."""
    return max(
        float(math.comb(int(summary.degrees.max(initial=0)), k - 1)), stars(summary, k - 1) / k
    )


def _share_of_largest_hub(summary: Summary, k: int) -> float:
    weights = summary.degrees ** float(k - 1)
    return float(weights.max(initial=0) / max(weights @ summary.degree_counts, 1))
