"""The two plans of a method that walks a search tree: an exact attempt, and a sampler."""

import math
from dataclasses import replace

import numpy as np

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import RISKED_SHARE
from subcensus.engine.sizer import TaskSizer
from subcensus.graph.graph import Summary
from subcensus.methods.plan import Attempt, MethodPlan, is_plain, template_of
from subcensus.methods.slices.grid import Grid, most_connected_sets, stars
from subcensus.methods.slices.probing import ProbeQueue, cut_of
from subcensus.methods.slices.queue import CoarseSliceQueue, SliceQueue
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates

_MOST_SECONDS_PER_SET = 1e-7  # of k - 1 vertices; it tells a job that is surely short
_MOST_SECONDS_PER_TYPED_SET = 5e-7  # of k vertices, each of which may be of a new class
# Shares of all stars. A root with the first makes roots too coarse to sample. A sample of roots
# that may have missed one with the second says nothing of its error.
_HUB_SHARE, _DOMINANT_SHARE = 1 / 200, 0.1


def slice_attempt(
    routine: str,
    options: Options,
    summary: Summary,
    levels: int,
    *,
    least: float = 0.0,
    whole_roots: bool = False,
) -> Attempt:
    """An exact count by large slices near the top of the tree, with no search and no waste.

    It cuts below the roots if there are hubs, unless that is the last level, whose floor is too
    high, or the routine needs `whole_roots`. Slices of whole roots then give no intervals: until
    the hub is counted, the others look like all there is.
    """
    has_hubs = _share_of_largest_hub(summary, options.k) > _HUB_SHARE
    grid = Grid.plain(int(has_hubs and levels > 2 and not whole_roots), levels)
    confidence = None if has_hubs and not grid.cut else options.confidence
    # Its seed differs from the sampler's, whose slices then owe nothing to how this one went.
    template = template_of(routine, options, options.seed ^ 1)
    sizer, for_sums = TaskSizer(1.0, most=1.0), options.sums_classes()
    queue = CoarseSliceQueue(template, summary, grid, sizer, confidence, for_sums=for_sums)
    guess = _MOST_SECONDS_PER_SET * most_connected_sets(summary, options.k - 1)
    if not is_plain(summary):
        guess += _MOST_SECONDS_PER_TYPED_SET * most_connected_sets(summary, options.k)
    return ExactAttempt(queue, guess, least)


class SliceSampler(MethodPlan):
    """Probes choose the grid and the fraction. Slices of that size follow, up to the last of them.

    `can_skip` says that the routine saves work on classes that are switched off.
    """

    def __init__(
        self, routine: str, options: Options, summary: Summary, levels: int, can_skip: bool = False
    ) -> None:
        self._options, self._levels, self._can_skip = options, levels, can_skip
        self._summary = summary
        self._least_total = _least_total(summary, options.k)
        self._hub = _share_of_largest_hub(summary, options.k)
        template = template_of(routine, options, options.seed)
        least_cut = min(int(self._hub > _HUB_SHARE), levels - 1)
        self._probes = ProbeQueue(template, options, summary, levels, least_cut)
        self._search_began: float | None = None
        self._switched_off: list[Columns] = []  # those classes, as they were then
        self._slices: SliceQueue | None = None
        if options.fraction:
            grid = Grid.even(cut_of(options.scheme or "high", levels), levels, options.fraction)
            self._start_slices(grid, TaskSizer(options.fraction, fixed=True))

    def parts(self) -> list[Plan]:
        return [self._probes, self._slices] if self._slices else [self._probes]

    def next_task(self, budget: Budget) -> Assignment | None:
        probes = self._probes
        if self._search_began is None:
            self._search_began = budget.elapsed
        out_of_time = budget.elapsed - self._search_began > RISKED_SHARE * budget.deadline
        if self._slices is None and (probes.found or out_of_time):
            probes.close()
            sizer = probes.sizer.for_steady_work(probes.above_floor(budget))
            self._start_slices(probes.grid(sizer.size), sizer)
        if self._slices is None:
            return probes.next_task(budget)
        return self._slices.next_task(budget, probes.above_floor(budget))

    def stop_reason(self) -> StopReason | None:
        if self._slices and self._slices.finished:
            return StopReason.PRECISION if self._switched_off else StopReason.EXACT
        return StopReason.MAX_TASKS if self.samples() == self._options.max_tasks else None

    def samples(self) -> int:
        return self._slices.samples() if self._slices else 0

    def covered(self) -> float:
        return self._slices.covered() if self._slices else 0.0

    def answer_rows(self) -> int:
        return self._slices.answer_rows() if self._slices else 0

    def progress(self) -> float:
        return max(self.covered(), self.samples() / (self._options.max_tasks or math.inf))

    def switch_off(self, codes: list[int]) -> None:
        if not (self._can_skip and self._slices and (estimates := self.estimates())):
            return
        template = self._slices.template
        known = estimates.columns.codes
        new = np.isin(known, codes) & ~np.isin(known, template.skip)
        if new.any():
            self._switched_off.append(estimates.columns.select(new))
            self._slices.template = replace(template, skip=(*template.skip, *known[new].tolist()))

    def estimates(self) -> Estimates | None:
        if not (self._slices and (estimates := self._slices.estimates())):
            probed = self._probes.estimator
            return None if probed is None else probed.estimates(None)
        if self._switched_off:
            return estimates.with_rows(Columns.join(self._switched_off)).summed()
        if self._may_have_missed_a_hub(self._slices, estimates):
            return self._slices.estimates(intervals=False)
        return estimates

    def search(self) -> Record:
        probes, named = self._probes, self._options.scheme
        grid = self._slices.grid if self._slices else probes.grid(1.0)
        scheme = named if named and cut_of(named, self._levels) == grid.cut else grid.scheme
        if self._slices:
            return self._slices.search() | {"scheme": scheme}
        sweet_spot = probes.sweet_spot and list(probes.sweet_spot)
        return {"phase": probes.phase, "scheme": scheme, "fraction": None, "sweet_spot": sweet_spot}

    def _start_slices(self, grid: Grid, sizer: TaskSizer) -> None:
        options, template = self._options, self._probes.template
        self._slices = SliceQueue(
            template,
            self._summary,
            grid,
            sizer,
            options.confidence,
            options.max_tasks,
            for_sums=options.sums_classes(),
        )

    def _may_have_missed_a_hub(self, slices: SliceQueue, estimates: Estimates) -> bool:
        """If so, the spread of the slices says nothing about the error of any class."""
        if self._options.classes is not None:
            return self._hub > _DOMINANT_SHARE and not slices.grid.cut
        if estimates.exact or estimates.total.estimate >= self._least_total:
            return False
        by_spread_alone = slices.estimator.estimates(self._options.confidence)
        return by_spread_alone.total.high < self._least_total


def _least_total(summary: Summary, k: int) -> float:
    """A vertex and any k − 1 of its neighbours are an occurrence, and one has at most k centres."""
    return max(
        float(math.comb(int(summary.degrees.max(initial=0)), k - 1)), stars(summary, k - 1) / k
    )


def _share_of_largest_hub(summary: Summary, k: int) -> float:
    weights = summary.degrees ** float(k - 1)
    return float(weights.max(initial=0) / max(weights @ summary.degree_counts, 1))
