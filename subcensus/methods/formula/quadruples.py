"""The six sums from which every undirected class of four vertices follows.

Requires the invariants of `Csr`. Each vertex in turn is the *root*, and walks its list downward.

- A higher neighbour gets a row of bits: which of the root's still higher neighbours it is linked
  to. A triangle among the rows is a 4-clique, found once, from its lowest vertex.
- A lower neighbour has its whole list read. The root's neighbours in it are the triangles on that
  edge. Every two walks of two steps from the root to one vertex, all below the root, make a
  4-cycle, found once, from its highest vertex (Chiba and Nishizeki).

So an edge costs the smaller of its ends' degrees, and nothing is stored per edge. A step can end
between any two neighbours. An entry that is read adds less than 2^31 to any sum, and a step reads
less than 2^31 entries, so a step's sums fit a word.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, prefetch, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST, NO_QUOTA

# With t triangles on the edge uv, and a and b further neighbours of u and v, the sums over edges of
# t, a·b, t·(a + b - 2) and t·(t - 1); then the 4-cycles, chords allowed, and the 4-cliques.
TRIANGLE_SIDES, END_PAIRS, TAILS, TRIANGLE_PAIRS, CYCLES, CLIQUES = range(6)

# The state: the row of `blocks`, how many of its roots and of the next root's entries are done.
_TURN, _ROOTS, _ENTRIES, _FLOOR = range(4)
_LOOKAHEAD = 4  # entries between the request for a list and its use
_WORD_SHIFT, _WORD_MASK = 6, 63
_NEIGHBOUR, _WALK = 1, 2
_CELL_LIMIT = 2**32 - 1


class _Scratch(NamedTuple):
    # uint32 by vertex: _NEIGHBOUR if it is the root's, plus the floor, plus _WALK for each walk to
    # it. The floor rises past all cells with each root, which spares clearing them.
    cells: Array
    places: Array  # uint16 by vertex: its row, from 1, if it is a higher neighbour of the root
    rows: Ints
    linked: Array  # the rows that the newest row is linked to


class Quadruples:
    """A worker's scratch space, and the walk that it is on."""

    width = CLIQUES + 1

    def __init__(self, csr: Csr, most_higher: int) -> None:
        """No vertex may have over `most_higher` higher neighbours."""
        self._csr = csr
        vertices, rows = len(csr.offsets) - 1, most_higher + 1
        self._state = np.zeros(4, np.int64)
        self._scratch = _Scratch(
            np.zeros(vertices, np.uint32),
            np.zeros(vertices, np.uint16),
            np.zeros(rows * ((rows >> _WORD_SHIFT) + 1), np.int64),
            np.zeros(rows + 1, np.uint16),
        )

    def restart(self) -> None:
        if self._state[_ENTRIES]:  # a withdrawn task left a root's marks behind
            self._scratch.cells[:] = 0
            self._scratch.places[:] = 0
        self._state[:_FLOOR] = 0

    def step(self, blocks: Ints, quota: int, totals: Array) -> int:
        """Add about `quota` entries' worth to `totals`. Gives how many blocks are finished."""
        sums = np.zeros((1, self.width), np.int64)
        _count(self._csr, blocks, quota, self._scratch, self._state, sums)
        totals += sums[0].astype(object)
        return int(self._state[_TURN])

    def sums_by_block(self, blocks: Ints) -> Ints:
        """A row for each block, all in one step, so they must be small."""
        sums = np.zeros((len(blocks), self.width), np.int64)
        self.restart()
        _count(self._csr, blocks, NO_QUOTA, self._scratch, self._state, sums)
        return sums


def most_higher_neighbours(offsets: Array) -> int:
    """The greatest h such that h vertices have degree h or more. It is below 2^16."""
    degrees = np.diff(offsets[-(2**16) :])[::-1]
    return int(np.count_nonzero(degrees > np.arange(len(degrees))))


@kernel
def _count(csr: Csr, blocks: Ints, quota: int, space: _Scratch, state: Ints, rows: Ints) -> None:
    """`rows` has the sums of each block, or one row for all."""
    offsets, neighbours, _ = csr
    for turn in range(state[_TURN], len(blocks)):
        sums = rows[min(turn, len(rows) - 1)]
        for root in range(blocks[turn, 1] - 1 - state[_ROOTS], blocks[turn, 0] - 1, -1):
            start, end = word(offsets[root]), word(offsets[root + 1])
            if state[_ENTRIES] == 0:
                _open(csr, root, space.cells, state)
            words = (min(end - start, len(space.linked) - 1) >> _WORD_SHIFT) + 1
            for entry in range(end - 1 - state[_ENTRIES], start - 1, -1):
                _request_lists(csr, root, entry)
                other = word(neighbours[unsigned(entry)])
                if other > root:
                    quota -= _add_cliques(csr, other, end - entry, words, space, sums)
                else:
                    quota -= _add_walks(csr, root, other, space.cells, state[_FLOOR], sums)
                if quota <= 0:
                    state[_ROOTS], state[_ENTRIES] = blocks[turn, 1] - 1 - root, end - entry
                    return
            _close(csr, root, space, state)
        state[_TURN], state[_ROOTS] = turn + 1, 0


