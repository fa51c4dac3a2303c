"""What `features` and `compare` both answer: a table with a row for each graph of a collection."""

import functools
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, cast

import numpy as np

from subcensus.arrays import Array
from subcensus.engine.answer import Answer
from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.graph.labels import json_label
from subcensus.graph.members import Members
from subcensus.jobs.kinds import run_on_threads
from subcensus.records import Record

_CELLS_PER_PAGE = 1 << 18

# For each row of a page: its values, and their lower and upper ends, or None if it is exact.
Page = Iterator[tuple[list[Any], list[Any] | None, list[Any] | None]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GraphTable(Answer):
    """A subclass has the values as an array, under the name `VALUES`."""

    VALUES: ClassVar[str]

    _members: Record | None  # None until a worker has sent the names

    @property
    def names(self) -> list[Hashable]:
        """The graph of each row."""
        return [*self._own_members.names]

    @property
    def graph_labels(self) -> list[Hashable] | None:
        """What a TU data set says each graph is; None for any other source."""
        labels = self._own_members.graph_labels
        return None if labels is None else [*labels]

    @property
    @abstractmethod
    def columns(self) -> list[Any]: ...

    @property
    @abstractmethod
    def exact_rows(self) -> Array: ...

    def __len__(self) -> int:
        return len(self._own_members.names)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._own_members.names)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(getattr(self, self.VALUES), dtype, copy=copy)

    def __getitem__(self, name: Hashable) -> dict[Any, Any]:
        """The row of the first graph of this name, by column."""
        if isinstance(name, slice | list | np.ndarray) or name not in self._places:
            raise InputError(
                f"there is no graph {name!r}; give one of `names`, or index `{self.VALUES}`"
            )
        place = self._places[name]
        ((values, _, _),) = self._page(range(place, place + 1))
        return dict(zip(self.columns, values, strict=True))

    def to_pandas(self) -> Any:
        """A data frame of the values, by `names` and `columns`."""
        import pandas

        index = pandas.Index(self.names, name="graph", tupleize_cols=False)
        columns = pandas.Index(self.columns, tupleize_cols=False)
        return pandas.DataFrame(getattr(self, self.VALUES), index, columns, copy=True)

    def overview(self) -> Record:
        exact = int(np.count_nonzero(self.exact_rows))
        return super().overview() | {"graph_count": len(self), "exact_graphs": exact}

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        """`names`, `graph_labels`, the values, `low` and `high` each have an item for each row."""
        wanted, (names, _, labels) = range(len(self))[offset:][:limit], self._own_members
        rows = [row for span in self._spans(wanted) for row in self._page(span)]
        values, low, high = ([row[part] for row in rows] for part in range(3))
        return self.overview() | {
            "columns": [*map(json_label, self.columns)],
            "names": [json_label(names[row]) for row in wanted],
            "graph_labels": [labels and json_label(labels[row]) for row in wanted],
            "low": low,
            "high": high,
            self.VALUES: values,
        }

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        """Unless it is exact, the lower and then the upper ends follow the values."""
        titles, names = [*map(json_label, self.columns)], self._own_members.names
        ends = [f"{title}_{end}" for end in ("low", "high") for title in titles if not self.exact]
        yield ["graph", "exact", *titles, *ends]
        for span in self._spans(range(len(self))[offset:][:limit]):
            for row, (values, low, high) in zip(span, self._page(span), strict=True):
                ends = [] if self.exact else [*(low or values), *(high or values)]
                yield [json_label(names[row]), "true" if low is None else "false", *values, *ends]

    @abstractmethod
    def _page(self, rows: range) -> Page: ...

    @functools.cached_property
    def _own_members(self) -> Members:
        return (
            Members.from_record(self._members) if self._members else Members((), np.zeros(1, int))
        )

    @functools.cached_property
    def _places(self) -> dict[Hashable, int]:
        return self._own_members.indexes()

    def _spans(self, rows: range) -> Iterator[range]:
        """As many rows at a time as take little memory."""
        step = _CELLS_PER_PAGE // max(len(self.columns), 1) + 1
        return (rows[start : start + step] for start in range(0, len(rows), step))


def known_numbers(values: Array) -> Array:
    """As Python's numbers, with None for what is unknown."""
    numbers = values.astype(object)
    numbers[~np.isfinite(values)] = None
    return numbers


def run_named(
    kind: str,
    union: Graph,
    given: Record,
    workers: int | None,
    on_progress: Callable[..., None] | None,
) -> GraphTable:
    """`run_on_threads`. A worker sends names as text, so the caller's own objects are put back."""

    def named(answer: Answer) -> GraphTable:
        if (table := cast(GraphTable, answer))._members:
            vars(table)["_own_members"] = union.all_members()
        return table

    report = (lambda answer: on_progress(named(answer))) if on_progress else None
    return named(run_on_threads(kind, union, given, workers=workers, report=report))
