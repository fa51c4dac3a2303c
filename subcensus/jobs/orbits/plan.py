"""The plan of `orbits`: exact rows while they are expected to fit the deadline, else estimates.

If exactness is in doubt, a *rough* round first gives every vertex an estimate. If it is ruled out,
a *fine* round spends the rest of the time on the vertices that have no exact row. A row comes from
one task alone, which replaces an earlier one whatever either found, so every row is unbiased.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.plan import NUMBERS_PER_ROW, JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import OVERRUN, SIDE_SHARE, SMALL_SHARE
from subcensus.engine.task import Task
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.counted import CountedRows
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.queues import (
    DrawnRows,
    LabelQueue,
    RowQueue,
    draw_sizer,
)

_TYPES_IGNORED = "The graph has types, and orbits take no account of them."


class OrbitPlan(JobPlan):
    def __init__(self, options: OrbitOptions, summary: Summary) -> None:
        self._options = options
        self._of_types = [_TYPES_IGNORED] if summary.type_names.is_typed else []
        self._columns = columns_of(options.k, summary.directed, options.classes)
        self._labels = LabelQueue(options.k)
        self._counted = CountedRows(options, summary)
        self._attempt = ExactAttempt(self._counted, self._counted.guess)
        self._draw_sizer = draw_sizer()
        self._rough: DrawnRows | None = None
        self._fine = self._new_round(0, 0.0, options.draws) if options.draws else None

    def parts(self) -> list[Plan]:
        return [self._labels, *self._row_queues()]

    def routines(self) -> set[str]:
        exact = set() if self._options.draws else self._counted.routines()
        drawn = {"orbit-draws"} if self._options.draws or self._options.deadline else set()
        return self._labels.routines() | exact | drawn

    def next_task(self, budget: Budget) -> Assignment | None:
        if self._labels.unissued():
            return self._labels.next_task(budget)
        if self._fine:
            return self._fine.next_task(budget)
        if math.isinf(budget.deadline):
            return self._attempt.next_task(budget)

        counted, seconds = self._counted, budget.work_to_deadline
        unprepared = 0 if counted.progress() else budget.capacity.workers
        fits = self._attempt.fits(seconds - unprepared * counted.least_preparation)
        if counted.gave_up or not fits:
            counted.close()
        guess = unprepared and self._attempt.guess + unprepared * counted.preparation
        # It needs no rough round if it would fit even after an overrun. Its tasks then give up in
        # time for one, should the preparation or a single row be far slower than was thought.
        is_safe = guess <= seconds / OVERRUN and self._attempt.fits(seconds / OVERRUN)
        if self._rough is None and (counted.closed or not is_safe):
            self._rough = self._new_round(1, SIDE_SHARE, 1)
        if self._rough and (assignment := self._rough.next_task(budget)):
            return assignment
        if self._rough and counted.closed:
            if self._rough.is_busy() and not self._draw_sizer.timed:
                return None  # the fine round needs to know how long a draw takes
            # It is better to improve some rows than to replace all with worse ones.
            self._fine = self._new_round(
                2, 1 - SMALL_SHARE, math.ceil(2 * self._rough.mean_draws()) or 1
            )
            return self._fine.next_task(budget)
        limit = {} if self._rough else {"give_up_after": budget.left / OVERRUN}
        counted.template = replace(counted.template, options=limit)
        return self._attempt.next_task(budget)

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
        return sum(queue.words for queue in self._row_queues()) // NUMBERS_PER_ROW

    def answer(self, header: Header) -> OrbitCounts:
        labels = self._labels.found
        answer = OrbitCounts(
            **vars(replace(header, warnings=header.warnings + self._of_types)),
            exact=labels is not None and self._counted.finished,
            _columns=self._columns,
            _roster=labels,
            _pieces=[block for queue in self._row_queues() for block in queue.blocks],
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
        options, vertices = self._options, self._counted.missing()
        seed = options.seed ^ number
        template = Task(routine="orbit-draws", k=options.k, seed=seed, classes=options.classes)
        columns = len(self._columns)
        return DrawnRows(template, vertices, self._draw_sizer, columns, share, least_draws)

    def _warnings(self, answer: OrbitCounts) -> list[str]:
        if self._labels.found is None:
            return ["No task finished in time, so there are no rows. Allow more time."]
        unknown = int(np.count_nonzero(~answer.known_rows))
        estimated = len(answer) - self._counted.rows - unknown
        total = f"{len(answer):,} vertices"
        texts = {
            f"The rows of {estimated:,} of the {total} are estimates, without "
            "error bars: a 0 there means not seen. Ask for exact, with no deadline, to have them "
            "counted.": estimated,
            f"{unknown:,} of the {total} have no row. Allow more time.": unknown,
        }
        return [text for text, vertices in texts.items() if vertices]
