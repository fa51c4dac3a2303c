"""Triangles and wedges, tallied by code, from which every class of three vertices follows.

Requires the invariants of `Csr`. A triangle is found once, from its lowest vertex: that marks its
higher neighbours, and each of those looks for marks among its own higher neighbours. No vertex has
more than √(2m) higher neighbours, so the whole takes O(m^1.5) steps, and hubs cost nothing.

Wedges, closed ones included, are products of a vertex's numbers of links of each kind. They are
tallied only if the graph is directed; otherwise the master has them from the degrees.
"""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import IN, LINK_BITS, OUT, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import prefetch, scratch, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST, NO_QUOTA

CODES = 1 << 3 * LINK_BITS
TRIANGLE = 0b111

_LINK_KINDS = (OUT | IN) + 1
_LOOKAHEAD = 8  # entries between the request for a list and its use
_TURN, _DONE = range(2)  # the state: the row of `blocks`, and how many of its vertices are done


class Triples:
    """A worker's scratch space, and the walk that it is on."""

    width = CODES

    def __init__(self, csr: Csr, directed: bool) -> None:
        self._csr = csr
        self._directed = directed
        self._marks = np.zeros(len(csr.offsets) - 1, np.uint8)
        self._state = np.zeros(2, np.int64)

    def restart(self) -> None:
        self._state[:] = 0

    def step(self, blocks: Ints, quota: int, totals: Array) -> int:
        """Add about `quota` entries' worth to `totals`. Gives how many blocks are finished."""
        sums = np.zeros((1, self.width), np.int64)
        _count(self._csr, self._directed, blocks, quota, self._marks, self._state, sums)
        totals += sums[0].astype(object)
        return int(self._state[_TURN])

    def sums_by_block(self, blocks: Ints) -> Ints:
        """A row for each block, all in one step, so they must be small."""
        sums = np.zeros((len(blocks), self.width), np.int64)
        self.restart()
        _count(self._csr, self._directed, blocks, NO_QUOTA, self._marks, self._state, sums)
        return sums


@kernel
def _count(
    csr: Csr, directed: bool, blocks: Ints, quota: int, marks: Array, state: Ints, rows: Ints
) -> None:
    """`rows` has the sums of each block, or one row for all."""
    for turn in range(state[_TURN], len(blocks)):
        sums = rows[min(turn, len(rows) - 1)]
        for root in range(blocks[turn, 0] + state[_DONE], blocks[turn, 1]):
            if quota <= 0:
                state[_DONE] = root - blocks[turn, 0]
                return
            if directed:
                quota -= _add_wedges(csr, root, sums)
            quota -= _add_triangles(csr, directed, root, marks, sums)
        state[_TURN], state[_DONE] = turn + 1, 0


@inline
def _add_wedges(csr: Csr, root: int, sums: Ints) -> int:
    start, end = word(csr.offsets[root]), word(csr.offsets[root + 1])
    links = scratch(_LINK_KINDS)
    outgoing = incoming = 0
    for entry in range(start, end):
        outgoing += csr.links[unsigned(entry)] == OUT
        incoming += csr.links[unsigned(entry)] == IN
    links[OUT], links[IN], links[OUT | IN] = outgoing, incoming, end - start - outgoing - incoming
    for one in range(1, _LINK_KINDS):
        sums[one | one << LINK_BITS] += links[one] * (links[one] - 1) >> 1
        for other in range(1, one):
            sums[one | other << LINK_BITS] += links[one] * links[other]
    return end - start


@inline
def _add_triangles(csr: Csr, directed: bool, root: int, marks: Array, sums: Ints) -> int:
    offsets, neighbours, links = csr
    start, end = word(offsets[root]), word(offsets[root + 1])
    work, entry = LIST_COST, end - 1
    while entry >= start and neighbours[unsigned(entry)] > root:
        ahead = neighbours[unsigned(min(entry + _LOOKAHEAD, len(neighbours) - 1))]
        prefetch(neighbours, word(offsets[ahead + 1]) - 1)
        middle = word(neighbours[unsigned(entry)])
        if entry < end - 1:  # the highest neighbour has no marks above it
            first, last = word(offsets[middle]), word(offsets[middle + 1]) - 1
            far, closed = last, 0
            while far >= first and neighbours[unsigned(far)] > middle:
                mark = word(marks[neighbours[unsigned(far)]])
                closed += mark
                if directed and mark:
                    row = mark | word(links[unsigned(far)]) << LINK_BITS
                    sums[unsigned(row << LINK_BITS | links[unsigned(entry)])] += 1
                far -= 1
            if not directed:
                sums[TRIANGLE] += closed
            work += last - far + LIST_COST
        marks[unsigned(middle)] = links[unsigned(entry)]
        entry -= 1
    for marked in range(entry + 1, end):
        marks[neighbours[unsigned(marked)]] = 0
    return work
