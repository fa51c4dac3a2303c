"""The plan of `features`: one walk over all the small members, then a census of each large one."""

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.coding import check_fits
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.plan import NUMBERS_PER_ROW, JobPlan, Plan
from subcensus.engine.queue import Assignment, Piece
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.cell_limit import check_cells
from subcensus.jobs.features.answer import Features
from subcensus.jobs.features.columns import ColumnChoice, Columns
from subcensus.jobs.features.large import LargeMembers
from subcensus.jobs.features.options import FeatureOptions
from subcensus.jobs.features.routine import NAME
from subcensus.jobs.features.rows import Rows
from subcensus.jobs.orbits.queues import LabelQueue
from subcensus.methods.slices.grid import stars
from subcensus.records import Record
from subcensus.stats.class_index import ClassIndex

_SECONDS_PER_STAR = 1e-7  # of k - 1 vertices; it sizes the first tasks
_ONLY_SEEN = (
    "There are too many possible classes to list, so the columns are those that occur. To give "
    "other graphs the same columns, pass these as `classes`."
)


class WalkQueue(RangeQueue):
    """Ranges of members. It passes those that the walk defers on to `large`."""

    def __init__(
        self, options: FeatureOptions, summary: Summary, sizes: list[int], large: LargeMembers
    ) -> None:
        members, asked = summary.graphs or 1, {"sizes": sizes, "induced": options.induced}
        guess = _SECONDS_PER_STAR * (stars(summary, sizes[-1] - 2) / members + 1)
        template = Task(routine=NAME, k=options.k, options=asked)
        super().__init__(template, [(0, members)], TaskSizer(1, least=1, guess=guess))
        self._large = large
        self.blocks: list[Record] = []  # of rows, as the answer holds them
        self.seen = {k: ClassIndex() for k in sizes}
        self.words = 0

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        members, found = range_of(task, findings), findings.data
        rows = [Rows(*one) for one in found["rows"]]
        for seen, own in zip(self.seen.values(), rows, strict=True):
            seen.add(own.codes)
            self.words += sum(array.nbytes for array in own) // 8
        self.blocks.append({"first": members.start, "end": members.stop, "rows": found["rows"]})
        for k, member, summary in found["deferred"]:
            self._large.add(k, member, Summary.from_record(summary))


class FeaturePlan(JobPlan):
    def __init__(self, options: FeatureOptions, summary: Summary) -> None:
        directed, names = summary.directed, summary.type_names
        check_fits(options.k, names, directed)
        self._options, self._summary = options, summary
        self._choice = ColumnChoice(options.named_classes(directed), options.sizes(), summary)
        self._names = LabelQueue(Task(routine=NAME, k=options.k))
        self._large = LargeMembers(options, summary, self._choice)
        self._walk = WalkQueue(options, summary, self._choice.sizes, self._large)
        self._fixed: Columns | None = None
        if self._choice.is_fixed:
            self._fixed = self._columns([])
            remedy = "choose a smaller k, name the classes that you need, give fewer graphs"
            check_cells(self._walk.items, "graphs", len(self._fixed.codes), "classes", remedy)

    @property
    def members(self) -> Record | None:
        return self._names.found

    @property
    def has_fixed_columns(self) -> bool:
        return self._choice.is_fixed

    def parts(self) -> list[Plan]:
        return [self._names, self._walk, self._large]

    def next_task(self, budget: Budget) -> Assignment | None:
        return next(filter(None, (part.next_task(budget) for part in self.parts())), None)

    def stop_reason(self) -> StopReason | None:
        reason = self._large.stop_reason()
        return reason if self._names.finished and self._walk.finished else None

    def progress(self) -> float:
        walked = self._walk.progress()
        return (walked + self._large.progress()) / 2 if len(self._large) else walked

    def answer_rows(self) -> int:
        seen = 0 if self._fixed else sum(map(len, self._walk.seen.values()))
        return seen + self._walk.words // NUMBERS_PER_ROW + self._large.answer_rows()

    def answer(self, header: Header) -> Features:
        censuses, missing = self._large.censuses(), self._large.waiting()
        is_walked = self._names.finished and self._walk.finished
        answer = Features(
            **vars(header),
            exact=is_walked and not len(missing) and all(one["exact"] for one in censuses),
            induced=self._options.induced,
            _members=self.members,
            _type_names=self._summary.type_names,
            _columns=[*(self._fixed or self._columns(censuses))],
            _sizes=self._choice.sizes,
            _blocks=sorted(self._walk.blocks, key=lambda block: block["first"]),
            _censuses=censuses,
            _missing=missing,
        )
        if header.status in (Status.DONE, Status.CANCELLED):
            answer.warnings.extend(self._warnings(answer))
        return answer

    def _columns(self, censuses: list[Record]) -> Columns:
        def seen(k: int) -> Ints:
            codes = ClassIndex()
            codes.add(self._walk.seen[k].codes)
            for one in (one for one in censuses if one["k"] == k):
                codes.add(one["codes"][one["estimate"] > 0])
            return codes.codes

        return self._choice.columns(seen)

    def _warnings(self, answer: Features) -> list[str]:
        if not len(answer):
            return ["No task finished in time, so there are no rows. Allow more time."]
        unknown = int(np.count_nonzero(~answer.known_rows))
        estimated = int(np.count_nonzero(~answer.exact_rows)) - unknown
        texts = {
            f"The rows of {estimated:,} of the {len(answer):,} graphs are estimates: a count lies "
            "between its low and its high, and a 0 may mean not seen. Ask for exact, with no "
            "deadline, to have all counted.": estimated,
            f"{unknown:,} of the {len(answer):,} graphs have no whole row. "
            "Allow more time.": unknown,
            _ONLY_SEEN: not self._choice.is_fixed,
        }
        return [text for text, applies in texts.items() if applies]
