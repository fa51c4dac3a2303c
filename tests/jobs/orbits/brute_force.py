"""Orbit counts by the definition alone, given only each column's edges and positions."""

import functools
from itertools import combinations, permutations

import numpy as np

from subcensus.jobs.orbits.catalog import orbits_up_to
from tests.brute_force import arcs_of, occurrences


@functools.cache
def _columns_by_arcs(k, directed):
    """For each way to number a class's vertices, the column of each number."""
    table = {}
    for column, orbit in enumerate(orbits_up_to(k, directed)):
        for order in permutations(range(orbit.size)):
            arcs = frozenset(arcs_of([(order[u], order[v]) for u, v in orbit.edges], directed))
            table.setdefault(arcs, {}).update({order[at]: column for at in orbit.positions})
    return table


@functools.cache
def _edge_columns_by_arcs(k):
    """For each way to number a class's vertices, the column of each of its edges."""
    table = {}
    for column, orbit in enumerate(orbits_up_to(k, False, "edges")):
        for order in permutations(range(orbit.size)):
            edges = [tuple(sorted((order[u], order[v]))) for u, v in orbit.edges]
            arcs = frozenset(arcs_of(edges, False))
            table.setdefault(arcs, {}).update({edges[at]: column for at in orbit.positions})
    return table


@functools.cache
def _spanning(inside, size, directed):
    """Every set of its arcs that still joins all the vertices."""
    edges = [arc for arc in inside if directed or arc[0] < arc[1]]
    parts = (part for count in range(len(edges)) for part in combinations(edges, count + 1))
    classes = _columns_by_arcs(size, directed)
    every = (frozenset(arcs_of(part, directed)) for part in parts)
    return [arcs for arcs in every if len(classes.get(arcs, ())) == size]


def _shapes(edges, sizes, directed, induced):
    """The members of each occurrence, and its arcs by their places among them."""
    arcs = arcs_of(edges, directed)
    for size in sizes:
        for members in map(sorted, occurrences(edges, size)):
            pairs = permutations(range(size), 2)
            inside = frozenset((i, j) for i, j in pairs if (members[i], members[j]) in arcs)
            for shape in [inside] if induced else _spanning(inside, size, directed):
                yield members, shape


def brute_orbits(edges, k, directed, induced=True):
    table, vertices = _columns_by_arcs(k, directed), max(map(max, edges), default=-1) + 1
    counts = np.zeros((vertices, len(orbits_up_to(k, directed))), np.int64)
    for members, shape in _shapes(edges, range(2, k + 1), directed, induced):
        for at, column in table[shape].items():
            counts[members[at], column] += 1
    return counts


def brute_edge_orbits(edges, k, induced=True):
    """A row for each edge, in the order of its lesser end and then of its greater."""
    pairs = sorted(arc for arc in arcs_of(edges, False) if arc[0] < arc[1])
    counts = np.zeros((len(pairs), len(orbits_up_to(k, False, "edges"))), np.int64)
    row_of = {pair: row for row, pair in enumerate(pairs)}
    for members, shape in _shapes(edges, range(3, k + 1), False, induced):
        for (u, v), column in _edge_columns_by_arcs(k)[shape].items():
            counts[row_of[members[u], members[v]], column] += 1
    return counts
