"""The answer of `orbits`. It holds the tasks' rows as they came, and orders them when asked."""

import csv
import functools
import io
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.engine.answer import Answer, as_text
from subcensus.graph.labels import labels_from_record
from subcensus.graph.members import Members
from subcensus.jobs.orbits.catalog import Orbit, orbits_up_to
from subcensus.jobs.orbits.cells import Cells, Plain
from subcensus.jobs.orbits.digits import lines_of
from subcensus.jobs.orbits.rooted_trees import Wanted
from subcensus.jobs.orbits.row_names import CollectionNames, EdgeNames, VertexNames
from subcensus.records import Record

_CELLS_PER_PAGE = 1 << 18


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OrbitCounts(Answer):
    """How often each vertex or edge stands in each orbit: `counts`, by `labels` and `columns`."""

    kind: ClassVar[str] = "orbits"

    of: str = "vertices"  # or "edges"
    induced: bool = True

    _columns: list[int]  # places among the orbits up to k
    # The vertices' `labels`, the `turns` at which the rows were made, any edges' `ends`, and
    # a collection's `members`.
    _roster: Record | None
    _pieces: list[Record]  # these two are as `cells` describes them
    _smaller: list[Record] = field(default_factory=list)
    _exact_vertices: int  # or edges

    @property
    def labels(self) -> Sequence[Hashable]:
        """The vertex of each row in the order of the input, or the two ends of its edge."""
        return self._names.labels

    @property
    def names(self) -> list[Hashable] | None:
        """The graphs of a collection; None for one graph."""
        return self._members and [*self._members.names]

    @property
    def graph_index(self) -> Ints:
        """For each row, the place of its graph in `names`; 0 for one graph."""
        names, rows = self._names, slice(0, len(self))
        if isinstance(names, CollectionNames):
            return names.graph_index(rows)
        return np.zeros(len(self), np.int64)

    @functools.cached_property
    def orbits(self) -> list[Orbit]:
        """The class and the positions in it that each column stands for."""
        every = orbits_up_to(self.k, self.directed, self.of)
        return [every[column] for column in self._columns]

    @property
    def columns(self) -> list[str]:
        return [orbit.name for orbit in self.orbits]

    @functools.cached_property
    def counts(self) -> Array:
        """int64 if exact (objects, if a count is past 2^63); else float64, NaN if unknown."""
        if self.exact:
            return self._cells.exact(self._turns, self._number_type)
        counts = np.empty((len(self), len(self._columns)))
        for span in self._spans():
            counts[span] = self._cells.estimates(self._turns[span])
        return counts

    @property
    def low(self) -> Array:
        """The lower end of each count's interval, at `confidence`."""
        return self._intervals[0]

    @property
    def high(self) -> Array:
        """The upper end of each count's interval; infinite where there is no bound."""
        return self._intervals[1]

    @property
    def exact_cells(self) -> Array:
        """For each count, whether it is certain. An estimated row has such counts too."""
        return self.low == self.high

    @property
    def exact_rows(self) -> Array:
        """For each row, whether it was counted rather than estimated."""
        return self._cells.are_exact(self._turns)

    @property
    def known_rows(self) -> Array:
        """For each row, whether it has all its counts. Only a job cut very short leaves any out."""
        return self._cells.are_known(self._turns)

    def __len__(self) -> int:
        return len(self._turns)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.counts, dtype, copy=copy)

    def __getitem__(self, label: Hashable) -> dict[str, int | float | None]:
        """The counts of one vertex, or of the edge between two, by column.

        In a collection, give the graph's name first, as in `result[name, label]`.
        """
        return dict(zip(self.columns, self._row_of(label).counts[0], strict=True))

    def counted_at(self, places: Ints) -> Array:
        """`counts[places]` for rows that are exact, without making the others."""
        return self._cells.exact(self._turns[places], self._number_type)

    def intervals(self, label: Hashable) -> dict[str, tuple[int, int | None]]:
        """The `low` and `high` of one row, by column. None is no bound."""
        _, (low,), (high,) = self._row_of(label)
        return dict(zip(self.columns, zip(low, high, strict=True), strict=True))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} k={self.k}, {len(self):,} {self.of} by {len(self._columns)} "
            f"{'' if self.induced else 'non-induced '}orbits, "
            f"{'exact' if self.exact else 'not exact'}, {self.status} after {self.elapsed:.3g} s>"
        )

    def labelled(self, labels: Sequence[Hashable], members: Members | None = None) -> Self:
        """The same with the graph's own labels, of which stored answers keep only the text."""
        answer = replace(self)
        if self._roster:
            vars(answer)["_vertex_labels"] = labels
            if members:
                vars(answer)["_members"] = members
        return answer

    def overview(self) -> Record:
        return super().overview() | {
            "of": self.of,
            "induced": self.induced,
            "edge_count" if self.of == "edges" else "vertex_count": len(self),
            f"exact_{self.of}": self._exact_vertices,
            "orbit_count": len(self._columns),
        }

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        rows = [row for span in self._spans(limit, offset) for row in self._json_rows(span)]
        orbits = [orbit.to_dict() for orbit in self.orbits]
        return self.overview() | {"orbits": orbits, self.of: rows}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        """If there are intervals, their lower and then their upper ends follow the counts."""
        ends = ("", "_low", "_high") if self._has_intervals else ("",)
        yield [*self._names.titles, "exact", *(name + end for end in ends for name in self.columns)]
        for span in self._spans(limit, offset):
            rows = zip(self._names.plain(span), self._flags(span), self._numbers(span), strict=True)
            yield from ([*names, flag, *numbers] for names, flag, numbers in rows)

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]:
        """Only labels can need quoting, so the numbers take a quicker way."""
        yield from super().csv(limit=0)
        for span in self._spans(limit, offset):
            if self.exact and self._number_type is np.int64:
                lines = lines_of(self._cells.exact(self._turns[span], np.int64))
            else:
                lines = [",".join(map(str, row)).replace("None", "") for row in self._numbers(span)]
            names = (",".join(map(_cell, names)) for names in self._names.plain(span))
            rows = zip(names, self._flags(span), lines, strict=True)
            yield "".join([f"{name},{flag},{line}\r\n" for name, flag, line in rows])

    @property
    def _number_type(self) -> type:
        return object if any(piece["wide"] for piece in self._pieces) else np.int64

    @property
    def _has_intervals(self) -> bool:
        return any("trees" in piece for piece in self._pieces)

    @property
    def _turns(self) -> Array:
        return self._roster["turns"] if self._roster else np.zeros(0, np.uint32)

    @functools.cached_property
    def _vertex_labels(self) -> Sequence[Hashable]:
        return labels_from_record(self._roster["labels"]) if self._roster else []

    @functools.cached_property
    def _members(self) -> Members | None:
        stored = self._roster and self._roster.get("members")
        return Members.from_record(stored) if stored else None

    @functools.cached_property
    def _names(self) -> VertexNames | EdgeNames | CollectionNames:
        rows: VertexNames | EdgeNames = VertexNames(self._vertex_labels)
        if self.of == "edges":
            ends = self._roster["ends"] if self._roster else np.zeros((2, 0), np.uint32)
            rows = EdgeNames(self._vertex_labels, ends)
        return CollectionNames(rows, self._members) if self._members else rows

    @functools.cached_property
    def _cells(self) -> Cells:
        wanted = Wanted(self.k, self.directed, self.of, self.induced, tuple(self._columns))
        return Cells(wanted, len(self), self._pieces, self._smaller)

    @functools.cached_property
    def _intervals(self) -> tuple[Floats, Floats]:
        if self.exact:
            return self.counts, self.counts
        low, high = np.empty((2, *self.counts.shape))
        for span in self._spans():
            turns, estimates = self._turns[span], self.counts[span]
            low[span], high[span] = self._cells.intervals(turns, estimates, self.confidence)
        return low, high

    def _spans(self, limit: int | None = None, offset: int = 0) -> Iterator[slice]:
        """The wanted rows, as many at a time as take little memory."""
        wanted = range(len(self))[offset:][:limit]
        step = _CELLS_PER_PAGE // len(self._columns)
        return (slice(start, min(start + step, wanted.stop)) for start in wanted[::step])

    def _plain(self, span: slice) -> Plain:
        if not self.exact:
            return self._cells.plain(self._turns[span], self.confidence)
        counts = self._cells.exact(self._turns[span], object)
        return Plain(counts, counts, counts)

    def _row_of(self, label: Hashable) -> Plain:
        place = self._names.place_of(label)
        return self._plain(slice(place, place + 1))

    def _flags(self, span: slice) -> list[str]:
        return ["true" if one else "false" for one in self._cells.are_exact(self._turns[span])]

    def _numbers(self, span: slice) -> list[list[Any]]:
        plain = self._plain(span)
        return (np.hstack(plain) if self._has_intervals else plain.counts).tolist()

    def _json_rows(self, span: slice) -> Iterator[Record]:
        """A row that is not whole has 0 draws and no `counts`; its ends say what is known."""
        turns, plain = self._turns[span], self._plain(span)
        exact, draws = self._cells.are_exact(turns).tolist(), self._cells.draws(turns).tolist()
        for at, names in enumerate(self._names.plain(span)):
            yield dict(zip(self._names.keys, names, strict=True)) | {
                "exact": exact[at],
                "draws": None if exact[at] else draws[at],
                "counts": plain.counts[at].tolist() if exact[at] or draws[at] else None,
                "low": None if exact[at] else plain.low[at].tolist(),
                "high": None if exact[at] else plain.high[at].tolist(),
            }


def _cell(label: int | str) -> str:
    if type(label) is int:
        return str(label)
    text = io.StringIO()
    csv.writer(text).writerow([as_text(label), ""])
    return text.getvalue().removesuffix(",\r\n")
