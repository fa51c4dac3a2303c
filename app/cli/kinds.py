"""What the command needs to know of each kind of job, and of its answers."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from app.cli import tables


class Reply(Protocol):
    """A job's last answer, held here or by a server."""

    def overview(self) -> dict[str, Any]: ...

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> dict[str, Any]: ...

    def csv(self) -> Iterator[str]: ...


class Kind(NamedTuple):
    name: str
    rows: str  # the key of the list that is paged
    suffixes: tuple[str, ...]  # of the files that it can be written to
    lines: Callable[[tables.Json], Iterator[str]]
    is_empty: Callable[[tables.Json], bool]  # given the overview: the job ended without an answer


def _has_no_total(overview: tables.Json) -> bool:
    return overview["total"]["estimate"] is None


CENSUS = Kind("census", "classes", (".json", ".csv", ".html"), tables.census_lines, _has_no_total)
