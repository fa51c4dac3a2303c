"""The censuses of the members that the walk deferred, each of which all workers share.

They run one after another, the smallest member's first, since a row is of use only when it is
whole. Each has the time that a first estimate needs, and its part of what is left beyond that. So
what one does not need goes to the harder ones. A worker that the first cannot use starts the next.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.catalog import number_of_classes
from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import OVERRUN, SHORT_WAIT, WARM_UP
from subcensus.graph.graph import Report, Summary
from subcensus.jobs.census.kind import plan_of_census
from subcensus.jobs.census.methods import is_surely_short
from subcensus.jobs.census.timed import TimedCensus
from subcensus.jobs.features.columns import ColumnChoice
from subcensus.jobs.features.formulas import has_formula, would_defer
from subcensus.jobs.features.options import FeatureOptions
from subcensus.methods.esu import method as esu
from subcensus.methods.plan import MOST_CLASSES_LISTED
from subcensus.methods.trees.costs import seconds_to_prepare
from subcensus.options.checked import Options
from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.records import Record
from subcensus.stats.estimates import UNKNOWN, Columns, Estimates, Total
from subcensus.stats.tally import Tally

# A census of k vertices has the weight _GROWTH^k, since its classes grow rarer.
_GROWTH = 2
_KEPT = ("codes", "estimate", "low", "high", "counts", "carries")  # of a census's columns


class _Waiting(NamedTuple):
    """These sort in the order in which they start."""

    edges: int
    member: int
    k: int
    summary: Summary

    @property
    def floor(self) -> float:
        """The seconds until it has estimates. An exact count that is quicker should not give up."""
        return WARM_UP + OVERRUN * seconds_to_prepare(self.summary, self.k)


@dataclass
class _Running:
    k: int
    member: int
    floor: float
    began: float  # on the job's clock
    plan: TimedCensus

    def to_record(self, induced: bool) -> Record:
        """`unseen` is the count and the upper end of a class without a row."""
        nothing = Estimates("esu", Columns.counted("esu", Tally()), Total(), has_all_seen=False)
        found = self.plan.estimates() or nothing
        count = 0.0 if found.has_all_seen or (induced and found is not nothing) else UNKNOWN
        high = found.unseen_high if found.has_all_seen else UNKNOWN
        columns = found.columns.select(found.columns.high != 0) if found.exact else found.columns
        return {name: getattr(columns, name) for name in _KEPT} | {
            "k": self.k,
            "member": self.member,
            "exact": found.exact and found.has_all_seen,
            "unseen": np.array([count, 0.0 if found.exact and found.has_all_seen else high]),
        }


class LargeMembers(Plan):
    def __init__(self, options: FeatureOptions, summary: Summary, choice: ColumnChoice) -> None:
        self._options, self._choice = options, choice
        self._hardest, self._members = _hardest_member(summary), summary.graphs or 1
        # A census needs this long to warm up. Without a deadline, it gets the time to end exact.
        self._least_seconds = WARM_UP if options.deadline else SHORT_WAIT
        self._waiting: list[_Waiting] = []  # a heap
        self._running: list[_Running] = []
        self._ended: list[Record] = []
        self._open_weight, self._open_floor = 0, 0.0  # of the censuses that have not ended
        self._end: float | None = None  # by when all should have ended
        self._oldest_since: float | None = None  # when the oldest running census became the oldest

    def add(self, k: int, member: int, summary: Summary) -> None:
        census = _Waiting(summary.edges, member, k, summary)
        heapq.heappush(self._waiting, census)
        self._open_weight += _GROWTH**k
        self._open_floor += census.floor

    def parts(self) -> list[Plan]:
        return [one.plan for one in self._running]

    def routines(self) -> set[str]:
        """Enough for the hardest member, even if all others need a census too."""
        sizes = self._choice.sizes
        seconds = (self._options.deadline or DEFAULT_DEADLINE) / (self._members * len(sizes))
        sizes = [k for k in sizes if not self._has_formula(k) or would_defer(self._hardest)]
        plans = (plan_of_census(self._census_options(k, 0, seconds), self._hardest) for k in sizes)
        return {name for plan in plans for name in plan.routines()}

    def waiting(self) -> Ints:
        """The size and the member of each census that has not begun."""
        return np.array([(one.k, one.member) for one in self._waiting], np.int64).reshape(-1, 2)

    def censuses(self) -> list[Record]:
        return [*self._ended, *(one.to_record(self._options.induced) for one in self._running)]

    def __len__(self) -> int:
        return len(self._ended) + len(self._running) + len(self._waiting)

    def answer_rows(self) -> int:
        return sum(part.answer_rows() for part in self.parts())

    def progress(self) -> float:
        return (len(self._ended) + sum(one.progress() for one in self.parts())) / max(len(self), 1)

    def stop_reason(self) -> StopReason | None:
        for one in [one for one in self._running if one.plan.stop_reason()]:
            self._oldest_since = None if one is self._running[0] else self._oldest_since
            self._running.remove(one)
            self._open_weight -= _GROWTH**one.k
            self._open_floor -= one.floor
            self._ended.append(one.to_record(self._options.induced))
        if self._running or self._waiting:
            return None
        return StopReason.EXACT if all(one["exact"] for one in self._ended) else StopReason.DEADLINE

    def next_task(self, budget: Budget) -> Assignment | None:
        place = 0
        while not self.stop_reason() and (place < len(self._running) or self._start(budget)):
            one = self._running[place]
            end = self._end_of(self._running[: place + 1], budget)
            one.plan.seconds = max(end - one.began, self._least_seconds)
            if assignment := one.plan.next_task(_own_budget(one, budget)):
                return assignment._replace(task=replace(assignment.task, member=one.member))
            place += not one.plan.ending
        return None

    def _start(self, budget: Budget) -> bool:
        """A census that has no work out is short of time, and another would be too."""
        if not (self._waiting and all(one.plan.is_busy() for one in self._running)):
            return False
        _, member, k, summary = first = heapq.heappop(self._waiting)
        seconds = self._end_of([first], budget) - budget.elapsed
        census = plan_of_census(self._census_options(k, member, seconds), summary)
        plan = TimedCensus(census, math.inf)
        self._running.append(_Running(k, member, first.floor, budget.elapsed, plan))
        return True

    def _end_of(self, first: Sequence[_Running | _Waiting], budget: Budget) -> float:
        """When these, the first censuses, should have ended."""
        if self._end is None:
            is_bound = self._options.deadline or self._options.exact
            self._end = budget.deadline if is_bound else budget.elapsed + DEFAULT_DEADLINE
        since = self._oldest_since = self._oldest_since or budget.elapsed
        seconds = self._end - since
        spare = max(seconds - self._open_floor, 0.0) / self._open_weight
        floors = (min(one.floor, seconds * self._share_in_row(one.k)) for one in first)
        return since + sum(floors) + spare * sum(_GROWTH**one.k for one in first)

    def _share_in_row(self, k: int) -> float:
        """Beside a member's larger sizes, which need time even if it is too short for any floor."""
        return 1 / sum(_GROWTH ** (size - k) for size in self._choice.sizes if size >= k)

    def _has_formula(self, k: int) -> bool:
        return has_formula(k, self._hardest.directed, self._hardest.type_names)

    def _census_options(self, k: int, member: int, seconds: float) -> Options:
        asked, shapes = self._options, self._choice.shapes(k)
        most = min(MOST_CLASSES_LISTED, number_of_classes(k, self._hardest.directed) - 1)
        options = Options(
            k=k,
            seed=asked.seed ^ (member * (asked.k + 1) + k) << 1,
            deadline=asked.deadline or (None if asked.exact else DEFAULT_DEADLINE),
            exact=asked.exact,
            classes=tuple(shapes) if 0 < len(shapes) <= most else None,
            induced=asked.induced,
            confidence=asked.confidence,
        )
        # The walk's own kernels then suffice, and a first run compiles no others.
        if not self._has_formula(k) and is_surely_short(
            options, [esu.exact(options, self._hardest)]
        ):
            return replace(options, method="esu")
        return replace(options, deadline=options.deadline and max(seconds, self._least_seconds))


def _own_budget(one: _Running, budget: Budget) -> Budget:
    """On the census's own clock. It waits only for tasks of its own."""
    own = budget._replace(elapsed=budget.elapsed - one.began, deadline=budget.deadline - one.began)
    return own if one.plan.is_busy() else own._replace(in_flight=0, unreported=0.0)


def _hardest_member(union: Summary) -> Summary:
    """One that has the most vertices of any, and the highest degrees of all."""
    vertices = union.most_vertices if union.graphs else union.vertices
    from_top = np.minimum(np.cumsum(union.degree_counts[::-1]), vertices)
    counts = np.diff(from_top, prepend=0)[::-1]
    degrees, counts = union.degrees[counts > 0], counts[counts > 0]
    edges = min(int(degrees @ counts) // (1 if union.directed else 2), union.edges)
    sizes = vertices, edges, degrees, counts
    return Summary(union.directed, *sizes, Report(), union.type_names, union.type_degrees)
