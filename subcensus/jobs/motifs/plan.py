"""The plan of a motif job: first the real graph's census, then random graphs until it stops."""

from dataclasses import replace

import numpy as np

from subcensus.engine.answer import Header, StopReason
from subcensus.engine.plan import Budget, Plan
from subcensus.engine.task import Outcome, Task, new_task_id
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.account import Account
from subcensus.jobs.motifs.null import Null
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.real import RealCensus
from subcensus.jobs.motifs.result import MotifResult
from subcensus.jobs.motifs.routine import NAME
from subcensus.jobs.motifs.schedule import Schedule
from subcensus.jobs.motifs.scores import Scores, score
from subcensus.jobs.motifs.thrift import Thrift, shortcut
from subcensus.records import Record

_STOP_AT = 2  # times the band's top
_LONGEST_TASK = 1.0  # seconds, so that progress shows
# What a scored class and a raw count cost in an answer, where a class of a census costs 1.
_WORK_PER_CLASS, _WORK_PER_COUNT = 2, 0.03


class MotifPlan(Plan):
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        self._options, self._summary = options, summary
        self._token = new_task_id()  # keeps apart what workers park for different jobs
        self._most = options.most_graphs(summary.directed)
        self._real = RealCensus(options.of_census(), summary)
        self._schedule = Schedule(self._most)
        self._account = Account(options, summary)
        self._null: Null | None = None
        self._thrift: Thrift | None = None

    def routines(self) -> set[str]:
        quickest = shortcut(self._options, self._summary)
        return self._real.routines() | {NAME, quickest or NAME}

    def next_task(self, budget: Budget) -> Task | None:
        if task := self._real.next_task(budget):
            return task
        if self._thrift is None and self._real.ending and (real := self._real.counts()):
            self._null = Null(real, self._options.null_counts)
            self._thrift = Thrift(self._options, self._summary, real, self._real.seconds)
        return self._next_graphs(self._thrift, budget) if self._thrift else None

    def _next_graphs(self, thrift: Thrift, budget: Budget) -> Task | None:
        options = self._options
        top = options.sweet_spot[1] if options.sweet_spot else min(budget.band()[1], _LONGEST_TASK)
        width = thrift.width(budget, top)
        run = self._schedule.take(width, budget.capacity.workers) if width else None
        if not (run := run or self._schedule.again()):
            return None
        first, width, role = run
        allowance = min(_STOP_AT * top, budget.capacity.longest)
        return Task(
            routine=NAME,
            k=options.k,
            seed=options.seed,
            allowance=allowance,
            expected=min(width * thrift.seconds_per_graph() or top, allowance),
            role=role,
            fraction=width / (options.random or np.inf),
            windows=((first, width),),
            classes=options.classes,
            options={
                "job": self._token,
                "counted": self._schedule.counted,
                "keep_mutual": options.keep_mutual,
                "fineness": list(thrift.fineness(budget)),
                "census": options.of_census().to_record() | {"classes": None},
            },
        )

    def accept(self, task: Task, outcome: Outcome) -> None:
        if task.routine != NAME:
            self._real.accept(task, outcome)
            return
        assert self._null is not None
        assert self._thrift is not None
        for batch in self._schedule.accept(task, outcome):
            self._thrift.observe(batch)
        for batch in self._schedule.ready():
            self._null.add(batch)
            self._account.add(batch)

    def stop_reason(self) -> StopReason | None:
        return StopReason.LIMIT if self._schedule.counted == self._most else None

    def unwanted(self) -> set[str]:
        return self._real.unwanted()

    def shareable(self, budget: Budget) -> set[str]:
        return self._real.shareable(budget)

    def progress(self) -> float:
        real = 1.0 if self._real.ending else self._real.progress()
        return (real + self._schedule.counted) / (self._most + 1)

    def size(self) -> int:
        if self._null is None:
            return self._real.size()
        counts = self._null.graphs if self._options.null_counts else 0
        return int(len(self._null) * (_WORK_PER_CLASS + _WORK_PER_COUNT * counts))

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
        last = Scores.unknown(1) if null.left_out else nowhere
        return {
            "_columns": real.listing(null.codes).columns._asdict(),
            "_scores": Scores(*map(np.append, scores, last))._asdict(),
            "_null_counts": null.counts(),
        }
