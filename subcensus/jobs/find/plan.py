"""The plan of `find`: fixed slices of the roots, searched side by side and listed in order.

A slice's occurrences are shown once all slices before it have ended. So the list does not depend
on the workers or on where tasks happened to stop, and it only ever grows at its end. One more than
the limit is looked for, to learn whether there are more.
"""

from dataclasses import replace

from subcensus.classes.coding import check_fits
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.plan import NUMBERS_PER_ROW, JobPlan
from subcensus.engine.queue import Piece, WorkQueue
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import WHOLE, Findings, Task
from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.jobs.find.answer import Occurrences
from subcensus.jobs.find.options import FindOptions
from subcensus.methods.plan import template_of, wanted_by
from subcensus.records import Record

_SLICES = 32  # the order of the list follows from this number, so it must not change
_LABELS_PER_TASK = 1 << 16  # packing them cannot be stopped, and they travel in one message


class FindPlan(WorkQueue, JobPlan):
    in_order = True

    def __init__(self, options: FindOptions, summary: Summary) -> None:
        if options.patterns:
            _check_pattern(options, summary)
        template = template_of("find", options, options.seed)
        super().__init__(template, TaskSizer(1, fixed=True), total=_SLICES)
        self._limit, self._type_names = options.limit, summary.type_names
        self._slices = 0  # that have been handed out
        self._batches: list[Record] = []  # of the committed slices

    def unissued(self) -> float:
        return _SLICES - self._slices

    def take(self, size: float) -> tuple[Task, float] | None:
        window = self._slices * WHOLE // _SLICES, WHOLE // _SLICES
        task = replace(self.template, windows=(window,), fraction=1 / _SLICES)
        if not (limited := self._limited(task, len(self.pieces))):
            return None
        self._slices += 1
        return limited, 1

    def collect(self, piece: Piece, task: Task, findings: Findings) -> None:
        if len(findings.data["rows"]):
            piece.held.append(findings.data)

    def remainder(self, piece: Piece, task: Task, findings: Findings) -> Task | None:
        return self._limited(replace(task, cursor=findings.cursor), self.pieces.index(piece) + 1)

    def commit(self, piece: Piece) -> None:
        self._batches += piece.held

    def stop_reason(self) -> StopReason | None:
        return StopReason.LIMIT if self._rows(1) > self._limit else super().stop_reason()

    def progress(self) -> float:
        return max(super().progress(), self._rows(1) / (self._limit + 1))

    def answer_rows(self) -> int:
        return self._rows(_SLICES) * self.template.k // NUMBERS_PER_ROW

    def answer(self, header: Header) -> Occurrences:
        complete = self.stop_reason() == StopReason.EXACT
        more = True if self._rows(_SLICES) > self._limit else False if complete else None
        warnings = list(header.warnings)
        if header.status == Status.DONE and more is None:
            warnings.append("The deadline ended the search; there may be more. Allow more time.")
        # A job that was cut short also gives what it had been holding back.
        cut_short = header.stop_reason not in (None, StopReason.LIMIT)
        assert self.template.classes is not None
        return Occurrences(
            **vars(replace(header, warnings=warnings)),
            exact=complete,
            limit=self._limit,
            more=more,
            _code=self.template.classes[0],
            _pattern=self.template.patterns[0] if self.template.patterns else None,
            _type_names=self._type_names,
            _batches=self._listed(_SLICES if cut_short else 1),
        )

    def _listed(self, open_slices: int) -> list[Record]:
        """The batches of the committed slices, and of so many that follow them."""
        return self._batches + [one for piece in self.pieces[:open_slices] for one in piece.held]

    def _rows(self, open_slices: int) -> int:
        return sum(len(batch["rows"]) for batch in self._listed(open_slices))

    def _limited(self, task: Task, open_slices: int) -> Task | None:
        """The task with the number of rows that can still matter after those; None if none can."""
        rows = min(self._limit + 1 - self._rows(open_slices), _LABELS_PER_TASK // task.k)
        return replace(task, options={"rows": rows}) if rows > 0 else None


def _check_pattern(options: FindOptions, summary: Summary) -> None:
    try:
        check_fits(options.k, summary.type_names, summary.directed)
        wanted_by(options, summary)
    except InputError as error:
        raise InputError(str(error), field="class") from None
