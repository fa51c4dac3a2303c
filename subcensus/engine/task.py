"""What a master hands to a worker, and what comes back."""

import os
import random
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from subcensus.records import Record, with_tuples
from subcensus.stats.tally import Tally

# Every node of a search tree has a pseudo-random position in [0, WHOLE).
POSITION_BITS = 62
WHOLE = 1 << POSITION_BITS

# (start, width): the nodes whose position is less than `width` past `start`, modulo WHOLE.
Window: TypeAlias = tuple[int, int]
EVERYTHING: Window = (0, WHOLE)

MOST_NUMBERS = 1 << 21  # in one outcome, since it travels in one message


class Role(StrEnum):
    PROBE = "probe"  # timed by the search, then discarded
    SAMPLE = "sample"
    REMAINDER = "remainder"  # a part of what a stopped task left


# Ids must differ, and need not be secret. Asking the system for each would slow a small job.
_ids = random.Random()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_ids.seed)


def new_task_id() -> str:
    return f"{_ids.getrandbits(64):016x}"


@dataclass(frozen=True, kw_only=True)
class Task:
    """A piece of work. Running it twice finds the same, wherever it runs."""

    routine: str  # its name among the `Routines`
    k: int
    seed: int = 0  # below 2^63
    allowance: float = 0.0  # seconds of work after which it stops with a cursor
    expected: float = 0.0  # seconds that it is thought to take
    role: Role = Role.SAMPLE
    fraction: float = 0.0  # the share of the whole work; for display
    windows: tuple[Window, ...] = ()  # its work: a range, or a window for each level of a tree
    cursor: tuple[int, ...] | None = None  # where to go on from; only the routine reads it
    classes: tuple[int, ...] | None = None  # the shapes that the user asked for; None for all
    patterns: tuple[str, ...] | None = None  # as in `Options`
    skip: tuple[int, ...] = ()  # codes that have been switched off
    member: int | None = None  # it runs on this graph of a collection, and not on their union
    options: Record = field(default_factory=dict)  # the routine's own; JSON only
    id: str = field(default_factory=new_task_id)

    def to_json(self) -> Record:
        return dict(vars(self))

    @classmethod
    def from_json(cls, fields: Record) -> "Task":
        fields = dict(fields, role=Role(fields["role"]), windows=[*map(tuple, fields["windows"])])
        return cls(**with_tuples(fields))


@dataclass(frozen=True, eq=False)
class Findings:
    """What a routine returns."""

    tally: Tally = field(default_factory=Tally)
    cursor: tuple[int, ...] | None = None  # set if it stopped early: where the rest begins
    data: Record = field(default_factory=dict)  # the routine's own; may hold arrays


@dataclass(frozen=True, eq=False)
class Outcome:
    task_id: str
    findings: Findings = field(default_factory=Findings)
    seconds: float = 0.0  # of work
    setup: float = 0.0  # seconds of preparation, which later tasks are spared
    error: str | None = None  # fails the job, with this reason

    def to_record(self) -> Record:
        findings = vars(self.findings) | {"tally": vars(self.findings.tally)}
        return vars(self) | {"findings": findings}

    @classmethod
    def from_record(cls, record: Record) -> "Outcome":
        found = record["findings"]
        cursor = None if found["cursor"] is None else tuple(found["cursor"])
        findings = Findings(Tally(**found["tally"]), cursor, found["data"])
        return cls(record["task_id"], findings, record["seconds"], record["setup"], record["error"])
