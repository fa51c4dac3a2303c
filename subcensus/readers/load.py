"""`read_graph`: the one way from a file or a Python object to a graph."""

import io
import os
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from subcensus.errors import InputError, SeveralGraphsError
from subcensus.graph.graph import Graph
from subcensus.graph.types import TypeColumn
from subcensus.options.quantities import names_a_file
from subcensus.options.table import FORMATS, READING
from subcensus.readers.direction import graph_of, redirected
from subcensus.readers.files.read import read_file
from subcensus.readers.files.stream import opened
from subcensus.readers.limits import Limits
from subcensus.readers.lookalikes import check_labels
from subcensus.readers.objects import read_object
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import AttributeName, Reading
from subcensus.readers.sides import apply_two_mode
from subcensus.readers.tables.names import parse_choice
from subcensus.readers.types.edges import aligned, settle_edge_types, take_attribute, take_values
from subcensus.readers.types.table import TypeTable, type_table
from subcensus.readers.types.vertices import retyped, vertex_types_of
from subcensus.readers.weights import apply_weights
from subcensus.readers.wording import shown

# What people type for a format, beside its name.
_OTHER_NAMES = {
    **dict.fromkeys(["csv", "tsv", "txt", "edgelist", "snap", "konect"], "edges"),
    "net": "pajek",
    "gv": "dot",
    "gw": "leda",
    **dict.fromkeys(["g6", "s6", "d6", "sparse6", "digraph6"], "graph6"),
    "cx2": "cx",
    "cyjs": "json",
    "ndjson": "jsonl",
    "ucinet": "dl",
    "matlab": "mat",
}


def read_graph(
    source: Any,
    *,
    directed: bool | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | str | None = None,
    header: bool | None = None,
    vertex_types: Any = None,
    type_column: str | int | None = None,
    edge_types: Any = None,
    signs: Any = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
    ignore_case: bool | None = None,
    part: str | int | None = None,
    filename: str | None = None,
    max_edges: int | None = None,
    max_bytes: int | None = None,
) -> Graph:
    """Read a graph, dropping loops and repeated edges. Its `report` says what was done.

    `source` is a path, an open file or bytes, in any of the formats and perhaps packed; or pairs
    of labels, a NumPy array, a data frame, a SciPy sparse matrix, or a NetworkX or igraph graph.

    >>> graph = read_graph(b"from,to\\nAnn,Bob\\nBob,Cy\\nCy,Cy\\n")
    >>> graph.edges, list(graph.labels), graph.report.self_loops_dropped
    (2, ['Ann', 'Bob', 'Cy'], 1)

    Args:
        directed: overrides what the input declares.
        format: overrides what its content suggests.
        columns: an edge list's source and target, by name or by number from 1.
        header: whether a table's first row names its columns.
        vertex_types: an attribute's name; an edge list's two columns, as "a,b"; or a table of
            vertex and type, as a file, a mapping, a series or a data frame.
        type_column: the column of that table that holds the types, if it has several.
        edge_types: a column or an attribute; a value for each edge; or a mapping from pairs.
        signs: the same, for numbers whose signs are the types + and -.
        two_mode: whether the two ends are different kinds of vertex, even where labels agree.
            The kinds are then their types: the columns' names, or row and column.
        weight: the column or attribute of the weights. Without `min_weight`, 0 is no edge.
        min_weight: keep only the edges of at least this weight.
        ignore_case: whether labels that differ only in case or spacing are one vertex.
        part: which of a file's several graphs or relations, by name or by number from 1.
        filename: a hint where `source` has no name.
        max_edges: refuse more edges. By default SUBCENSUS_MAX_EDGES, or 100 million.
        max_bytes: refuse more bytes, unpacked. By default SUBCENSUS_MAX_BYTES, or 4 GB.

    Raises:
        InputError: the input is malformed, too large, or open to two readings.
    """
    options = dict(locals())
    del options["source"], options["filename"]
    request = Request.of(**options)
    if isinstance(source, Graph):
        return request.apply_to(source)
    parsed = parse(source, filename, request.reading)
    return graph_of(parsed, request.directed, request.settle(parsed, source))


