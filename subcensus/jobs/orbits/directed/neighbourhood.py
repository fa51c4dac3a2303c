"""What lies within two steps of one vertex, the *root*: the ground for counting its cycles.

Requires the invariants of `Csr`. For every other vertex it lists the *middles*: the root's
neighbours that it is linked to. A middle is given by its place in the root's list, shifted left,
with the link from the middle to the vertex in the low bits; each list rises. Vertices of degree 1
are on no cycle and are left out, so a hub's leaves cost nothing.

The work on a root is a sequence of small numbered steps, so that it can pause inside a hub. The
first 2·degree + 1 of them count the middles, make room, and list them.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import prefetch, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST

# The state: the row in work and its next step; how many vertices are reached; the first non-leaf.
ROW, STEP, REACHED, INNER = range(4)
_LOOKAHEAD = 4


class Neighbourhood(NamedTuple):
    walks: Array  # uint32 by vertex: how many middles it has
    ends: Array  # uint32 by vertex: where they end in `middles`
    places: Array  # uint32 by vertex: 1 + its place in the root's list; 0 if it is not there
    reached: Array  # uint32: the vertices that have middles
    middles: Array  # uint32
    state: Ints

    @classmethod
    def of(cls, csr: Csr, most_walks: int) -> "Neighbourhood":
        """`most_walks` bounds the sum of the degrees of any vertex's neighbours."""
        degrees = np.diff(csr.offsets)
        state = np.zeros(INNER + 1, np.int64)
        state[INNER] = np.count_nonzero(degrees < 2)
        walks, ends, places, reached = np.zeros((4, len(degrees) + 1), np.uint32)
        return cls(walks, ends, places, reached, np.zeros(most_walks, np.uint32), state)

    def restart(self) -> None:
        if self.state[STEP]:  # a task that was cut off left a root's marks behind
            self.walks[:] = 0
            self.places[:] = 0
        self.state[:INNER] = 0


@inline
def list_middles(csr: Csr, root: int, step: int, nearby: Neighbourhood) -> int:
    """Gives the entries read."""
    offsets, neighbours, links = csr
    walks, ends, places, reached, middles, state = nearby
    start = word(offsets[root])
    degree, count = word(offsets[root + 1]) - start, state[REACHED]
    if step == degree:
        taken = 0
        for index in range(count):
            ends[reached[unsigned(index)]] = taken
            taken += walks[reached[unsigned(index)]]
        return count

    place = step if step < degree else step - degree - 1
    middle = word(neighbours[start + place])
    first, last = word(offsets[middle]), word(offsets[middle + 1]) - 1
    entry, inner = last, state[INNER]
    if step < degree:
        ahead = neighbours[start + min(place + _LOOKAHEAD, degree - 1)]
        prefetch(neighbours, word(offsets[ahead + 1]) - 1)
        places[middle] = place + 1
        while entry >= first and neighbours[unsigned(entry)] >= inner:
            far = neighbours[unsigned(entry)]
            reached[unsigned(count)] = far
            count += (walks[far] == 0) & (far != root)
            walks[far] += far != root
            entry -= 1
        state[REACHED] = count
    else:
        while entry >= first and neighbours[unsigned(entry)] >= inner:
            far = neighbours[unsigned(entry)]
            if far != root:
                middles[ends[far]] = place << LINK_BITS | links[unsigned(entry)]
                ends[far] += 1
            entry -= 1
    return LIST_COST + last - entry


@inline
def middles_of(nearby: Neighbourhood, vertex: int) -> tuple[int, int]:
    """Where they start and end in `middles`."""
    end = word(nearby.ends[unsigned(vertex)])
    return end - word(nearby.walks[unsigned(vertex)]), end


@inline
def clear_neighbourhood(csr: Csr, root: int, nearby: Neighbourhood) -> None:
    for index in range(nearby.state[REACHED]):
        nearby.walks[nearby.reached[unsigned(index)]] = 0
    for entry in range(word(csr.offsets[root]), word(csr.offsets[root + 1])):
        nearby.places[csr.neighbours[unsigned(entry)]] = 0
    nearby.state[REACHED] = 0
