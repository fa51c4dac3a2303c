"""A job as it rests in Redis."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from subcensus.records import Record, require_version
from subcensus_app.store import layout

FIELDS = ("description", "created", "finished", "revision", "overview")


@dataclass(frozen=True)
class JobState:
    """All of a job that is small. Times are seconds since 1970, by Redis's clock."""

    id: str
    description: Record  # what never changes: `options`, `graph_id` and `filename`
    created: float
    finished: float | None
    revision: str  # of the answer
    overview: Record

    @property
    def kind(self) -> str:
        return self.description["options"]["kind"]

    @classmethod
    def from_fields(cls, job_id: str, values: list[Any]) -> "JobState":
        """From the values of FIELDS in the job's hash."""
        description, created, finished, revision, overview = values
        record = json.loads(description)
        require_version(record, "job", layout.VERSION)
        ended = float(finished) if finished else None
        return cls(job_id, record, float(created), ended, revision.decode(), json.loads(overview))


class Lease(NamedTuple):
    """The right to run a job and to write its answer."""

    job_id: str
    owner: str  # new each time that the job gets a master


class Repeat(NamedTuple):
    """What makes a repeated request known: digests of its idempotency key and of its content."""

    key: str = ""
    content: str = ""
