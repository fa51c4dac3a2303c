"""A census by the definition alone. It shares no code with what it checks."""

import functools
from collections import Counter
from itertools import combinations, permutations

import numpy as np


def occurrences(edges, k):
    """Every connected set of k vertices, grown one neighbour at a time."""
    around = {}
    for u, v in edges:
        if u != v:
            around.setdefault(u, set()).add(v)
            around.setdefault(v, set()).add(u)
    sets = {frozenset([v]) for v in around}
    for _ in range(k - 1):
        sets = {s | {w} for s in sets for v in s for w in around[v] - s}
    return sets


@functools.cache
def _orders(k):
    return np.array(list(permutations(range(k))), np.int8)


@functools.cache
def class_id(arcs, k, directed):
    """The id of the graph on 0 to k - 1 with these arcs (both ways round, if undirected)."""
    orders = _orders(k)
    rows = np.zeros(orders.shape, np.int16)
    for u, v in arcs:
        rows[np.arange(len(orders)), orders[:, u]] |= np.int16(1) << orders[:, v]
    for row in reversed(range(k)):
        rows = rows[rows[:, row] == rows[:, row].min()]
    number = sum(int(bits) << (row * k) for row, bits in enumerate(rows[0]))
    return f"{'d' if directed else 'u'}{k}-{number}"


def induced_id(vertices, arcs, directed):
    vertices = list(vertices)
    pairs = [p for pair in combinations(range(len(vertices)), 2) for p in (pair, pair[::-1])]
    inside = tuple((i, j) for i, j in pairs if (vertices[i], vertices[j]) in arcs)
    return class_id(inside, len(vertices), directed)


def arcs_of(edges, directed):
    arcs = {(u, v) for u, v in edges}
    return arcs if directed else arcs | {(v, u) for u, v in arcs}


def brute_census(edges, k, directed):
    """The count of each class that occurs, by id."""
    arcs = arcs_of(edges, directed)
    return dict(Counter(induced_id(sorted(s), arcs, directed) for s in occurrences(edges, k)))


def spanning_edge_sets(edges, k, directed):
    """Every set of edges that connects just k vertices, with those vertices."""
    arcs = {(u, v) if directed else (min(u, v), max(u, v)) for u, v in edges if u != v}
    for vertices in occurrences(edges, k):
        inside = [arc for arc in arcs if vertices.issuperset(arc)]
        for size in range(k - 1, len(inside) + 1):
            for chosen in combinations(inside, size):
                reached = set(chosen[0])
                for _ in range(k):
                    reached.update(end for arc in chosen if reached & {*arc} for end in arc)
                if len(reached) == k:
                    yield sorted(vertices), chosen


def brute_non_induced(edges, k, directed):
    """The non-induced count of each class that has one, by id."""
    found = spanning_edge_sets(edges, k, directed)
    return dict(Counter(induced_id(s, arcs_of(chosen, directed), directed) for s, chosen in found))


def brute_typed_non_induced(edges, vertex_types, edge_types, k, directed):
    """Keyed as `brute_typed_census` is."""
    every, counts = arc_types(edges, edge_types, directed), Counter()
    for vertices, chosen in spanning_edge_sets(edges, k, directed):
        arcs = {arc: every[arc] for arc in arcs_of(chosen, directed)}
        shape, pairs, orders = layings(vertices, arcs, directed)
        counts[shape, *min(types_in_order(o, pairs, vertex_types, arcs) for o in orders)] += 1
    return dict(counts)


def arc_types(edges, types, directed):
    """The type of each arc, both ways round if undirected; None for each if there are no types."""
    found = {}
    for (u, v), name in zip(edges, types or [None] * len(edges), strict=True):
        for arc in [(u, v)] if directed else [(u, v), (v, u)]:
            found.setdefault(arc, set()).add(name)
    return {arc: types and "&".join(sorted(names)) for arc, names in found.items()}


def layings(vertices, arcs, directed):
    """The shape's id and edges, and every order of the vertices that has just those edges."""
    vertices, k = sorted(vertices), len(vertices)
    shape = induced_id(vertices, arcs, directed)
    number = int(shape.split("-")[1])
    pairs = [divmod(bit, k) for bit in range(k * k) if number >> bit & 1]
    orders = [o for o in permutations(vertices) if all((o[u], o[v]) in arcs for u, v in pairs)]
    return shape, [(u, v) for u, v in pairs if directed or u < v], orders


def types_in_order(order, pairs, vertex_types, arcs):
    of_edges = tuple(arcs[order[u], order[v]] for u, v in pairs)
    of_vertices = vertex_types and tuple(vertex_types[vertex] for vertex in order)
    return of_vertices or (), of_edges if any(of_edges) else ()


def brute_typed_census(edges, vertex_types, edge_types, k, directed):
    """The count of each class that occurs, by shape, vertex types and edge types."""
    arcs, counts = arc_types(edges, edge_types, directed), Counter()
    for vertices in occurrences(edges, k):
        shape, pairs, orders = layings(vertices, arcs, directed)
        counts[shape, *min(types_in_order(o, pairs, vertex_types, arcs) for o in orders)] += 1
    return dict(counts)
