"""The answer of `find`."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.engine.answer import Answer
from subcensus.graph.labels import labels_from_record
from subcensus.records import Record
from subcensus.type_names import TypeNames


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Occurrences(Answer):
    """Occurrences of one class. Iterate for a tuple of labels each, in the class's vertex order.

    `more` says whether the graph has others, and is None if the job stopped before that was known.
    `exact` says that these are all. A later answer of the same job only adds to an earlier one.
    """

    kind: ClassVar[str] = "find"

    limit: int
    more: bool | None
    _code: int
    _batches: list[Record]
    _labels: Sequence[Hashable] | None = None  # the graph's own, which may be any Python objects
    _pattern: str | None = None  # its id, if the class names types
    _type_names: Sequence[Sequence[str]] = ()

    @property
    def graph_class(self) -> GraphClass:
        """Its `edges` join places in a tuple."""
        if self._pattern:
            return parse_class(self._pattern)
        return GraphClass(self.k, self.directed, self._code)

    def __len__(self) -> int:
        return min(sum(len(batch["rows"]) for batch in self._batches), self.limit)

    def __iter__(self) -> Iterator[tuple[Hashable, ...]]:
        return self.rows()

    def __repr__(self) -> str:
        name = self._pattern or self.graph_class.name or self.graph_class.id
        extent = {True: "there are more", False: "all", None: "there may be more"}[self.more]
        return f"<{type(self).__name__} of {name}: {len(self):,} ({extent})>"

    def rows(self, *, limit: int | None = None, offset: int = 0) -> Iterator[tuple[Hashable, ...]]:
        """`limit` occurrences from `offset` on, or all."""
        end = len(self) if limit is None else min(len(self), offset + limit)
        for batch in self._batches:
            rows = batch["rows"][max(offset, 0) : max(end, 0)]
            offset, end = offset - len(batch["rows"]), end - len(batch["rows"])
            if len(rows):
                label = self._labels_of(batch, np.unique(rows).tolist()).__getitem__
                yield from (tuple(map(label, row)) for row in rows.tolist())

    def overview(self) -> Record:
        shape = self.graph_class
        return (
            super().overview()
            | TypeNames.of(self._type_names).describe()
            | {
                "class": {
                    "id": shape.id,
                    "name": shape.name,
                    "edges": [*map(list, shape.edges)],
                    "aliases": shape.aliases,
                    "shape": shape.shape,
                    "vertex_types": shape.vertex_types and [*shape.vertex_types],
                    "edge_types": shape.edge_types and [*shape.edge_types],
                },
                "limit": self.limit,
                "occurrence_count": len(self),
                "more": self.more,
            }
        )

    def to_dict(self, *, limit: int | None = None, offset: int = 0) -> Record:
        return self.overview() | {"occurrences": list(self._plain_rows(limit, offset))}

    def table(self, *, limit: int | None = None, offset: int = 0) -> Iterator[Sequence[Any]]:
        yield [f"v{vertex}" for vertex in range(self.k)]
        yield from self._plain_rows(limit, offset)

    def to_record(self) -> Record:
        return Answer.to_record(replace(self, _labels=None))

    def _labels_of(self, batch: Record, places: list[int]) -> dict[int, Hashable]:
        if self._labels is None:
            packed = labels_from_record(batch["labels"])
            return {place: packed[place] for place in places}
        vertices = batch["vertices"][places].tolist()
        return {place: self._labels[v] for place, v in zip(places, vertices, strict=True)}

    def _plain_rows(self, limit: int | None, offset: int) -> Iterator[list[int | str]]:
        for row in self.rows(limit=limit, offset=offset):
            yield [label if type(label) is int else str(label) for label in row]
