"""The plan of `direct`: the real graph's census, the list of classes, and then rounds of draws.

Each round has four times the draws of the last, for the classes that are not yet precise. The most
frequent classes come first, so that those which a deadline leaves out are the rarest.
"""

from dataclasses import replace

import numpy as np

from subcensus.engine.answer import Header, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.task import Task
from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.jobs.census.plan import CensusPlan
from subcensus.jobs.census.timed import TimedCensus
from subcensus.jobs.motifs.direct.account import Account
from subcensus.jobs.motifs.direct.expectations import Expectations
from subcensus.jobs.motifs.direct.queues import Listing, Round
from subcensus.jobs.motifs.direct.routine import NAME
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.plan import seconds_for_real
from subcensus.jobs.motifs.result import MotifResult
from subcensus.jobs.motifs.scores import Scores
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates

_REAL_SHARE = 0.6  # of the deadline; the draws cost less than a census, unless classes are many
_GROWTH = 4
_FEWEST_DRAWS, _MOST_DRAWS = 64, 1 << 18  # of one class in one round


class DirectPlan(JobPlan):
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        _check(options)
        self._account = Account(options, summary)
        seconds = seconds_for_real(options, _REAL_SHARE)
        self._real = TimedCensus(CensusPlan(options.of_census(), summary), seconds)
        self._template = Task(
            routine=NAME,
            k=options.k,
            seed=options.seed,
            options={"keep_mutual": options.keep_mutual or not summary.directed},
        )
        wanted = replace(self._template, classes=options.classes, patterns=options.patterns)
        self._listing = Listing(wanted)
        self._expected: Expectations | None = None
        self._round: Round | None = None
        self._rounds = 0
        self._finished = False

    def parts(self) -> list[Plan]:
        return [self._real, self._listing, *filter(None, [self._round])]

    def next_task(self, budget: Budget) -> Assignment | None:
        if assignment := self._real.next_task(budget):
            return assignment
        if not self._real.ending or self.stop_reason():
            return None
        return (self._round or self._listing).next_task(budget)

    def stop_reason(self) -> StopReason | None:
        self._real.stop_reason()  # which ends it at once, so that no later outcome changes it
        if not self._finished and (self._round or self._listing).finished:
            self._start_round()
        return StopReason.LIMIT if self._finished else None

    def progress(self) -> float:
        """The first round stands for all, since their number is not known."""
        real = 1.0 if self._real.ending else self._real.progress()
        drawn = min(self._rounds - 1 + self._round.progress(), 1.0) if self._round else 0.0
        return (real + drawn) / 3

    def answer_rows(self) -> int:
        return 2 * len(self._expected.codes) if self._expected else self._real.answer_rows()

    def answer(self, header: Header) -> MotifResult:
        own = replace(header, stop_reason=self._real.ending or header.stop_reason)
        fields: Record = self._real.fields(own) | {"stop_reason": header.stop_reason}
        expected, real = self._expected, self._real.estimates()
        has_all = self._listing.codes is not None
        scores = Scores.unknown(len(fields["_columns"]["codes"]) + 1)
        if expected and real:
            means = expected.means()
            shown = (means != 0) | (np.arange(len(means)) < len(real.columns.codes))
            # Any other class is impossible, unless the possible ones were too many to list.
            others = 0.0 if has_all else np.nan
            scores = Scores.unknown(int(shown.sum()) + 1)
            scores = scores._replace(null_mean=np.append(means[shown], others))
            fields["_columns"] |= real.listing(expected.codes[shown]).columns._asdict()
        fields["warnings"] += self._account.warnings(header, expected, self._listing)
        described = self._account.describe(expected)
        return MotifResult(
            **fields, null_model=described, _scores=scores._asdict(), _null_counts=None
        )

    def _start_round(self) -> None:
        if self._expected is None:
            self._expected = self._classes(self._real.estimates())
        # Weighing a candidate takes about as long as a draw, so fewer draws would save little.
        first = min(max(self._listing.most_candidates, _FEWEST_DRAWS), _MOST_DRAWS // _GROWTH**2)
        draws = first * _GROWTH**self._rounds
        places = np.flatnonzero(self._expected.want_draws())
        self._finished = draws > _MOST_DRAWS or not len(places)
        if not self._finished:
            self._round = Round(self._template, self._expected, places, draws)
            self._rounds += 1

    def _classes(self, real: Estimates | None) -> Expectations:
        """The real graph's classes, most frequent first, and then the others that were listed."""
        found = real.columns if real else Columns.zeros("esu", np.zeros(0, np.int64))
        codes = found.codes[np.lexsort((found.codes, -found.estimate))]
        if self._listing.codes is not None:
            codes = np.append(codes, np.setdiff1d(self._listing.codes, codes, assume_unique=True))
        return Expectations(codes, int(np.count_nonzero(found.estimate)))


def _check(options: MotifOptions) -> None:
    for name in ("random", "null_counts"):
        if getattr(options, name):
            raise InputError(
                f"the null model direct makes no random graphs, so {name} does not apply; drop "
                f"{name}, or use the null model degrees",
                field=name,
            )
