"""The master's side of `trees`: which draws to ask for, and what they amount to.

With a given `fraction` nothing may depend on the clock or on the workers. The mix then changes only
between rounds of tasks, each twice as long as the last, and a stopped task is always completed.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Array
from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget, SweetSpot
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.shares import OVERRUN, RISKED_SHARE, SIDE_SHARE
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Role, Task
from subcensus.graph.graph import Summary
from subcensus.methods.plan import MethodQueue, template_of, wanted_by
from subcensus.methods.trees.answer import estimates_of
from subcensus.methods.trees.costs import (
    PER_MIX_AND_PAIR,
    PER_TASK_AND_PAIR,
    SECONDS_PER_UNIT,
    work_to_list_triangles,
)
from subcensus.methods.trees.evidence import Evidence
from subcensus.methods.trees.family import first_family
from subcensus.methods.trees.layers import Layer
from subcensus.methods.trees.ledger import FOLDS, WORK, Report
from subcensus.methods.trees.mix import Mix, better_mix, first_mix, scouting_for
from subcensus.methods.trees.order import Order, halvings_in
from subcensus.methods.trees.shapes import book_marks
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.class_index import ABSENT
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

# What a given fraction may come to, in draws per task.
FEWEST_DRAWS = 1_000
MOST_DRAWS = 10_000_000

_FIRST_WORK = 500_000  # within one step of the kernel, so that the first task is never cut short
# The mix is chosen again each time the work done has grown by a factor between these two.
_GROWTH_PER_MIX = (1.3, 3.0)
_PAIRS_PER_ROW = 2  # which take as long to pool as a row takes to make
_SEEDS = 2**63
_SEED_STRIDE = 0x9E3779B97F4A7C15  # odd, and far from any two seeds that a user would choose


class DrawQueue(MethodQueue):
    """Its work has no end, and is measured in the units of `costs`."""

    def __init__(self, options: Options, summary: Summary) -> None:
        self._options, self._summary = options, summary
        self.in_order = bool(options.fraction)
        wanted = wanted_by(options, summary)
        family = first_family(options.k, summary.directed, wanted, summary.type_names)
        self._evidence = Evidence(family, thrifty=not options.fraction)
        self._off = np.zeros(0, np.int64)  # places in the family
        self._follow(first_mix(self._evidence))
        self._work_for_books, self._with_books = work_to_list_triangles(summary), False
        self._next_mix = 0.0  # the work done by then
        self._issued = self._done = 0
        self._round_end = 1
        self._weighed = self._all_zero = False  # both are known after the first task
        self._fraction = options.fraction
        overhead = PER_TASK_AND_PAIR * len(family.ways)
        sizer = TaskSizer(
            _FIRST_WORK,
            factor=options.initial_factor,
            least=0
            if options.sweet_spot or options.fraction
            else max(_FIRST_WORK, overhead / RISKED_SHARE),
            fixed=bool(options.fraction),
        )
        super().__init__(template_of("trees", options), sizer)

    def unissued(self) -> float:
        return 0.0 if self._all_zero or self._issued == self._options.max_tasks else math.inf

    def next_task(self, budget: Budget, sweet_spot: SweetSpot | None = None) -> Assignment | None:
        is_due = not self.in_order and self._evidence.total_work > self._next_mix
        if is_due and budget.left > OVERRUN * self._work_to_aim() * SECONDS_PER_UNIT:
            self._aim()
        return super().next_task(budget, sweet_spot)

    def take(self, size: float) -> tuple[Task, float] | None:
        options = self._options
        if not self._weighed and self.pieces:
            return None  # the first task prepares the graph, and a second would only wait for it
        if not self._weighed and (options.fraction or options.initial_fraction):
            return self._task(0.0, Role.PROBE), 0.0  # a fraction needs the number of maps
        if options.fraction is None:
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
        return float(self._evidence.maps[Layer.WHOLE, : self._evidence.trees].sum())

    def _task(self, work: float, role: Role) -> Task:
        draws = np.ceil(self._mix.draws * work / FOLDS).astype(np.int64)
        # The first order that asks for books has them prepared, and learns their maps.
        books = book_marks(self._options.k)
        draws[:, books] = np.maximum(draws[:, books], 1) * self._with_books
        self._issued += role == Role.SAMPLE
        if self._weighed:
            self._fraction = min(FOLDS * int(draws.sum()) / self._maps(), 1.0)
        return replace(
            self.template,
            seed=(self._options.seed + self._issued * _SEED_STRIDE) % _SEEDS,
            role=role,
            fraction=self._fraction or 0.0,
            options=self._extending | {"draws": draws.tolist()},
        )

    def _work_to_aim(self) -> float:
        family = self._evidence.family
        return PER_MIX_AND_PAIR * (len(family.ways) + len(family.classes) * family.is_typed)

    def _aim(self) -> None:
        done = self._evidence.total_work
        least, most = (growth * done for growth in _GROWTH_PER_MIX)
        self._next_mix = min(max(done + self._work_to_aim() / SIDE_SHARE, least), most)
        self._with_books = self._work_for_books <= RISKED_SHARE * done
        self._follow(better_mix(self._mix, self._evidence, self._aimed()))

    def _follow(self, mix: Mix) -> None:
        parents, scouting = self._evidence.family.parents.codes, scouting_for(self._evidence)
        self._mix = mix
        self._extending = Order(
            np.zeros(0, np.int64), parents, mix.halvings(), scouting
        ).to_options()

    def _aimed(self) -> Array:
        classes = self._evidence.family.classes
        possible = ~self._evidence.impossible() & classes.has_rates(slice(None))
        aimed = possible.copy()
        aimed[self._off] = False
        return aimed if aimed.any() else possible

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        piece.held.append((task, findings.data))
        if not self.in_order:
            self.commit(piece)

    def commit(self, piece: Piece) -> None:
        if not piece.held:
            return
        (task, *_), parts = zip(*piece.held, strict=True)
        piece.held = []
        self._evidence.add(parts, halvings_in(task.options))
        self._done += task.role == Role.SAMPLE
        if not self._weighed:
            self._weighed = True
            self._all_zero = self._nothing_can_occur()
            if self._options.initial_fraction and not self._all_zero:
                self.sizer.size = self._work_of(self._options.initial_fraction)

    def _nothing_can_occur(self) -> bool:
        if self._options.classes is None:
            return bool(self._evidence.shapes_without_maps().all())
        return bool(self._evidence.impossible().all())

    def size_done(self, task: Task, findings: Findings) -> float:
        by_parent = Report(*findings.data["report"]).by_parent
        return float(findings.data["work"].sum() + by_parent[:, WORK].sum())

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        """Draws are alike and independent, so a task that ran out of time needs no completing.

        One whose report was full does, or the last shapes would never have their turn.
        """
        needed = self._options.fraction or findings.data["full"]
        return super().remainder(piece, task, findings) if needed else None

    def stop_reason(self) -> StopReason | None:
        if self._all_zero:
            return StopReason.EXACT
        return StopReason.MAX_TASKS if self._done == self._options.max_tasks else None

    def progress(self) -> float:
        return self._done / self._options.max_tasks if self._options.max_tasks else 0.0

    def samples(self) -> int:
        return self._done

    def answer_rows(self) -> int:
        family = self._evidence.family
        return len(family.classes) + len(family.ways) // _PAIRS_PER_ROW

    def search(self) -> Record:
        return {
            "phase": "steady" if self.sizer.arrived else "search",
            "scheme": None,
            "fraction": self._fraction,
            "sweet_spot": self.sweet_spot and list(self.sweet_spot),
        }

    def switch_off(self, codes: list[int]) -> None:
        places = self._evidence.family.classes.find(np.array(codes, np.int64))
        before, self._off = len(self._off), np.union1d(self._off, places[places != ABSENT])
        if len(self._off) > before:
            self._next_mix = 0.0

    def estimates(self) -> Estimates | None:
        if self._all_zero:
            return Estimates.counted("trees", Tally())
        if not self._evidence.draws.any():
            return None
        return estimates_of(self._evidence, self._options, self._summary, self._done)
