"""Choosing a grid and a fraction by probes, which are timed one by one and then discarded.

First come the *floors*: a probe of width zero at a level walks all above it and counts nothing. The
cut is the deepest level whose floor is small beside a task. Then the sizer finds the fraction.

Hubs call for a cut below the roots even if its floor is not small. Tasks are then made longer, as a
search for a time that is all floor would only shrink the fraction to nothing.
"""

import random
from dataclasses import replace

from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.queue import Assignment, WorkQueue
from subcensus.engine.shares import OVERRUN, RISKED_SHARE, SIDE_SHARE
from subcensus.engine.sizer import RESTART_DIVISOR, TaskSizer
from subcensus.engine.task import EVERYTHING, Outcome, Role, Task, Window
from subcensus.graph.graph import Summary
from subcensus.methods.slices.grid import Grid, Slices, nodes_at
from subcensus.options.checked import Options
from subcensus.stats.estimator import Estimator

_HUB_FLOOR = 5  # times the sweet spot's top: the highest floor that is borne for the sake of hubs
_MOST_PROBES = 16  # in one search, which then has spanned any range, or else is lost in noise


def cut_of(scheme: str, levels: int) -> int:
    return max({"high": levels - 1, "medium": levels - 2, "low": 0}[scheme], 0)


class ProbeQueue(WorkQueue):
    """`least_cut` is the level that hubs call for. Once `found`, its sizer has the fraction."""

    def __init__(
        self, template: Task, options: Options, summary: Summary, levels: int, least_cut: int
    ) -> None:
        self._options, self._summary, self._levels = options, summary, levels
        super().__init__(template, self._new_sizer(0.0))
        self.found = False
        self.estimator: Estimator | None = None  # of the largest probe that finished
        self._least_cut = 0 if options.scheme else least_cut
        self._floors = [0.0]  # by level, down to the cut
        self._deepest = cut_of(options.scheme or "high", levels)  # that may still become the cut
        self._probes = self._searched = 0  # in all, and in this search

    @property
    def cut(self) -> int:
        return len(self._floors) - 1

    @property
    def phase(self) -> str:
        return "floor" if self.cut < self._deepest else "search"

    def grid(self, fraction: float) -> Grid:
        if self._options.scheme:
            return Grid.even(self.cut, self._levels, fraction)
        return Grid.thinned(self.cut, self._levels, fraction, self._summary)

    def above_floor(self, budget: Budget) -> SweetSpot:
        """The sweet spot, raised if the floor would take much of a task."""
        low, high = budget.sweet_spot()
        scale = 1.0 if self._options.sweet_spot else self.sizer.floor / (RISKED_SHARE * high)
        return max(scale, 1.0) * low, max(scale, 1.0) * high

    def unissued(self) -> float:
        return float(not self.found)

    def take(self, size: float) -> tuple[Task, float]:
        return self._probe(*Slices(self.grid(size), self._probes).take(size)), size

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        if self.pieces or self.found or self.closed:
            return None
        if self.phase == "floor":
            self.sweet_spot = budget.sweet_spot()
            windows = [EVERYTHING] * self._levels
            windows[self.cut + 1] = (0, 0)
            task, size = self._probe(tuple(windows), 0.0), 0.0
            allowance = self._highest_floor(self.cut + 1) * self.sweet_spot[1]
        else:
            self.sweet_spot = self.above_floor(budget)
            task, size = self.take(self.sizer.next_size(self.sweet_spot))
            allowance = OVERRUN * self.sweet_spot[1]
        return self.issue(task, size, allowance, allowance / 4)

    def accept(self, assignment: Assignment, outcome: Outcome) -> None:
        task, size, whole = assignment.task, assignment.piece.size, outcome.findings.cursor is None
        self.pieces.clear()
        self.seconds += outcome.seconds
        if not size:
            self._accept_floor(outcome.seconds if whole else task.allowance, task.allowance)
        elif whole:
            self._accept_whole(task, size, outcome)
        else:
            self.sizer.overshot(size)
        self._searched += bool(size)
        if self._searched == _MOST_PROBES and self.cut and not self.sizer.timed:
            self._floors.pop()  # no fraction is quick enough, so the floor is to blame
            self._deepest, self.sizer, self._searched = (
                self.cut,
                self._new_sizer(self._floors[-1]),
                0,
            )
        self.found |= self._searched == _MOST_PROBES or self.sizer.cornered

    def _accept_floor(self, seconds: float, highest: float) -> None:
        assert self.sweet_spot
        if seconds < highest:
            self._floors.append(seconds)
            self.sizer.floor = seconds
        if seconds >= min(highest, self._highest_floor(self.cut + 1) * self.sweet_spot[1]):
            self._deepest = self.cut  # a deeper floor is higher still

    def _accept_whole(self, task: Task, size: float, outcome: Outcome) -> None:
        assert self.sweet_spot
        self.sizer.observe(size, outcome.seconds)
        self.found = outcome.seconds >= self.sweet_spot[0] or size == 1
        self.estimator = Estimator(task.routine)
        self.estimator.add(outcome.findings.tally, task.fraction)

    def _highest_floor(self, level: int) -> float:
        """As a share of the sweet spot's top. A cut that the user chose is worth a whole task."""
        if level <= self._least_cut and not self._options.sweet_spot:
            return _HUB_FLOOR
        return 1.0 if self._options.scheme else SIDE_SHARE

    def _new_sizer(self, floor: float) -> TaskSizer:
        options, nodes = self._options, nodes_at(self._summary, self._levels - 1)
        # One node of the last level, or less: their number can be guessed far too low.
        start = options.initial_fraction or 1 / max(nodes, RESTART_DIVISOR)
        sizer = TaskSizer(start, factor=options.initial_factor, most=1.0)
        sizer.floor = floor
        return sizer

    def _probe(self, windows: tuple[Window, ...], fraction: float) -> Task:
        """Each has a seed of its own, so that the samples owe nothing to what the probes met."""
        self._probes += 1
        seed = random.Random(f"probe {self.template.seed} {self._probes}").getrandbits(62)
        return replace(
            self.template, role=Role.PROBE, seed=seed, windows=windows, fraction=fraction
        )