@inline
def _open(csr: Csr, root: int, cells: Array, state: Ints) -> None:
    start, end = word(csr.offsets[root]), word(csr.offsets[root + 1])
    if state[_FLOOR] + _WALK * (end - start) >= _CELL_LIMIT:
        for vertex in range(len(cells)):
            cells[vertex] = 0
        state[_FLOOR] = 0
    if start < end and csr.neighbours[start] < root:
        for entry in range(start, end):
            cells[csr.neighbours[unsigned(entry)]] = _NEIGHBOUR


@inline
def _close(csr: Csr, root: int, space: _Scratch, state: Ints) -> None:
    start, end = word(csr.offsets[root]), word(csr.offsets[root + 1])
    if start < end and csr.neighbours[start] < root:
        for entry in range(start, end):
            space.cells[csr.neighbours[unsigned(entry)]] = 0
        state[_FLOOR] += _WALK * (end - start)
    while end > start and csr.neighbours[unsigned(end - 1)] > root:
        end -= 1
        space.places[csr.neighbours[unsigned(end)]] = 0
    state[_ENTRIES] = 0


@inline
def _request_lists(csr: Csr, root: int, entry: int) -> None:
    prefetch(csr.offsets, word(csr.neighbours[unsigned(max(entry - 2 * _LOOKAHEAD, 0))]))
    ahead = word(csr.neighbours[unsigned(max(entry - _LOOKAHEAD, 0))])
    from_the_end = word(ahead > root)
    prefetch(csr.neighbours, word(csr.offsets[unsigned(ahead + from_the_end)]) - from_the_end)


@inline
def _add_cliques(csr: Csr, vertex: int, place: int, words: int, space: _Scratch, sums: Ints) -> int:
    """Make the row of `vertex`, and count the 4-cliques in which only the root is below it."""
    _, places, rows, linked = space
    places[unsigned(vertex)] = place
    row, used = place * words, (place >> _WORD_SHIFT) + 1
    for part in range(used):
        rows[unsigned(row + part)] = 0
    if place == 1:
        return 1
    first, last = word(csr.offsets[vertex]), word(csr.offsets[vertex + 1]) - 1
    far, links = last, 0
    while far >= first and csr.neighbours[unsigned(far)] > vertex:
        found = places[csr.neighbours[unsigned(far)]]
        linked[unsigned(links)] = found
        links += found != 0
        far -= 1
    # The linked rows come highest vertex first, and a row has bits only for those before it.
    cliques = 0
    for link in range(links):
        other = word(linked[unsigned(link)])
        part = other >> _WORD_SHIFT
        for earlier in range(part):
            cliques += popcount(
                rows[unsigned(row + earlier)] & rows[unsigned(other * words + earlier)]
            )
        cliques += popcount(rows[unsigned(row + part)] & rows[unsigned(other * words + part)])
        rows[unsigned(row + part)] |= 1 << (other & _WORD_MASK)
    sums[CLIQUES] += cliques
    return LIST_COST + last - far + links * used


@inline
def _add_walks(csr: Csr, root: int, vertex: int, cells: Array, floor: int, sums: Ints) -> int:
    """Read the list of a lower neighbour. The root is in it, and ends the part that is walked."""
    offsets, neighbours, _ = csr
    start, end = word(offsets[vertex]), word(offsets[vertex + 1])
    entry, triangles, earlier_walks = start, 0, 0
    while neighbours[unsigned(entry)] < root:
        far = neighbours[unsigned(entry)]
        mark = word(cells[far]) & _NEIGHBOUR
        cell = max(word(cells[far]), floor | mark)
        cells[far] = cell + _WALK
        earlier_walks += cell - floor
        triangles += mark
        entry += 1
    sums[CYCLES] += (earlier_walks - triangles) >> 1
    for above in range(entry + 1, end):
        triangles += word(cells[neighbours[unsigned(above)]]) & _NEIGHBOUR
    beside_root = word(offsets[root + 1]) - word(offsets[root]) - 1
    beside_vertex = end - start - 1
    sums[TRIANGLE_SIDES] += triangles
    sums[END_PAIRS] += beside_root * beside_vertex
    sums[TAILS] += triangles * (beside_root + beside_vertex - 2)
    sums[TRIANGLE_PAIRS] += triangles * (triangles - 1)
    return LIST_COST + end - start
