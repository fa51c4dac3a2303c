"""Gathering the members of a collection, and building their union once.

Their edges are kept as they were written, so the direction is decided for all of them together.
A symmetric matrix among others that are not is thus a directed graph too.
"""

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.graph.labels import Labels
from subcensus.graph.members import Members
from subcensus.graph.types import TypeColumn
from subcensus.readers.direction import graph_of
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed, Says
from subcensus.readers.types.checks import doubts_of
from subcensus.readers.types.vertices import UNUSED_TYPES
from subcensus.readers.wording import bad_graph, counted, setting, shown
from subcensus.type_names import TYPE_OPTIONS

_MOST_REMARKS = 3  # different notes, and different warnings


@dataclass
class _Remarks:
    """The notes or the warnings of all members, in a few lines."""

    what: str
    # By text: the first member that had it, and how many did.
    texts: dict[str, tuple[Hashable, int]] = field(default_factory=dict)
    others: int = 0

    def add(self, texts: Sequence[str], names: Sequence[Hashable]) -> None:
        has_others = False
        for text in texts:
            if text in self.texts or len(self.texts) < _MOST_REMARKS:
                first, count = self.texts.get(text, (names[0], 0))
                self.texts[text] = first, count + len(names)
            else:
                has_others = True
        self.others += has_others * len(names)

    def lines(self, members: int) -> list[str]:
        lines = []
        for text, (first, count) in self.texts.items():
            more = f" and {counted(count - 1, 'other')}" * (count > 1)
            lines.append(text if count == members else f"Of the graph {shown(first)}{more}: {text}")
        if self.others:
            lines.append(
                f"{counted(self.others, 'graph has', 'graphs have')} further {self.what}. Read a "
                "graph by itself to see all of its own."
            )
        return lines


@dataclass
class _Types:
    of: str  # "vertex" or "edge"
    places: dict[str, int] = field(default_factory=dict)
    numbers: "array[int]" = field(default_factory=lambda: array("I"))
    examples: dict[bool, Hashable] = field(
        default_factory=dict
    )  # a member with types, and one without

    def add(self, column: TypeColumn | None, rows: int, name: Hashable) -> None:
        if not rows:
            return
        self.examples.setdefault(column is not None, name)
        if len(self.examples) > 1:
            raise bad_graph(
                f"The graph {shown(self.examples[True])} has {self.of} types, and the graph "
                f"{shown(self.examples[False])} has none. Read all with the same "
                f"{TYPE_OPTIONS[self.of]}."
            )
        if column:
            places = [self.places.setdefault(one, len(self.places)) for one in column.names]
            self.numbers.frombytes(np.array(places, np.uint32)[column.numbers].tobytes())

    def column(self) -> TypeColumn | None:
        numbers = np.frombuffer(self.numbers, np.uint32)
        return TypeColumn([*self.places], numbers) if len(numbers) else None


