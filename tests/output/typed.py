"""Typed graphs whose types are hard to show."""

import random

from benchmarks.data import TypedEdges, typed_graph
from tests.graphs import hub_edges

MARKUP = '<img src="x" onerror="alert(1)">'
AWKWARD = [
    MARKUP,
    "</svg>&amp;",
    "<&'\"",
    "=1+1",
    "a.b:c/d%2E+e",
    "red\x1b[31m\x00\ttab\nline",
    "\u202ereversed",
    "転写因子",
    "مثبط",
    "long" * 500 + "1",
    "long" * 500 + "2",
    "any",
    " spaced, out ",
]


def typed_edges(vertex_types=None, edge_types=None, vertices=40, edges=160):
    """No pair is linked twice in one direction or in both, so no type is a union."""
    draw = random.Random(1)
    pairs = {frozenset(pair): tuple(pair) for pair in hub_edges(vertices, edges, 1)}
    links = [pair for pair in pairs.values() if pair[0] != pair[1]]

    def spread(types, count):
        return types and draw.sample([types[n % len(types)] for n in range(count)], count)

    return TypedEdges(links, spread(vertex_types, vertices), spread(edge_types, len(links)))


def graph_with(vertex_types=None, edge_types=None, directed=False):
    return typed_graph(typed_edges(vertex_types, edge_types), directed)
