"""The triangles, 4-cliques and 4-cycles on every edge, chords allowed.

Requires the invariants of `Csr`. Triangles and cliques are found once, from their lowest vertex,
among its higher neighbours, of which there are under √(2m). Cycles are found once, from their
highest vertex, as pairs of walks of two steps (Chiba and Nishizeki). Each find is credited to one
of an edge's two entries, and at the end both get the total. An edge has under 2^32 of each.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, unsigned, word
from subcensus.jobs.orbits.neighbourhood import LIST_COST
from subcensus.jobs.orbits.stepping import over_all_vertices
from subcensus.methods.formula.quadruples import most_higher_neighbours

TRIANGLES, CLIQUES, CYCLES = range(3)
WORD_SHIFT, WORD_MASK = 6, 63
_COUNT, _CREDIT, _CLEAR, _STAGES = range(4)  # the passes over a root's walks


def bit_rows(csr: Csr) -> tuple[Ints, Array]:
    """Room for the links among one vertex's higher neighbours, and for a list of them."""
    rows = most_higher_neighbours(csr.offsets) + 1
    return np.zeros(rows * ((rows >> WORD_SHIFT) + 1), np.int64), np.zeros(rows + 1, np.uint32)


def edge_counts(csr: Csr, k: int, check: Callable[[], object]) -> Array:
    """A row for each entry. At k=3 it has TRIANGLES alone."""
    vertices = len(csr.offsets) - 1
    counts = np.zeros((len(csr.neighbours), 1 if k == 3 else CYCLES + 1), np.uint32)
    marks = np.zeros(vertices, np.uint32)
    rows, listed = bit_rows(csr)
    over_all_vertices(
        _add_cliques, vertices, check, csr, marks, rows, np.zeros(len(listed), np.int64), counts
    )
    if k > 3:
        over_all_vertices(_add_cycles, vertices, check, csr, marks, counts)
    over_all_vertices(_join_entries, vertices, check, csr, csr.offsets.copy(), counts)
    return counts


@inline
def first_higher(csr: Csr, vertex: int) -> int:
    """The entry of the vertex's lowest neighbour above itself."""
    start, entry = word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])
    while entry > start and csr.neighbours[unsigned(entry - 1)] > vertex:
        entry -= 1
    return entry


@kernel
def _add_cliques(
    csr: Csr, places: Array, rows: Ints, spokes: Ints, counts: Array, first: int, quota: int
) -> int:
    for root in range(first, len(places)):
        if quota <= 0:
            return root
        start, end = first_higher(csr, root), word(csr.offsets[root + 1])
        for entry in range(start, end):
            places[csr.neighbours[entry]] = entry - start + 1
        quota -= LIST_COST + _link_rows(csr, start, end, places, rows, counts)
        if counts.shape[1] > CLIQUES and end - start > 2:
            quota -= _intersect_rows(csr, start, end, places, rows, spokes, counts)
        for entry in range(start, end):
            places[csr.neighbours[entry]] = 0
    return len(places)


@inline
def _link_rows(csr: Csr, start: int, end: int, places: Array, rows: Ints, counts: Array) -> int:
    """Give the root's higher neighbours a row of bits each. Every link in them is a triangle."""
    work, words = 0, ((end - start) >> WORD_SHIFT) + 1
    for part in range((end - start) * words):
        rows[part] = 0
    for one in range(end - start - 1):
        vertex = word(csr.neighbours[start + one])
        for far in range(first_higher(csr, vertex), word(csr.offsets[vertex + 1])):
            work += 1
            other = word(places[csr.neighbours[unsigned(far)]]) - 1
            if other >= 0:
                rows[one * words + (other >> WORD_SHIFT)] |= 1 << (other & WORD_MASK)
                rows[other * words + (one >> WORD_SHIFT)] |= 1 << (one & WORD_MASK)
                counts[start + one, TRIANGLES] += 1
                counts[start + other, TRIANGLES] += 1
                counts[far, TRIANGLES] += 1
        work += LIST_COST
    return work


@inline
def _intersect_rows(
    csr: Csr, start: int, end: int, places: Array, rows: Ints, spokes: Ints, counts: Array
) -> int:
    """What two linked rows share makes a clique. `spokes` gets twice those on the root's edges."""
    work, words = 0, ((end - start) >> WORD_SHIFT) + 1
    for one in range(end - start):
        vertex = word(csr.neighbours[start + one])
        for far in range(first_higher(csr, vertex), word(csr.offsets[vertex + 1])):
            work += words
            other = word(places[csr.neighbours[unsigned(far)]]) - 1
            if other >= 0:
                cliques = 0
                for part in range(words):
                    cliques += popcount(rows[one * words + part] & rows[other * words + part])
                counts[far, CLIQUES] += cliques
                spokes[one] += cliques
                spokes[other] += cliques
        counts[start + one, CLIQUES] += spokes[one] >> 1
        spokes[one] = 0
    return work


@kernel
def _add_cycles(csr: Csr, walks: Array, counts: Array, first: int, quota: int) -> int:
    offsets, neighbours, _ = csr
    for root in range(first, len(walks)):
        if quota <= 0:
            return root
        start, end = word(offsets[root]), first_higher(csr, root)
        for stage in range(_STAGES if end - start > 1 else 0):
            for entry in range(start, end):
                # The root is in its neighbour's list, and ends the part that is walked.
                far = lowest = word(offsets[neighbours[unsigned(entry)]])
                cycles = 0
                while neighbours[unsigned(far)] < root:
                    vertex = neighbours[unsigned(far)]
                    if stage == _CREDIT:
                        cycles += word(walks[vertex]) - 1
                        counts[unsigned(far), CYCLES] += walks[vertex] - 1
                    else:
                        walks[vertex] = walks[vertex] + 1 if stage == _COUNT else 0
                    far += 1
                counts[unsigned(entry), CYCLES] += cycles
                quota -= LIST_COST + far - lowest
        quota -= LIST_COST
    return len(walks)


@kernel
def _join_entries(csr: Csr, cursors: Array, counts: Array, first: int, quota: int) -> int:
    """Vertices come in rising order, so each is next in the lists of its higher neighbours."""
    for vertex in range(first, len(cursors) - 1):
        if quota <= 0:
            return vertex
        for entry in range(word(cursors[vertex]), word(csr.offsets[vertex + 1])):
            mirror = cursors[csr.neighbours[entry]]
            cursors[csr.neighbours[entry]] += 1
            for kind in range(counts.shape[1]):
                counts[entry, kind] += counts[mirror, kind]
                counts[mirror, kind] = counts[entry, kind]
            quota -= LIST_COST
        quota -= 1
    return len(cursors) - 1