class Union:
    def __init__(self, limits: Limits, directed: bool | None) -> None:
        self._limits, self._asked = limits, directed
        self.names: list[Hashable] = []
        self.warnings: list[str] = []  # about the collection as a whole
        self._graph_labels: list[Hashable] = []
        self._orders = array("q")
        self._labels: array[int] | list[Hashable] = array("q")
        self._sources, self._targets = array("I"), array("I")
        # By edge: whether it goes both ways, and what its member's input said about direction.
        self._two_way, self._says = bytearray(), bytearray()
        # For each thing that was said: the first member with edges that said it, and where.
        self._said_by: dict[Says, tuple[Hashable, str]] = {}
        self._first_said: tuple[Says, str] | None = None  # it decides if no member has edges
        self._formats: dict[str, None] = {}
        self._notes, self._doubts = _Remarks("notes"), _Remarks("warnings")
        self._vertex_types, self._edge_types = _Types("vertex"), _Types("edge")

    def check_room(self, vertices: int, edges: int) -> None:
        self._limits.check_edges(len(self._sources) + edges)
        self._limits.check_vertices(len(self._labels) + vertices)

    def add(
        self,
        names: Sequence[Hashable],
        parsed: Parsed,
        vertex_types: TypeColumn | None = None,
        orders: Sequence[int] | None = None,
        graph_labels: Sequence[Hashable] = (),
    ) -> None:
        """One member, or several at once, whose `orders` say how many of the labels each has."""
        first, edges = len(self._labels), len(parsed.sources)
        self.check_room(len(parsed.labels), edges)
        self._vertex_types.add(vertex_types, len(parsed.labels), names[0])
        self._edge_types.add(parsed.edge_types, edges, names[0])
        self.names += names
        self._graph_labels += graph_labels
        self._orders.extend([len(parsed.labels)] if orders is None else orders)
        self._add_labels(parsed.labels)
        for ends, own in ((self._sources, parsed.sources), (self._targets, parsed.targets)):
            ends.frombytes(np.add(own, first, dtype=np.uint32, casting="unsafe").tobytes())
        self._two_way += bytes(edges) if parsed.two_way is None else parsed.two_way.tobytes()
        self._says += bytes([parsed.says.value]) * edges
        if edges:
            self._said_by.setdefault(parsed.says, (names[0], parsed.reason))
        self._first_said = self._first_said or (parsed.says, parsed.reason)
        self._formats[parsed.format] = None
        self._notes.add(parsed.notes, names)
        # One table of types serves all members, so each lacks the others' vertices.
        self._doubts.add(
            [one for one in parsed.warnings if not one.startswith(UNUSED_TYPES)], names
        )

    def build(self) -> Graph:
        if not self.names:
            raise bad_graph("The collection holds no graphs. Check that it is the one you meant.")
        self._limits.check_vertices(len(self._labels), len(self._sources))
        ends = (np.frombuffer(one, np.uint32) for one in (self._sources, self._targets))
        labels: Sequence[Hashable] = self._labels
        if isinstance(self._labels, array):
            labels = Labels(np.frombuffer(self._labels, np.int64))
        parsed = Parsed(", ".join(self._formats), next(ends), next(ends), labels)
        parsed.two_way = np.frombuffer(self._two_way, bool) if 1 in self._two_way else None
        parsed.edge_types, vertex_types = self._edge_types.column(), self._vertex_types.column()
        parsed.notes = self._notes.lines(len(self.names))
        parsed.warnings = self.warnings + self._doubts.lines(len(self.names))
        for column, option in ((vertex_types, "vertex_types"), (parsed.edge_types, "edge_types")):
            doubts = doubts_of(column.distinct(), option) if column and len(self.names) > 1 else []
            parsed.warnings += [doubt for doubt in doubts if doubt not in parsed.warnings]
        self._settle_direction(parsed)
        has_labels = len(self._graph_labels) == len(self.names)
        starts = np.append(0, np.cumsum(self._orders, dtype=np.int64))
        members = Members(self.names, starts, self._graph_labels if has_labels else None)
        return replace(graph_of(parsed, self._asked, vertex_types), members=members)

    def _add_labels(self, labels: Sequence[Hashable]) -> None:
        """Whole numbers stay packed, until a member has other labels."""
        if isinstance(self._labels, array):
            if isinstance(labels, Labels) and labels.integers is not None:
                self._labels.frombytes(labels.integers.astype(np.int64).tobytes())
                return
            if isinstance(labels, range) or all(type(x) is int and abs(x) < 2**63 for x in labels):
                self._labels.extend(labels)  # type: ignore[arg-type]
                return
            self._labels = [*self._labels]
        self._labels += labels

    def _settle_direction(self, parsed: Parsed) -> None:
        """Members that say it in different ways must come to the same."""
        assert self._first_said
        said = [(says, reason) for says, (_, reason) in self._said_by.items()] or [self._first_said]
        parsed.says, parsed.reason = said[0]
        if len(said) == 1 or self._asked is not None:
            return
        groups = {says: self._alone(parsed, says, reason) for says, reason in said}
        by_direction = {graph.directed: says for says, graph in groups.items()}
        if len(by_direction) > 1:
            one, other = (
                f"{shown(self._said_by[says][0])} is {'un' * (not groups[says].directed)}directed "
                f"({groups[says].report.direction_reason})"
                for says in by_direction.values()
            )
            raise InputError(
                f"The graph {one}, and the graph {other}. To read all alike, set "
                f"{setting('directed', True)} or {setting('directed', False)}.",
                field="directed",
            )
        first = groups[said[0][0]]
        parsed.declare(first.directed, first.report.direction_reason)
        parsed.warnings += [text for graph in groups.values() for text in graph.report.warnings]

    def _alone(self, parsed: Parsed, says: Says, reason: str) -> Graph:
        own: Array = np.frombuffer(self._says, np.uint8) == says.value
        ends = parsed.sources[own], parsed.targets[own]
        return graph_of(Parsed(parsed.format, *ends, parsed.labels, says, reason), None)
