"""The real graphs and their reference counts, which are kept outside the project.

They are looked for in `SUBCENSUS_SHARED`, or else in the folder `shared` beside the checkout.
"""

import csv
import functools
import gzip
import json
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.graph.graph import Graph, build_graph, with_types
from subcensus.graph.types import TypeColumn

SHARED = Path(os.environ.get("SUBCENSUS_SHARED") or Path(__file__).parents[2] / "shared")

_ENDS = ("source", "target")


def graph_path(name: str) -> Path:
    return SHARED / "graphs" / f"{name}.txt.gz"


@functools.cache
def edges_of(name: str) -> Ints:
    return np.loadtxt(graph_path(name), np.int64, ndmin=2)


@functools.cache
def real_graph(name: str, directed: bool = False) -> Graph:
    edges = edges_of(name)
    return build_graph(edges[:, 0], edges[:, 1], range(edges.max() + 1), directed=directed)


def is_directed(name: str) -> bool:
    with (SHARED / "graphs" / "index.tsv").open() as index:
        rows = {row["graph"]: row for row in csv.DictReader(index, delimiter="\t")}
    return rows[name]["directed"] == "yes"


def reference(name: str, k: int, directed: bool = False) -> dict[str, Any]:
    """`total`, `class_count` and, for all but the largest, `counts` by class id."""
    path = SHARED / "reference" / "counts" / f"{name}-{'d' if directed else 'u'}{k}.json"
    return json.loads(path.read_text())


class TypedEdges(NamedTuple):
    """A graph of the folder `typed`, with its vertices numbered from 0."""

    edges: list[tuple[int, int]]
    vertex_types: list[str] | None
    edge_types: list[str] | None


def is_typed(name: str) -> bool:
    return (SHARED / "typed" / f"{name}.csv.gz").exists()


@functools.cache
def typed_edges(name: str) -> TypedEdges:
    rows, of_vertices = _rows(f"{name}.csv.gz"), _rows(f"{name}-vertices.csv.gz")
    numbers = {row["vertex"]: number for number, row in enumerate(of_vertices)}
    ends = [numbers.setdefault(row[end], len(numbers)) for row in rows for end in _ENDS]
    return TypedEdges(
        [*zip(ends[::2], ends[1::2], strict=True)],
        [row["type"] for row in of_vertices] or None,
        [row["type"] for row in rows] if "type" in rows[0] else None,
    )


def _rows(filename: str) -> list[dict[str, str]]:
    if not (path := SHARED / "typed" / filename).exists():
        return []
    with gzip.open(path, "rt") as file:
        return [*csv.DictReader(file)]


def typed_graph(typed: TypedEdges, directed: bool = False) -> Graph:
    sources, targets = np.array(typed.edges).reshape(-1, 2).T
    vertices = len(typed.vertex_types or range(np.max(typed.edges) + 1))
    graph = build_graph(sources, targets, range(vertices), directed=directed)
    return with_types(graph, sources, targets, *map(_column, typed[1:]))


def _column(types: list[str] | None) -> TypeColumn | None:
    if types is None:
        return None
    names, numbers = np.unique(types, return_inverse=True)
    return TypeColumn(names.tolist(), numbers)


def typed_reference(name: str, k: int, directed: bool = False) -> dict[str, Any]:
    """`total`, and `rows` of shape, vertex types, edge types and count."""
    path = SHARED / "reference" / "typed" / f"{name}-{'d' if directed else 'u'}{k}.json.gz"
    return json.loads(gzip.decompress(path.read_bytes()))
