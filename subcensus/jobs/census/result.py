"""The result of a census. It holds columns, and makes an object for a class only when asked."""

import functools
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.aliases import triads_in_order
from subcensus.classes.coding import Coding, without_types
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Wanted, class_of, has_foreign_type, lies_within
from subcensus.engine.answer import Answer, known
from subcensus.errors import InputError
from subcensus.jobs.census.shapes import leading_shapes
from subcensus.jobs.census.zeros.traits import ruled_out
from subcensus.records import Record
from subcensus.stats.estimates import METHODS, UNKNOWN, Columns, Estimates, Total
from subcensus.type_names import TypeNames

# Beside its columns a result may hold the graph's traits, which rule out classes without a row.
# A reader that does not know this name passes over it, so the stored format stays the same.
TRAITS = "traits"

_TYPE_COLUMNS = ("shape", "vertex_types", "edge_types")  # in the table of a typed graph
_SUMMED = ("estimate", "low", "high", "concentration", "exact_count")  # for each of its shapes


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
    shape: str = field(default="", kw_only=True, repr=False)  # the id without the types
    vertex_types: list[str | None] | None = field(default=None, kw_only=True, repr=False)
    edge_types: list[str | None] | None = field(default=None, kw_only=True, repr=False)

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

    induced: bool = True  # if not, an occurrence may have further edges
    connected: bool = True  # if not, it has all triads, in their standard order
    _columns: dict[str, Array]
    _total: Sequence[float | None]
    _all_wanted: bool
    _unseen: Sequence[Any] | None  # the method and upper bound of a wanted class without a row
    _type_names: Sequence[Sequence[str]] = ()
    _wanted: Sequence[str] = ()  # the ids of the classes and patterns that were asked for
    _has_all_seen: bool = True  # whether every class that was seen has a row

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

    @property
    def vertex_types(self) -> list[str] | None:
        """The graph's, sorted."""
        return self._names.describe()["vertex_types"]

    @property
    def edge_types(self) -> list[str] | None:
        """The graph's, sorted."""
        return self._names.describe()["edge_types"]

    @property
    def shapes(self) -> Record | None:
        """For a typed graph: what the listed classes of each of its leading shapes add up to."""
        return self._shape_totals if self._names.is_typed else None

    def __len__(self) -> int:
        return self.class_count

    def __iter__(self) -> Iterator[ClassCount]:
        return self._page(None, 0)

    def __getitem__(self, graph_class: Any) -> ClassCount:
        """The count of a class given by id, name, alias or edges, listed or unseen.

        In a typed graph, a shape or a pattern gives the sum of the classes that it stands for.
        """
        named = self._parsed(graph_class)
        if self._unseen and has_foreign_type(named, self._names) and _is_id(graph_class, named):
            return self._row(Columns.zeros(self._unseen[0], np.zeros(1, np.int64)), 0, named)
        wanted = self._as_wanted([named])
        rows = np.flatnonzero(wanted.holds(self._rows.codes))
        if len(rows) and not wanted.is_open:
            return self._row(self._rows, int(rows[0]))
        asked = (lies_within(named, self._parsed(one)) for one in self._wanted)
        if self._unseen is None or not (self._all_wanted or any(asked)):
            cause = "it was not among `classes`" if self._unseen else "no task finished"
            raise _no_count(named, cause)
        if len(rows):
            return self._sum(named, rows)
        method, high = self._unseen
        shapes, traits = np.array([named.code]), self._columns.get(TRAITS)
        if traits is not None and ruled_out(shapes, self.k, self.directed, traits).all():
            high = 0.0
        elif self._lacks_classes:
            raise _no_count(named, "too many classes have a copy to list all; name it in `classes`")
        bound = UNKNOWN if high is None else high
        nothing = Estimates(method, self._rows.select(slice(0)), Total(), unseen_high=bound)
        columns = nothing.listing(wanted.examples()).columns
        return self._row(columns, 0, named if wanted.is_open else None)

    def matching(self, pattern: Any) -> list[ClassCount]:
        """The listed classes that a shape or a pattern stands for, most frequent first."""
        wanted = self._as_wanted([self._parsed(pattern)])
        rows = self._leaders(len(self))
        rows = rows[wanted.holds(self._rows.codes[rows])]
        return [self._row(self._rows, row) for row in rows.tolist()]

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} k={self.k}, {self.class_count:,} classes, {self.status}"
            f"{f' ({self.stop_reason})' if self.stop_reason else ''} after {self.elapsed:.3g} s>"
        )

    def _repr_html_(self) -> str:
        from subcensus.output.notebook import notebook_table

        return notebook_table(self.to_dict)

    def overview(self) -> Record:
        sizes = {"total": self.total._asdict(), "class_count": len(self)}
        view = {"induced": self.induced, "connected": self.connected}
        return super().overview() | self._names.describe() | view | sizes

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        rows = [one.to_dict() for one in self._page(limit, offset)]
        shapes = {"shapes": self._shape_totals} if self._names.is_typed else {}
        return self.overview() | shapes | {"classes": rows}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        names = self._TABLE + _TYPE_COLUMNS * self._names.is_typed
        names += ("triad",) * (self.directed and not self.connected)
        names += ("induced",) * (not self.induced)
        yield names
        link = ">" if self.directed else "-"
        for one in self._page(limit, offset):
            cells = vars(one) | {"edges": " ".join(f"{u}{link}{v}" for u, v in one.edges)}
            cells |= {"triad": one.aliases.get("triad"), "induced": "false"}
            for name in _TYPE_COLUMNS[1:]:
                cells[name] = cells[name] and json.dumps(cells[name], ensure_ascii=False)
            yield [cells[name] for name in names]

    @functools.cached_property
    def _names(self) -> TypeNames:
        return TypeNames.of(self._type_names)

    @property
    def _lacks_classes(self) -> bool:
        """Whether frequent classes may have no row, and so no part in the total."""
        return not (self.induced or self._has_all_seen)

    def _parsed(self, spec: Any) -> GraphClass:
        return parse_class(spec, self.k, self.directed, connected=self.connected)

    def _as_wanted(self, named: Iterable[GraphClass]) -> Wanted:
        return Wanted(named, self.k, self.directed, self._names)

    def _sum(self, named: GraphClass, rows: Ints) -> ClassCount:
        """The row of a pattern, from those of its classes."""
        return self._row(self._rows.select(rows).summed(self._has_all_seen), 0, named)

    @functools.cached_property
    def _shape_totals(self) -> Record:
        """By id: the sum of a shape's listed classes, and whether it can have no others."""
        shapes = without_types(self._rows.codes, self.k, Coding.of(self._names, self.directed))
        totals = {}
        for code, rows in leading_shapes(self._rows, shapes):
            shape = GraphClass(self.k, self.directed, code)
            summed = self._rows.select(rows).summed(self._has_all_seen)
            row = Result._row(self, summed, 0, shape).to_dict()
            asked = self._all_wanted or shape.id in self._wanted
            totals[shape.id] = {name: row[name] for name in _SUMMED}
            totals[shape.id] |= {"class_count": len(rows), "complete": asked and self._has_all_seen}
        return totals

    @functools.cached_property
    def _rows(self) -> Columns:
        return Columns(*(self._columns[name] for name in Columns._fields))

    def _leaders(self, count: int) -> Ints:
        """The rows of the `count` most frequent classes, in order, without sorting the rest."""
        estimate, codes = self._rows.estimate, self._rows.codes
        if not self.connected:
            return np.argsort([*map(triads_in_order(self.directed).index, codes.tolist())])[:count]
        rows = np.arange(len(codes))
        if 0 < count < len(codes):
            rows = np.flatnonzero(estimate >= np.partition(estimate, -count)[-count])
        return rows[np.lexsort((codes[rows], -estimate[rows]))][:count]

    def _page(self, limit: int | None, offset: int) -> Iterator[ClassCount]:
        rows = self._leaders(len(self) if limit is None else offset + limit)[offset:]
        return (self._row(self._rows, row) for row in rows.tolist())

    def _row(self, columns: Columns, row: int, shape: GraphClass | None = None) -> ClassCount:
        shape = shape or class_of(columns.codes.item(row), self.k, self.directed, self._names)
        estimate = columns.estimate.item(row)
        total = self._total[0] if self._all_wanted and not self._lacks_classes else None
        return ClassCount(
            id=shape.id,
            name=shape.name,
            edges=shape.edges,
            aliases=shape.aliases,
            estimate=estimate,
            low=known(columns.low.item(row)),
            high=known(columns.high.item(row)),
            std_error=known(columns.std_error.item(row)),
            cv=known(columns.cv.item(row)),
            concentration=estimate / total if total else None,
            exact_count=columns.exact_count(row),
            method=METHODS[columns.method.item(row)],
            shape=shape.shape,
            vertex_types=[*shape.vertex_types] if shape.vertex_types else None,
            edge_types=[*shape.edge_types] if shape.edge_types else None,
        )


def _no_count(named: GraphClass, cause: str) -> InputError:
    shown = named.id if named.is_typed else named.name or named.id
    return InputError(f"there is no count of {shown}: {cause}")


def _is_id(given: Any, named: GraphClass) -> bool:
    """An id or a row may come from another graph. In any other form, a strange type is a slip."""
    text = given.get("id") if isinstance(given, Mapping) else getattr(given, "id", given)
    return isinstance(text, str) and text == named.id
