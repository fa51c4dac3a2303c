"""The answer of `orbits`. It holds the tasks' rows as they came, and orders them when asked."""

import csv
import functools
import io
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.engine.answer import Answer, as_text
from subcensus.errors import InputError
from subcensus.graph.labels import labels_from_record
from subcensus.jobs.orbits.catalog import Orbit, orbits_up_to
from subcensus.jobs.orbits.digits import lines_of
from subcensus.jobs.orbits.rows import row_count, row_starts, unpack_rows
from subcensus.records import Record

_CELLS_PER_PAGE = 1 << 18
_NO_PIECE = -1


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OrbitCounts(Answer):
    """How often each vertex stands in each orbit: `counts`, by `labels` and `columns`."""

    kind: ClassVar[str] = "orbits"

    _columns: list[int]  # places among the orbits up to k
    _roster: Record | None  # `labels`, and the `turns` at which they got their rows
    # Each has packed `rows` for the turns from `first` on, the `draws` behind each (None if exact),
    # and as [row, column, count] the `wide` counts. A later piece overrules an earlier one.
    _pieces: list[Record]
    _exact_vertices: int

    @functools.cached_property
    def labels(self) -> Sequence[Hashable]:
        """The vertex of each row, in the order of the input."""
        return labels_from_record(self._roster["labels"]) if self._roster else []

    @functools.cached_property
    def orbits(self) -> list[Orbit]:
        """The class and the positions in it that each column stands for."""
        every = orbits_up_to(self.k, self.directed)
        return [every[column] for column in self._columns]

    @property
    def columns(self) -> list[str]:
        return [orbit.name for orbit in self.orbits]

    @functools.cached_property
    def counts(self) -> Array:
        """int64 if exact (objects, if a count is past 2^63); else float64, NaN if unknown."""
        return self._gather(self._turns, self._number_type)

    @property
    def exact_rows(self) -> Array:
        """For each row, whether it was counted rather than estimated."""
        exact = [piece["draws"] is None for piece in self._pieces]
        return np.array([*exact, False])[self._owners[self._turns]]

    @property
    def known_rows(self) -> Array:
        """For each row, whether it has counts at all. Only a job cut very short leaves any out."""
        return self._owners[self._turns] != _NO_PIECE

    def __len__(self) -> int:
        return len(self._turns)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.counts, dtype, copy=copy)

    def __getitem__(self, label: Hashable) -> dict[str, int | float | None]:
        """One vertex's counts, by column."""
        if label not in self._places:
            raise InputError(f"there is no vertex {label!r}; the rows are those of `labels`")
        ((_, _, row),) = self._page(1, self._places[label])
        return dict(zip(self.columns, row or [None] * len(self._columns), strict=True))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} k={self.k}, {len(self):,} vertices by {len(self._columns)} "
            f"orbits, {'exact' if self.exact else 'not exact'}, {self.status} after "
            f"{self.elapsed:.3g} s>"
        )

    def labelled(self, labels: Sequence[Hashable]) -> Self:
        """The same with the graph's own labels, of which stored answers keep only the text."""
        answer = replace(self)
        if self._roster:
            vars(answer)["labels"] = labels
        return answer

    def overview(self) -> Record:
        return super().overview() | {
            "vertex_count": len(self),
            "exact_vertices": self._exact_vertices,
            "orbit_count": len(self._columns),
        }

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        vertices = [
            {"label": _plain(label), "exact": draws is None, "draws": draws, "counts": row}
            for label, draws, row in self._page(limit, offset)
        ]
        orbits = [orbit.to_dict() for orbit in self.orbits]
        return self.overview() | {"orbits": orbits, "vertices": vertices}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        yield ["vertex", "exact", *self.columns]
        unknown = [None] * len(self._columns)
        for label, draws, row in self._page(limit, offset):
            yield [_plain(label), "true" if draws is None else "false", *(row or unknown)]

    def csv(self, *, limit: int | None = None, offset: int = 0) -> Iterator[str]:
        """Only labels can need quoting, so exact counts take a quicker way."""
        if self._number_type is not np.int64:
            yield from super().csv(limit=limit, offset=offset)
            return
        yield from super().csv(limit=0)
        for places in self._spans(limit, offset):
            lines = lines_of(self._gather(self._turns[places.start : places.stop], np.int64))
            labels = (_cell(self.labels[place]) for place in places)
            yield "".join([f"{a},true,{b}\r\n" for a, b in zip(labels, lines, strict=True)])

    @property
    def _number_type(self) -> type:
        wide = any(piece["wide"] for piece in self._pieces)
        return np.float64 if not self.exact else object if wide else np.int64

    @property
    def _turns(self) -> Array:
        return self._roster["turns"] if self._roster else np.zeros(0, np.uint32)

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self.labels)}

    @functools.cached_property
    def _owners(self) -> Array:
        """By turn, the piece that speaks for it."""
        owners = np.full(len(self), _NO_PIECE, np.int32)
        for number, piece in enumerate(self._pieces):
            owners[piece["first"] : piece["first"] + row_count(piece["rows"])] = number
        return frozen(owners)

    @functools.cached_property
    def _starts(self) -> list[Array]:
        return [row_starts(piece["rows"]) for piece in self._pieces]

    def _by_piece(self, turns: Array) -> Iterator[tuple[int, Ints]]:
        """Each piece that speaks for some of these turns, and where those are among them."""
        owners = self._owners[turns]
        order = np.argsort(owners, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
            if len(places) and owners[places[0]] != _NO_PIECE:
                yield owners[places[0]], places

    def _gather(self, turns: Array, kind: type) -> Array:
        cells: Array = np.full(
            (len(turns), len(self._columns)), np.nan if kind is np.float64 else 0, kind
        )
        for number, places in self._by_piece(turns):
            piece = self._pieces[number]
            rows = turns[places] - piece["first"]
            cells[places] = unpack_rows(piece["rows"], self._starts[number], rows, cells.shape[1])
            place_of = (
                dict(zip(rows.tolist(), places.tolist(), strict=True)) if piece["wide"] else {}
            )
            for row, column, count in piece["wide"]:
                if row in place_of:
                    cells[place_of[row], column] = count
        return cells

    def _spans(self, limit: int | None, offset: int) -> Iterator[range]:
        """The wanted rows, as many at a time as take little memory."""
        wanted = range(len(self))[offset:][:limit]
        step = _CELLS_PER_PAGE // len(self._columns)
        return (wanted[start : start + step] for start in range(0, len(wanted), step))

    def _page(
        self, limit: int | None, offset: int
    ) -> Iterator[tuple[Hashable, int | None, list[Any] | None]]:
        """Each vertex's label, draws and counts. A vertex without a row has 0 draws."""
        for places in self._spans(limit, offset):
            turns = self._turns[places.start : places.stop]
            rows = self._gather(turns, object).tolist()
            for place, owner, row in zip(places, self._owners[turns], rows, strict=True):
                if owner == _NO_PIECE:
                    yield self.labels[place], 0, None
                elif draws := self._pieces[owner]["draws"]:
                    # Six digits are all that the stored estimates have.
                    yield self.labels[place], draws, [cell and float(f"{cell:.6g}") for cell in row]
                else:
                    yield self.labels[place], None, row


def _plain(label: Hashable) -> int | str:
    return label if type(label) is int else str(label)


def _cell(label: Hashable) -> str:
    if type(label) is int:
        return str(label)
    text = io.StringIO()
    csv.writer(text).writerow([as_text(str(label)), ""])
    return text.getvalue().removesuffix(",\r\n")
