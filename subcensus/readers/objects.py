"""Graphs that are already in Python: other libraries' graphs, arrays, data frames and pairs.

Each kind is known by its methods, so none of those libraries is imported.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.errors import InputError
from subcensus.readers.limits import Limits
from subcensus.readers.pairs import NUMERIC_KINDS, read_adjacency, read_columns, read_pairs
from subcensus.readers.parsed import Collector, Parsed, Says, distinct_names
from subcensus.readers.reading import Choice, Reading
from subcensus.readers.tables.matrix import square_is_matrix
from subcensus.readers.tables.names import chosen_ends, named_ends, no_such_columns, plain
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_graph, listed, shown

# A larger square of numbers is a matrix without a doubt.
_LARGEST_DOUBTFUL_SQUARE = 16


def read_object(source: Any, reading: Reading) -> Parsed:
    format, choice, limits = reading.format, reading.choice, reading.limits
    if format not in (None, "edges", "matrix"):
        raise InputError(
            f"The format {format} is for files. An object takes only edges or matrix.",
            field="format",
        )
    if hasattr(source, "get_edgelist"):
        return _igraph(source, limits)
    if hasattr(source, "is_directed") and hasattr(source, "nodes"):
        return _networkx(source, limits)
    if hasattr(source, "tocoo"):
        return _sparse(source, limits)
    if hasattr(source, "columns") and not isinstance(source, np.ndarray):
        return _frame(source, format, choice, limits)
    if hasattr(source, "__array__"):
        return _array(np.asarray(source), format, choice, limits)
    # NetworkX's view of edges is a mapping too, from each edge to its attributes.
    if isinstance(source, Mapping) and not isinstance(source, Set):
        return read_adjacency(source, limits)
    if not isinstance(source, Iterable):
        raise bad_graph(
            f"A value of type {type(source).__name__} is no graph. Give a path, an open file, "
            "pairs of labels, an array, a data frame, or a NetworkX, igraph or SciPy object."
        )
    if (format == "matrix" or (format is None and not choice)) and _is_square(source, format):
        return _array(np.array(source), format, choice, limits)
    return read_pairs(source, _places(choice, []) or (0, 1), limits)


def _places(choice: Choice | None, names: Sequence[str]) -> tuple[int, int] | None:
    places = chosen_ends(choice, names) if choice else None
    if choice and (places is None or (names and max(places) >= len(names))):
        raise no_such_columns(choice, names or ["1", "2"])
    return places


def _of_library(parsed: Parsed, directed: bool) -> Parsed:
    parsed.declare(directed, f"the {parsed.format} graph is {'un' * (not directed)}directed")
    if not directed:
        parsed.two_way = np.ones(len(parsed.sources), bool)
    return parsed


def _networkx(graph: Any, limits: Limits) -> Parsed:
    edges = Collector(limits)
    for node in graph.nodes:
        edges.vertex(node)
    weighted = False
    for source, target, attributes in graph.edges(data=True):
        edges.edge(source, target)
        weighted = weighted or bool(attributes)
    parsed = edges.parsed("networkx", [*edges.numbers])
    parsed.notes += [WEIGHTS_IGNORED] * weighted
    return _of_library(parsed, graph.is_directed())


def _igraph(graph: Any, limits: Limits) -> Parsed:
    limits.check_edges(graph.ecount())
    limits.check_vertices(graph.vcount())
    pairs = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    parsed = Parsed("igraph", pairs[:, 0], pairs[:, 1], range(graph.vcount()))
    if "name" in graph.vertex_attributes():
        parsed.labels = names = graph.vs["name"]
        if not all(isinstance(n, Hashable) for n in names) or len({*names} - {None}) < len(names):
            texts = ["" if name is None else str(name) for name in names]
            parsed.labels, parsed.notes = distinct_names(range(len(names)), texts)
    parsed.notes += [WEIGHTS_IGNORED] * bool(graph.edge_attributes())
    return _of_library(parsed, graph.is_directed())


def _sparse(matrix: Any, limits: Limits) -> Parsed:
    _check_square(matrix.shape)
    limits.check_edges(matrix.nnz)
    limits.check_vertices(matrix.shape[0], matrix.nnz)
    entries = matrix.tocoo()
    kept = entries.data != 0
    parsed = Parsed("scipy", entries.row[kept], entries.col[kept], range(matrix.shape[0]))
    parsed.says = Says.MATRIX
    parsed.notes += [WEIGHTS_IGNORED] * bool((entries.data[kept] != 1).any())
    return parsed


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise bad_graph(f"The matrix has the shape {shape}, but an adjacency matrix is square.")


def _dense(matrix: Array, labels: Sequence[Hashable], limits: Limits) -> Parsed:
    _check_square(matrix.shape)
    try:
        values = matrix if matrix.dtype.kind in NUMERIC_KINDS else matrix.astype(float)
    except (TypeError, ValueError):
        raise bad_graph("The adjacency matrix holds something other than numbers.") from None
    present = (values != 0) & (values == values)  # NaN is no edge
    limits.check_edges(int(present.sum()))
    rows, columns = np.nonzero(present)
    parsed = Parsed("matrix", rows, columns, labels, Says.MATRIX)
    parsed.notes += [WEIGHTS_IGNORED] * bool((values[present] != 1).any())
    return parsed


def _is_square(rows: Any, format: str | None) -> bool:
    """Whether this is a list of as many lists as each has numbers."""
    if not isinstance(rows, list | tuple) or (len(rows) < 3 and format is None):
        return False
    return all(
        isinstance(row, list | tuple)
        and len(row) == len(rows)
        and all(isinstance(value, int | float | np.number) for value in row)
        for row in rows
    )


def _array(array: Array, format: str | None, choice: Choice | None, limits: Limits) -> Parsed:
    if array.dtype.names:
        columns = {name: array[name] for name in array.dtype.names}
        return _named_columns([*columns], [*columns.values()].__getitem__, choice, limits)
    if array.ndim == 1 and (array.dtype == object or not len(array)):
        return read_pairs(array, _places(choice, []) or (0, 1), limits)
    if format == "matrix":
        return _dense(array, range(len(array) if array.ndim else 0), limits)
    if array.ndim != 2 or (array.shape[1] < 2 and array.shape[0] != 2):
        raise bad_graph(f"The array has the shape {array.shape}, but edges need (count, 2).")
    rows, width = array.shape
    warnings: list[str] = []
    free = format is None and choice is None
    if free and rows == width > 2 and array.dtype.kind in NUMERIC_KINDS:
        if rows > _LARGEST_DOUBTFUL_SQUARE or square_is_matrix(array.tolist(), warnings):
            parsed = _dense(array, range(rows), limits)
            parsed.warnings += warnings
            return parsed
    elif (free or width < 2) and rows == 2 != width:
        if width == 3:
            raise InputError(
                "The array of 2 by 3 may be two weighted edges or three edges, one to a column. "
                "Set the option columns to 1,2, or transpose it.",
                field="columns",
            )
        array = array.T  # the sources above the targets, as in PyTorch Geometric
    elif free and width > 3 and array.dtype.kind in NUMERIC_KINDS and np.isin(array, (0, 1)).all():
        _check_square(array.shape)
    names = [str(place + 1) for place in range(array.shape[1])]
    source, target = _places(choice, names) or (0, 1)
    parsed = read_columns(array[:, source], array[:, target], limits)
    parsed.notes += [WEIGHTS_IGNORED] * (array.shape[1] > 2)
    parsed.warnings += warnings
    return parsed


def _frame(frame: Any, format: str | None, choice: Choice | None, limits: Limits) -> Parsed:
    names = [*frame.columns]
    square = len(frame) == len(names) == len(set(names))
    index = [*frame.index] if square and hasattr(frame, "index") else []
    labelled = square and len(names) > 2 and set(index) == set(names)
    if labelled and index == [*range(len(index))] and format is None and not choice:
        return _array(np.asarray(frame[index]), format, choice, limits)
    if format == "matrix" or (labelled and format is None and not choice):
        order = index if set(index) == set(names) else names
        return _dense(np.asarray(frame[order]), order, limits)

    def values(place: int) -> Array:
        return np.asarray(frame.iloc[:, place] if hasattr(frame, "iloc") else frame[names[place]])

    return _named_columns([*map(str, names)], values, choice, limits)


def _named_columns(names: list[str], values: Any, choice: Choice | None, limits: Limits) -> Parsed:
    if len(names) < 2:
        raise bad_graph(f"The table needs two columns for its edges, and has {listed(names) or 0}.")
    known = _places(choice, names) or named_ends(names)
    source, target = known or ((1, 2) if names[0] == "Unnamed: 0" and len(names) > 2 else (0, 1))
    parsed = read_columns(values(source), values(target), limits)
    others = {place: name for place, name in enumerate(names) if place not in (source, target)}
    for place, name in [*others.items()]:
        if plain(name) == "type":
            kinds = np.char.lower(values(place).astype(str))
            if len(kinds) and np.isin(kinds, ("directed", "undirected", "mutual")).all():
                parsed.declare_each(kinds != "directed", "the Type column says so")
                del others[place]
    if others:
        parsed.notes.append(
            f"The edges are in columns {shown(names[source])} and {shown(names[target])}. "
            f"Weights, times and other columns were ignored: {listed(others.values())}."
        )
    return parsed
