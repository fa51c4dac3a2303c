"""The plan of `find`: fixed slices of the roots, searched side by side and listed in order.

A slice's occurrences are shown once all slices before it have ended. So the list does not depend
on the workers or on where tasks happened to stop, and it only ever grows at its end. One more than
the limit is looked for, to learn whether there are more.
"""

from dataclasses import dataclass, field, replace

from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.plan import Budget, Plan
from subcensus.engine.task import WHOLE, Outcome, Task
from subcensus.jobs.find.answer import Occurrences
from subcensus.jobs.find.options import FindOptions
from subcensus.records import Record

_SLICES = 32
_LABELS_PER_TASK = 1 << 16  # packing them cannot be stopped, and they travel in one message
_LONGEST_TASK = 0.25  # seconds, so that what has been found soon shows
_LABELS_PER_ANSWER_ROW = 12  # take as long to store as a class of a census


@dataclass
class _Slice:
    start: int
    batches: list[Record] = field(default_factory=list)
    rows: int = 0
    cursor: tuple[int, ...] | None = None
    task_id: str | None = None  # of its task in flight
    ended: bool = False


class FindPlan(Plan):
    def __init__(self, options: FindOptions) -> None:
        self._options = options
        self._slices = [_Slice(start) for start in range(0, WHOLE, WHOLE // _SLICES)]
        self._dropped: set[str] = set()

    def routines(self) -> set[str]:
        return {"find"}

    def next_task(self, budget: Budget) -> Task | None:
        options = self._options
        wanted = options.limit + 1
        for part in self._slices:
            wanted -= part.rows
            if wanted > 0 and budget.left > 0 and not (part.ended or part.task_id):
                allowance = min(budget.band()[1], _LONGEST_TASK, budget.left)
                task = Task(
                    routine="find",
                    k=options.k,
                    seed=options.seed,
                    allowance=allowance,
                    expected=allowance / 2,
                    fraction=1 / _SLICES,
                    windows=((part.start, WHOLE // _SLICES),),
                    cursor=part.cursor,
                    classes=options.classes,
                    options={"rows": min(wanted, _LABELS_PER_TASK // options.k)},
                )
                part.task_id = task.id
                return task
        return None

    def accept(self, task: Task, outcome: Outcome) -> None:
        part = next(part for part in self._slices if part.task_id == task.id)
        batch, part.cursor = outcome.findings.data, outcome.findings.cursor
        part.task_id, part.ended = None, part.cursor is None
        if len(batch["rows"]):
            part.batches.append(batch)
            part.rows += len(batch["rows"])
        self._drop_past_the_limit()

    def unwanted(self) -> set[str]:
        return self._dropped

    def stop_reason(self) -> StopReason | None:
        if _rows(self._shown()) > self._options.limit:
            return StopReason.LIMIT
        return StopReason.EXACT if all(part.ended for part in self._slices) else None

    def progress(self) -> float:
        searched = sum(part.ended for part in self._slices) / _SLICES
        return max(searched, _rows(self._shown()) / (self._options.limit + 1))

    def size(self) -> int:
        return _rows(self._slices) * self._options.k // _LABELS_PER_ANSWER_ROW

    def answer(self, header: Header) -> Occurrences:
        limit, complete = self._options.limit, self.stop_reason() == StopReason.EXACT
        # A job that was cut short also gives what it had been holding back.
        listed = self._slices if header.stop_reason else self._shown()
        more = True if _rows(self._slices) > limit else False if complete else None
        warnings = list(header.warnings)
        if header.status == Status.DONE and more is None:
            warnings.append("The deadline ended the search; there may be more. Allow more time.")
        assert self._options.classes is not None
        return Occurrences(
            **vars(replace(header, warnings=warnings)),
            exact=complete,
            limit=limit,
            more=more,
            _code=self._options.classes[0],
            _batches=[batch for part in listed for batch in part.batches],
        )

    def _shown(self) -> list[_Slice]:
        """The slices up to the first that has not ended."""
        ended = [part.ended for part in self._slices]
        return self._slices[: [*ended, False].index(False) + 1]

    def _drop_past_the_limit(self) -> None:
        while _rows(self._slices[:-1]) > self._options.limit:
            if task_id := self._slices.pop().task_id:
                self._dropped.add(task_id)


def _rows(slices: list[_Slice]) -> int:
    return sum(part.rows for part in slices)