class Request(NamedTuple):
    """The options of `read_graph`, checked."""

    reading: Reading
    directed: bool | None
    table: TypeTable | None  # of the vertices' types
    beside: dict[str, Any]  # by option: the edges' types, if the user gave the values themselves
    checked: dict[str, Any]  # the options that only apply while the input is read

    @classmethod
    def of(
        cls,
        directed: bool | None = None,
        format: str | None = None,
        columns: Any = None,
        vertex_types: Any = None,
        edge_types: Any = None,
        signs: Any = None,
        max_edges: int | None = None,
        max_bytes: int | None = None,
        **given: Any,
    ) -> "Request":
        if directed not in (None, True, False):
            raise InputError(
                f"directed is True, False or None, not {shown(directed)}.", field="directed"
            )
        names, beside = _type_options(vertex_types, edge_types, signs)
        checked = _checked(given | names)
        limits, table = Limits.of(max_edges, max_bytes), None
        if "vertex_types" in beside:
            table = type_table(beside.pop("vertex_types"), checked.pop("type_column", None), limits)
        refuse_options(
            {"type_column": checked.get("type_column")}, "vertex_types gives no table. Leave it out"
        )
        reading = Reading(limits, _known_format(format), parse_choice(columns), **checked)
        return cls(reading, None if directed is None else bool(directed), table, beside, checked)

    def apply_to(self, graph: Graph) -> Graph:
        reason = "this graph has been read already. Give it with the file"
        refuse_options(self.checked | self.beside, reason)
        if self.directed not in (None, graph.directed):
            graph = redirected(graph, bool(self.directed))
        return retyped(graph, self.table, Reading(self.reading.limits)) if self.table else graph

    def settle(self, parsed: Parsed, source: Any = None) -> TypeColumn | None:
        """Apply the options that are the same for any format. Gives the vertices' types."""
        reading = self.reading
        take_attribute(parsed, reading)
        for option, values in self.beside.items():
            take_values(parsed, aligned(values, source, option), option, self.directed)
        check_labels(parsed, reading)
        apply_two_mode(parsed, reading)
        of_vertices = vertex_types_of(parsed, reading, self.table)
        apply_weights(parsed, reading)
        settle_edge_types(parsed, next(iter(self.beside), reading.edge_option), reading)
        return of_vertices


def _type_options(
    vertex_types: Any, edge_types: Any, signs: Any
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that name something in the input, and those that bring the types themselves."""
    signs = "weight" if signs is True else signs
    given = {"vertex_types": vertex_types, "edge_types": edge_types, "signs": signs}
    given = {
        name: value for name, value in given.items() if value is not None and value is not False
    }
    if "edge_types" in given and "signs" in given:
        raise InputError(
            "The options edge_types and signs exclude each other, since an edge has one type. "
            "Drop one, or make a column that combines them.",
            field="signs",
        )
    names = {name: value for name, value in given.items() if isinstance(value, str | Integral)}
    if isinstance(vertex_types, AttributeName):
        names["vertex_types"] = vertex_types.name
    elif isinstance(vertex_types, str) and names_a_file(vertex_types):
        del names["vertex_types"]
    return names, {name: value for name, value in given.items() if name not in names}


def parse(source: Any, filename: str | None, reading: Reading) -> Parsed:
    if isinstance(source, bytes | bytearray | memoryview):
        source = io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        path = Path(os.fsdecode(source))
        if os.path.isdir(path):  # noqa: PTH112 (unlike Path's, it never raises)
            raise SeveralGraphsError(
                f"Cannot read {path}: it is a directory. Name a file. {SeveralGraphsError.REMEDY}",
                field="graph",
            )
        with opened(path) as file:
            return read_file(file, filename or path.name, reading)
    # An igraph graph has a `read` of its own, and a data frame may have a column of that name.
    if hasattr(type(source), "get_edgelist") or not callable(getattr(source, "read", None)):
        refuse_options({"part": reading.part}, "it is for files. Pass the graph that you mean")
        return read_object(source, reading)
    return read_file(source, filename or str(getattr(source, "name", "")), reading)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    """The values as their rows in the table of options convert them."""
    checks = {option.name: option.value.check for option in READING if option.value.check}
    return {name: checks[name](value, name) for name, value in given.items() if value is not None}


def refuse_options(options: dict[str, Any], reason: str) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            raise InputError(f"The option {name} does not apply: {reason}.", field=name)


def _known_format(format: str | None) -> str | None:
    name = str(format).strip().lower().lstrip(".")
    if format is None or name in ("", "auto"):
        return None
    if (name := _OTHER_NAMES.get(name, name)) not in FORMATS:
        raise InputError(
            f"There is no format {shown(format)}. Choose one of: {', '.join(FORMATS)}.",
            field="format",
        )
    return name
