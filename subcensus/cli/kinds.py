"""What the command needs to know of each kind of job, and of its answers."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol, TypeAlias

from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.output import graph_tables, orbit_wording, text
from subcensus.output.wording import Json, is_direct


class Reply(Protocol):
    """A job's answer, held here or by a server."""

    def overview(self) -> dict[str, Any]: ...

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> dict[str, Any]: ...

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]: ...


Watch: TypeAlias = Callable[[Reply], None]  # is shown each interim answer


class Kind(NamedTuple):
    name: str
    purpose: str
    rows: str  # the key of the list that is paged
    lines: Callable[[Json], Iterator[str]]
    # Given the overview: whether the job ended with nothing to show.
    is_empty: Callable[[Json], bool]
    usage: str = "GRAPH -k K"
    suffixes: tuple[str, ...] = (".json", ".csv")  # of the files that it can be written to
    rows_per_page: int = 50_000
    is_ranked: bool = False  # its table leads with the most surprising motifs
    streams: bool = False  # interim answers only add rows, so they can be printed as they come

    beside: tuple[str, ...] = ()  # the keys of further lists that have an item for each row
    takes_many: bool = False  # whether it takes several graphs
    needs_many: bool = False  # whether even one graph is read as a collection
    default_stop: str = f"it has {DEFAULT_DEADLINE:g} s"

    def for_answer(self, overview: Json) -> "Kind":
        """An answer that says what its rows are `of` lists them under that key."""
        return self._replace(rows=overview.get("of", self.rows))


CENSUS = Kind(
    "census",
    purpose="count each connected class of k vertices",
    rows="classes",
    lines=text.census_lines,
    is_empty=lambda overview: overview["total"]["estimate"] is None,
    suffixes=(".json", ".csv", ".html"),
)
MOTIFS = CENSUS._replace(
    name="motifs",
    purpose="score each class against random graphs, by default with the same degrees",
    lines=text.motif_lines,
    is_empty=lambda overview: (
        CENSUS.is_empty(overview) or not (overview["null_model"]["graphs"] or is_direct(overview))
    ),
    is_ranked=True,
)
ORBITS = Kind(
    "orbits",
    purpose="count how often each vertex or edge stands in each position of each class",
    rows="vertices",
    lines=text.orbit_lines,
    is_empty=lambda overview: not (orbit_wording.row_count(overview) or overview["exact"]),
    rows_per_page=2000,  # a row has up to some hundreds of counts
    takes_many=True,
    usage="SOURCE... -k K",
)
FIND = Kind(
    "find",
    purpose="list the occurrences of one class, by the graph's own labels",
    usage="GRAPH --class A",
    rows="occurrences",
    lines=text.occurrence_lines,
    is_empty=lambda overview: not (overview["occurrence_count"] or overview["exact"]),
    streams=True,
)
FEATURES = Kind(
    "features",
    purpose="count each class of 3 to k vertices in each of many graphs",
    usage="SOURCE... -k K",
    rows="counts",
    beside=graph_tables.BESIDE,
    lines=graph_tables.feature_lines,
    is_empty=lambda overview: not overview["graph_count"],
    rows_per_page=2000,
    takes_many=True,
    needs_many=True,
    default_stop=f"all small graphs are counted, and the large ones share {DEFAULT_DEADLINE:g} s",
)
COMPARE = FEATURES._replace(
    name="compare",
    purpose="measure how unlike each two of several graphs are",
    usage="SOURCE...",
    rows="distances",
    lines=graph_tables.distance_lines,
    suffixes=CENSUS.suffixes,
    rows_per_page=200,
    default_stop="rgf takes as long as features, and the other measures are exact",
)
COMMANDS = {"count": CENSUS} | {
    kind.name: kind for kind in (MOTIFS, ORBITS, FIND, FEATURES, COMPARE)
}
