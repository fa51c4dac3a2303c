"""The immutable graph, and the summary of it that a master needs."""

from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.csr import Csr, build_csr
from subcensus.graph.labels import labels_from_record, labels_to_record
from subcensus.graph.members import Members
from subcensus.graph.types import TypeColumn, Types, types_of
from subcensus.records import Record, require_version
from subcensus.type_names import NO_TYPES, TypeNames

_VERSION = 2  # which added the types, the first edges and collections


@dataclass(frozen=True)
class Report:
    """How a graph was read, and what cleaning dropped."""

    format: str = "edges"
    direction_reason: str = ""
    self_loops_dropped: int = 0
    duplicates_dropped: int = 0
    notes: tuple[str, ...] = ()  # what was ignored, such as weights
    warnings: tuple[str, ...] = ()  # what may have been misread; results repeat these
    first_edges: tuple[tuple[str, str], ...] = ()  # as they were read, with labels as short text

    @classmethod
    def from_record(cls, record: Record) -> "Report":
        texts: Record = {name: tuple(record[name]) for name in ("notes", "warnings")}
        texts["first_edges"] = tuple(map(tuple, record.get("first_edges", ())))
        return cls(**record | texts)


@dataclass(frozen=True, eq=False)
class Summary:
    """All that a master knows of a graph. It stays small however large the graph is."""

    directed: bool
    vertices: int
    edges: int
    degrees: Array  # each degree that occurs, rising; arcs either way make one neighbour
    degree_counts: Array  # how many vertices have it
    report: Report
    type_names: TypeNames = NO_TYPES
    type_degrees: list[Array] | None = None  # as `Types.largest_degrees` gives them
    random_graphs: int = 0  # how many the user gave with it
    graphs: int = 0  # the members, if it is the union of a collection
    most_vertices: int = 0  # of any one of those

    def collection(self) -> dict[str, int]:
        """What only a collection's description has."""
        return {"graphs": self.graphs} if self.graphs else {}

    def describe(self) -> Record:
        """What was read and what was dropped, as plain JSON values."""
        return {
            "format": self.report.format,
            "directed": self.directed,
            "direction_reason": self.report.direction_reason,
            **self.collection(),
            "vertices": self.vertices,
            "edges": self.edges,
            **self.type_names.describe(),
            "self_loops_dropped": self.report.self_loops_dropped,
            "duplicates_dropped": self.report.duplicates_dropped,
            "first_edges": [list(edge) for edge in self.report.first_edges],
            "notes": list(self.report.notes),
            "warnings": list(self.report.warnings),
        }

    def to_record(self) -> Record:
        return {**vars(self), "version": _VERSION, "report": asdict(self.report)}

    @classmethod
    def from_record(cls, record: Record) -> "Summary":
        require_version(record, "graph", _VERSION)
        fields: Record = {name: value for name, value in record.items() if name != "version"}
        fields["report"] = Report.from_record(record["report"])
        fields["type_names"] = TypeNames.of(record.get("type_names", ()))
        return cls(**fields)


@dataclass(frozen=True, eq=False)
class Graph:
    """A graph without loops or repeated edges. Get one from `read_graph`, to count it many times.

    `directed`, `vertices`, `edges`, `labels` (in the order of the input), `vertex_types`,
    `edge_types` and `report` are public.
    """

    directed: bool
    vertices: int
    edges: int
    report: Report
    labels: Sequence[Hashable] = field(repr=False)
    csr: Csr = field(repr=False)
    origin: Array = field(repr=False)  # the kernels' vertex v is labels[origin[v]]
    types: Types | None = field(default=None, repr=False)
    random_graphs: tuple["Graph", ...] = field(default=(), repr=False)  # the user's, for motifs
    members: Members | None = field(default=None, repr=False)  # if it is a collection's union

    @property
    def type_names(self) -> TypeNames:
        return self.types.names if self.types else NO_TYPES

    @property
    def vertex_types(self) -> tuple[str, ...]:
        """The types that its vertices have, sorted; none in a plain graph."""
        return self.type_names.vertex

    @property
    def edge_types(self) -> tuple[str, ...]:
        """The types that its edges have, sorted; none in a plain graph."""
        return self.type_names.edge

    def all_members(self) -> Members:
        return self.members or Members.only(self.vertices)

    def summary(self) -> Summary:
        counts = np.bincount(np.diff(self.csr.offsets))
        degrees = np.flatnonzero(counts)
        sizes = self.vertices, self.edges, degrees, counts[degrees]
        type_degrees = self.types.largest_degrees(self.csr) if self.types else None
        types = self.type_names, type_degrees
        summary = Summary(self.directed, *sizes, self.report, *types, len(self.random_graphs))
        if self.members is None:
            return summary
        orders = np.diff(self.members.starts)
        return replace(summary, graphs=len(orders), most_vertices=int(orders.max()))

    def identity(self) -> Record:
        """What its id is a hash of. For a plain graph that is its record in version 1, for ever."""
        record = self.to_record()
        del record["report"]["first_edges"]
        if not self.types:
            del record["types"]
        return record | {"version": 1}

    def to_record(self) -> Record:
        others = [graph.to_record() for graph in self.random_graphs]
        return {
            **({"random_graphs": others} if others else {}),
            **({"members": self.members.to_record()} if self.members else {}),
            "version": _VERSION,
            "directed": self.directed,
            "edges": self.edges,
            "report": asdict(self.report),
            "labels": labels_to_record(self.labels),
            "csr": list(self.csr),
            "origin": self.origin,
            "types": self.types and self.types.to_record(),
        }

    @classmethod
    def from_record(cls, record: Record) -> "Graph":
        require_version(record, "graph", _VERSION)
        return cls(
            directed=record["directed"],
            vertices=len(record["origin"]),
            edges=record["edges"],
            report=Report.from_record(record["report"]),
            labels=labels_from_record(record["labels"]),
            csr=Csr(*record["csr"]),
            origin=record["origin"],
            types=Types.from_record(record["types"]) if record.get("types") else None,
            random_graphs=tuple(map(cls.from_record, record.get("random_graphs", ()))),
            members=Members.from_record(record["members"]) if "members" in record else None,
        )


def build_graph(
    sources: Array,
    targets: Array,
    labels: Sequence[Hashable],
    *,
    directed: bool,
    report: Report | None = None,
) -> Graph:
    """The graph whose edges join `labels[sources[i]]` to `labels[targets[i]]`."""
    sources, targets = (np.ascontiguousarray(end, np.uint32) for end in (sources, targets))
    built = build_csr(sources, targets, len(labels), directed)
    report = replace(
        report or Report(),
        self_loops_dropped=built.self_loops,
        duplicates_dropped=len(sources) - built.self_loops - built.edges,
    )
    return Graph(directed, len(labels), built.edges, report, labels, built.csr, built.origin)


def with_types(
    graph: Graph,
    sources: Array,
    targets: Array,
    vertex_types: TypeColumn | None = None,
    edge_types: TypeColumn | None = None,
) -> Graph:
    """The graph that was built from these edges, with a type for each label, each edge, or both.

    A pair that the edges link with several types gets their union.
    """
    if not (vertex_types or edge_types):
        return graph
    if vertex_types:
        vertex_types = TypeColumn(vertex_types.names, vertex_types.numbers[graph.origin])
    numbers = np.empty(graph.vertices, np.uint32)
    numbers[graph.origin] = np.arange(graph.vertices)
    ends = numbers[sources], numbers[targets]
    types = types_of(graph.csr, graph.directed, vertex_types, ends, edge_types)
    return replace(graph, types=types if types.names.is_typed else None)
