"""Graphs that are already in Python: other libraries' graphs, arrays, data frames and pairs.

Each kind is known by its methods, so none of those libraries is imported.
"""

from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain, islice
from typing import Any

import numpy as np

from subcensus.errors import InputError, SeveralGraphsError
from subcensus.graph.graph import Graph
from subcensus.readers.attributes import SIDE, Attribute, EdgeValues, VertexValues
from subcensus.readers.pairs import NUMERIC_KINDS, read_adjacency, read_pairs
from subcensus.readers.parsed import Collector, Parsed, Typing, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.tables.names import chosen_ends, named_ends, no_such_columns
from subcensus.readers.tables.objects import (
    read_array,
    read_columns_named,
    read_entries,
    read_frame,
    read_labelled_matrix,
    read_rows,
)
from subcensus.readers.types.values import column_of
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_graph, setting

__all__ = ["read_columns_named", "read_entries", "read_labelled_matrix", "read_object"]

_LOOKED_AT = 100  # items of a collection, to tell what it holds
_CONTAINERS = (list, tuple, Set, Mapping)
_LABELS = frozenset([int, str, float])
_CELLS = (str, int, float, np.generic, type(None))


def read_object(source: Any, reading: Reading) -> Parsed:
    if reading.format not in (None, "edges", "matrix"):
        raise InputError(
            f"The format {reading.format} is for files. An object takes only edges or matrix.",
            field="format",
        )
    if hasattr(type(source), "get_edgelist"):
        return _igraph(source, reading)
    if hasattr(type(source), "is_directed") and hasattr(source, "nodes"):
        return _networkx(source, reading)
    if hasattr(type(source), "tocoo"):
        return _sparse(source, reading)
    if hasattr(source, "columns") and not isinstance(source, np.ndarray):
        return read_frame(source, reading)
    if getattr(getattr(source, "index", None), "nlevels", 1) == 2:  # a series by pairs of labels
        return read_frame(
            source.rename(source.name or "weight").reset_index(allow_duplicates=True), reading
        )
    if hasattr(source, "__array__"):
        if np.ma.is_masked(source) and source.dtype.kind in NUMERIC_KINDS:
            source = source.astype(float).filled(np.nan)
        source = np.asarray(source)
        if source.ndim != 1 or source.dtype.names or (source.dtype != object and len(source)):
            return read_array(source, reading)
    # NetworkX's view of edges is a mapping too, from each edge to its attributes.
    if isinstance(source, Mapping) and not isinstance(source, Set):
        return _mapping(source, reading)
    if not isinstance(source, Iterable):
        raise bad_graph(
            f"A value of type {type(source).__name__} is no graph. Give a path, an open file, "
            "pairs of labels, an array, a data frame, or a NetworkX, igraph or SciPy object."
        )
    return _collection(source, reading)


def _collection(source: Iterable[Any], reading: Reading) -> Parsed:
    items = iter(source)
    first = [*islice(items, _LOOKED_AT)]
    if any(map(is_graph, first)):
        raise _several_graphs("collection")
    # A stream of tuples may be too long to hold, and is what graph libraries give their edges as.
    streams = not isinstance(source, list | tuple) and all(isinstance(i, tuple) for i in first)
    if not streams and _is_table([*map(_as_list, first)], reading):
        rows = islice(chain(first, items), reading.limits.edges + 2)  # enough to be refused
        return read_rows([*map(_as_list, rows)], reading)
    places = chosen_ends(reading.choice, []) if reading.choice else (0, 1)
    if places is None:
        assert reading.choice
        raise no_such_columns(reading.choice, ["1", "2"])
    if isinstance(source, Mapping):
        return read_pairs(((*edge[:2], data) for edge, data in source.items()), places, reading)
    parsed = read_pairs(chain(first, items), places, reading)
    if first and all(isinstance(i, list) and {*map(type, i)} == {tuple} for i in first):
        parsed.warnings.append(
            "Each item is a list of two pairs, and was read as an edge between them. If so, make "
            "the items tuples; if they are graphs, use read_graphs."
        )
    elif reading.choice is None and _may_list_neighbours(first):
        parsed.warnings.append(
            "The rows differ in length, and the first two numbers of each were read as an edge. If "
            f"that is right, set {setting('columns', '1,2')}; if row i lists the neighbours of "
            "vertex i, map each vertex to its row."
        )
    return parsed


