"""Non-induced counts whose sources are too many to list, or have types.

Finding the copies in a source can take longer than sampling it did, so the workers do it, in
*rounds*. A round is a `Conversion` of the induced estimates as they are when it starts:

- each time the sampling has doubled, with a share of that work, for an interim answer;
- shortly before the deadline, with all that it needs of the last half of the time;
- once the methods have ended, for as long as it takes.

If they end exact and the round cannot show every class, one more task tries to count them all.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.coding import Coding, without_types
from subcensus.engine.answer import Header, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue
from subcensus.engine.shares import MARGIN, RISKED_SHARE, SIDE_SHARE, WARM_UP
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.views import descent
from subcensus.jobs.census.views.base import ViewPlan
from subcensus.jobs.census.views.conversion import Conversion
from subcensus.jobs.census.views.routine import NAME
from subcensus.jobs.census.zeros.traits import ruled_out
from subcensus.methods.plan import listed_classes, wanted_by
from subcensus.options.checked import Options
from subcensus.stats.estimates import Columns, Estimates
from subcensus.stats.tally import Tally

_GROWTH = 2  # of the sampling, from one round to the next
_MOST_FOR_LAST = 0.5  # of the deadline; neither error is then over √2 times its least
_SECONDS_PER_ROW = 1e-6  # that the master takes to start a round
_TOO_MANY_SOURCES = (
    "The graph has more induced classes than can be kept, and a non-induced count needs them all, "
    "so more time would not help. Use a smaller k, or name only dense classes in `classes`."
)


class Descent(RangeQueue):
    """The one task that finds every non-induced count of an exact census, if they fit."""

    def __init__(self, census: Tally, k: int) -> None:
        assert census.carries is not None
        columns = [column.tolist() for column in (census.codes, census.counts, census.carries)]
        super().__init__(Task(routine=NAME, k=k, options={"census": columns}), [(0, 1)])
        self.tally = Tally()

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        self.tally = findings.tally


class RoundsPlan(ViewPlan):
    def __init__(self, asked: Options, summary: Summary, sources: Ints | None) -> None:
        super().__init__(asked, summary, sources)
        self._round: Conversion | None = None
        self._earlier: Conversion | None = None  # which answers until the round has come as far
        self._descent: Descent | None = None
        self._sampled = 0.0  # seconds of the methods' work, when the round started
        self._is_last = False  # whether it was started for the deadline
        self._ending: StopReason | None = None  # set once there will be no other round
        self._absent: Ints | None = None  # the named classes that are ruled out, once that is known

    def parts(self) -> list[Plan]:
        return [*super().parts(), *filter(None, (self._round, self._descent))]

    def routines(self) -> set[str]:
        return super().routines() | {NAME}

    def answer_rows(self) -> int:
        answering = self._answering()
        return super().answer_rows() + (answering.answer_rows() if answering else 0)

    def progress(self) -> float:
        converted = self._round.progress() if self._round and self._ending else 0.0
        return (1 - RISKED_SHARE) * super().progress() + RISKED_SHARE * converted

    def next_task(self, budget: Budget) -> Assignment | None:
        can_start = budget.left > MARGIN * _SECONDS_PER_ROW * self.methods.answer_rows()
        if not self._ending and can_start:
            self._start_if_due(budget)
        current = self._round
        if current and self._needs_descent(current) and self._may_descend(current, budget):
            self._descent = Descent(current.census(), self._asked.k)
            return self._descent.next_task(budget)
        if current and not current.is_done:
            is_needed = self._ending or self._is_last or not self._has_had_its_share(current)
            if is_needed and (assignment := current.next_task(self._for_round(budget))):
                return assignment
        return None if self._ending or self.methods.stop_reason() else super().next_task(budget)

    def stop_reason(self) -> StopReason | None:
        if self._rules_out_all() or (self._descent and len(self._descent.tally)):
            return StopReason.EXACT
        reason = None if self._ending else super().stop_reason()
        if not (self._ending or self.methods.stop_reason()):
            return reason
        if not (self._ending or self.methods.answer_rows()):  # this needs no worker
            self._start(self.methods.stop_reason())
        current = self._round
        if not (self._ending and current and current.is_done) or self._needs_descent(current):
            return None
        return None if self._descent and not self._descent.finished else self._ending

    def _start_if_due(self, budget: Budget) -> None:
        current, sampled = self._round, self.methods.seconds_spent()
        if reason := self.methods.stop_reason():
            self._start(reason)
        elif self._is_last or sampled <= self._sampled:
            return
        elif math.isfinite(budget.deadline) and budget.left <= self._time_for_last(budget):
            self._is_last = self._start(None)
        elif not current or (sampled >= _GROWTH * self._sampled and current.has_estimates):
            self._start(None)

    def _time_for_last(self, budget: Budget) -> float:
        rows, current = self.methods.answer_rows(), self._round
        per_source = current.sizer.seconds_for(1) if current else 0.0
        needed = max(MARGIN * rows * per_source / budget.own_workers, SIDE_SHARE * budget.deadline)
        starting = _GROWTH * MARGIN * _SECONDS_PER_ROW * rows
        return starting + min(needed, _MOST_FOR_LAST * budget.deadline)

    def _start(self, ending: StopReason | None) -> bool:
        """False if there is nothing to convert yet."""
        if (induced := self.induced()) is None:
            return False
        current = self._round
        if current and current.induced.has_all_seen and not induced.has_all_seen:
            ending = ending or StopReason.LIMIT  # the round that has every source is the last
        else:
            if current:
                current.close()
                self._earlier = self._answering()
            self._round = Conversion(self._asked, self._summary, induced)
            self._sampled = self.methods.seconds_spent()
        if ending:
            has_all = induced.has_all_seen or ending != StopReason.EXACT
            self._ending = ending if has_all else StopReason.LIMIT
            self.methods.close()
        return True

    def _for_round(self, budget: Budget) -> Budget:
        if self._ending or self._is_last:
            return budget
        return budget.with_longest(self._share())

    def _has_had_its_share(self, current: Conversion) -> bool:
        spent = current.seconds_spent()
        return current.is_done or (current.has_estimates and spent >= self._share())

    def _share(self) -> float:
        """The seconds of an interim round. Any of them may be the one that meets a precision."""
        return max((1 / _GROWTH if self._asked.precision else SIDE_SHARE) * self._sampled, WARM_UP)

    def _may_descend(self, current: Conversion, budget: Budget) -> bool:
        """If the descent takes the only worker and misses the deadline, the round must answer."""
        if budget.own_workers == 1 and math.isfinite(budget.deadline) and not current.is_done:
            return current.seconds_spent() >= SIDE_SHARE * budget.deadline
        return self._has_had_its_share(current)

    def _needs_descent(self, current: Conversion) -> bool:
        fits = len(current.induced.columns.codes) <= descent.MOST_CLASSES
        return current.is_exact and not (current.shown.is_all or self._descent) and fits

    def _answering(self) -> Conversion | None:
        current, earlier = self._round, self._earlier
        if not (current and current.has_estimates):
            return earlier
        return (
            earlier
            if earlier and not current.is_done and earlier.taken > current.taken
            else current
        )

    def _ruled_out(self) -> Ints:
        if self._absent is None and (traits := self.traits()) is not None:
            named = listed_classes(self._asked, self._summary)
            named = np.zeros(0, np.int64) if named is None else named
            k, directed = self._asked.k, self._summary.directed
            shapes = without_types(named, k, Coding.of(self._summary.type_names, directed))
            self._absent = named[ruled_out(shapes, k, directed, traits)]
        return np.zeros(0, np.int64) if self._absent is None else self._absent

    def _rules_out_all(self) -> bool:
        absent = self._ruled_out()
        named = listed_classes(self._asked, self._summary) if len(absent) else None
        return named is not None and len(named) == len(absent)

    def estimates(self) -> Estimates | None:
        answering, absent = self._answering(), self._ruled_out()
        method = answering.induced.method if answering else "esu"
        if self._rules_out_all():
            return Estimates.counted(method, Tally()).listing(absent)
        if self._descent and len(tally := self._descent.tally):
            wanted = wanted_by(self._asked, self._summary)
            return Estimates.counted(
                method, tally.where(wanted.holds(tally.codes)) if wanted else tally
            )
        if answering is None:
            return None
        estimates = answering.estimates()
        if len(absent):
            estimates = estimates.with_rows(Columns.zeros(method, absent))
        if estimates.exact and self._asked.classes is None:
            seen = estimates.columns.select(estimates.columns.estimate > 0)
            estimates = replace(estimates, columns=seen)
        if estimates.has_all_seen:
            return estimates
        return replace(estimates, warnings=[*estimates.warnings, self._left_out(estimates)])

    def _left_out(self, estimates: Estimates) -> str:
        coding = Coding.of(self._summary.type_names, self._summary.directed)
        trees = "the trees and " * (coding.is_plain and not coding.directed)
        return (
            f"Too many classes have a non-induced copy to count them all. Only "
            f"{len(estimates.columns.codes):,} are listed and in the total: {trees}those that are "
            "most frequent as induced classes. Name the ones you need in `classes`."
        )

    def _warnings(self, header: Header, estimates: Estimates | None) -> list[str]:
        if header.stop_reason == StopReason.LIMIT:
            return [_TOO_MANY_SOURCES]
        return super()._warnings(header, estimates)
