"""What the answers of all kinds of job have in common."""

import csv
import dataclasses
import io
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice
from typing import Any, ClassVar, Self

from subcensus.records import Record, require_version

_VERSION = 2  # which added the types and the null models
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_PER_PIECE = 1000


class _Word(StrEnum):
    """To users these are plain text."""

    __repr__ = str.__repr__


class Status(_Word):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    CANCELLED = "cancelled"
    FAILED = "failed"


class StopReason(_Word):
    DEADLINE = "deadline"
    PRECISION = "precision"
    TOO_RARE = "too_rare"  # the precision was met, but for classes that are too rare for it
    EXACT = "exact"
    MAX_TASKS = "max_tasks"
    CANCELLED = "cancelled"
    LIMIT = "limit"  # as much as was asked for


@dataclass(frozen=True, kw_only=True, eq=False)
class Header:
    """What a master knows of a job, whatever its kind."""

    status: Status
    stop_reason: StopReason | None
    error: str | None  # why it failed
    k: int
    directed: bool
    confidence: float
    seed: int
    elapsed: float
    progress: float | None  # from 0 to 1
    time_left: float | None
    graph: dict[str, int]
    tasks: dict[str, int]
    warnings: list[str]


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer(Header, ABC):
    """A job's answer at one moment. A subclass's fields are JSON values or arrays."""

    kind: ClassVar[str]
    exact: bool
    search: Record | None = field(default=None, repr=False)

    def overview(self) -> Record:
        """`to_dict` without the rows, so it is always small."""
        shared = {name: getattr(self, name) for name in Answer.__dataclass_fields__}
        reason = self.stop_reason and self.stop_reason.value
        return shared | {"status": self.status.value, "stop_reason": reason}

    @abstractmethod
    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        """The answer as JSON values, with `limit` rows from `offset` on, or all."""

    @abstractmethod
    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        """The column names, then the rows."""

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]:
        """The table as CSV, in pieces. Text that a spreadsheet would run gets an apostrophe."""
        rows = self.table(limit=limit, offset=offset)
        while batch := list(islice(rows, _ROWS_PER_PIECE)):
            text = io.StringIO()
            csv.writer(text).writerows([[*map(as_text, row)] for row in batch])
            yield text.getvalue()

    def to_record(self) -> Record:
        stored = {one.name: getattr(self, one.name) for one in dataclasses.fields(self)}
        return stored | {"version": _VERSION, "kind": self.kind}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        require_version(record, "result", _VERSION)
        fields = {name: value for name, value in record.items() if name not in ("version", "kind")}
        reason = fields["stop_reason"] and StopReason(fields["stop_reason"])
        fields |= {"status": Status(fields["status"]), "stop_reason": reason}
        return cls(**fields)


def known(value: float) -> float | None:
    """Inside subcensus what is unknown is NaN or infinite; users get None."""
    return float(value) if math.isfinite(value) else None


def as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
