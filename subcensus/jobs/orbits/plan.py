"""The plan of `orbits`: exact rows while they are expected to fit the deadline, else estimates.

If exactness is in doubt, the smaller sizes are counted first, and a *rough* round gives every row
an estimate of the rest. If it is ruled out, a *fine* round spends the remaining time on the rows
that are not exact. A row comes from one task alone, which replaces an earlier one whatever either
found, so every row is unbiased.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.classes.codes import MIN_K
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import NUMBERS_PER_ROW, JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import OVERRUN, RISKED_SHARE, SIDE_SHARE, SMALL_SHARE
from subcensus.engine.task import Task
from subcensus.graph.graph import Summary
from subcensus.graph.members import Members
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.counted import CountedRows
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.queues import (
    DrawnRows,
    LabelQueue,
    RowQueue,
    draw_sizer,
)
from subcensus.jobs.orbits.smaller import SmallerRows, close_unless_it_fits, give_up_after
from subcensus.records import Record

_LEAST_DRAWS = 8  # fewer cost as much, since a row has about so many trees and each gets a draw
_TYPES_IGNORED = "The graph has types, and orbits take no account of them."


class OrbitPlan(JobPlan):
    def __init__(self, options: OrbitOptions, summary: Summary) -> None:
        self._options = options
        self._of_types = [_TYPES_IGNORED] if summary.type_names.is_typed else []
        self._columns = columns_of(options.k, summary.directed, options.classes, options.of)
        self._summary = summary
        self._labels = LabelQueue(
            Task(routine="orbit-labels", k=options.k, options={"of": options.of})
        )
        self._counted = CountedRows(options, summary)
        self._attempt = ExactAttempt(self._counted, self._counted.guess)
        # Whoever asks for draws wants no long count, and the smallest size is never one.
        largest = min(options.k - 1, MIN_K) if options.draws else options.k - 1
        self._may_estimate = bool(options.draws or options.deadline)
        self._smaller = SmallerRows(options, summary, largest if self._may_estimate else 0)
        self._draw_sizer = draw_sizer()
        self._rough: DrawnRows | None = None
        self._fine: DrawnRows | None = None

    @property
    def members(self) -> Record | None:
        """Those of the collection, once a worker has sent them. One graph is a collection too."""
        found = self._labels.found
        return found and found.get("members", Members.only(self._summary.vertices).to_record())

    def parts(self) -> list[Plan]:
        return [self._labels, self._smaller, *self._row_queues()]

    def routines(self) -> set[str]:
        exact = set() if self._options.draws else self._counted.routines()
        drawn = {"orbit-draws"} if self._may_estimate else set()
        return self._labels.routines() | self._smaller.routines() | exact | drawn

    def next_task(self, budget: Budget) -> Assignment | None:
        if self._labels.unissued():
            return self._labels.next_task(budget)
        if self._fine:
            return self._fine.next_task(budget)
        if not self._may_estimate:
            return self._attempt.next_task(budget)
        if not self._options.draws:
            close_unless_it_fits(self._attempt, budget, 1)
            if not (self._rough or self._counted.closed) and self._is_safe(budget):
                # Its tasks give up in time for estimates, should they be far slower than thought.
                give_up_after(self._counted, budget.left / OVERRUN)
                return self._attempt.next_task(budget)
        if (assignment := self._smaller.next_task(budget)) or not self._smaller.ended:
            return assignment
        if self._options.draws:
            self._fine = self._new_round(0, 0.0, self._options.draws)
            return self._fine.next_task(budget)
        return self._next_in_doubt(budget)

    def _is_safe(self, budget: Budget) -> bool:
        """Whether the exact count would fit even after an overrun.

        A guess that it would not is tested by its first tasks, once the next smaller size is there.
        """
        counted, seconds = self._counted, budget.work_to_deadline / OVERRUN
        guess = self._attempt.guess + budget.capacity.workers * counted.preparation
        is_tried = counted.progress() > 0 or self._smaller.counted == self._options.k - 1
        return (is_tried or guess <= seconds) and self._attempt.fits(seconds)

    def _next_in_doubt(self, budget: Budget) -> Assignment | None:
        self._rough = rough = self._rough or self._new_round(1, SIDE_SHARE, _LEAST_DRAWS)
        # Where rows are very many, even the fewest draws take long. They then wait until the exact
        # count is ruled out, and have most of the time, since there is none for a second round.
        is_brief = rough.least_seconds_left() <= OVERRUN * SIDE_SHARE * budget.work_to_deadline
        if self._counted.closed and not is_brief:
            rough.share = 1 - RISKED_SHARE
        if (is_brief or self._counted.closed) and (assignment := rough.next_task(budget)):
            return assignment
        if not self._counted.closed:
            give_up_after(self._counted, math.inf if is_brief else budget.left / OVERRUN)
            return self._attempt.next_task(budget)
        if self._rough.is_busy() and not self._draw_sizer.timed:
            return None  # the fine round needs to know how long a draw takes
        # It is better to improve some rows than to replace all with worse ones.
        least_draws = max(math.ceil(2 * self._rough.mean_draws()), _LEAST_DRAWS)
        self._fine = self._new_round(2, 1 - SMALL_SHARE, least_draws)
        return self._fine.next_task(budget)

    def stop_reason(self) -> StopReason | None:
        if self._labels.found is None:
            return None
        if self._counted.finished:
            return StopReason.EXACT
        if self._fine and self._fine.finished:
            return StopReason.LIMIT if self._options.draws else StopReason.DEADLINE
        return None

    def progress(self) -> float:
        if self._fine:
            return self._fine.rows / max(self._fine.items, 1) if self._options.draws else 0.0
        return self._counted.progress()

    def answer_rows(self) -> int:
        queues = self._row_queues() + ([] if self._counted.finished else [*self._smaller.kept()])
        return sum(queue.words for queue in queues) // NUMBERS_PER_ROW

    def answer(self, header: Header) -> OrbitCounts:
        labels = self._labels.found
        answer = OrbitCounts(
            **vars(replace(header, warnings=header.warnings + self._of_types)),
            exact=labels is not None and self._counted.finished,
            of=self._options.of,
            induced=self._options.induced,
            _columns=self._columns,
            _roster=labels,
            _pieces=[block for queue in self._row_queues() for block in queue.blocks],
            _smaller=[] if self._counted.finished else self._smaller.blocks(),
            _exact_vertices=self._counted.rows if labels else 0,
        )
        if not answer.exact and header.status in (Status.DONE, Status.CANCELLED):
            answer.warnings.extend(self._warnings(answer))
        return answer

    def _row_queues(self) -> list[RowQueue]:
        """Those whose rows the answer holds, each of which overrules the ones before it."""
        if self._counted.finished:
            return [self._counted]
        rough = None if self._fine and self._fine.finished else self._rough
        return [queue for queue in (rough, self._fine, self._counted) if queue]

    def _new_round(self, number: int, share: float, least_draws: int) -> DrawnRows:
        options, summary, counted = self._options, self._summary, self._smaller.counted
        settings = {"of": options.of, "induced": options.induced, "counted": counted}
        template = Task(
            routine="orbit-draws",
            k=options.k,
            seed=options.seed ^ number,
            classes=options.classes,
            options=settings | {"evenly": bool(options.draws)},
        )
        columns = len(columns_of(options.k, summary.directed, options.classes, options.of, counted))
        entries = int(summary.degrees @ summary.degree_counts) / max(self._counted.items, 1)
        turns = self._counted.missing()
        return DrawnRows(template, turns, self._draw_sizer, columns, entries, share, least_draws)

    def _warnings(self, answer: OrbitCounts) -> list[str]:
        if self._labels.found is None:
            return ["No task finished in time, so there are no rows. Allow more time."]
        unknown = int(np.count_nonzero(~answer.known_rows))
        estimated = len(answer) - self._counted.rows - unknown
        total, counted = f"{len(answer):,} {answer.of}", self._smaller.counted
        smaller = f" The orbits of up to {counted} vertices are exact."
        smaller = smaller if counted and not self._options.classes else ""
        texts = {
            f"The rows of {estimated:,} of the {total} are estimates: a count lies between its low "
            f"and its high, and a 0 may mean not seen.{smaller} Ask for exact, with no deadline, "
            "to have all counted.": estimated,
            f"{unknown:,} of the {total} have no {'whole ' if counted else ''}row. "
            "Allow more time.": unknown,
        }
        return [text for text, rows in texts.items() if rows]