def _as_list(row: Any) -> Any:
    return row.tolist() if isinstance(row, np.ndarray) else row


def _may_list_neighbours(rows: list[Any]) -> bool:
    if not all(isinstance(row, list | Set) for row in rows) or len({*map(len, rows)}) < 2:
        return False
    return all(type(item) is int for row in rows for item in row)


def _is_table(rows: list[Any], reading: Reading) -> bool:
    """Whether these are rows or records of plain cells, and more than bare pairs."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return all(len(row) > 1 for row in rows)
    if not rows or not all(isinstance(row, list | tuple) for row in rows):
        return False
    named = len(rows) > 1 and named_ends([*map(str, rows[0])]) is not None
    asked = reading.format == "matrix" or reading.header
    asked = asked or any(isinstance(part, str) for part in reading.choice or ())
    even = len({len(row) for row in rows}) == 1
    if not (asked or (even and (len(rows[0]) > 2 or named)) or _is_one_zero(rows)):
        return False
    return all(isinstance(value, _CELLS) for row in rows for value in row)


def _is_one_zero(rows: list[Any]) -> bool:
    """Whether they are the matrix of one vertex."""
    return [*map(len, rows)] == [1] and isinstance(rows[0][0], int | float) and not rows[0][0]


def is_graph(item: Any) -> bool:
    """Whether an item that should be an edge is a whole graph."""
    if type(item) in (tuple, list) and _LABELS.issuperset(map(type, item)):
        return False  # as nearly all are
    if is_graph_object(item):
        return True
    if isinstance(item, Mapping):
        return bool(item) and all(isinstance(v, list | Set | Mapping) for v in item.values())
    if not isinstance(item, list | tuple | Set) or not item:
        return False
    if any(map(is_graph_object, islice(item, 2))):  # a graph with its name or its class
        return True
    # An edge between two points of a grid is a pair of pairs too.
    pairs = all(isinstance(part, list | tuple) and len(part) > 1 for part in item)
    return pairs and (len(item) != 2 or any(isinstance(part, list) for part in item))


def is_graph_object(item: Any) -> bool:
    if isinstance(item, Graph) or getattr(item, "ndim", 0) > 1:
        return True
    return any(hasattr(type(item), name) for name in ("get_edgelist", "is_directed", "tocoo"))


def _several_graphs(holder: str) -> InputError:
    return SeveralGraphsError(
        f"The {holder} holds whole graphs where edges should be, and graphs are not merged. "
        f"Pass one graph at a time. {SeveralGraphsError.REMEDY}",
        field="graph",
    )


def _mapping(source: Mapping[Any, Any], reading: Reading) -> Parsed:
    first = dict(islice(source.items(), _LOOKED_AT))
    plain = [value for value in first.values() if isinstance(value, _CONTAINERS)]
    if any(is_graph(value) for value in first.values() if not isinstance(value, _CONTAINERS)):
        raise _several_graphs("mapping")
    if _holds_columns(source, first, reading):
        columns = [np.fromiter(values, object, len(values)) for values in source.values()]
        return read_columns_named([*map(str, source)], columns, reading)
    parsed = read_adjacency(source, reading)
    if _may_hold_graphs(first, plain):
        parsed.warnings.append(
            "The mapping has pairs or lists where each vertex's neighbours should be. If its "
            "values are graphs, use read_graphs; if they are neighbours with weights, map each "
            "neighbour to its weight."
        )
    return parsed


def _may_hold_graphs(first: dict[Any, Any], values: list[Any]) -> bool:
    """Whether the neighbours look like edges, or have lists of neighbours themselves."""
    members = [member for value in values for member in islice(value, _LOOKED_AT)]
    if members and all(isinstance(member, tuple) for member in members):
        return not any(isinstance(key, tuple) for key in first)
    inner = [data for value in values if isinstance(value, Mapping) for data in value.values()]
    return bool(inner) and all(isinstance(data, list | Set) for data in inner)


def _holds_columns(source: Mapping[Any, Any], first: dict[Any, Any], reading: Reading) -> bool:
    """Whether the mapping is what a data frame is made from, as {"source": […], "target": […]}."""
    lists = [value for value in first.values() if isinstance(value, list | tuple | np.ndarray)]
    if not (len(lists) == len(source) > 1 and len({*map(len, lists)}) == 1):
        return False
    labels = {str(label) for values in lists for label in values[:_LOOKED_AT]}
    names = [*map(str, first)]
    return bool(reading.choice or (named_ends(names) and labels.isdisjoint(names)))


def of_library(parsed: Parsed, directed: bool) -> Parsed:
    parsed.declare(directed, f"the {parsed.format} graph is {'un' * (not directed)}directed")
    if not directed:
        parsed.two_way = np.ones(len(parsed.sources), bool)
    parsed.notes += [WEIGHTS_IGNORED] * bool(parsed.attributes)
    return parsed


def _networkx(graph: Any, reading: Reading) -> Parsed:
    edges, weights = Collector(reading.limits), EdgeValues(reading)
    types = VertexValues(reading)
    for node in graph.nodes:
        vertex = edges.vertex(node)
        if types.wanted:
            types.add(vertex, graph.nodes[node])
    links = graph.edges(data=True)
    if reading.edge_attribute and graph.is_multigraph():  # the keys may be the types
        links = (
            (u, v, {"key": key} | data) for u, v, key, data in graph.edges(keys=True, data=True)
        )
    for source, target, attributes in links:
        edges.edge(source, target)
        weights.add(attributes)
    parsed = edges.parsed("networkx", [*edges.numbers])
    weights.give_to(parsed)
    types.give_to(parsed)
    return of_library(parsed, graph.is_directed())


def _igraph(graph: Any, reading: Reading) -> Parsed:
    reading.limits.check_edges(graph.ecount())
    reading.limits.check_vertices(graph.vcount())
    pairs = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    parsed = Parsed("igraph", pairs[:, 0], pairs[:, 1], range(graph.vcount()))
    if "name" in graph.vertex_attributes():
        parsed.labels = names = graph.vs["name"]
        if not all(isinstance(n, Hashable) for n in names) or len({*names} - {None}) < len(names):
            texts = ["" if name is None else str(name) for name in names]
            parsed.labels, parsed.notes = distinct_names(range(len(names)), texts)
    parsed.attributes = graph.edge_attributes()
    parsed.vertex_attributes = graph.vertex_attributes()
    # igraph keeps a vertex's side in its attribute `type`.
    wanted = (
        [reading.vertex_types] if reading.vertex_types else ["type", SIDE] * bool(reading.two_mode)
    )
    if name := _spelt(wanted, parsed.vertex_attributes):
        parsed.typing = Typing(np.arange(graph.vcount()), column_of(graph.vs[name]))
    if reading.edge_attribute and (name := _spelt([reading.edge_attribute], parsed.attributes)):
        parsed.edge_types = column_of(graph.es[name])
    if name := _spelt([reading.weight or "weight"], parsed.attributes):
        parsed.weights = np.array([*map(weight_of, graph.es[name])], np.float64)
        parsed.weight_name = name
    return of_library(parsed, graph.is_directed())


def _spelt(wanted: list[str], names: list[str]) -> str | None:
    return Attribute(wanted).of({name: name for name in names}) if wanted else None


def _sparse(matrix: Any, reading: Reading) -> Parsed:
    if len(matrix.shape) != 2:
        raise bad_graph(
            f"The sparse array has the shape {matrix.shape}, but a matrix has two sides."
        )
    reading.limits.check_edges(matrix.nnz)
    entries = matrix.tocoo(copy=reading.needs_weights)
    if reading.needs_weights:
        entries.sum_duplicates()
    parsed = read_entries(entries.row, entries.col, entries.data, matrix.shape, None, None, reading)
    parsed.format = "scipy"
    return parsed
