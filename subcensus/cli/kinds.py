"""What the command needs to know of each kind of job, and of its answers."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol, TypeAlias

from subcensus.cli import tables


class Reply(Protocol):
    """A job's answer, held here or by a server."""

    def overview(self) -> dict[str, Any]: ...

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> dict[str, Any]: ...

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]: ...


Watch: TypeAlias = Callable[[Reply], None]  # is shown each interim answer


class Kind(NamedTuple):
    name: str
    options: tuple[str, ...]  # beyond the stop rules and the settings of sampling
    rows: str  # the key of the list that is paged
    lines: Callable[[tables.Json], Iterator[str]]
    # Given the overview: whether the job ended with nothing to show.
    is_empty: Callable[[tables.Json], bool]
    suffixes: tuple[str, ...] = (".json", ".csv")  # of the files that it can be written to
    rows_per_page: int = 50_000
    rank: Callable[[tables.Json], Any] | None = (
        None  # orders a table, if the answer's order won't do
    )
    streams: bool = False  # interim answers only add rows, so they can be printed as they come


CENSUS = Kind(
    "census",
    options=("k", "classes"),
    rows="classes",
    lines=tables.census_lines,
    is_empty=lambda overview: overview["total"]["estimate"] is None,
    suffixes=(".json", ".csv", ".html"),
)
MOTIFS = CENSUS._replace(
    name="motifs",
    options=("k", "classes", "random", "keep_mutual", "null_counts"),
    lines=tables.motif_lines,
    is_empty=lambda overview: CENSUS.is_empty(overview) or not overview["null_model"]["graphs"],
    rank=tables.surprise,
)
ORBITS = Kind(
    "orbits",
    options=("k", "classes", "draws"),
    rows="vertices",
    lines=tables.orbit_lines,
    is_empty=lambda overview: not (overview["vertex_count"] or overview["exact"]),
    rows_per_page=2000,  # a row has up to some hundreds of counts
)
FIND = Kind(
    "find",
    options=("class", "limit", "k"),
    rows="occurrences",
    lines=tables.occurrence_lines,
    is_empty=lambda overview: not (overview["occurrence_count"] or overview["exact"]),
    streams=True,
)
