"""The result of a census. It holds columns, and makes an object for a class only when asked."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.engine.answer import Answer, known
from subcensus.errors import InputError
from subcensus.jobs.census.zeros.traits import ruled_out
from subcensus.records import Record
from subcensus.stats.estimates import METHODS, UNKNOWN, Columns, Estimates, Total

# Beside its columns a result may hold the graph's traits, which rule out classes without a row.
# A reader that does not know this name passes over it, so the stored format stays the same.
TRAITS = "traits"


class Interval(NamedTuple):
    estimate: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class ClassCount:
    """How often one class occurs. What is unknown is None."""

    id: str
    name: str | None
    edges: list[tuple[int, int]] = field(repr=False)
    aliases: dict[str, str | int] = field(repr=False)
    estimate: float
    low: float | None
    high: float | None
    std_error: float | None
    cv: float | None
    concentration: float | None
    exact_count: int | None
    method: str

    def to_dict(self) -> Record:
        count = None if self.exact_count is None else str(self.exact_count)
        return vars(self) | {"edges": [*map(list, self.edges)], "exact_count": count}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Answer):
    """A census. Index it by class, as in `result["triangle"]`, or iterate, most frequent first."""

    kind: ClassVar[str] = "census"
    _TABLE: ClassVar[tuple[str, ...]] = (
        *("id", "name", "estimate", "low", "high", "std_error", "cv"),
        *("concentration", "exact_count", "method", "edges"),
    )

    _columns: dict[str, Array]
    _total: Sequence[float | None]
    _all_wanted: bool
    _unseen: Sequence[Any] | None  # the method and upper bound of a wanted class without a row

    @property
    def total(self) -> Interval:
        """The number of occurrences of all wanted classes together."""
        return Interval(*self._total)

    @property
    def classes(self) -> list[ClassCount]:
        return list(self)

    @property
    def class_count(self) -> int:
        """How many classes are listed."""
        return len(self._columns["codes"])

    def __len__(self) -> int:
        return self.class_count

    def __iter__(self) -> Iterator[ClassCount]:
        return self._page(None, 0)

    def __getitem__(self, graph_class: Any) -> ClassCount:
        """The count of a class given by id, name, alias or edges, listed or unseen."""
        wanted = parse_class(graph_class, self.k, self.directed)
        for row in np.flatnonzero(self._columns["codes"] == wanted.code).tolist():
            return self._row(self._rows, row)
        if self._unseen is None or not self._all_wanted:
            cause = "it was not among `classes`" if self._unseen else "no task finished"
            raise InputError(f"there is no count of {wanted.name or wanted.id}: {cause}")
        method, high = self._unseen
        codes, traits = np.array([wanted.code]), self._columns.get(TRAITS)
        if traits is not None and ruled_out(codes, self.k, self.directed, traits).all():
            high = 0.0
        bound = UNKNOWN if high is None else high
        nothing = Estimates(method, self._rows.select(slice(0)), Total(), unseen_high=bound)
        return self._row(nothing.listing(codes).columns, 0)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} k={self.k}, {self.class_count:,} classes, {self.status}"
            f"{f' ({self.stop_reason})' if self.stop_reason else ''} after {self.elapsed:.3g} s>"
        )

    def _repr_html_(self) -> str:
        from subcensus.output.notebook import notebook_table

        return notebook_table(self.to_dict)

    def overview(self) -> Record:
        return super().overview() | {"total": self.total._asdict(), "class_count": len(self)}

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        return self.overview() | {"classes": [one.to_dict() for one in self._page(limit, offset)]}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        yield self._TABLE
        link = ">" if self.directed else "-"
        for one in self._page(limit, offset):
            cells = vars(one) | {"edges": " ".join(f"{u}{link}{v}" for u, v in one.edges)}
            yield [cells[name] for name in self._TABLE]

    @functools.cached_property
    def _rows(self) -> Columns:
        return Columns(*(self._columns[name] for name in Columns._fields))

    def _leaders(self, count: int) -> Ints:
        """The rows of the `count` most frequent classes, in order, without sorting the rest."""
        estimate, codes = self._rows.estimate, self._rows.codes
        rows = np.arange(len(codes))
        if 0 < count < len(codes):
            rows = np.flatnonzero(estimate >= np.partition(estimate, -count)[-count])
        return rows[np.lexsort((codes[rows], -estimate[rows]))][:count]

    def _page(self, limit: int | None, offset: int) -> Iterator[ClassCount]:
        rows = self._leaders(len(self) if limit is None else offset + limit)[offset:]
        return (self._row(self._rows, row) for row in rows.tolist())

    def _row(self, columns: Columns, row: int) -> ClassCount:
        shape = GraphClass(self.k, self.directed, int(columns.codes[row]))
        estimate = float(columns.estimate[row])
        total = self._total[0] if self._all_wanted else None
        return ClassCount(
            id=shape.id,
            name=shape.name,
            edges=shape.edges,
            aliases=shape.aliases,
            estimate=estimate,
            low=known(columns.low[row]),
            high=known(columns.high[row]),
            std_error=known(columns.std_error[row]),
            cv=known(columns.cv[row]),
            concentration=estimate / total if total else None,
            exact_count=columns.exact_count(row),
            method=METHODS[columns.method[row]],
        )
