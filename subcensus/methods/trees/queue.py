"""The master's side of `trees`: which draws to ask for, and what they amount to.

With a given `fraction` nothing may depend on the clock or on the workers. The mix then changes only
between rounds of tasks, each twice as long as the last, and a stopped task is always completed.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.engine.answer import StopReason
from subcensus.engine.queue import Piece
from subcensus.engine.shares import RISKED_SHARE, SIDE_SHARE
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Role, Task
from subcensus.graph.graph import Summary
from subcensus.methods.plan import MethodQueue, listed_classes
from subcensus.methods.trees.costs import (
    PER_MIX_AND_PAIR,
    PER_TASK_AND_PAIR,
    PER_UNLISTED_HIT,
    draw_work,
)
from subcensus.methods.trees.estimator import listed_rows, unlisted_rows, unlisted_total
from subcensus.methods.trees.evidence import Evidence, sums_by
from subcensus.methods.trees.family import is_listed, skeleton_places
from subcensus.methods.trees.intervals import unseen_bound
from subcensus.methods.trees.ledger import FOLDS
from subcensus.methods.trees.mix import better_mix, first_mix, halvings_from_text
from subcensus.methods.trees.unlisted import ClassHits
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

MOST_CLASSES = 2_000_000
# What a given fraction may come to, in draws per task.
FEWEST_DRAWS = 1_000
MOST_DRAWS = 10_000_000

_FIRST_WORK = 500_000  # within one step of the kernel, so that the first task is never cut short
# The mix is chosen again each time the work done has grown by a factor between these two.
_GROWTH_PER_MIX = (1.3, 3.0)
_SEEDS = 2**63
_SEED_STRIDE = 0x9E3779B97F4A7C15  # odd, and far from any two seeds that a user would choose


class DrawQueue(MethodQueue):
    """Its work has no end, and is measured in the units of `costs`."""

    def __init__(self, options: Options, summary: Summary) -> None:
        self._options = options
        self._listed = is_listed(options.k, summary.directed)
        self._unseen_are_shown = listed_classes(options, summary.directed) is not None
        self._evidence = Evidence(options.k, summary.directed and self._listed)
        self._met = ClassHits(MOST_CLASSES)
        self._rates_while_complete: Floats | None = None  # set once `_met` has dropped a class

        # The wanted classes by code and by place in the family; if unlisted, by their skeleton's.
        codes = self._evidence.family.codes
        self._wanted = codes if options.classes is None else np.array(options.classes, np.int64)
        if self._listed or options.classes is None:
            self._places = np.searchsorted(codes, self._wanted)
        else:
            self._places = skeleton_places(self._wanted, options.k)
            self._met.add(self._wanted, self._places, np.zeros_like(self._places))
        self._off = np.zeros(len(self._wanted), bool)

        work = draw_work(options.k) + (0 if self._listed else PER_UNLISTED_HIT)
        self._mix = first_mix(self._evidence, work, self._listed)
        self._next_mix = 0.0  # the work done by then
        self._issued = self._done = 0
        self._round_end = 1
        self._weighed = self._all_zero = False  # both are known after the first task
        self._fraction = options.fraction
        self._last_work = 0.0
        overhead = PER_TASK_AND_PAIR * len(self._evidence.family.pair_class)
        sizer = TaskSizer(
            _FIRST_WORK,
            factor=options.initial_factor,
            least=0
            if options.sweet_spot or options.fraction
            else max(_FIRST_WORK, overhead / RISKED_SHARE),
            fixed=bool(options.fraction),
        )
        classes = None if self._listed else options.classes
        super().__init__(Task(routine="trees", k=options.k, classes=classes), sizer)

    def unissued(self) -> float:
        return 0.0 if self._all_zero or self._issued == self._options.max_tasks else math.inf

    def take(self, size: float) -> tuple[Task, float] | None:
        options = self._options
        if not self._weighed and self.pieces:
            return None  # the first task prepares the graph, and a second would only wait for it
        if not self._weighed and (options.fraction or options.initial_fraction):
            return self._task(0.0, Role.PROBE), 0.0  # a fraction needs the number of maps
        if options.fraction is None:
            if self._evidence.total_work() > self._next_mix:
                self._aim()
            return self._task(size, Role.SAMPLE), size
        if self._issued == self._round_end:
            if self.pieces:
                return None
            self._round_end *= 2
            self._aim()
        size = self._work_of(options.fraction)
        return self._task(size, Role.SAMPLE), size

    def _work_of(self, fraction: float) -> float:
        draws = min(max(fraction * self._maps(), FEWEST_DRAWS), MOST_DRAWS)
        return draws / self._mix.draws[self._evidence.maps > 0].sum()

    def _maps(self) -> float:
        return float(self._evidence.maps[: self._evidence.direct].sum())

    def _task(self, work: float, role: Role) -> Task:
        draws = np.ceil(self._mix.draws * work / FOLDS).astype(np.int64)
        self._issued += role == Role.SAMPLE
        if self._weighed:
            self._fraction = min(FOLDS * int(draws.sum()) / self._maps(), 1.0)
        return replace(
            self.template,
            seed=(self._options.seed + self._issued * _SEED_STRIDE) % _SEEDS,
            role=role,
            fraction=self._fraction or 0.0,
            options={"draws": draws.tolist(), "halvings": self._mix.halvings()},
        )

    def _aim(self) -> None:
        done, pairs = self._evidence.total_work(), len(self._evidence.family.pair_class)
        least, most = (growth * done for growth in _GROWTH_PER_MIX)
        self._next_mix = min(max(done + PER_MIX_AND_PAIR * pairs / SIDE_SHARE, least), most)
        possible = ~self._evidence.impossible()[self._places]
        aimed = possible & ~self._off if (possible & ~self._off).any() else possible
        hits = None if self._listed else self._wanted_hits()[aimed]
        self._mix = better_mix(self._mix, self._evidence, self._places[aimed], hits)

    def _wanted_hits(self) -> Floats:
        """Where classes are unlisted: of those that were asked for, or else of each skeleton."""
        if self._options.classes is None:
            return self._evidence.ledger.hits.sum(axis=0)
        return self._met.columns()[2].astype(np.float64)

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        data = findings.data
        if not self._listed:
            self._met.add(*data["unlisted"])
            if self._met.dropped and self._rates_while_complete is None:
                self._rates_while_complete = self._evidence.direct_rates().sum(axis=0)
        self._last_work = self._evidence.add(data, halvings_from_text(task.options["halvings"]))
        if not self._weighed:
            self._weighed = True
            self._all_zero = bool(self._evidence.impossible()[self._places].all())
            if self._options.initial_fraction and not self._all_zero:
                self.sizer.size = self._work_of(self._options.initial_fraction)
        if task.role != Role.PROBE and not (findings.cursor and self._options.fraction):
            self._done += 1

    def size_done(self, task: Task, findings: Findings) -> float:
        return self._last_work

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        """Draws are alike and independent, so only a fixed plan needs the ones that were left."""
        return super().remainder(piece, task, findings) if self._options.fraction else None

    def stop_reason(self) -> StopReason | None:
        if self._all_zero:
            return StopReason.EXACT
        return StopReason.MAX_TASKS if self._done == self._options.max_tasks else None

    def progress(self) -> float:
        return self._done / self._options.max_tasks if self._options.max_tasks else 0.0

    def samples(self) -> int:
        return self._done

    def answer_rows(self) -> int:
        return len(self._wanted if self._listed else self._met)

    def search(self) -> Record:
        return {
            "phase": "steady" if self.sizer.arrived else "search",
            "scheme": None,
            "fraction": self._fraction,
            "sweet_spot": self.sweet_spot and list(self.sweet_spot),
        }

    def switch_off(self, codes: list[int]) -> None:
        if self._listed or self._options.classes is not None:
            before = self._off.sum()
            self._off |= np.isin(self._wanted, codes)
            if self._off.sum() > before:
                self._next_mix = 0.0

    def estimates(self) -> Estimates | None:
        if self._all_zero:
            return Estimates.counted("trees", Tally())
        if not self._evidence.draws.any():
            return None
        return self._listed_estimates() if self._listed else self._unlisted_estimates()

    def _listed_estimates(self) -> Estimates:
        confidence = self._options.confidence
        columns, total = listed_rows(self._evidence, self._places, confidence, self._done)
        if self._unseen_are_shown:
            return Estimates("trees", columns, total)
        seen = columns.estimate > 0
        bound = float(columns.high[~seen].max(initial=0.0))
        return Estimates("trees", columns.select(seen), total, unseen_high=bound)

    def _unlisted_estimates(self) -> Estimates:
        evidence, confidence = self._evidence, self._options.confidence
        columns = unlisted_rows(evidence, *self._met.columns(), confidence, self._done)
        possible: Ints = self._places[~evidence.impossible()[self._places]]
        hits = sums_by(self._places, self._wanted_hits(), len(evidence.family.codes))
        total = unlisted_total(evidence, hits, possible, confidence)
        rates, warnings = self._rates_while_complete, []
        if rates is None:
            rates = evidence.direct_rates().sum(axis=0)
        else:
            share = max(1 - columns.estimate.sum() / total.estimate, 0.0)
            warnings = [
                f"Only the first {len(self._met):,} classes that were met are listed. The others, "
                f"all rare, are left out; they make up about {share:.2%} of the total, which "
                "includes them. Name the ones you need in `classes`."
            ]
        bound = float(unseen_bound(rates[possible], confidence).max())
        return Estimates("trees", columns, total, unseen_high=bound, warnings=warnings)
