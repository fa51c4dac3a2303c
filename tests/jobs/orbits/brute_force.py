"""Orbit counts by the definition alone, given only each column's edges and positions."""

import functools
from itertools import permutations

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


def brute_orbits(edges, k, directed):
    arcs, table = arcs_of(edges, directed), _columns_by_arcs(k, directed)
    vertices = max(map(max, edges), default=-1) + 1
    counts = np.zeros((vertices, len(orbits_up_to(k, directed))), np.int64)
    for size in range(2, k + 1):
        for members in map(sorted, occurrences(edges, size)):
            pairs = permutations(range(size), 2)
            inside = frozenset((i, j) for i, j in pairs if (members[i], members[j]) in arcs)
            for at, column in table[inside].items():
                counts[members[at], column] += 1
    return counts
