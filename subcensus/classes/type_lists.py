"""The types that users name with a class, put into the order of that class's vertices and edges.

With a name or an id, they go by the class's own vertices and `edges`. With edges that the user
wrote, they go by those edges, and by the vertices' numbers or else their first appearance.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from subcensus.classes.codes import encode
from subcensus.classes.coding import Coding
from subcensus.classes.graph_class import GraphClass, TypeList
from subcensus.classes.notation import Sketch, bad_class
from subcensus.classes.spelling import Edge, read_types
from subcensus.classes.typed_order import fit, vertices_by_place
from subcensus.type_names import NO_TYPES

# The colon of `atlas:7` or `igraph:7` belongs to the shape.
_PARTS = re.compile(r"((?:\s*(?:atlas|igraph)\s*:)?[^:]*)(?::([^:]*))?(?::([^:]*))?", re.IGNORECASE)


class Named(NamedTuple):
    """A class as it was given, not yet checked."""

    shape: Any
    vertex_types: Any
    edge_types: Any


def split_types(text: str) -> Named:
    if not (parts := _PARTS.fullmatch(text)):
        raise bad_class(text, "has too many colons; within a type, write a colon as %3A")
    try:
        return Named(parts[1], read_types(parts[2]), read_types(parts[3]))
    except UnicodeDecodeError:
        raise bad_class(text, "has a % that is no escape; write a percent sign as %25") from None


def typed_class(shape: GraphClass, sketch: Sketch, named: Named, spec: Any) -> GraphClass:
    if named.vertex_types is None and named.edge_types is None:
        return shape
    edges = shape.edges
    vertices, written = [*range(shape.k)], edges
    if sketch.labels:
        vertices, written = _as_written(shape, sketch)
    of_vertices = _checked(named.vertex_types, len(vertices), "vertex", "vertices", spec)
    of_edges = _checked(named.edge_types, len(written), "edge", "edges", spec)
    return replace(
        shape,
        vertex_types=of_vertices and tuple(of_vertices[vertices.index(v)] for v in range(shape.k)),
        edge_types=of_edges and tuple(of_edges[written.index(edge)] for edge in edges),
    )


def _as_written(shape: GraphClass, sketch: Sketch) -> tuple[list[int], list[Edge]]:
    """The shape's vertices and edges, in the order in which the user gives their types."""
    k, directed = shape.k, shape.directed
    codes, coding = np.array([encode(sketch.edges, directed)]), Coding.of(NO_TYPES, directed)
    order = vertices_by_place(fit(codes, np.array([shape.code]), k, coding).orders, k)[0]
    places = np.argsort(order).tolist()
    ends = [(places[source], places[target]) for source, target in sketch.edges]
    edges = [*dict.fromkeys(pair if directed else (min(pair), max(pair)) for pair in ends)]
    by_label = dict(zip(map(str, sketch.labels), places, strict=True))
    for first in (0, 1):
        numbers = [*map(str, range(first, first + k))]
        if by_label.keys() == set(numbers):
            return [by_label[number] for number in numbers], edges
    return places, edges


def _checked(types: Any, count: int, of: str, things: str, spec: Any) -> TypeList:
    """None if every type is left open."""
    if types is None:
        return None
    if isinstance(types, str | Mapping) or not isinstance(types, Iterable):
        raise bad_class(spec, f"needs a list as its {of} types, with null for one that is open")
    names = tuple(None if name is None else str(name) for name in types)
    if len(names) != count:
        raise bad_class(
            spec,
            f"has {count} {things} and {len(names)} {of} type{'s' * (len(names) != 1)}; give one "
            "for each, as in SHAPE:VERTEX.TYPES:EDGE.TYPES, with * for any type",
        )
    return names if any(name is not None for name in names) else None
