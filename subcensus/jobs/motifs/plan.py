"""The plan of a motif job: first the real graph's census, then random graphs until it stops."""

import math
from dataclasses import replace

import numpy as np

from subcensus.engine.answer import Header, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import NUMBERS_PER_ROW, JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.graph.graph import Summary
from subcensus.jobs.census.methods import plan_of_methods
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.timed import TimedCensus
from subcensus.jobs.motifs.account import Account
from subcensus.jobs.motifs.batch import Counts
from subcensus.jobs.motifs.models import check_model
from subcensus.jobs.motifs.null import Null
from subcensus.jobs.motifs.null_budget import NullBudget, quickest_exact
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.queue import RandomGraphs
from subcensus.jobs.motifs.result import MotifResult
from subcensus.jobs.motifs.routine import NAME
from subcensus.jobs.motifs.scores import Scores, least_sure_mean, score
from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.records import Record

# Of the deadline, for the real graph. Its error weighs as much in a z-score as that of all the
# random graphs together, but they must also be made, and be many.
_REAL_SHARE = 0.3


class MotifPlan(JobPlan):
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        check_model(options.null, summary)
        self._options, self._summary = options, summary
        self._most = options.most_graphs(summary)
        self._real = TimedCensus(
            CensusPlan(options.of_census(), summary), seconds_for_real(options)
        )
        self._account = Account(options, summary)
        self._random: RandomGraphs | None = None

    @property
    def _null(self) -> Null | None:
        return self._random.null if self._random else None

    def parts(self) -> list[Plan]:
        return [self._real, self._random] if self._random else [self._real]

    def routines(self) -> set[str]:
        """A random graph has less time than the real one, and so may need a sampler."""
        options, summary = self._options, self._summary
        names = self._real.routines() | {NAME, quickest_exact(options, summary) or NAME}
        if options.deadline and options.random:
            each = replace(options.of_census(), deadline=options.deadline / options.random)
            names |= plan_of_methods(each, summary).routines()
        return names

    def next_task(self, budget: Budget) -> Assignment | None:
        options, real = self._options, self._real
        if assignment := real.next_task(budget):
            return assignment
        if self._random is None and real.ending and (counts := Counts.of(real)):
            null = Null(counts, options.null_counts)
            null_budget = NullBudget(options, self._summary, counts, real.seconds_spent())
            self._random = RandomGraphs(options, self._most, null, null_budget, self._account)
        return self._random.next_task(budget) if self._random else None

    def stop_reason(self) -> StopReason | None:
        self._real.stop_reason()  # which ends it at once, so that no later outcome changes it
        random = self._random
        return StopReason.LIMIT if random and (random.finished or random.is_full) else None

    def progress(self) -> float:
        real = 1.0 if self._real.ending else self._real.progress()
        return (real + (self._random.null.graphs if self._random else 0)) / (self._most + 1)

    def answer_rows(self) -> int:
        """A scored class costs as much as two plain ones."""
        if self._null is None:
            return self._real.answer_rows()
        counts = self._null.graphs if self._options.null_counts else 0
        return int(len(self._null) * (2 + counts / NUMBERS_PER_ROW))

    def answer(self, header: Header) -> MotifResult:
        own = replace(header, stop_reason=self._real.ending or header.stop_reason)
        fields: Record = self._real.fields(own) | {"stop_reason": header.stop_reason}
        fields |= self._scored(len(fields["_columns"]["codes"]))
        fields["warnings"] += self._account.warnings(header, self._null, fields["_scores"])
        return MotifResult(**fields, null_model=self._account.describe())

    def _scored(self, classes: int) -> Record:
        null, real = self._null, self._real.estimates()
        if null is None or real is None or not null.graphs:
            counts = np.zeros((classes, 0)) if self._options.null_counts else None
            return {"_scores": Scores.unknown(classes + 1)._asdict(), "_null_counts": counts}
        moments = null.moments()
        scores = score(null.real_rows(), moments)
        # Of a class that no graph has, unless it may be among those that were left out.
        nowhere = (0.0, 0.0 if moments.all_exact else np.nan, np.nan, 1.0, 1.0, 1.0, np.nan)
        last = nowhere if null.has_all_seen else Scores.unknown(1)
        return {
            "_columns": real.listing(null.codes).columns._asdict(),
            "_scores": Scores(*map(np.append, scores, last))._asdict(),
            "_null_counts": null.counts(),
            "_least_sure_means": None if moments.all_exact else least_sure_mean(moments),
        }


def seconds_for_real(options: MotifOptions, share: float = _REAL_SHARE) -> float:
    if options.exact or options.max_tasks or (options.precision and not options.deadline):
        return math.inf
    return share * options.deadline if options.deadline else DEFAULT_DEADLINE
